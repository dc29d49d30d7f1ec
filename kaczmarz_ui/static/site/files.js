// @ts-check
// Files on their way to Python, and from it.

import { el } from "../dom.js";
import { python } from "../python.js";
import * as address from "./address.js";

const KEEP_URL_MS = 60000; // a browser may read a download's address some time after the click

/** @param {Blob} file @returns {Promise<string>} */
function base64(file) {
  return new Promise((resolve, reject) => {
    const reader = Object.assign(new FileReader(), { onerror: reject, onload: () => resolve(`${reader.result}`.split("base64,")[1] ?? "") });
    reader.readAsDataURL(file);
  });
}

/**
 * Decode an image to a grey value and an opacity for each pixel, since Python has no Pillow here.
 * @param {File} file @param {number[]} pixels As `File` in forms/controls.py has them.
 */
async function decoded(file, [most, reducedTo]) {
  const image = await createImageBitmap(file, { colorSpaceConversion: "none" });
  const factor = image.width * image.height > most ? Math.ceil(Math.sqrt((image.width * image.height) / reducedTo)) : 1;
  const [width, height] = [image.width, image.height].map((side) => Math.ceil(side / factor));
  const canvas = Object.assign(el("canvas", { width, height }).getContext("2d"), { imageSmoothingQuality: "high" });
  canvas.drawImage(image, 0, 0, width, height);
  image.close();
  const { data: rgba } = canvas.getImageData(0, 0, width, height);
  const layers = new Uint8ClampedArray(rgba.length / 2);
  for (let i = 0; i < rgba.length; i += 4) {
    layers[i / 2] = 0.299 * rgba[i] + 0.587 * rgba[i + 1] + 0.114 * rgba[i + 2]; // as Pillow weighs them
    layers[i / 2 + 1] = rgba[i + 3];
  }
  return { width, data: await base64(new Blob([layers])) };
}

/** Return a file as Python takes it. @param {File} file @param {number[] | null} pixels */
export async function contents(file, pixels) {
  const image = pixels && (await decoded(file, pixels).catch(() => null));
  return { name: file.name, ...(image ?? { data: await base64(file) }) };
}

/** Have Python make the file of a download button, and save it. Return what went wrong, if anything. @param {string} control Its name. */
export async function download(control) {
  address.events.dispatchEvent(new Event("ask")); // so that the link has the sliders' latest values
  const { name, data, error } = await python.call("download", { page: address.page(), link: address.link(), name: control });
  if (error) return error;
  const href = URL.createObjectURL(new Blob([Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0))]));
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_URL_MS);
  return "";
}
