// A camera that orbits a target.

import { add, clamp, cross, dot, farthest, length, mix, scale, subtract } from "viewer/vector.js";

/** @import { Box, Vector } from "viewer/vector.js" */
/** @typedef {{ origin: Vector, direction: Vector }} Ray its direction has length 1 */

const TAN_HALF_FIELD = Math.tan((20 * Math.PI) / 180);
const NEAREST_M = 1;
/** The near plane's distance, as a share of the target's. */
const NEAR_SHARE = 0.02;
/** How much of the screen a framed level takes. */
const FILL = 0.88;

/** @typedef {[yaw: number, pitch: number]} Angles in radians */
/** @type {Angles} */ export const OBLIQUE = [0.6, 0.7];
/** @type {Angles} */ export const FROM_ABOVE = [0, Math.PI / 2];
/** @type {Angles} */ export const FROM_SIDE = [0, 0];

/** @type {(yaw: number, pitch: number) => Vector} */
export function towardEye(yaw, pitch) {
  const flat = Math.cos(pitch);
  return [Math.sin(yaw) * flat, Math.sin(pitch), Math.cos(yaw) * flat];
}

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
    const back = towardEye(this.yaw, this.pitch);
    /** @type {Vector} */
    const right = [Math.cos(this.yaw), 0, -Math.sin(this.yaw)];
    return [right, cross(back, right), back];
  }

  get eye() {
    return add(this.target, scale(this.axes[2], this.distance));
  }

  /** Changes whenever the camera moves. */
  get pose() {
    return `${this.target} ${this.distance} ${this.yaw} ${this.pitch}`;
  }

  /** How many pixels a metre takes at a depth of one metre. */
  get focalPx() {
    return this.height / 2 / TAN_HALF_FIELD;
  }

  /** From a position relative to the eye to clip space, column by column. */
  get matrix() {
    const [right, up, back] = this.axes;
    const near = this.distance * NEAR_SHARE;
    const far = near + 2 * (length(subtract(this.eye, this.world.centre)) + this.world.radius);
    const [x, y] = [(2 * this.focalPx) / this.width, (2 * this.focalPx) / this.height];
    const z = (far + near) / (near - far);
    const columns = [0, 1, 2].flatMap((k) => [right[k] * x, up[k] * y, back[k] * z, -back[k]]);
    return [...columns, 0, 0, (2 * far * near) / (near - far), 0];
  }

  /**
   * Comes as near as it can with every point in sight.
   * @param {Float32Array[]} lists @param {Angles} angles
   */
  frame(lists, [yaw, pitch]) {
    [this.yaw, this.pitch] = [yaw, pitch];
    const [right, up, back] = this.axes;
    const reach = (/** @type {Vector} */ way) => dot(farthest(lists, way) ?? [0, 0, 0], way);
    // Along each axis of the screen, two sides of the view lean on the points and meet at an eye.
    /** @type {(axis: Vector, sidePx: number) => number[]} */
    const meeting = (axis, sidePx) => {
      const slope = (FILL * sidePx) / 2 / this.focalPx;
      const [ahead, behind] = [1, -1].map((sign) =>
        reach(add(scale(axis, sign), scale(back, slope))),
      );
      return [(ahead - behind) / 2, (ahead + behind) / 2 / slope];
    };
    const [[x, backForX], [y, backForY]] = [meeting(right, this.width), meeting(up, this.height)];
    const nearest = reach(back);
    const middle = (nearest - reach(scale(back, -1))) / 2;
    this.target = add(add(scale(right, x), scale(up, y)), scale(back, middle));
    // The end of a long level can fit the screen and still lie before the near plane.
    const clear = (nearest - middle) / (1 - 2 * NEAR_SHARE);
    this.distance = Math.max(backForX - middle, backForY - middle, clear, NEAREST_M);
  }

  /**
   * Looks at a point, from where a ball around it just fits.
   * @param {Vector} point @param {number} radiusM
   */
  centre(point, radiusM) {
    const slope = (FILL * Math.min(this.width, this.height)) / 2 / this.focalPx;
    this.target = point;
    this.distance = radiusM * Math.hypot(1, 1 / slope);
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
    const distance = clamp(
      depth * factor,
      NEAREST_M,
      Math.max(20 * this.world.radius + 50, this.distance),
    );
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
