// Whole routes, with the length and the cost that `navbake path` gives them.

import { findCells } from "viewer/cells.js";
import { findCorridor } from "viewer/corridor.js";
import { endsOf } from "viewer/graph.js";
import { flightCost, straighten } from "viewer/rooms.js";
import { Terrain } from "viewer/terrain.js";
import { add, distance, length, pointsOf, scale, subtract } from "viewer/vector.js";

/** @import { Step } from "viewer/cells.js" */
/** @import { Arc, Leg } from "viewer/data.js" */
/** @import { Graph, Spot } from "viewer/graph.js" */
/** @import { Vector } from "viewer/vector.js" */
/** @typedef {{ points: Vector[], arcs: Arc[], lengthM: number, cost: number }} Route */

/**
 * @typedef {object} Section a walk or a flight through rooms, and the link that it leads to
 * @property {Vector[]} points
 * @property {number} cost with all fixed costs, and without the link's own
 * @property {Arc} [arc]
 * @property {Vector} [shift] how far along its width the link is moved
 */

/** A link's legs are measured as straight pieces of about this length. */
const CHORD_M = 0.25;
const MOST_CHORDS = 10_000;

export class Routes {
  /** @type {Terrain | undefined} */ #terrain;

  /** @param {Graph} graph @param {number} metresPerUnit of the level, which links' records are in */
  constructor(graph, metresPerUnit) {
    this.graph = graph;
    this.metresPerUnit = metresPerUnit;
  }

  /** @param {Spot} start @param {Spot} goal @returns {?Route} */
  find(start, goal) {
    const { graph } = this;
    if (!graph.isOpen(start.place) || !graph.isOpen(goal.place)) return null;
    const hasCells = ["grid", "volume"].includes(graph.drawing.space);
    const sections = hasCells ? this.#throughCells(start, goal) : this.#overMesh(start, goal);
    return sections && this.#join(sections);
  }

  /** @param {Spot} start @param {Spot} goal @returns {?Section[]} */
  #overMesh(start, goal) {
    const { graph } = this;
    this.#terrain ??= new Terrain(graph.drawing);
    const terrain = this.#terrain;
    const sections = findCorridor(graph, start, goal)?.map((stretch) => {
      const { place, portals, gate } = stretch;
      const points = [stretch.from, ...terrain.walk(stretch)];
      const entered = [...portals, ...(gate ? [gate] : [])].map(({ to }) => to);
      const fixedCost = sum(entered.map((to, k) => graph.entryCost(entered[k - 1] ?? place, to)));
      const shift = gate && subtract(stretch.to, gate.ends[0]);
      return { points, cost: graph.rate(place) * lineM(points) + fixedCost, arc: gate?.arc, shift };
    });
    return sections ?? null;
  }

  /** @param {Spot} start @param {Spot} goal @returns {?Section[]} */
  #throughCells(start, goal) {
    const trail = findCells(this.graph, start, goal);
    if (!trail) return null;
    const firsts = [...trail.keys()].filter((k) => k === 0 || trail[k].arc);
    return firsts.map((first, k) =>
      this.#cellSection(trail.slice(first, firsts[k + 1]), trail[firsts[k + 1]]),
    );
  }

  /** @param {Step[]} steps @param {Step | undefined} landing of the link that follows @returns {Section} */
  #cellSection(steps, landing) {
    const { graph } = this;
    const [last, arc] = [steps[steps.length - 1], landing?.arc];
    const way = arc ? [...steps, { place: last.place, position: endsOf(arc)[0] }] : steps;
    if (graph.drawing.space === "grid") {
      const cost = (landing ?? last).cost - steps[0].cost - (arc?.record.cost ?? 0);
      return { points: way.map(({ position }) => position), cost, arc };
    }
    const flight = straighten(graph, way);
    const entryCost = graph.entryCost(last.place, (landing ?? last).place);
    const points = flight.map(({ position }) => position);
    return { points, cost: flightCost(graph, flight) + entryCost, arc };
  }

  /** @param {Section[]} sections @returns {Route} */
  #join(sections) {
    const arcs = sections.flatMap(({ arc }) => arc ?? []);
    const flownUnits = sum(arcs.flatMap(({ record }) => record.trajectory.map(this.#legUnits)));
    return {
      points: sections.flatMap(({ points, arc, shift = [0, 0, 0] }) =>
        points.concat(arc ? pointsOf(arc.points).map((point) => add(point, shift)) : []),
      ),
      arcs,
      lengthM: sum(sections.map(({ points }) => lineM(points))) + flownUnits * this.metresPerUnit,
      cost: sum(sections.map(({ cost, arc }) => cost + (arc?.record.cost ?? 0))),
    };
  }

  /** How far the body moves in a leg. A teleport takes no time, and so has no length. */
  #legUnits = (/** @type {Leg} */ { duration, velocity, acceleration }) => {
    const velocityAt = (/** @type {number} */ s) => add(velocity, scale(acceleration, s));
    const topSpeed = Math.max(length(velocity), length(velocityAt(duration))) * this.metresPerUnit;
    const count = Math.min(Math.ceil((topSpeed * duration) / CHORD_M), MOST_CHORDS);
    const stepS = duration / count;
    return sum(
      Array.from({ length: count }, (_, k) => length(velocityAt((k + 0.5) * stepS)) * stepS),
    );
  };
}

/** @type {(values: number[]) => number} */
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** @type {(points: Vector[]) => number} */
const lineM = (points) => sum(points.slice(1).map((point, k) => distance(points[k], point)));
