// Streamlit runs this whenever the component's data or the theme changes.
// The rest is served as ordinary modules, so that it can be split into files.

const mounted = new WeakMap();

export default function render(component) {
  const { parentElement, data } = component;
  if (!mounted.has(parentElement)) {
    const url = new URL(`${data.prefix}/static/live.js`, location.href);
    mounted.set(parentElement, import(url).then((module) => module.mount(parentElement, data)));
  }
  const lab = mounted.get(parentElement);
  lab.then((ready) => ready.update(component));
  return () => {
    mounted.delete(parentElement);
    lab.then((ready) => ready.destroy());
  };
}
