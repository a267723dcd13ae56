// Chooses the cells of a route over a grid or through a flight volume.

import { endsOf } from "viewer/graph.js";
import { bestCrossing, normalAxis } from "viewer/rooms.js";
import { cheapestTrail } from "viewer/search.js";
import { distance, flatDistance } from "viewer/vector.js";

/** @import { Arc } from "viewer/data.js" */
/** @import { Graph, Portal, Spot } from "viewer/graph.js" */
/** @import { Vector } from "viewer/vector.js" */

/**
 * @typedef {object} Step a move into a cell, or to the goal
 * @property {number} place
 * @property {Vector} position
 * @property {string} entrance steps compete if they have the same: a vertex, a room's side or a link
 * @property {number} cost of the route so far
 * @property {number} estimate
 * @property {Step} [before]
 * @property {Portal} [portal]
 * @property {Arc} [arc]
 * @property {boolean} [hasArrived]
 */

/** @type {(graph: Graph, start: Spot, goal: Spot) => ?Step[]} */
export function findCells(graph, start, goal) {
  /** The lowest estimate so far for each way into a cell. @type {Map<string, number>} */
  const least = new Map();
  const leastFor = (/** @type {Step} */ step) => least.get(step.entrance) ?? Infinity;
  /** @type {Step} */
  const first = { ...start, entrance: "start", cost: 0, estimate: 0 };
  return cheapestTrail(first, function* (before) {
    if (before.estimate > leastFor(before)) return;
    for (const step of moves(graph, before, goal)) {
      if (step.estimate >= leastFor(step)) continue;
      least.set(step.entrance, step.estimate);
      yield step;
    }
  });
}

/** @param {Graph} graph @param {Step} before @param {Spot} goal @returns {Generator<Step>} */
function* moves(graph, before, goal) {
  const { place, position } = before;
  const walk = (/** @type {Vector} */ to) => graph.rate(place) * distance(position, to);
  const gapM = graph.drawing.arcs.length > 0 ? flatDistance : distance;
  /** @type {(place: number, entrance: string, position: Vector, price: number) => Step} */
  const step = (place, entrance, position, price) => {
    const cost = before.cost + price;
    const estimate = cost + graph.leastRate * gapM(position, goal.position);
    return { place, entrance, position, cost, estimate, before };
  };
  if (place === goal.place)
    yield { ...step(place, "goal", goal.position, walk(goal.position)), hasArrived: true };
  for (const portal of graph.portalsFrom(place)) {
    const { to, ends, areaType } = portal;
    if (graph.drawing.space === "grid") {
      const price = graph.areaRate(areaType) * distance(...ends);
      yield step(to, `${to}`, ends[1], price + graph.entryCost(place, to, areaType));
    } else {
      const [crossing, axis] = [bestCrossing(ends, position, goal.position), normalAxis(ends)];
      const side = `${to} ${axis} ${crossing[axis]}`;
      yield { ...step(to, side, crossing, walk(crossing) + graph.entryCost(place, to)), portal };
    }
  }
  for (const arc of graph.arcsFrom(place)) {
    const [[takeOff, landing], { to, cost }] = [endsOf(arc), arc.record];
    const price = walk(takeOff) + cost + graph.entryCost(place, to);
    yield { ...step(to, `link ${arc.index}`, landing, price), arc };
  }
}
