// The shortest way through a row of portals, by the funnel method.
//
// A funnel never changes, and shares its bends with the one that it was made from. So every state
// of a search can carry its own.

import { distance, flatDistance, turn } from "viewer/vector.js";

/** @import { Vector } from "viewer/vector.js" */

/**
 * @typedef {object} Bend a corner of a taut way
 * @property {Vector} position
 * @property {number} lengthM from the start
 * @property {number} passed how many portals the way has gone through before it
 * @property {Bend} [parent]
 */

export class Funnel {
  /** @param {Bend} right @param {Bend} left the ends of the last portal @param {number} passed */
  constructor(right, left, passed) {
    this.right = right;
    this.left = left;
    this.passed = passed;
    let [apex, other] = [right, left];
    while (apex !== other) {
      if (apex.lengthM < other.lengthM) [apex, other] = [other, apex];
      apex = apex.parent ?? other;
    }
    /** The last bend that the ways to both ends share. */
    this.apex = apex;
  }

  /** @param {Vector} position */
  static from(position) {
    const start = { position, lengthM: 0, passed: 0 };
    return new Funnel(start, start, 0);
  }

  /** @param {Vector[]} ends the right and the left of the next portal */
  through([right, left]) {
    return new Funnel(this.wayTo(right), this.wayTo(left), this.passed + 1);
  }

  /**
   * The taut way to a point of the place beyond the last portal.
   * @param {Vector} position @returns {Bend}
   */
  wayTo(position) {
    const parent = this.#hiding(this.left, 1, position) ?? this.#hiding(this.right, -1, position);
    const last = parent ?? this.apex;
    if (flatDistance(last.position, position) === 0) return last;
    const lengthM = last.lengthM + distance(last.position, position);
    return { position, lengthM, passed: this.passed, parent: last };
  }

  /**
   * The last bend of one side that a way must go round, if any.
   * @param {Bend} tip @param {number} outward 1 for the left side @param {Vector} position
   */
  #hiding(tip, outward, position) {
    for (let bend = tip; bend !== this.apex && bend.parent; bend = bend.parent)
      if (outward * turn(bend.parent.position, bend.position, position) > 0) return bend;
    return undefined;
  }
}
