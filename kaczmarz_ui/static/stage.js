// The live view on this page, for present.js to pass on to a class.

export const stage = Object.assign(new EventTarget(), { lab: null });

/** Say that a live view has new settings. */
export function enter(lab) {
  stage.lab = lab;
  stage.dispatchEvent(new Event("change"));
}
