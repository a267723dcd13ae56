// Lines with a width, which WebGL does not draw by itself.

import { add, distance, mix, subtract } from "viewer/vector.js";

/** @import { Colour } from "viewer/data.js" */
/** @import { Geometry } from "viewer/renderer.js" */
/** @import { Vector } from "viewer/vector.js" */

/** Widths are multiples of a plain line's, which is one to three pixels by its distance. */
export class Ribbons {
  /** @type {number[]} */ #positions = [];
  /** @type {number[]} */ #tangents = [];
  /** @type {number[]} */ #colours = [];
  /** @type {number[]} */ #indices = [];

  /** @param {Vector[]} points @param {Colour} colour */
  line(points, colour, width = 1) {
    this.#strip(points, colour, () => width);
  }

  /** A line with a head at its last point. @param {Vector[]} points @param {Colour} colour */
  arrow(points, colour, width = 1) {
    const tip = points[points.length - 1];
    const spanM = Math.max(...points.map((point) => distance(point, tip)));
    const headM = Math.min(0.3 * spanM, 0.5 + 0.04 * spanM);
    const shaft = points.slice(
      0,
      points.findLastIndex((point) => distance(point, tip) > headM) + 1,
    );
    const last = shaft.at(-1);
    if (!last) return;
    const neck = mix(tip, last, headM / distance(tip, last));
    this.line([...shaft, neck], colour, width);
    this.#strip([neck, tip], colour, (index) => (index === 0 ? 3 + width : 0));
  }

  /** A marker that stands on its point. @param {Vector} foot @param {number} heightM @param {Colour} colour */
  pin(foot, heightM, colour) {
    const points = [0, 0.8, 1].map((share) => add(foot, [0, share * heightM, 0]));
    this.#strip(points, colour, (index) => [0.5, 6, 0.5][index]);
  }

  /** @returns {Geometry} */
  get geometry() {
    return {
      program: "ribbons",
      positions: new Float32Array(this.#positions),
      tangents: new Float32Array(this.#tangents),
      colours: new Uint8Array(this.#colours),
      indices: new Uint32Array(this.#indices),
    };
  }

  /** @param {Vector[]} points @param {Colour} colour @param {(index: number) => number} widthAt */
  #strip(points, colour, widthAt) {
    // Each segment has corners of its own, so that a sharp turn does not pinch it.
    for (let end = 1; end < points.length; end++) {
      const tangent = subtract(points[end], points[end - 1]);
      const first = this.#positions.length / 3;
      this.#indices.push(first, first + 1, first + 2, first + 2, first + 1, first + 3);
      for (const index of [end - 1, end]) {
        this.#positions.push(...points[index], ...points[index]);
        this.#tangents.push(...tangent, widthAt(index), ...tangent, -widthAt(index));
        this.#colours.push(...colour, 255, ...colour, 255);
      }
    }
  }
}
