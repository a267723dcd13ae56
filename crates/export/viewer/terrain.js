// Lays a walk on the ground, so that it is as long as the slopes and bumps make it.

import { funnelThrough } from "viewer/corridor.js";
import { groundFaces } from "viewer/faces.js";
import { clamp, mix, nearestShare, pointsOf, turn } from "viewer/vector.js";

/** @import { Stretch } from "viewer/corridor.js" */
/** @import { Drawing } from "viewer/data.js" */
/** @import { Bend } from "viewer/funnel.js" */
/** @import { Vector } from "viewer/vector.js" */

export class Terrain {
  /** The fans of each place. @type {Float32Array[][]} */
  #fans = [];

  /** @param {Drawing} drawing */
  constructor(drawing) {
    for (const { place, corners } of groundFaces(drawing, () => true)) {
      this.#fans[place] ??= [];
      this.#fans[place].push(corners);
    }
  }

  /** The points of a stretch after its first. @param {Stretch} stretch @returns {Vector[]} */
  walk(stretch) {
    const places = [stretch.place, ...stretch.portals.map(({ to }) => to)];
    const exits = tautCrossings(stretch);
    return exits.flatMap((exit, k) => this.#across(places[k], exits[k - 1] ?? stretch.from, exit));
  }

  /**
   * Where a straight way meets the creases of a place, and then its end.
   * @param {number} place @param {Vector} from @param {Vector} to
   */
  #across(place, from, to) {
    const triangles = this.#triangles(place);
    const sides = triangles.flatMap((corners) =>
      corners.map((it, k) => [it, corners[(k + 1) % 3]]),
    );
    const shares = sides.flatMap(([a, b]) => {
      const [before, after] = [turn(a, b, from), turn(a, b, to)];
      const isMet = before > 0 && after < 0 && turn(from, to, a) * turn(from, to, b) <= 0;
      return isMet ? [before / (before - after)] : [];
    });
    return [...shares.sort((a, b) => a - b), 1].map((it) => onto(triangles, mix(from, to, it)));
  }

  /** Those that have an area seen from above. @param {number} place */
  #triangles(place) {
    const all = this.#fans[place]
      .map(pointsOf)
      .flatMap((fan) => fan.slice(2).map((corner, k) => [fan[0], fan[k + 1], corner]));
    return all.filter(([a, b, c]) => turn(a, b, c) > 0);
  }
}

/**
 * Where the taut way crosses each portal, and then its end.
 * @type {(stretch: Stretch) => Vector[]}
 */
function tautCrossings({ from, portals, to }) {
  const gaps = portals.map(({ ends }) => ends);
  /** @type {Bend} */
  let bend = funnelThrough(from, gaps).wayTo(to);
  const crossings = gaps.toReversed().map(([right, left], back) => {
    while (bend.parent?.parent && bend.parent.passed > gaps.length - 1 - back) bend = bend.parent;
    const [start, end] = [bend.parent?.position ?? from, bend.position];
    const [a, b] = [turn(start, end, right), turn(start, end, left)];
    // A way that runs along a portal may as well cross it where the way ends.
    const share = Math.abs(a - b) > 1e-6 ? a / (a - b) : nearestShare(right, left, end);
    return mix(right, left, clamp(share, 0, 1));
  });
  return [...crossings.reverse(), to];
}

/**
 * A point at the height of the triangle that holds it, or that most nearly does.
 * @type {(triangles: Vector[][], point: Vector) => Vector}
 */
function onto(triangles, point) {
  let best = { inside: -Infinity, y: point[1] };
  for (const [a, b, c] of triangles) {
    const weights = [turn(b, c, point), turn(c, a, point), turn(a, b, point)];
    const inside = Math.min(...weights) / turn(a, b, c);
    if (inside <= best.inside) continue;
    const [u, v, w] = weights.map((weight) => Math.max(weight, 0));
    best = { inside, y: (u * a[1] + v * b[1] + w * c[1]) / (u + v + w) };
  }
  return [point[0], best.y, point[2]];
}
