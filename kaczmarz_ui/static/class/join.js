// This file must parse in any browser, so that one too old for the rest is told so.
if (!Object.hasOwn || !window.reportError) {
  document.getElementById("state").textContent = "This browser is too old for the class. Update it, or share a neighbour's screen.";
} else {
  // A browser remembers a module that failed to load, so only a new page can try again.
  // A hidden tab gets no animation frames, and so waits.
  import("./follow.js").catch(() => setTimeout(() => requestAnimationFrame(() => location.reload()), 2000));
}
