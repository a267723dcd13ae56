// A drawing on the graphics card.

import { NOWHERE } from "viewer/data.js";
import { fans, groundFaces, roomFaces } from "viewer/faces.js";
import { Ribbons } from "viewer/ribbons.js";
import { Soup } from "viewer/soup.js";
import { add, cross, length, mix, pointAt, pointsOf, subtract } from "viewer/vector.js";

/** @import { Ray } from "viewer/camera.js" */
/** @import { Arc, Colour, Drawing } from "viewer/data.js" */
/** @import { Geometry, Renderer } from "viewer/renderer.js" */
/** @import { Vector } from "viewer/vector.js" */
/** @import { Frame } from "viewer/viewer.js" */

/** The mesh cuts through steps and bumps, so it is drawn a little above and before them. */
export const LIFT_M = 0.06;
export const PULL_M = 0.4;
/** Up to this many cost too little to be worth sketching. */
const FEW_ARCS = 1000;
/** About how opaque all the rooms along a line of sight are together. */
const ROOMS_OPACITY = 0.9;
/** Up to this many rooms have their edges in full strength. */
const FEW_ROOMS = 50;

export class Shapes {
  /**
   * @param {Renderer} renderer @param {Drawing} drawing
   * @param {boolean} isSky whether to take the places on a sky box, or the others
   * @param {Colour} [arcColour] for every kind
   */
  constructor(renderer, drawing, isSky, arcColour) {
    const isWanted = (/** @type {number} */ place) => Boolean(drawing.places.sky[place]) === isSky;
    const ground = fans(groundFaces(drawing, isWanted));
    const surface = drawing.space === "volume" ? fans(roomFaces(drawing, isWanted)) : ground;
    this.renderer = renderer;
    this.drawing = drawing;
    this.places = [...new Set(drawing.faces.places)].filter(isWanted);
    this.areaM2 = this.places.reduce((sum, place) => sum + drawing.places.areasM2[place], 0);
    this.groundPlaces = ground.cornerPlaces;
    this.surfacePlaces = surface.cornerPlaces;
    this.soup = new Soup(ground.positions, ground.triangles);
    this.surface = renderer.upload({
      program: "surface",
      positions: surface.positions,
      indices: surface === ground ? this.soup.sortedTriangles() : surface.triangles,
    });
    this.edges = renderer.upload(edgeLines(drawing, isWanted));
    this.arcs = drawing.arcs.filter((arc) => isWanted(arc.record.from));
    this.batches = drawing.kinds.map((kind, index) =>
      this.#uploadArcs(index, arcColour ?? kind.colour),
    );
    /** The points of the places, without those of the arcs. @type {Float32Array[]} */
    this.sights = [surface.positions];
  }

  /** @param {(place: number) => Colour} colourOf */
  paint(colourOf) {
    const colours = new Uint8Array(4 * this.surfacePlaces.length);
    for (const [corner, place] of this.surfacePlaces.entries())
      colours.set(colourOf(place), 4 * corner);
    this.surface.recolour(colours);
  }

  /** Points spread evenly over the ground's area. @param {number} count */
  spots(count) {
    const triangles = Array.from(this.soup.order, (triangle) => this.soup.corners(triangle));
    const sizes = triangles.map(([a, b, c]) => length(cross(subtract(b, a), subtract(c, a))));
    const step = sizes.reduce((sum, size) => sum + size, 0) / count;
    const spots = [];
    let passed = 0;
    for (const [index, [a, b, c]] of triangles.entries()) {
      passed += sizes[index];
      while ((spots.length + 0.5) * step < passed) spots.push(mix(mix(a, b, 0.5), c, 1 / 3));
    }
    return spots;
  }

  /** @param {Frame} frame */
  drawGround({ camera, smallestPx, shown }) {
    const hasEdges = shown.edges && smallestPx === 0;
    if (this.drawing.space === "volume") return this.#drawRooms(hasEdges);
    const runs = this.soup.visibleRuns(camera, smallestPx);
    this.renderer.draw(this.surface, { runs, lift: LIFT_M, pull: PULL_M, backShade: 0.6 });
    if (hasEdges) this.renderer.draw(this.edges, { lift: LIFT_M, pull: PULL_M + 0.1 });
  }

  /** @param {Frame} frame */
  drawArcs({ hiddenKinds, shown, smallestPx }) {
    const style = { lift: LIFT_M, pull: PULL_M + 0.3, throughWalls: shown.linksThroughWalls };
    const isHasty = smallestPx > 0 && this.arcs.length > FEW_ARCS;
    for (const [index, { colour, full, sketch }] of this.batches.entries()) {
      if (hiddenKinds.has(this.drawing.kinds[index].name)) continue;
      this.renderer.draw(isHasty ? sketch : full, { ...style, colour });
    }
  }

  /** The first place that a ray meets below a height. @param {Ray} ray @param {number} ceiling */
  cast({ origin, direction }, ceiling) {
    const hit = this.soup.cast({ origin: subtract(origin, [0, LIFT_M, 0]), direction }, ceiling);
    return (
      hit && {
        distance: hit.distance,
        place: this.groundPlaces[this.soup.triangles[3 * hit.triangle]],
      }
    );
  }

  /**
   * Where the feet are for a click: on a grid at the vertex, and in a side view on top of the strip.
   * @param {number} place @param {Vector} hit @returns {Vector}
   */
  standingPoint(place, hit) {
    const { space } = this.drawing;
    if (space !== "side" && space !== "grid") return hit;
    const first = this.groundPlaces.indexOf(place);
    const [near, far] = [first, first + 2].map((corner) => pointAt(this.soup.positions, corner));
    const [x, y, z] = mix(near, far, 0.5);
    return [space === "grid" ? x : hit[0], y, z];
  }

  /** Rooms are glass, and their edges show faintly through walls. @param {boolean} hasEdges */
  #drawRooms(hasEdges) {
    const { renderer, surface, edges, places } = this;
    // A line of sight passes through about the cube root of their number.
    const opacity = ROOMS_OPACITY / Math.cbrt(places.length + 1);
    renderer.draw(surface, { opacity, pull: PULL_M, hidesBacks: true });
    if (!hasEdges) return;
    const strength = Math.min(Math.cbrt(FEW_ROOMS / places.length), 1);
    renderer.draw(edges, { opacity: 0.3 * strength ** 2, throughWalls: true });
    renderer.draw(edges, { opacity: strength, pull: PULL_M + 0.1 });
  }

  /** @param {number} kind @param {Colour} colour */
  #uploadArcs(kind, colour) {
    const arcs = this.arcs.filter((arc) => arc.kinds[0] === kind);
    const ribbons = new Ribbons();
    for (const arc of arcs) addArc(ribbons, arc, colour);
    const [full, sketched] = [ribbons.geometry, sketch(arcs)].map((it) => this.renderer.upload(it));
    return { colour, full, sketch: sketched };
  }
}

/**
 * An arrow, and a bar along the ledge of a wide link.
 * @param {Ribbons} ribbons @param {Arc} arc @param {Colour} colour
 */
export function addArc(ribbons, arc, colour, width = 1) {
  const points = pointsOf(arc.points);
  ribbons.arrow(points, colour, width);
  if (length(arc.halfWidth) === 0) return;
  ribbons.line(
    [subtract(points[0], arc.halfWidth), add(points[0], arc.halfWidth)],
    colour,
    0.6 * width,
  );
}

/** Arcs as three thin lines each. @type {(arcs: Arc[]) => Geometry} */
function sketch(arcs) {
  const ends = arcs.flatMap(({ points }) =>
    [0, 1, 1, 2, 2, 3].flatMap((third) =>
      pointAt(points, Math.round(((points.length / 3 - 1) * third) / 3)),
    ),
  );
  return { program: "edges", positions: new Float32Array(ends) };
}

/** @type {(drawing: Drawing, isWanted: (place: number) => boolean) => Geometry} */
function edgeLines({ space, edges: { places, across, ends } }, isWanted) {
  // A grid's openings are its edges. A room's are diagonals, which would only hide its shape.
  const opening = space === "grid" ? [235, 245, 250, 90] : [8, 14, 20, 45];
  const edges = [...places.keys()].filter(
    (edge) => isWanted(places[edge]) && (space !== "volume" || across[edge] === NOWHERE),
  );
  const positions = new Float32Array(6 * edges.length);
  const colours = new Uint8Array(8 * edges.length);
  for (const [slot, edge] of edges.entries()) {
    // An opening is drawn from both of its sides.
    const colour = across[edge] === NOWHERE ? [235, 245, 250, 170] : opening;
    positions.set(ends.subarray(6 * edge, 6 * edge + 6), 6 * slot);
    colours.set([...colour, ...colour], 8 * slot);
  }
  return { program: "edges", positions, colours };
}
