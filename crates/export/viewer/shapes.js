// A drawing on the graphics card.

import { NOWHERE } from "viewer/data.js";
import { Ribbons } from "viewer/ribbons.js";
import { Soup } from "viewer/soup.js";
import { add, length, pointAt, pointsOf, subtract } from "viewer/vector.js";

/** @import { Ray } from "viewer/camera.js" */
/** @import { Arc, Colour, Drawing } from "viewer/data.js" */
/** @import { Geometry, Renderer } from "viewer/renderer.js" */
/** @import { Frame } from "viewer/viewer.js" */

/** The mesh cuts through steps and bumps, so it is drawn a little above and before them. */
export const LIFT_M = 0.06;
export const PULL_M = 0.4;
/** Up to this many cost too little to be worth sketching. */
const FEW_ARCS = 1000;

export class Shapes {
  /** @param {Renderer} renderer @param {Drawing} drawing @param {Colour} [arcColour] for every kind */
  constructor(renderer, drawing, arcColour) {
    const { triangles, cornerPlaces } = fans(drawing.faces);
    const positions = drawing.faces.corners;
    this.renderer = renderer;
    this.drawing = drawing;
    this.cornerPlaces = cornerPlaces;
    this.soup = new Soup(positions, triangles);
    this.surface = renderer.upload({
      program: "surface",
      positions,
      indices: this.soup.sortedTriangles(),
    });
    this.edges = renderer.upload(edgeLines(drawing));
    this.arcs = drawing.kinds.map((kind, index) => {
      const arcs = drawing.arcs.filter((arc) => arc.kinds[0] === index);
      const colour = arcColour ?? kind.colour;
      const ribbons = new Ribbons();
      for (const arc of arcs) addArc(ribbons, arc, colour);
      return {
        colour,
        full: renderer.upload(ribbons.geometry),
        sketch: renderer.upload(sketch(arcs)),
      };
    });
  }

  /** @param {(place: number) => Colour} colourOf */
  paint(colourOf) {
    const colours = new Uint8Array(4 * this.cornerPlaces.length);
    for (const [corner, place] of this.cornerPlaces.entries())
      colours.set(colourOf(place), 4 * corner);
    this.surface.recolour(colours);
  }

  /** @param {Frame} frame */
  drawGround({ camera, smallestPx, shown }) {
    const runs = this.soup.visibleRuns(camera, smallestPx);
    this.renderer.draw(this.surface, { runs, lift: LIFT_M, pull: PULL_M, backShade: 0.6 });
    if (shown.edges && smallestPx === 0)
      this.renderer.draw(this.edges, { lift: LIFT_M, pull: PULL_M + 0.1 });
  }

  /** @param {Frame} frame */
  drawArcs({ hiddenKinds, shown, smallestPx }) {
    const style = { lift: LIFT_M, pull: PULL_M + 0.3, throughWalls: shown.linksThroughWalls };
    const isHasty = smallestPx > 0 && this.drawing.arcs.length > FEW_ARCS;
    for (const [index, { colour, full, sketch }] of this.arcs.entries()) {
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
        place: this.cornerPlaces[this.soup.triangles[3 * hit.triangle]],
      }
    );
  }
}

/** An arrow, and a bar along the ledge of a wide link. @param {Ribbons} ribbons @param {Arc} arc @param {Colour} colour */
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

/** @param {Drawing["faces"]} faces */
function fans({ places, cornerCounts, corners }) {
  const cornerPlaces = new Uint32Array(corners.length / 3);
  const triangles = [];
  let first = 0;
  for (const [face, count] of cornerCounts.entries()) {
    for (let k = 2; k < count; k++) triangles.push(first, first + k - 1, first + k);
    cornerPlaces.fill(places[face], first, first + count);
    first += count;
  }
  return { triangles: new Uint32Array(triangles), cornerPlaces };
}

/** @type {(drawing: Drawing) => Geometry} */
function edgeLines({ space, edges: { across, ends } }) {
  // A grid's openings are its edges. A room's are diagonals, which would only hide its shape.
  const opening = space === "grid" ? [235, 245, 250, 90] : [8, 14, 20, space === "volume" ? 0 : 45];
  const colours = new Uint8Array(8 * across.length);
  for (const [edge, other] of across.entries()) {
    // An opening is drawn from both of its sides.
    const colour = other === NOWHERE ? [235, 245, 250, 170] : opening;
    colours.set([...colour, ...colour], 8 * edge);
  }
  return { program: "edges", positions: ends, colours };
}
