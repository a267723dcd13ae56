// The triangles that show places: a polygon as it is, a room as its box, and a side view's ground
// with a strip that faces the camera.

import { NOWHERE } from "viewer/data.js";
import { Box } from "viewer/vector.js";

/** @import { Drawing } from "viewer/data.js" */
/** @typedef {{ place: number, corners: Float32Array }} Face a fan around its first corner */

/** The height of a side view's strip, as a share of the ground's depth. */
const STRIP_SHARE = 0.25;

/** A box's corner has a bit for each axis. Seen from inside, these rings run counter-clockwise. */
const BOX_SIDES = [
  [0, 2, 6, 4],
  [1, 5, 7, 3],
  [0, 4, 5, 1],
  [2, 3, 7, 6],
  [0, 1, 3, 2],
  [4, 6, 7, 5],
];

/** What a click can land on. @type {(drawing: Drawing, isWanted: (place: number) => boolean) => Face[]} */
export function groundFaces({ space, faces: { places, cornerCounts, corners } }, isWanted) {
  let end = 0;
  const all = Array.from(cornerCounts, (count, face) => {
    end += 3 * count;
    return { place: places[face], corners: corners.subarray(end - 3 * count, end) };
  });
  const faces = all.filter(({ place }) => isWanted(place));
  return space === "side" ? faces.concat(faces.map(strip)) : faces;
}

/** The insides of a volume's rooms. @type {(drawing: Drawing, isWanted: (place: number) => boolean) => Face[]} */
export function roomFaces({ edges }, isWanted) {
  /** @type {Map<number, Box>} */
  const boxes = new Map();
  for (const [edge, place] of edges.places.entries()) {
    if (edges.across[edge] !== NOWHERE || !isWanted(place)) continue;
    boxes.set(place, (boxes.get(place) ?? new Box()).include(edges.ends, 6 * edge, 6 * edge + 6));
  }
  return [...boxes].flatMap(([place, box]) => BOX_SIDES.map((ring) => boxFace(place, box, ring)));
}

/** @param {Face[]} faces */
export function fans(faces) {
  const positions = new Float32Array(faces.reduce((sum, face) => sum + face.corners.length, 0));
  const cornerPlaces = new Uint32Array(positions.length / 3);
  const triangles = [];
  let first = 0;
  for (const { place, corners } of faces) {
    const count = corners.length / 3;
    for (let k = 2; k < count; k++) triangles.push(first, first + k - 1, first + k);
    positions.set(corners, 3 * first);
    cornerPlaces.fill(place, first, first + count);
    first += count;
  }
  return { positions, triangles: new Uint32Array(triangles), cornerPlaces };
}

/** From the side, the ground itself is seen edge on. This hangs from its front. @type {(face: Face) => Face} */
function strip({ place, corners }) {
  const box = new Box().include(corners);
  box.low[1] -= STRIP_SHARE * (box.high[2] - box.low[2]);
  return boxFace(place, box, [4, 5, 7, 6]);
}

/** @type {(place: number, box: Box, ring: number[]) => Face} */
function boxFace(place, { low, high }, ring) {
  const corners = ring.flatMap((bits) => [0, 1, 2].map((k) => ((bits >> k) & 1 ? high : low)[k]));
  return { place, corners: new Float32Array(corners) };
}
