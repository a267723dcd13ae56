// Pulls a flight through rooms straight, by the method of the query library. Between two doorways
// a flight stays in one box, so it stays in free space whatever is done to it here.

import { clamp, distance, mix, nearestShare } from "viewer/vector.js";

/** @import { Graph, Portal } from "viewer/graph.js" */
/** @import { Vector } from "viewer/vector.js" */
/** @typedef {{ place: number, position: Vector, portal?: Portal }} Doorway where a flight enters a room, or ends */

/** Each round frees the next to gain a little more. */
const ROUNDS = 8;
const SLIDES_PER_ROUND = 6;
/** A round that saves less than this share of the cost is the last. */
const WORTHWHILE_SHARE = 1e-4;
/** A shortcut is looked for past this many turns that it cannot reach. */
const MOST_MISSES = 3;
/** The page's positions have 32 bits, so this much is rounding. */
const ROUNDING_M = 1e-3;
const AXES = [0, 1, 2];

/** @type {(face: Vector[], point: Vector) => Vector} */
const nearestOn = ([low, high], point) =>
  /** @type {Vector} */ (point.map((value, axis) => clamp(value, low[axis], high[axis])));

/** The axis that a face looks along. @type {(face: Vector[]) => number} */
export const normalAxis = ([low, high]) => AXES.findIndex((axis) => low[axis] === high[axis]);

/** @type {(points: Vector[], cost: (point: Vector) => number) => Vector} */
const cheapest = (points, cost) => points.reduce((best, it) => (cost(it) < cost(best) ? it : best));

/**
 * The point of a face, given by two corners, by which the way between two points is shortest.
 * @type {(face: Vector[], from: Vector, to: Vector) => Vector}
 */
export function bestCrossing(face, from, to) {
  const normal = normalAxis(face);
  // Unfolded about a plane or a line, the way is straight, and crosses in the ratio of the gaps.
  /** @type {(gap: (end: Vector) => number) => Vector} */
  const inRatio = (gap) => mix(from, to, gap(from) / (gap(from) + gap(to)) || 0);
  const free = inRatio((end) => Math.abs(end[normal] - face[0][normal]));
  const held = nearestOn(face, free);
  const overshot = AXES.filter((axis) => axis !== normal && held[axis] !== free[axis]);
  const onRim = overshot.map((axis) => {
    const along = 3 - normal - axis;
    const point = inRatio((end) => Math.hypot(end[normal] - held[normal], end[axis] - held[axis]));
    return nearestOn(face, /** @type {Vector} */ (held.with(along, point[along])));
  });
  return cheapest([...onRim, held], (point) => distance(from, point) + distance(point, to));
}

/** @type {(graph: Graph, way: Doorway[]) => Doorway[]} */
export function straighten(graph, way) {
  for (let round = 0; round < ROUNDS; round++) {
    const before = flightCost(graph, way);
    for (let k = 0; k < SLIDES_PER_ROUND; k++) slide(graph, way);
    way = cutCorners(graph, way);
    if (flightCost(graph, way) >= before * (1 - WORTHWHILE_SHARE)) break;
  }
  return way;
}

/** @type {(graph: Graph, way: Doorway[]) => number} */
export function flightCost(graph, way) {
  const legs = way.slice(1).map(({ place, position }, k) => {
    const rate = graph.rate(way[k].place);
    return rate * distance(way[k].position, position) + graph.entryCost(way[k].place, place);
  });
  return legs.reduce((sum, cost) => sum + cost, 0);
}

/**
 * Moves each doorway to the cheapest place on its face.
 * @type {(graph: Graph, way: Doorway[]) => void}
 */
function slide(graph, way) {
  const inner = [...way.keys()].slice(1, -1);
  for (const index of [...inner, ...inner.toReversed()]) {
    const [before, doorway, after] = way.slice(index - 1, index + 2);
    if (!doorway.portal) continue;
    const face = doorway.portal.ends;
    const [rateBefore, rateAfter] = [before, doorway].map(({ place }) => graph.rate(place));
    const choices = [bestCrossing(face, before.position, after.position), doorway.position];
    if (rateBefore !== rateAfter) {
      // Where the rate changes, the way bends so as to be shorter on the costlier side.
      const square = nearestOn(face, (rateBefore > rateAfter ? before : after).position);
      choices.push(mix(doorway.position, square, 0.25), square);
    }
    doorway.position = cheapest(
      choices,
      (at) => rateBefore * distance(before.position, at) + rateAfter * distance(at, after.position),
    );
  }
}

/**
 * Replaces runs of doorways by straight lines that cost no more.
 * @type {(graph: Graph, way: Doorway[]) => Doorway[]}
 */
function cutCorners(graph, way) {
  const result = [way[0]];
  for (let from = 0; from < way.length - 1; ) {
    let best = { reached: from + 1, line: way.slice(from, from + 2) };
    for (let to = from + 2, misses = 0; to < way.length && misses <= MOST_MISSES; to++) {
      const line = flyStraight(graph, way[from], way[to - 1].place, way[to]);
      const worst = flightCost(graph, way.slice(from, to + 1)) + ROUNDING_M;
      if (line && flightCost(graph, line) <= worst) {
        best = { reached: to, line };
        misses = 0;
      } else if (turnsAt(way, to)) misses++;
    }
    result.push(...best.line.slice(1));
    from = best.reached;
  }
  return result;
}

/** @type {(way: Doorway[], index: number) => boolean} */
function turnsAt(way, index) {
  const [before, at, after = at] = way.slice(index - 1, index + 2).map((it) => it.position);
  return distance(at, mix(before, after, nearestShare(before, after, at))) > ROUNDING_M;
}

/**
 * The doorways on the line between two, if it stays in the rooms. `lastRoom` lies before the end.
 * @type {(graph: Graph, from: Doorway, lastRoom: number, to: Doorway) => ?Doorway[]}
 */
function flyStraight(graph, from, lastRoom, to) {
  const line = [from];
  for (let room = from.place; room !== lastRoom && room !== to.place; ) {
    const met = graph.portalsFrom(room).flatMap((portal) => meeting(portal, from, to) ?? []);
    const fresh = met.filter(({ place }) => line.every((passed) => passed.place !== place));
    const gapM = (/** @type {Doorway} */ it) => distance(it.position, to.position);
    const [next] = fresh.sort((a, b) => gapM(a) - gapM(b));
    if (!next) return null;
    line.push(next);
    room = next.place;
  }
  // A line that is already in the end's room does not pass the end's face.
  return [...line, line[line.length - 1].place === to.place ? { ...to, portal: undefined } : to];
}

/**
 * Where a line passes through a portal, if it does.
 * @type {(portal: Portal, from: Doorway, to: Doorway) => ?Doorway}
 */
function meeting(portal, { position: from }, { position: to }) {
  const axis = normalAxis(portal.ends);
  const share = (portal.ends[0][axis] - from[axis]) / (to[axis] - from[axis]);
  const point = mix(from, to, clamp(share || 0, 0, 1));
  const position = nearestOn(portal.ends, point);
  return distance(point, position) <= ROUNDING_M ? { place: portal.to, position, portal } : null;
}
