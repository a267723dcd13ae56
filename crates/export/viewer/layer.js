// One agent's layer: what is drawn of it, and in which colours.

import { COLOURS, islandColour } from "viewer/colours.js";
import { Graph } from "viewer/graph.js";
import { Replay } from "viewer/replay.js";
import { Routes } from "viewer/routes.js";
import { Shapes } from "viewer/shapes.js";

/** @import { Colour, Data, Drawing, Kind, LayerData } from "viewer/data.js" */
/** @import { Renderer } from "viewer/renderer.js" */
/** @typedef {"island" | "area" | "reachability"} Colouring */

/** @type {Kind[]} */
export const REACH_LEGEND = [
  { name: "on foot", colour: COLOURS.walk },
  { name: "by links, and back", colour: COLOURS.roundTrip },
  { name: "by links, no way back", colour: COLOURS.oneWay },
  { name: "out of reach", colour: COLOURS.unreachable },
];

export class Layer {
  /** @param {Renderer} renderer @param {LayerData} data @param {Data} file @param {Set<string>} hiddenKinds */
  constructor(renderer, data, file, hiddenKinds) {
    const { agent, kept, removed, removedIslands, removedCount, buriedM2, trips } = data;
    const { areas, crouchColour, swimColour } = file;
    this.stanceColours = { crouchColour, swimColour };
    this.doors = data.doors;
    this.removedIslands = removedIslands;
    this.removedCount = removedCount;
    this.buriedM2 = buriedM2;
    this.agent = agent;
    this.areas = areas;
    this.kept = new Shapes(renderer, kept, false);
    this.removed = removed && new Shapes(renderer, removed, false, COLOURS.removedLink);
    this.keptSky = new Shapes(renderer, kept, true);
    this.removedSky = removed && new Shapes(renderer, removed, true, COLOURS.removedLink);
    for (const shapes of [this.removed, this.removedSky]) shapes?.paint(() => COLOURS.removed);
    this.islandColours = islandColours(kept.places);
    this.graph = new Graph(kept, areas, agent, hiddenKinds);
    this.routes = new Routes(this.graph, file.scale);
    this.replay = trips.length > 0 ? new Replay(renderer, trips, agent.height) : null;
  }

  /** The ground that was baked on a sky box. */
  get skyShapes() {
    return this.removedSky ? [this.keptSky, this.removedSky] : [this.keptSky];
  }

  get hasLid() {
    return this.skyShapes.some(({ soup }) => soup.box.high[1] > this.kept.soup.box.high[1]);
  }

  /** Whether pruning left these. @param {Shapes | undefined} shapes */
  keeps(shapes) {
    return shapes === this.kept || shapes === this.keptSky;
  }

  /**
   * @param {Colouring} colouring
   * @param {number | undefined} from the place that reachability is measured from
   */
  paint(colouring, from) {
    const { islands, areaTypes, crouch, swim } = this.kept.drawing.places;
    const { crouchColour, swimColour } = this.stanceColours;
    const ofStance = (/** @type {number} */ place) =>
      swim[place] ? swimColour : crouch[place] ? crouchColour : null;
    if (colouring === "area")
      return this.#paintKept((place) => ofStance(place) ?? this.areas[areaTypes[place]].colour);
    const colourOf =
      colouring === "island"
        ? (/** @type {number} */ island) => this.islandColours[island]
        : this.#reachColours(from);
    this.#paintKept(
      (place) => (colouring === "island" ? ofStance(place) : null) ?? colourOf(islands[place]),
    );
  }

  /** @param {(place: number) => Colour} colourOf */
  #paintKept(colourOf) {
    for (const shapes of [this.kept, this.keptSky]) shapes.paint(colourOf);
  }

  /** @param {number | undefined} from @returns {(island: number) => Colour} */
  #reachColours(from) {
    if (from === undefined) return () => COLOURS.unreachable;
    const home = this.kept.drawing.places.islands[from];
    const onward = this.graph.reach(home, "forward");
    const back = this.graph.reach(home, "backward");
    return (island) => {
      if (island === home) return COLOURS.walk;
      if (!onward.has(island)) return COLOURS.unreachable;
      return back.has(island) ? COLOURS.roundTrip : COLOURS.oneWay;
    };
  }
}

/**
 * By size, so that the main ground looks the same in every bake.
 * @param {Drawing["places"]} places
 */
function islandColours({ islands, areasM2 }) {
  /** @type {Map<number, number>} */
  const sizes = new Map();
  for (const [place, island] of islands.entries())
    sizes.set(island, (sizes.get(island) ?? 0) + areasM2[place]);
  /** @type {Colour[]} */
  const colours = [];
  for (const [rank, [island]] of [...sizes].sort((a, b) => b[1] - a[1]).entries())
    colours[island] = islandColour(rank);
  return colours;
}
