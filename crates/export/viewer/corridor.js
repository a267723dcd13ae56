// Chooses the polygons of a route over a mesh, by the method of the query library.
//
// This is A* in which each state carries its funnel, so that its cost is that of the taut way. At a
// gate, which is a link or a portal where the cost of a metre changes, the funnel starts again from
// each of several points. The chosen points then slide to their best places.

import { Funnel } from "viewer/funnel.js";
import { endsOf } from "viewer/graph.js";
import { cheapestTrail, leastOfConvex } from "viewer/search.js";
import { add, distance, flatDistance, length, mix, scale, subtract } from "viewer/vector.js";

/** @import { Arc } from "viewer/data.js" */
/** @import { Graph, Portal, Spot } from "viewer/graph.js" */
/** @import { Vector } from "viewer/vector.js" */

/**
 * @typedef {object} Gate it may be crossed anywhere within its half width of its ends
 * @property {Vector[]} ends where one enters it, and where one comes out
 * @property {Vector} halfWidth
 * @property {number} to
 * @property {Arc} [arc]
 */

/**
 * @typedef {object} Stretch a walk at one cost a metre, up to a gate or the goal
 * @property {number} place where it begins
 * @property {Portal[]} portals
 * @property {Vector} from
 * @property {Vector} to
 * @property {Gate} [gate]
 */

/**
 * @typedef {object} State a route that has just entered a place
 * @property {number} place
 * @property {Funnel} funnel
 * @property {number} paid all of its cost but for the metres in the funnel
 * @property {number} estimate
 * @property {State} [before]
 * @property {Portal} [portal] what it came through, unless by a gate
 * @property {{ gate: Gate, shift: number }} [crossing]
 * @property {boolean} [hasArrived]
 */

/** Routes through one portal are compared at these shares of it, and go on if best at any. */
const PROBES = [0, 0.25, 0.5, 0.75, 1];
/** A gate is tried at points this far apart, or in this many intervals if it is very wide. */
const GATE_SPACING_M = 1;
const MOST_GATE_INTERVALS = 16;
/** Gates that lie close together pull on each other, and settle slowly. */
const SLIDING_ROUNDS = 32;
/** Costs that differ by less than this are the same. */
const SAME_COST = 1e-5;

/** @type {(graph: Graph, start: Spot, goal: Spot) => ?Stretch[]} */
export function findCorridor(graph, start, goal) {
  const explorer = new Explorer(graph, goal);
  /** @type {State} */
  const first = { place: start.place, funnel: Funnel.from(start.position), paid: 0, estimate: 0 };
  const trail = cheapestTrail(first, (state) => explorer.expand(state));
  if (!trail) return null;
  const stretches = stretchesOf(trail, start, goal);
  for (let round = 0; round < SLIDING_ROUNDS; round++) {
    const moves = stretches.slice(1).map((after, k) => slide(graph, stretches[k], after));
    if (!moves.includes(true)) break;
  }
  return stretches;
}

/** @type {(from: Vector, portals: Vector[][]) => Funnel} */
export const funnelThrough = (from, portals) =>
  portals.reduce((funnel, ends) => funnel.through(ends), Funnel.from(from));

/** @type {(gate: Gate, shift: number) => Vector[]} */
const shifted = ({ ends, halfWidth }, shift) =>
  ends.map((end) => add(end, scale(halfWidth, shift)));

class Explorer {
  /**
   * The least cost so far at each probe of a portal, or each point of a gate.
   * @type {Map<Portal | Arc, number[]>}
   */
  #least = new Map();
  /**
   * The first state in each place, which most later landings there cannot beat.
   * @type {Map<number, State>}
   */
  #firsts = new Map();

  /** @param {Graph} graph @param {Spot} goal */
  constructor(graph, goal) {
    this.graph = graph;
    this.goal = goal;
  }

  /** @param {State} state @returns {Generator<State>} */
  *expand(state) {
    const { graph, goal } = this;
    const { place, funnel } = state;
    if (state.crossing && this.#isBeaten(place, funnel.apex.position, state.paid)) return;
    if (!this.#firsts.has(place)) this.#firsts.set(place, state);
    if (place === goal.place) {
      const estimate = this.#costTo(state, goal.position);
      yield { place, funnel, paid: state.paid, estimate, before: state, hasArrived: true };
    }
    for (const portal of graph.portalsFrom(place)) {
      if (state.portal && portal.to === state.before?.place) continue;
      if (graph.rate(portal.to) === graph.rate(place)) yield* this.#pass(state, portal);
      else yield* this.#cross(state, portal, gateOfPortal(portal));
    }
    for (const arc of graph.arcsFrom(place)) {
      const gate = { ends: endsOf(arc), halfWidth: arc.halfWidth, to: arc.record.to, arc };
      yield* this.#cross(state, arc, gate);
    }
  }

  /** @param {State} before @param {Portal} portal @returns {Generator<State>} */
  *#pass(before, portal) {
    const { graph } = this;
    const entryCost = graph.entryCost(before.place, portal.to);
    const points = PROBES.map((share) => mix(...portal.ends, share));
    const costs = points.map((point) => this.#costTo(before, point) + entryCost);
    if (!costs.map((cost, probe) => this.#improves(portal, probe, cost)).includes(true)) return;
    // Between two probes, neither the cost nor what remains falls faster than the rate of a metre.
    const doubt = graph.rate(portal.to) * distance(points[0], points[1]);
    const estimate = Math.min(...costs.map((cost, k) => cost + this.#rest(points[k]))) - doubt;
    const funnel = before.funnel.through(portal.ends);
    yield { place: portal.to, funnel, paid: before.paid + entryCost, estimate, before, portal };
  }

  /** @param {State} before @param {Portal | Arc} key @param {Gate} gate @returns {Generator<State>} */
  *#cross(before, key, gate) {
    const price = (gate.arc?.record.cost ?? 0) + this.graph.entryCost(before.place, gate.to);
    const wanted = Math.round((2 * length(gate.halfWidth)) / GATE_SPACING_M);
    const intervals = Math.min(wanted, MOST_GATE_INTERVALS);
    for (let sample = 0; sample <= intervals; sample++) {
      const shift = intervals === 0 ? 0 : (2 * sample) / intervals - 1;
      const [entry, exit] = shifted(gate, shift);
      const paid = this.#costTo(before, entry) + price;
      if (!this.#improves(key, sample, paid) || this.#isBeaten(gate.to, exit, paid)) continue;
      const [funnel, estimate] = [Funnel.from(exit), paid + this.#rest(exit)];
      yield { place: gate.to, funnel, paid, estimate, before, crossing: { gate, shift } };
    }
  }

  /**
   * Records a cost, if it is the least so far.
   * @param {Portal | Arc} key @param {number} slot @param {number} cost
   */
  #improves(key, slot, cost) {
    const least = this.#least.get(key) ?? [];
    if (cost >= (least[slot] ?? Infinity) - SAME_COST) return false;
    least[slot] = cost;
    this.#least.set(key, least);
    return true;
  }

  /** @param {number} place @param {Vector} position @param {number} cost */
  #isBeaten(place, position, cost) {
    const first = this.#firsts.get(place);
    return first !== undefined && this.#costTo(first, position) < cost;
  }

  /** @param {State} state @param {Vector} position */
  #costTo({ place, funnel, paid }, position) {
    return paid + this.graph.rate(place) * funnel.wayTo(position).lengthM;
  }

  /** The least that the rest of a route can cost. @param {Vector} position */
  #rest(position) {
    return this.graph.leastRate * flatDistance(position, this.goal.position);
  }
}

/** @type {(portal: Portal) => Gate} */
function gateOfPortal({ ends, to }) {
  const middle = mix(...ends, 0.5);
  return { ends: [middle, middle], halfWidth: subtract(ends[1], middle), to };
}

/** @type {(trail: State[], start: Spot, goal: Spot) => Stretch[]} */
function stretchesOf(trail, start, goal) {
  /** @type {Stretch[]} */
  const stretches = [{ place: start.place, portals: [], from: start.position, to: goal.position }];
  for (const { place, portal, crossing } of trail) {
    const last = stretches[stretches.length - 1];
    if (portal) last.portals.push(portal);
    if (!crossing) continue;
    const [entry, exit] = shifted(crossing.gate, crossing.shift);
    Object.assign(last, { to: entry, gate: crossing.gate });
    stretches.push({ place, portals: [], from: exit, to: goal.position });
  }
  return stretches;
}

/**
 * Moves the crossing between two stretches to its cheapest place, and says whether that gained.
 * @type {(graph: Graph, before: Stretch, after: Stretch) => boolean}
 */
function slide(graph, before, after) {
  const { gate } = before;
  if (!gate) return false;
  const onward = before.portals.map(({ ends }) => ends);
  const back = after.portals.map(({ ends }) => ends.toReversed()).reverse();
  const [forward, backward] = [funnelThrough(before.from, onward), funnelThrough(after.to, back)];
  const cost = (/** @type {Vector[]} */ [entry, exit]) =>
    graph.rate(before.place) * forward.wayTo(entry).lengthM +
    graph.rate(after.place) * backward.wayTo(exit).lengthM;
  const shift = leastOfConvex(-1, 1, (shift) => cost(shifted(gate, shift)));
  const best = shifted(gate, shift);
  if (cost(best) > cost([before.to, after.from]) - SAME_COST) return false;
  [before.to, after.from] = best;
  return true;
}
