// The mark on what Go went to, and the height cut that uncovers it.

import { COLOURS } from "viewer/colours.js";
import { pickSurface } from "viewer/picking.js";
import { Ribbons } from "viewer/ribbons.js";
import { LIFT_M } from "viewer/shapes.js";
import { add, Box, clamp, mix, pointAt, pointsOf } from "viewer/vector.js";

/** @import { Renderer } from "viewer/renderer.js" */
/** @import { Vector } from "viewer/vector.js" */
/** @import { Viewer } from "viewer/viewer.js" */

/**
 * @typedef {object} Subject something to go to
 * @property {Vector} position
 * @property {Float32Array} [triangles] its ground, three corners each
 * @property {Float32Array} [outline] its border, two ends for each piece
 * @property {Float32Array} [track] the way that led there
 */

/** A subject is seen with at least this much around it. */
const SURROUNDINGS_M = 6;
/** From this steep, in radians, a wall that is cut at head height hides little. */
const LEAST_PITCH = 1;
/** The level's own floor may lie this far above a point of the mesh. */
const FLOOR_SLACK_M = 0.2;
const RING_SIDES = 24;
const SIGHT_LINES = 16;

/** It is drawn over everything, whatever the height cut. */
export class Spotlight {
  /** @param {Renderer} renderer @param {Subject} subject @param {number} heightM of a character */
  constructor(renderer, subject, heightM) {
    const { position, triangles = new Float32Array(), outline, track } = subject;
    const ribbons = new Ribbons();
    ribbons.line(ring(position, heightM / 2), COLOURS.spotlight, 1.6);
    ribbons.pin(position, heightM, COLOURS.spotlight);
    const ends = outline ? pointsOf(outline) : [];
    for (let k = 0; k < ends.length; k += 2) ribbons.line(ends.slice(k, k + 2), COLOURS.spotlight);
    if (track) ribbons.line(pointsOf(track), COLOURS.spotlight);
    const indices = new Uint32Array(triangles.length / 3).map((_, k) => k);
    this.renderer = renderer;
    this.ground = renderer.upload({ program: "surface", positions: triangles, indices });
    this.lines = renderer.upload(ribbons.geometry);
  }

  draw() {
    const style = { lift: LIFT_M, throughWalls: true, isUncut: true };
    this.renderer.draw(this.ground, { ...style, colour: COLOURS.removed, opacity: 0.8 });
    this.renderer.draw(this.lines, style);
  }

  dispose() {
    for (const batch of [this.ground, this.lines]) batch.dispose();
  }
}

/**
 * Puts a subject in the middle of the picture, with all of it in sight.
 * @type {(viewer: Viewer, subject: Subject) => void}
 */
export function aimAt({ camera, data }, { position, triangles = new Float32Array() }) {
  const box = new Box().include(position).include(triangles);
  const radiusM = Math.hypot(
    ...position.map((it, k) => Math.max(it - box.low[k], box.high[k] - it)),
  );
  if (!data.isSideView) camera.pitch = Math.max(camera.pitch, LEAST_PITCH);
  camera.centre(position, Math.max(radiusM, SURROUNDINGS_M));
}

/**
 * If anything hides a subject, sets the height cut at head height over it, or lower if need be.
 * @type {(viewer: Viewer, subject: Subject) => void}
 */
export function uncover(viewer, subject) {
  viewer.ceiling = Infinity;
  if (viewer.data.isSideView) return;
  const { position } = subject;
  const headM = viewer.layer.agent.height;
  const project = viewer.camera.projector();
  /** How far above a point the first thing is that the eye sees on the way to it. */
  const coverM = (/** @type {Vector} */ point) => {
    const [x, y] = project(point);
    return (pickSurface(viewer, x, y)?.position[1] ?? -Infinity) - point[1];
  };
  const isRoofed = samples(subject).some((point) => coverM(point) > headM);
  if (isRoofed || coverM(position) > FLOOR_SLACK_M) viewer.ceiling = position[1] + headM;
  // What is still in the way is lower than the head, such as a table or a wall close by.
  while (coverM(position) > FLOOR_SLACK_M)
    viewer.ceiling = position[1] + clamp(coverM(position) - FLOOR_SLACK_M / 2, 0, headM);
}

/** Points all over a subject's ground. @type {(subject: Subject) => Vector[]} */
function samples({ triangles = new Float32Array() }) {
  const count = triangles.length / 9;
  return Array.from({ length: Math.min(count, SIGHT_LINES) }, (_, k) => {
    const first = 3 * Math.floor((k * count) / Math.min(count, SIGHT_LINES));
    const [a, b, c] = [0, 1, 2].map((corner) => pointAt(triangles, first + corner));
    return mix(mix(a, b, 0.5), c, 1 / 3);
  });
}

/** @type {(centre: Vector, radiusM: number) => Vector[]} */
const ring = (centre, radiusM) =>
  Array.from({ length: RING_SIDES + 1 }, (_, k) => {
    const angle = (2 * Math.PI * k) / RING_SIDES;
    return add(centre, [radiusM * Math.cos(angle), 0, radiusM * Math.sin(angle)]);
  });
