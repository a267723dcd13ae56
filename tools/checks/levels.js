// Small levels for the viewer's tests, made of rectangles.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "./tools.js";

/** @import { Vector } from "viewer/vector.js" */
/** @typedef {Vector[]} Face counter-clockwise from its front */

/** @type {(corner: Vector, widthX: number, widthZ: number) => Face} */
export const floor = ([x, y, z], widthX, widthZ) => [
  [x, y, z],
  [x, y, z + widthZ],
  [x + widthX, y, z + widthZ],
  [x + widthX, y, z],
];

/** Its faces look outward. @type {(corner: Vector, size: Vector) => Face[]} */
export function box([x, y, z], [widthX, height, widthZ]) {
  const [bottom, top] = [y, y + height].map((level) => floor([x, level, z], widthX, widthZ));
  const walls = [0, 1, 2, 3].map((k) => [bottom[k], bottom[(k + 1) % 4], top[(k + 1) % 4], top[k]]);
  return [top, bottom.toReversed(), ...walls];
}

/** Writes an OBJ file into the scratch folder. @param {string} file @param {Face[]} faces */
export function writeLevel(file, faces) {
  const vertices = (/** @type {Face} */ face) => face.map((it) => `v ${it.join(" ")}\n`).join("");
  const text = faces.map((face) => `${vertices(face)}f -4 -3 -2 -1\n`).join("");
  writeFileSync(join(scratch, file), text);
}
