// A camera that orbits a target.

import { add, clamp, cross, dot, length, mix, scale, subtract } from "viewer/vector.js";

/** @import { Box, Vector } from "viewer/vector.js" */
/** @typedef {{ origin: Vector, direction: Vector }} Ray its direction has length 1 */

const TAN_HALF_FIELD = Math.tan((20 * Math.PI) / 180);
const NEAREST_M = 1;
/** How much of the screen a framed level takes. */
const FILL = 0.88;

export class Camera {
  /** @type {Vector} */ target = [0, 0, 0];
  distance = 10;
  yaw = 0;
  pitch = 0;
  /** The canvas, in CSS pixels. */
  width = 1;
  height = 1;

  /** @param {Box} world all that there is to see */
  constructor(world) {
    this.world = world;
  }

  /** Right, up, and back toward the eye. */
  get axes() {
    const flat = Math.cos(this.pitch);
    /** @type {Vector} */
    const back = [Math.sin(this.yaw) * flat, Math.sin(this.pitch), Math.cos(this.yaw) * flat];
    /** @type {Vector} */
    const right = [Math.cos(this.yaw), 0, -Math.sin(this.yaw)];
    return [right, cross(back, right), back];
  }

  get eye() {
    return add(this.target, scale(this.axes[2], this.distance));
  }

  /** How many pixels a metre takes at a depth of one metre. */
  get focalPx() {
    return this.height / 2 / TAN_HALF_FIELD;
  }

  /** From a position relative to the eye to clip space, column by column. */
  get matrix() {
    const [right, up, back] = this.axes;
    const near = this.distance / 50;
    const far = near + 2 * (length(subtract(this.eye, this.world.centre)) + this.world.radius);
    const [x, y] = [(2 * this.focalPx) / this.width, (2 * this.focalPx) / this.height];
    const z = (far + near) / (near - far);
    const columns = [0, 1, 2].flatMap((k) => [right[k] * x, up[k] * y, back[k] * z, -back[k]]);
    return [...columns, 0, 0, (2 * far * near) / (near - far), 0];
  }

  /** Comes as near as it can with every point in sight. @param {Vector[]} points */
  frame(points, yaw = 0.6, pitch = 0.7) {
    [this.yaw, this.pitch] = [yaw, pitch];
    const [right, up, back] = this.axes;
    // Along each axis of the screen, two sides of the view lean on the points and meet at an eye.
    /** @type {(axis: Vector, sidePx: number) => number[]} */
    const meeting = (axis, sidePx) => {
      const slope = (FILL * sidePx) / 2 / this.focalPx;
      const [ahead, behind] = [1, -1].map((sign) =>
        points.reduce(
          (most, point) => Math.max(most, sign * dot(point, axis) + slope * dot(point, back)),
          -Infinity,
        ),
      );
      return [(ahead - behind) / 2, (ahead + behind) / 2 / slope];
    };
    const [[x, backForX], [y, backForY]] = [meeting(right, this.width), meeting(up, this.height)];
    const middle = points.reduce((sum, point) => sum + dot(point, back), 0) / points.length;
    this.target = add(add(scale(right, x), scale(up, y)), scale(back, middle));
    this.distance = Math.max(backForX - middle, backForY - middle, NEAREST_M);
  }

  /** @param {number} dx @param {number} dy in pixels */
  orbit(dx, dy) {
    this.yaw -= dx / 200;
    this.pitch = clamp(this.pitch + dy / 200, -Math.PI / 2, Math.PI / 2);
  }

  /** @param {number} dx @param {number} dy in pixels */
  pan(dx, dy) {
    const [right, up] = this.axes;
    const shift = add(scale(right, -dx), scale(up, dy));
    this.target = add(this.target, scale(shift, this.distance / this.focalPx));
  }

  /**
   * Zooms so that `fixed` stays where it is on the screen, and orbits at its depth from then on.
   * @param {number} factor @param {Vector} fixed
   */
  zoom(factor, fixed = this.target) {
    const back = this.axes[2];
    const depth = Math.max(dot(subtract(this.eye, fixed), back), NEAREST_M);
    const distance = clamp(depth * factor, NEAREST_M, 20 * this.world.radius + 50);
    this.target = subtract(mix(fixed, this.eye, distance / depth), scale(back, distance));
    this.distance = distance;
  }

  /** @param {number} x @param {number} y in pixels @returns {Ray} */
  ray(x, y) {
    const [right, up, back] = this.axes;
    const across = add(scale(right, x - this.width / 2), scale(up, this.height / 2 - y));
    const direction = subtract(across, scale(back, this.focalPx));
    return { origin: this.eye, direction: scale(direction, 1 / length(direction)) };
  }

  /**
   * A function from a position to its pixel and its depth, good until the camera moves.
   * @returns {(position: Vector) => Vector}
   */
  projector() {
    const { eye, axes, focalPx, width, height } = this;
    return (position) => {
      const offset = subtract(position, eye);
      const depth = -dot(offset, axes[2]);
      const zoom = focalPx / depth;
      return [
        width / 2 + dot(offset, axes[0]) * zoom,
        height / 2 - dot(offset, axes[1]) * zoom,
        depth,
      ];
    };
  }
}
