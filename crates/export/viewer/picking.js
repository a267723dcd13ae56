// What lies under a pixel.

import { LIFT_M, PULL_M } from "viewer/shapes.js";
import { add, distance, mix, nearestShare, pointsOf, scale } from "viewer/vector.js";

/** @import { Arc, Part } from "viewer/data.js" */
/** @import { Shapes } from "viewer/shapes.js" */
/** @import { Vector } from "viewer/vector.js" */
/** @import { Viewer } from "viewer/viewer.js" */

/**
 * @typedef {object} Pick
 * @property {Vector} position
 * @property {Shapes} [shapes] what the place or the arc belongs to
 * @property {number} [place]
 * @property {Arc} [arc]
 * @property {Part} [part] of the level, at or just under the position
 */

const ARC_REACH_PX = 5;
/** From afar, arcs would take every click that is meant for the ground. */
const SMALLEST_PX_PER_M = 3;

/** The ground or the level. @type {(viewer: Viewer, x: number, y: number) => ?Pick} */
export function pickSurface(viewer, x, y) {
  const ray = viewer.camera.ray(x, y);
  const at = (/** @type {number} */ metres) => add(ray.origin, scale(ray.direction, metres));
  const wall = viewer.shown.level
    ? viewer.scenery?.cast(ray, viewer.ceiling, viewer.hidesBacks, viewer.shown.sky)
    : null;
  const part = wall ? viewer.data.level?.parts.find(({ end }) => wall.triangle < end) : undefined;
  const hits = (viewer.shown.mesh ? viewer.shownShapes : []).flatMap((shapes) => {
    const hit = shapes.cast(ray, viewer.ceiling);
    return hit && hit.distance < (wall?.distance ?? Infinity) + PULL_M ? [{ ...hit, shapes }] : [];
  });
  const [ground] = hits.sort((a, b) => a.distance - b.distance);
  if (!ground) return wall ? { position: at(wall.distance), part } : null;
  const hit = add(at(ground.distance), [0, -LIFT_M, 0]);
  const position = ground.shapes.standingPoint(ground.place, hit);
  const isOnPart = wall && (wall.distance - ground.distance) * Math.abs(ray.direction[1]) < 0.5;
  return {
    position,
    shapes: ground.shapes,
    place: ground.place,
    part: isOnPart ? part : undefined,
  };
}

/**
 * A link that shows near the pixel, or else the surface.
 * @type {(viewer: Viewer, x: number, y: number) => ?Pick}
 */
export function pick(viewer, x, y) {
  const project = viewer.camera.projector();
  const surface = pickSurface(viewer, x, y);
  // Where arcs lie thick, they would take the click that is meant to end a route.
  if (viewer.ends.length === 1 && viewer.layer.keeps(surface?.shapes)) return surface;
  const hides = surface && !viewer.shown.linksThroughWalls;
  const farthestM = Math.min(
    hides ? project(surface.position)[2] + 1 : Infinity,
    viewer.camera.focalPx / SMALLEST_PX_PER_M,
  );
  let best = { pick: surface, gapPx: ARC_REACH_PX };
  for (const shapes of viewer.shownShapes) {
    for (const arc of shapes.arcs.filter(({ record }) => !viewer.hiddenKinds.has(record.kind))) {
      for (const { position, gapPx, depth } of approaches(arc, project, [x, y, 0])) {
        const isShown = depth < farthestM && position[1] <= viewer.ceiling;
        if (isShown && gapPx < best.gapPx) best = { pick: { position, shapes, arc }, gapPx };
      }
    }
  }
  return best.pick;
}

/**
 * Where each piece of an arc comes nearest to a pixel.
 * @param {Arc} arc @param {(position: Vector) => Vector} project @param {Vector} pixel
 */
function* approaches(arc, project, pixel) {
  const points = pointsOf(arc.points);
  const projected = points.map((point) => project(add(point, [0, LIFT_M, 0])));
  for (let end = 1; end < points.length; end++) {
    const [[ax, ay, aDepth], [bx, by, bDepth]] = [projected[end - 1], projected[end]];
    if (aDepth <= 0 || bDepth <= 0) continue;
    const onScreen = nearestShare([ax, ay, 0], [bx, by, 0], pixel);
    const depth = 1 / ((1 - onScreen) / aDepth + onScreen / bDepth);
    const position = mix(points[end - 1], points[end], (onScreen * depth) / bDepth);
    yield { position, depth, gapPx: distance(mix([ax, ay, 0], [bx, by, 0], onScreen), pixel) };
  }
}
