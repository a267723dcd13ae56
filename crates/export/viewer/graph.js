// What leads where in one drawing, and at what cost.

import { CROUCH, NOWHERE, SWIM } from "viewer/data.js";
import { flatDistance, pointAt } from "viewer/vector.js";

/** @import { Arc, Area, Door, Drawing, LayerData } from "viewer/data.js" */
/** @import { Vector } from "viewer/vector.js" */
/** @typedef {{ place: number, position: Vector }} Spot */

/**
 * @typedef {object} Portal an opening from one place into another
 * @property {number} to
 * @property {[Vector, Vector]} ends on a mesh, its right and its left for one who goes through
 * @property {number} areaType what a grid's edge is paid as
 */

export class Graph {
  /** @type {Portal[][]} */ #portals = [];
  /** The doors that are closed, which may change. @type {Set<Door>} */
  closedDoors = new Set();

  /**
   * @param {Drawing} drawing @param {Area[]} areas @param {LayerData["agent"]} agent
   * @param {Set<string>} hiddenKinds the abilities that are switched off, which may change later
   */
  constructor(drawing, areas, agent, hiddenKinds) {
    const { places, edges, arcs } = drawing;
    this.drawing = drawing;
    this.areas = areas;
    this.crouchCost = agent.crouch_cost;
    this.swimCost = agent.swim_speed > 0 ? agent.run_speed / agent.swim_speed : 1;
    this.hiddenKinds = hiddenKinds;
    /** The edges of each place. @type {number[][]} */
    this.edges = Array.from(places.islands, () => []);
    for (const [edge, place] of edges.places.entries()) this.edges[place].push(edge);
    /** The arcs that start on each place. @type {Arc[][]} */
    this.arcs = Array.from(places.islands, () => []);
    for (const arc of arcs) this.arcs[arc.record.from].push(arc);
    /** The least that a horizontal metre costs, by any means. */
    this.leastRate = arcs.reduce(
      (least, arc) => Math.min(least, arc.record.cost / (flatDistance(...endsOf(arc)) || 1e-9)),
      Math.min(...areas.map((area) => area.costPerMetre ?? Infinity)) *
        Math.min(this.crouchCost, 1) *
        Math.min(this.swimCost, 1),
    );
  }

  /** The names that `navbake path --abilities` takes for what the layer has. */
  get abilities() {
    const { kinds, places } = this.drawing;
    const names = kinds.map(({ name }) => name);
    if (places.crouch.includes(1)) names.push(CROUCH);
    if (places.swim.includes(1)) names.push(SWIM);
    return [...new Set(names)];
  }

  /** @param {number} edge @returns {[Vector, Vector]} */
  edgeEnds(edge) {
    const { ends } = this.drawing.edges;
    return [pointAt(ends, 2 * edge), pointAt(ends, 2 * edge + 1)];
  }

  /** The openings out of a place that may be used. @param {number} place */
  portalsFrom(place) {
    this.#portals[place] ??= this.#findPortals(place);
    return this.#portals[place].filter(({ to }) => this.isOpen(to));
  }

  /** The links out of a place that may be taken. @param {number} place */
  arcsFrom(place) {
    return this.arcs[place].filter((arc) => this.#allows(arc));
  }

  /** @param {number} place */
  isOpen(place) {
    const { crouch, swim } = this.drawing.places;
    if (crouch[place] && this.hiddenKinds.has(CROUCH)) return false;
    if (swim[place] && this.hiddenKinds.has(SWIM)) return false;
    for (const door of this.closedDoors) if (door.polygons.includes(place)) return false;
    return this.rate(place) < Infinity;
  }

  /** The cost of a metre in a place. @param {number} place */
  rate(place) {
    const { areaTypes, crouch, swim } = this.drawing.places;
    const stanceCost = (crouch[place] ? this.crouchCost : 1) * (swim[place] ? this.swimCost : 1);
    return this.areaRate(areaTypes[place]) * stanceCost;
  }

  /** @param {number} areaType */
  areaRate(areaType) {
    return this.areas[areaType].costPerMetre ?? Infinity;
  }

  /**
   * The fixed costs of passing from one place into another.
   * @param {number} from @param {number} to @param {number} [between] an area type on the way
   */
  entryCost(from, to, between) {
    const { areaTypes } = this.drawing.places;
    /** @type {(left: number, entered: number) => number} */
    const cost = (left, entered) =>
      left === entered ? 0 : (this.areas[entered].fixedCost ?? Infinity);
    const middle = between ?? areaTypes[from];
    return cost(areaTypes[from], middle) + cost(middle, areaTypes[to]);
  }

  /**
   * The islands that an island leads to, or backward those that lead to it.
   * @param {number} island @param {"forward" | "backward"} direction
   */
  reach(island, direction) {
    /** @type {number[][]} */
    const exits = [];
    for (const places of this.#ways()) {
      const ends = places.map((place) => this.drawing.places.islands[place]);
      const [from, to] = direction === "forward" ? ends : ends.reverse();
      exits[from] ??= [];
      exits[from].push(to);
    }
    const reached = new Set([island]);
    for (const from of reached) for (const to of exits[from] ?? []) reached.add(to);
    return reached;
  }

  /** Pairs of places that a link or a change of stance joins. */
  #ways() {
    const { arcs, edges, places } = this.drawing;
    const usable = arcs.filter((arc) => this.#allows(arc));
    const ways = usable.map(({ record }) => [record.from, record.to]);
    if (!places.crouch.includes(1) && !places.swim.includes(1)) return ways;
    for (const [edge, to] of edges.across.entries()) {
      const from = edges.places[edge];
      const isChange = to !== NOWHERE && places.islands[from] !== places.islands[to];
      if (isChange && this.isOpen(from) && this.isOpen(to)) ways.push([from, to]);
    }
    return ways;
  }

  /** @param {Arc} arc */
  #allows({ index, kinds, record }) {
    for (const door of this.closedDoors) if (door.links.includes(index)) return false;
    const isShown = kinds.every((kind) => !this.hiddenKinds.has(this.drawing.kinds[kind].name));
    return isShown && this.isOpen(record.from) && this.isOpen(record.to);
  }

  /**
   * On uneven ground a polygon's side is drawn in pieces, which make one portal.
   * @param {number} place
   */
  #findPortals(place) {
    const { across, areaTypes } = this.drawing.edges;
    /** @type {Portal[]} */
    const portals = [];
    for (const edge of this.edges[place].filter((edge) => across[edge] !== NOWHERE)) {
      const [ends, last] = [this.edgeEnds(edge), portals.at(-1)];
      if (last?.to === across[edge] && across[edge - 1] === across[edge]) last.ends[1] = ends[1];
      else portals.push({ to: across[edge], ends, areaType: areaTypes[edge] });
    }
    return portals;
  }
}

/** Where a link takes off and lands. @type {(arc: Arc) => [Vector, Vector]} */
export const endsOf = ({ points }) => [pointAt(points, 0), pointAt(points, points.length / 3 - 1)];
