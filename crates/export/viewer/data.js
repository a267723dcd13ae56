// What `src/page` packs into the document. Positions are in metres with Y up, relative to `origin`.

import { add, scale, subtract } from "viewer/vector.js";

/** @import { Vector } from "viewer/vector.js" */

/**
 * @typedef {[number, number, number]} Colour sRGB, from 0 to 255
 * @typedef {{ name: string, colour: Colour }} Kind
 * @typedef {Kind & { fixedCost: ?number, costPerMetre: ?number }} Area an infinite cost is null
 * @typedef {{ mode: string, duration: number, velocity: Vector, acceleration: Vector, to?: Vector }} Leg
 * @typedef {{ end: number, object: ?string, groups: string[], material: ?string }} Part
 * @typedef {{ positions: Float32Array, triangles: Uint32Array, twoSided: boolean, parts: Part[] }} LevelData
 * @typedef {{ reason: string, areaM2: number, position: Float32Array, triangles: Float32Array, outline: Float32Array }} RemovedIsland
 * @typedef {{ seconds: Float32Array, points: Float32Array, failure: ?string, failedAt: ?Float32Array }} Trip
 */

/**
 * @typedef {object} LinkRecord as in the JSON export, and so in the level's own coordinates
 * @property {string} kind
 * @property {number} from
 * @property {number} to
 * @property {Vector} start
 * @property {Vector} end
 * @property {number} duration
 * @property {number} cost
 * @property {string} [traverse_type]
 * @property {string[]} [via]
 * @property {{ lift: string, mean_wait: number }} [ride]
 * @property {Leg[]} trajectory
 */

/** @typedef {{ name: string, polygons: number[], links: number[] }} Door with what it closes */

/**
 * @typedef {object} Arc
 * @property {number} index among the links of its layer
 * @property {number[]} kinds its own, and then any other that it needs
 * @property {Float32Array} points
 * @property {Vector} halfWidth
 * @property {LinkRecord} record
 */

/**
 * @typedef {object} Drawing
 * @property {"mesh" | "grid" | "volume" | "side"} space
 * @property {{ islands: Uint32Array, areaTypes: Uint32Array, crouch: Uint32Array, swim: Uint32Array, sky: Uint32Array, areasM2: Float32Array }} places
 * @property {{ places: Uint32Array, cornerCounts: Uint32Array, corners: Float32Array }} faces
 * @property {{ places: Uint32Array, across: Uint32Array, areaTypes: Uint32Array, ends: Float32Array }} edges
 * @property {Arc[]} arcs
 * @property {Kind[]} kinds
 */

/**
 * @typedef {object} LayerData
 * @property {{ name: string, radius: number, height: number, crouch_cost: number, run_speed: number, swim_speed: number }} agent
 * @property {Door[]} doors
 * @property {RemovedIsland[]} removedIslands largest first
 * @property {number} removedCount with those that are not listed
 * @property {number} buriedM2
 * @property {Drawing} kept
 * @property {?Drawing} removed
 * @property {Trip[]} trips
 */

/**
 * @typedef {object} Data
 * @property {string} title
 * @property {Vector} origin
 * @property {"y" | "z"} up
 * @property {number} scale metres in one of the level's units
 * @property {boolean} isSideView
 * @property {Area[]} areas
 * @property {Colour} crouchColour
 * @property {Colour} swimColour
 * @property {[string, number][]} sections
 * @property {Float32Array} probes
 * @property {?LevelData} level
 * @property {LayerData[]} layers
 */

/** What lies across an edge that is a border. */
export const NOWHERE = 0xffffffff;

/** The ability that is switched like a kind of link. */
export const CROUCH = "crouch";

/** The kind of link whose switch also closes the ground under deep water. */
export const SWIM = "swim";

/** @type {(base64: string) => Promise<Data>} */
export async function unpack(base64) {
  const buffer = await inflate(base64);
  const indexEnd = buffer.byteLength - 8;
  const indexStart = Number(new DataView(buffer).getBigUint64(indexEnd, true));
  const index = new TextDecoder().decode(buffer.slice(indexStart, indexEnd));
  return JSON.parse(index, (_, value) => {
    if (value?.$floats) return new Float32Array(buffer, ...value.$floats);
    if (value?.$steps) return accumulate(new Uint32Array(buffer, ...value.$steps));
    return value;
  });
}

/** @type {(base64: string) => Promise<ArrayBuffer>} */
function inflate(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(stream).arrayBuffer();
}

/** @type {(steps: Uint32Array) => Uint32Array} */
function accumulate(steps) {
  for (let k = 1; k < steps.length; k++) steps[k] += steps[k - 1];
  return steps;
}

/**
 * A position as the level's files have it.
 * @type {(data: Data, position: Vector) => Vector}
 */
export function toLevel(data, position) {
  const [x, y, z] = scale(add(position, data.origin), 1 / data.scale);
  return data.up === "z" ? [x, -z, y] : [x, y, z];
}

/** @type {(data: Data, position: Vector) => Vector} */
export function fromLevel(data, [x, y, z]) {
  return subtract(scale(data.up === "z" ? [x, z, -y] : [x, y, z], data.scale), data.origin);
}

/**
 * A length in the level's units, to the centimetre.
 * @type {(data: Data, units: number) => number}
 */
export function rounded(data, units) {
  return Number(units.toFixed(Math.max(0, Math.ceil(Math.log10(data.scale * 100)))));
}

/**
 * A vector in the level's units, as a flag takes it.
 * @type {(data: Data, vector: Vector) => string}
 */
export const commaSeparated = (data, vector) =>
  vector.map((units) => rounded(data, units)).join(",");

/** A position of the page, as a flag takes it. @type {(data: Data, position: Vector) => string} */
export const written = (data, position) => commaSeparated(data, toLevel(data, position));
