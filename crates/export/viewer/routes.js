// What leads where in one drawing.

import { CROUCH, NOWHERE } from "viewer/data.js";
import { pullTight } from "viewer/funnel.js";
import { distance, mix, nearestShare, pointAt, pointsOf } from "viewer/vector.js";

/** @import { Arc, Area, Drawing } from "viewer/data.js" */
/** @import { Gate } from "viewer/funnel.js" */
/** @import { Vector } from "viewer/vector.js" */
/** @typedef {{ place: number, position: Vector }} Spot */
/** @typedef {{ points: Vector[], arcs: Arc[], lengthM: number }} Route */
/** @typedef {Spot & { cost: number, before?: Step, edge?: number, arc?: Arc }} Step */

export class Routes {
  /** @param {Drawing} drawing @param {Area[]} areas @param {number} crouchCost */
  constructor(drawing, areas, crouchCost) {
    const { places, edges, arcs } = drawing;
    this.drawing = drawing;
    this.areas = areas;
    this.crouchCost = crouchCost;
    /** The edges of each place. @type {number[][]} */
    this.edges = Array.from(places.islands, () => []);
    for (const [edge, place] of edges.places.entries()) this.edges[place].push(edge);
    /** The arcs that start on each place. @type {Arc[][]} */
    this.arcs = Array.from(places.islands, () => []);
    for (const arc of arcs) this.arcs[arc.record.from].push(arc);
  }

  /** @param {number} edge @returns {Gate} */
  gate(edge) {
    const { ends } = this.drawing.edges;
    return [pointAt(ends, 2 * edge), pointAt(ends, 2 * edge + 1)];
  }

  /**
   * The islands that an island leads to, or backward those that lead to it.
   * @param {number} island @param {Set<string>} hiddenKinds @param {"forward" | "backward"} direction
   */
  reach(island, hiddenKinds, direction) {
    /** @type {number[][]} */
    const exits = [];
    for (const places of this.#ways(hiddenKinds)) {
      const ends = places.map((place) => this.drawing.places.islands[place]);
      const [from, to] = direction === "forward" ? ends : ends.reverse();
      exits[from] ??= [];
      exits[from].push(to);
    }
    const reached = new Set([island]);
    for (const from of reached) for (const to of exits[from] ?? []) reached.add(to);
    return reached;
  }

  /**
   * Dijkstra's search over openings and links, pulled tight afterwards.
   * @param {Spot} start @param {Spot} goal @param {Set<string>} hiddenKinds @returns {?Route}
   */
  find(start, goal, hiddenKinds) {
    const open = new Heap();
    const passed = new Set();
    /** @type {Step | undefined} */
    let best;
    open.push({ ...start, cost: 0 });
    for (let step = open.pop(); step && step.cost < (best?.cost ?? Infinity); step = open.pop()) {
      if (passed.has(step.arc ?? step.edge)) continue;
      passed.add(step.arc ?? step.edge);
      const cost = step.place === goal.place ? this.#costTo(step, goal.position) : Infinity;
      if (cost < (best?.cost ?? Infinity)) best = { ...goal, cost, before: step };
      for (const next of this.#walks(step))
        if (!passed.has(next.edge) && this.#fits(next.place, hiddenKinds)) open.push(next);
      for (const next of this.#jumps(step, hiddenKinds)) open.push(next);
    }
    return best ? this.#trace(best) : null;
  }

  /** Pairs of places that a link or a change of stance joins. @param {Set<string>} hiddenKinds */
  #ways(hiddenKinds) {
    const { arcs, edges, places } = this.drawing;
    const usable = arcs.filter((arc) => this.#allows(arc, hiddenKinds));
    const ways = usable.map(({ record }) => [record.from, record.to]);
    if (hiddenKinds.has(CROUCH) || !places.crouch.includes(1)) return ways;
    for (const [edge, to] of edges.across.entries()) {
      const from = edges.places[edge];
      if (to !== NOWHERE && places.crouch[from] !== places.crouch[to]) ways.push([from, to]);
    }
    return ways;
  }

  /** @param {number} place @param {Set<string>} hiddenKinds */
  #fits(place, hiddenKinds) {
    return !(this.drawing.places.crouch[place] && hiddenKinds.has(CROUCH));
  }

  /** @param {Arc} arc @param {Set<string>} hiddenKinds */
  #allows({ kinds, record }, hiddenKinds) {
    const isShown = kinds.every((kind) => !hiddenKinds.has(this.drawing.kinds[kind].name));
    return isShown && this.#fits(record.from, hiddenKinds) && this.#fits(record.to, hiddenKinds);
  }

  /** @param {number} place */
  #area(place) {
    return this.areas[this.drawing.places.areaTypes[place]];
  }

  /** @param {Step} step @param {Vector} position @param {number} place what is entered there */
  #costTo(step, position, place = step.place) {
    const [here, there] = [this.#area(step.place), this.#area(place)];
    const entry = here === there ? 0 : there.fixedCost;
    const rate = here.costPerMetre * (this.drawing.places.crouch[step.place] ? this.crouchCost : 1);
    return step.cost + distance(step.position, position) * rate + entry;
  }

  /** @param {Step} before @returns {Step[]} */
  #walks(before) {
    return this.edges[before.place].flatMap((edge) => {
      const place = this.drawing.edges.across[edge];
      if (place === NOWHERE) return [];
      const position = this.#crossing(edge, before.position);
      return [{ place, position, cost: this.#costTo(before, position, place), before, edge }];
    });
  }

  /** Where to pass through an opening. @param {number} edge @param {Vector} from @returns {Vector} */
  #crossing(edge, from) {
    const [first, second] = this.gate(edge);
    const within = (/** @type {number} */ k) => Math.min(Math.max(from[k], first[k]), second[k]);
    if (this.drawing.space === "grid") return second;
    if (this.drawing.space === "volume") return [within(0), within(1), within(2)];
    return mix(first, second, nearestShare(first, second, from));
  }

  /** @param {Step} before @param {Set<string>} hiddenKinds @returns {Step[]} */
  #jumps(before, hiddenKinds) {
    const usable = this.arcs[before.place].filter((arc) => this.#allows(arc, hiddenKinds));
    return usable.map((arc) => {
      const { points, record } = arc;
      const cost = this.#costTo(before, pointAt(points, 0), record.to) + record.cost;
      return {
        place: record.to,
        position: pointAt(points, points.length / 3 - 1),
        cost,
        before,
        arc,
      };
    });
  }

  /** @param {Step} last @returns {Route} */
  #trace(last) {
    const steps = [];
    for (let step = last.before; step; step = step.before) steps.push(step);
    steps.reverse();
    let points = [steps[0].position];
    /** @type {Gate[]} */
    let gates = [];
    const walkTo = (/** @type {Vector} */ end) => {
      points = points.concat(pullTight(points[points.length - 1], gates, end));
      gates = [];
    };
    const hasGates = !["grid", "volume"].includes(this.drawing.space);
    for (const { edge, arc, position } of steps) {
      if (edge !== undefined && hasGates) gates.push(this.gate(edge));
      else if (edge !== undefined) points.push(position);
      if (!arc) continue;
      walkTo(pointAt(arc.points, 0));
      points.push(...pointsOf(arc.points).slice(1));
    }
    walkTo(last.position);
    const lengthM = points.slice(1).reduce((sum, point, k) => sum + distance(points[k], point), 0);
    return { points, arcs: steps.flatMap((step) => step.arc ?? []), lengthM };
  }
}

/** Steps, cheapest first. */
class Heap {
  /** @type {Step[]} */
  #steps = [];

  /** @param {Step} step */
  push(step) {
    const steps = this.#steps;
    let slot = steps.length;
    for (; slot > 0 && steps[(slot - 1) >> 1].cost > step.cost; slot = (slot - 1) >> 1) {
      steps[slot] = steps[(slot - 1) >> 1];
    }
    steps[slot] = step;
  }

  /** @returns {Step | undefined} */
  pop() {
    const steps = this.#steps;
    const [cheapest, last] = [steps[0], steps.pop()];
    if (!last || steps.length === 0) return last;
    let slot = 0;
    for (let child = 1; child < steps.length; child = 2 * slot + 1) {
      if (child + 1 < steps.length && steps[child + 1].cost < steps[child].cost) child++;
      if (steps[child].cost >= last.cost) break;
      steps[slot] = steps[child];
      slot = child;
    }
    steps[slot] = last;
    return cheapest;
  }
}
