// @ts-check
import { post } from "./dom.js";

export const OFFLINE = "The server does not answer. This page will carry on when it does.";

/** The one way from figures and lessons to Python. A page that has no server replaces `call`. */
export const python = {
  /**
   * Return Python's answer, or throw if it is out of reach.
   * @param {string} route "slide", or "frame/" and the name of a view.
   * @param {object} request Its `link` says what is wanted.
   * @returns {Promise<any>}
   */
  call: (route, request) => post(new URL(`lab/${route}`, location.href), request),
};
