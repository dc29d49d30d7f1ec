// The live view on this page, for present.js to pass on to a class, and what it says of that class.

/**
 * @typedef {object} Room
 * @property {boolean} presenting
 * @property {boolean} projecting Whether the rest of the app is put away too.
 * @property {string} [lesson] The one that the vote is on.
 * @property {{phase: string, counts: number[] | null} | null} vote
 * @property {(direction: number) => Promise<boolean>} click Takes a clicker's press, if the vote has a use for it.
 */

export const stage = Object.assign(new EventTarget(), { lab: null, room: /** @type {Room | null} */ (null) });

/** Say how the class stands. */
export function report(room) {
  stage.room = room;
  stage.dispatchEvent(new Event("room"));
}

/** Say that a live view has new settings. */
export function enter(lab) {
  stage.lab = lab;
  stage.dispatchEvent(new Event("change"));
}
