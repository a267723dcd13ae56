// All that speaks to WebGL.

import { EDGES, RIBBONS, SURFACE } from "viewer/shaders.js";

/** @import { Camera } from "viewer/camera.js" */
/** @import { Colour } from "viewer/data.js" */

/**
 * @typedef {object} Geometry
 * @property {"surface" | "edges" | "ribbons"} program
 * @property {Float32Array} positions
 * @property {Uint8Array} [colours] red, green, blue and alpha of each vertex
 * @property {Float32Array} [tangents] of ribbons, each with a signed half width
 * @property {Uint32Array} [indices]
 */

/**
 * @typedef {object} Style
 * @property {Colour} [colour] for geometry that has none
 * @property {number} [opacity]
 * @property {number} [backShade] how bright the back of a face is, from 0 to 1
 * @property {number} [lift] metres upward
 * @property {number} [pull] metres toward the eye, at the camera's target
 * @property {boolean} [hidesBacks]
 * @property {boolean} [throughWalls]
 * @property {boolean} [isUncut] whether it shows above the height cut too
 * @property {{ start: number, end: number }[]} [runs] the triangles to draw, if not all
 */

/** Geometry on the graphics card. */
export class Batch {
  /** @type {WebGLBuffer[]} */
  #buffers = [];

  /** @param {WebGL2RenderingContext} gl @param {Geometry} geometry */
  constructor(gl, { program, positions, colours, tangents, indices }) {
    this.gl = gl;
    this.program = program;
    this.count = indices?.length ?? positions.length / 3;
    this.vertices = gl.createVertexArray();
    gl.bindVertexArray(this.vertices);
    this.#attribute(0, 3, positions);
    if (colours) this.recolour(colours);
    if (tangents) this.#attribute(2, 4, tangents);
    if (indices) this.#upload(3, gl.ELEMENT_ARRAY_BUFFER, indices);
  }

  /** @param {Uint8Array} colours */
  recolour(colours) {
    this.gl.bindVertexArray(this.vertices);
    this.#attribute(1, 4, colours);
  }

  dispose() {
    for (const buffer of Object.values(this.#buffers)) this.gl.deleteBuffer(buffer);
    this.gl.deleteVertexArray(this.vertices);
  }

  /** @param {number} location @param {number} size @param {Float32Array | Uint8Array} values */
  #attribute(location, size, values) {
    const { gl } = this;
    const isBytes = values instanceof Uint8Array;
    this.#upload(location, gl.ARRAY_BUFFER, values);
    gl.enableVertexAttribArray(location);
    gl.vertexAttribPointer(location, size, isBytes ? gl.UNSIGNED_BYTE : gl.FLOAT, isBytes, 0, 0);
  }

  /** @param {number} slot @param {number} target @param {ArrayBufferView} values */
  #upload(slot, target, values) {
    this.#buffers[slot] ??= this.gl.createBuffer();
    this.gl.bindBuffer(target, this.#buffers[slot]);
    this.gl.bufferData(target, values, this.gl.STATIC_DRAW);
  }
}

export class Renderer {
  /** How many triangles the last frame drew. */
  triangleCount = 0;
  #targetDistance = 1;
  #ceilingOverEyeM = Infinity;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    const gl = canvas.getContext("webgl2", { alpha: false });
    if (!gl) throw new Error("this browser has no WebGL2, or it is turned off");
    this.gl = gl;
    this.programs = {
      surface: link(gl, SURFACE),
      edges: link(gl, EDGES),
      ribbons: link(gl, RIBBONS),
    };
    gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
    gl.depthFunc(gl.LEQUAL);
    gl.clearColor(18 / 255, 22 / 255, 28 / 255, 1);
  }

  /** @param {Geometry} geometry */
  upload(geometry) {
    return new Batch(this.gl, geometry);
  }

  /**
   * Clears the canvas for a new frame.
   * @param {Camera} camera
   * @param {number} ceiling nothing above this height is drawn
   * @param {number} resolution the canvas's pixels in one CSS pixel
   */
  begin(camera, ceiling, resolution) {
    const { gl } = this;
    const [width, height] = [camera.width, camera.height].map((side) =>
      Math.ceil(side * resolution),
    );
    if (gl.canvas.width !== width || gl.canvas.height !== height)
      Object.assign(gl.canvas, { width, height });
    gl.viewport(0, 0, width, height);
    gl.depthMask(true);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    for (const { program, uniform } of Object.values(this.programs)) {
      gl.useProgram(program);
      gl.uniformMatrix4fv(uniform("matrix"), false, camera.matrix);
      gl.uniform3fv(uniform("eye"), camera.eye);
      gl.uniform1f(uniform("focalPx"), camera.focalPx);
    }
    this.#targetDistance = camera.distance;
    this.#ceilingOverEyeM = ceiling - camera.eye[1];
    this.triangleCount = 0;
  }

  /** @param {Batch} batch @param {Style} style */
  draw(batch, style) {
    const { gl } = this;
    this.#apply(batch, style);
    gl.bindVertexArray(batch.vertices);
    if (batch.program === "edges") return gl.drawArrays(gl.LINES, 0, batch.count);
    for (const { start, end } of style.runs ?? [{ start: 0, end: batch.count / 3 }]) {
      gl.drawElements(gl.TRIANGLES, 3 * (end - start), gl.UNSIGNED_INT, 12 * start);
      this.triangleCount += end - start;
    }
  }

  /** @param {Batch} batch @param {Style} style */
  #apply(batch, { colour = [0, 0, 0], opacity = 1, backShade = 1, lift = 0, pull = 0, ...style }) {
    const { gl } = this;
    const { program, uniform } = this.programs[batch.program];
    const isOpaque = opacity === 1 && batch.program !== "edges";
    gl.useProgram(program);
    gl.vertexAttrib4f(1, colour[0] / 255, colour[1] / 255, colour[2] / 255, 1);
    gl.uniform1f(uniform("opacity"), opacity);
    gl.uniform1f(uniform("backShade"), backShade);
    gl.uniform1f(uniform("lift"), lift);
    gl.uniform1f(uniform("ceiling"), style.isUncut ? 1e30 : Math.min(this.#ceilingOverEyeM, 1e30));
    gl.uniform1f(uniform("pull"), 1 - pull / Math.max(this.#targetDistance, 8));
    gl[style.hidesBacks ? "enable" : "disable"](gl.CULL_FACE);
    gl[style.throughWalls ? "disable" : "enable"](gl.DEPTH_TEST);
    gl[isOpaque ? "disable" : "enable"](gl.BLEND);
    gl.depthMask(isOpaque);
  }
}

/** @param {WebGL2RenderingContext} gl @param {string[]} sources of the vertex and the fragment shader */
function link(gl, sources) {
  const program = gl.createProgram();
  for (const [index, type] of [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].entries()) {
    const shader = gl.createShader(type);
    if (!shader) throw new Error("the graphics context was lost");
    gl.shaderSource(shader, sources[index]);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS))
    throw new Error(`${gl.getProgramInfoLog(program)}`);
  return { program, uniform: (/** @type {string} */ name) => gl.getUniformLocation(program, name) };
}
