// The shortest way through a row of openings, by the funnel method.

import { clamp, mix } from "viewer/vector.js";

/** @import { Vector } from "viewer/vector.js" */
/** @typedef {[Vector, Vector]} Gate its right end and its left, for one who goes through */

/** Positive if `c` lies to the left of the line from `a` to `b`. @type {(a: Vector, b: Vector, c: Vector) => number} */
const turn = (a, b, c) => (b[2] - a[2]) * (c[0] - a[0]) - (b[0] - a[0]) * (c[2] - a[2]);

/**
 * Where the way crosses each gate, and then the goal. A gate with no width is crossed at its point.
 * @type {(start: Vector, gates: Gate[], goal: Vector) => Vector[]}
 */
export function pullTight(start, gates, goal) {
  /** @type {Gate[]} */
  const all = [...gates, [goal, goal]];
  /** @type {Vector[]} */
  const points = [];
  while (points.length < all.length) {
    const apex = points.at(-1) ?? start;
    const { index, point } = nextCorner(apex, all, points.length);
    for (const gate of all.slice(points.length, index)) points.push(crossing(apex, point, gate));
    points.push(point);
  }
  return points;
}

/** @type {(apex: Vector, gates: Gate[], first: number) => { index: number, point: Vector }} */
function nextCorner(apex, gates, first) {
  const sides = gates[first].map((point) => ({ index: first, point }));
  for (let index = first; index < gates.length; index++) {
    for (const [side, inward] of [1, -1].entries()) {
      const point = gates[index][side];
      if (inward * turn(apex, sides[side].point, point) < 0) continue;
      if (inward * turn(apex, sides[1 - side].point, point) > 0) return sides[1 - side];
      sides[side] = { index, point };
    }
    const [right, left] = gates[index];
    if (right[0] === left[0] && right[2] === left[2]) return { index, point: right };
  }
  return sides[0];
}

/** @type {(from: Vector, to: Vector, gate: Gate) => Vector} */
function crossing(from, to, [right, left]) {
  const [a, b] = [turn(from, to, right), turn(from, to, left)];
  return mix(right, left, clamp(a / (a - b) || 0, 0, 1));
}
