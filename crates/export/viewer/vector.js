// Points and directions in three dimensions.

/** @typedef {[number, number, number]} Vector */

/** @type {(a: Vector, b: Vector) => Vector} */
export const add = (a, b) => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];

/** @type {(a: Vector, b: Vector) => Vector} */
export const subtract = (a, b) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];

/** @type {(a: Vector, factor: number) => Vector} */
export const scale = (a, factor) => [a[0] * factor, a[1] * factor, a[2] * factor];

/** @type {(a: Vector, b: Vector) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(a: Vector, b: Vector) => Vector} */
export const cross = (a, b) => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** @type {(a: Vector) => number} */
export const length = (a) => Math.sqrt(dot(a, a));

/** @type {(a: Vector, b: Vector) => number} */
export const distance = (a, b) => length(subtract(a, b));

/** Seen from above. @type {(a: Vector, b: Vector) => number} */
export const flatDistance = (a, b) => Math.sqrt((a[0] - b[0]) ** 2 + (a[2] - b[2]) ** 2);

/**
 * Positive if `c` lies to the left of the line from `a` to `b`, seen from above.
 * @type {(a: Vector, b: Vector, c: Vector) => number}
 */
export const turn = (a, b, c) => (b[2] - a[2]) * (c[0] - a[0]) - (b[0] - a[0]) * (c[2] - a[2]);

/** @type {(a: Vector, b: Vector, share: number) => Vector} */
export const mix = (a, b, share) => add(a, scale(subtract(b, a), share));

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @type {(points: Float32Array, index: number) => Vector} */
export const pointAt = (points, index) => [
  points[3 * index],
  points[3 * index + 1],
  points[3 * index + 2],
];

/** @type {(points: Float32Array) => Vector[]} */
export const pointsOf = (points) =>
  Array.from({ length: points.length / 3 }, (_, index) => pointAt(points, index));

/**
 * How far from `a` to `b`, from 0 to 1, the segment comes nearest to a point.
 * @type {(a: Vector, b: Vector, point: Vector) => number}
 */
export function nearestShare(a, b, point) {
  const along = subtract(b, a);
  return clamp(dot(subtract(point, a), along) / dot(along, along) || 0, 0, 1);
}

/**
 * The point that lies farthest in a direction, of those in several lists.
 * @type {(lists: Float32Array[], direction: Vector) => ?Vector}
 */
export function farthest(lists, [x, y, z]) {
  let [most, found] = [-Infinity, /** @type {?Vector} */ (null)];
  for (const points of lists) {
    for (let k = 0; k < points.length; k += 3) {
      const reach = points[k] * x + points[k + 1] * y + points[k + 2] * z;
      if (reach > most) [most, found] = [reach, pointAt(points, k / 3)];
    }
  }
  return found;
}

/** The box around the points that it has been given. */
export class Box {
  /** @type {Vector} */ low = [Infinity, Infinity, Infinity];
  /** @type {Vector} */ high = [-Infinity, -Infinity, -Infinity];

  /** @param {ArrayLike<number>} coordinates x, y and z of each point in turn */
  include(coordinates, start = 0, end = coordinates.length) {
    for (let k = start; k < end; k++) {
      this.low[k % 3] = Math.min(this.low[k % 3], coordinates[k]);
      this.high[k % 3] = Math.max(this.high[k % 3], coordinates[k]);
    }
    return this;
  }

  get isEmpty() {
    return this.low[0] > this.high[0];
  }

  get centre() {
    return mix(this.low, this.high, 0.5);
  }

  get radius() {
    return distance(this.low, this.high) / 2;
  }
}
