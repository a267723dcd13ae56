// Triangles sorted into chunks by place, and within a chunk by size. That lets a frame leave out
// what is off the screen or too small to see, and a ray skip most of a large level.

import { Box, cross, dot, length, pointAt, subtract } from "viewer/vector.js";

/** @import { Camera, Ray } from "viewer/camera.js" */
/** @import { Vector } from "viewer/vector.js" */
/** @typedef {{ box: Box, start: number, ends: Uint32Array }} Chunk with where each size class ends */
/** @typedef {{ distance: number, triangle: number }} Hit */

const TRIANGLES_PER_CHUNK = 4000;
const MOST_CHUNKS_PER_SIDE = 24;
const SIZE_CLASSES = 24;

/** Class 0 holds triangles of 64 m and more across, and every second class halves that. */
const sizeClass = (/** @type {number} */ sizeM) =>
  Math.min(Math.max(Math.floor(2 * Math.log2(64 / sizeM)), 0), SIZE_CLASSES - 1);

export class Soup {
  /** @param {Float32Array} positions @param {Uint32Array} triangles three vertices each */
  constructor(positions, triangles) {
    this.positions = positions;
    this.triangles = triangles;
    this.box = new Box().include(positions);
    const wanted = Math.ceil(Math.sqrt(triangles.length / 3 / TRIANGLES_PER_CHUNK));
    const side = Math.min(wanted, MOST_CHUNKS_PER_SIDE);
    const { order, ends } = sortByKey(this.#keys(side), side * side * SIZE_CLASSES);
    /** The triangles' numbers, chunk after chunk. */
    this.order = order;
    const chunks = Array.from({ length: side * side }, (_, index) => this.#chunk(ends, index));
    this.chunks = chunks.filter((chunk) => !chunk.box.isEmpty);
  }

  /** The vertices of the triangles, in the order of the chunks. */
  sortedTriangles() {
    return this.triangles.map(
      (_, k) => this.triangles[3 * this.order[Math.floor(k / 3)] + (k % 3)],
    );
  }

  /**
   * The runs of sorted triangles to draw, nearest first.
   * @param {Camera} camera @param {number} smallestPx smaller triangles are left out
   */
  visibleRuns(camera, smallestPx) {
    const project = camera.projector();
    const slope = Math.hypot(camera.width, camera.height) / 2 / camera.focalPx;
    const [eye, back] = [camera.eye, camera.axes[2]];
    const runs = this.chunks.flatMap(({ box, start, ends }) => {
      const depth = project(box.centre)[2];
      const aside = length(cross(subtract(box.centre, eye), back));
      if (aside - depth * slope > box.radius * Math.hypot(1, slope)) return [];
      const smallestM = (smallestPx * Math.max(depth - box.radius, 0)) / camera.focalPx;
      return [{ depth, start, end: ends[sizeClass(smallestM)] }];
    });
    return runs.sort((a, b) => a.depth - b.depth);
  }

  /**
   * The first triangle that a ray meets below a height.
   * @param {Ray} ray @param {number} ceiling @param {boolean} hidesBacks
   */
  cast(ray, ceiling, hidesBacks = false) {
    /** @type {?Hit} */
    let hit = null;
    for (const { start, ends } of this.chunks.filter((chunk) => crosses(ray, chunk.box))) {
      for (const triangle of this.order.subarray(start, ends.at(-1))) {
        const distance = distanceTo(ray, this.corners(triangle), hidesBacks);
        const isShown = ray.origin[1] + ray.direction[1] * distance <= ceiling;
        if (distance < (hit?.distance ?? Infinity) && isShown) hit = { distance, triangle };
      }
    }
    return hit;
  }

  /** @param {number} triangle */
  corners(triangle) {
    const corner = (/** @type {number} */ k) =>
      pointAt(this.positions, this.triangles[3 * triangle + k]);
    return [corner(0), corner(1), corner(2)];
  }

  /** @param {number} side */
  #keys(side) {
    const { low, high } = this.box;
    /** @type {(point: Vector, axis: number) => number} */
    const cell = (point, axis) =>
      Math.floor(((point[axis] - low[axis]) / (high[axis] - low[axis] + 1)) * side);
    return new Uint32Array(this.triangles.length / 3).map((_, triangle) => {
      const [a, b, c] = this.corners(triangle);
      const sizeM = Math.sqrt(length(cross(subtract(b, a), subtract(c, a))));
      return (cell(a, 0) * side + cell(a, 2)) * SIZE_CLASSES + sizeClass(sizeM);
    });
  }

  /** @param {Uint32Array} allEnds @param {number} index @returns {Chunk} */
  #chunk(allEnds, index) {
    const start = allEnds[index * SIZE_CLASSES - 1] ?? 0;
    const ends = allEnds.subarray(index * SIZE_CLASSES, (index + 1) * SIZE_CLASSES);
    const box = new Box();
    for (const triangle of this.order.subarray(start, ends.at(-1))) {
      for (let k = 0; k < 3; k++) {
        const first = 3 * this.triangles[3 * triangle + k];
        box.include(this.positions, first, first + 3);
      }
    }
    return { box, start, ends };
  }
}

/** A counting sort, which also says where each key's run ends. @param {Uint32Array} keys @param {number} keyCount */
function sortByKey(keys, keyCount) {
  const ends = new Uint32Array(keyCount + 1);
  for (const key of keys) ends[key + 1]++;
  for (let key = 1; key <= keyCount; key++) ends[key] += ends[key - 1];
  const order = new Uint32Array(keys.length);
  for (let item = 0; item < keys.length; item++) order[ends[keys[item]]++] = item;
  return { order, ends };
}

/** @type {(ray: Ray, box: Box) => boolean} */
function crosses({ origin, direction }, { low, high }) {
  let [enter, leave] = [0, Infinity];
  for (const axis of [0, 1, 2]) {
    const sides = [low[axis] - 0.01, high[axis] + 0.01].map(
      (side) => (side - origin[axis]) / direction[axis],
    );
    [enter, leave] = [Math.max(enter, Math.min(...sides)), Math.min(leave, Math.max(...sides))];
  }
  return enter <= leave;
}

/**
 * By Cramer's rule; infinite if the ray misses.
 * @type {(ray: Ray, corners: Vector[], hidesBacks: boolean) => number}
 */
function distanceTo({ origin, direction }, [a, b, c], hidesBacks) {
  const [ab, ac, offset] = [subtract(b, a), subtract(c, a), subtract(origin, a)];
  const [p, q] = [cross(direction, ac), cross(offset, ab)];
  const volume = dot(ab, p);
  if (hidesBacks && volume < 0) return Infinity;
  const [u, v, distance] = [
    dot(offset, p) / volume,
    dot(direction, q) / volume,
    dot(ac, q) / volume,
  ];
  return u >= 0 && v >= 0 && u + v <= 1 && distance > 0 ? distance : Infinity;
}
