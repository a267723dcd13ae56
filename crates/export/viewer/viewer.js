// What is shown and selected, and the frames that draw it.

import { Camera, FROM_SIDE, OBLIQUE } from "viewer/camera.js";
import { COLOURS } from "viewer/colours.js";
import { Layer } from "viewer/layer.js";
import { Renderer } from "viewer/renderer.js";
import { Ribbons } from "viewer/ribbons.js";
import { Scenery } from "viewer/scenery.js";
import { addArc, LIFT_M, PULL_M } from "viewer/shapes.js";
import { aimAt, Spotlight, uncover } from "viewer/spotlight.js";
import { Box, clamp, pointsOf } from "viewer/vector.js";

/** @import { Angles } from "viewer/camera.js" */
/** @import { Data } from "viewer/data.js" */
/** @import { Colouring } from "viewer/layer.js" */
/** @import { Pick } from "viewer/picking.js" */
/** @import { Batch } from "viewer/renderer.js" */
/** @import { Spot } from "viewer/graph.js" */
/** @import { Route } from "viewer/routes.js" */
/** @import { Subject } from "viewer/spotlight.js" */
/** @typedef {{ camera: Camera, smallestPx: number, shown: Viewer["shown"], hiddenKinds: Set<string> }} Frame */

/** While the camera moves, detail is given up until a frame takes less than the longer time. */
const FRAME_MS = [20, 36];
const MOST_HASTE = 6;
/** After this long without a move, the picture is drawn in full. */
const REST_MS = 250;

/**
 * Sends `change` when the selection or the colours have changed, `layer` when another layer is
 * shown, and `cut` when the height cut has moved.
 */
export class Viewer extends EventTarget {
  shown = {
    level: true,
    backs: false,
    /** The outer faces that close the layer in, and the ground on them. */
    sky: false,
    mesh: true,
    edges: true,
    removed: true,
    probes: true,
    tracks: true,
    linksThroughWalls: false,
  };
  /** Kinds of link that are neither drawn nor taken. @type {Set<string>} */
  hiddenKinds = new Set();
  /** @type {Colouring} */ colouring = "island";
  /** Nothing above this height is shown. */
  ceiling = Infinity;
  /** @type {?Pick} */ picked = null;
  /** The start of a route, and then its goal. @type {Spot[]} */
  ends = [];
  /** @type {?Route} */ route = null;

  /** @type {Layer[]} */ #layers = [];
  /** @type {?Batch} */ #marks = null;
  /** @type {?Spotlight} */ #spotlight = null;
  /** Whether it was `goTo` that set the height cut, and not the user. */
  #isCutForSpotlight = false;
  #framed = { pose: "", withLevel: true };
  #haste = 0;
  #isMoving = false;
  #isRequested = false;
  #restTimer = 0;

  /** @param {HTMLCanvasElement} canvas @param {Data} data */
  constructor(canvas, data) {
    super();
    this.canvas = canvas;
    this.data = data;
    this.renderer = new Renderer(canvas);
    this.probes = this.#uploadProbes();
    // A replay opens on the layer that has its trips.
    this.layerIndex = Math.max(
      data.layers.findIndex(({ trips }) => trips.length > 0),
      0,
    );
    this.layer = this.#layerAt(this.layerIndex);
    this.scenery = this.#uploadLevel();
    this.camera = new Camera(worldBox(data));
    this.#measure();
    this.frameAll();
    this.update();
    new ResizeObserver(() => this.#measure()).observe(canvas);
  }

  get hidesBacks() {
    return !this.shown.backs && !this.data.level?.twoSided;
  }

  get shownShapes() {
    const { kept, keptSky, removed, removedSky } = this.layer;
    const { shown } = this;
    const all = [kept, shown.removed && removed];
    if (shown.sky) all.push(keptSky, shown.removed && removedSky);
    return all.flatMap((shapes) => shapes || []);
  }

  /** @param {number} index */
  showLayer(index) {
    this.#endSpotlight();
    this.layerIndex = index;
    this.layer = this.#layerAt(index);
    this.scenery?.dispose();
    this.scenery = this.#uploadLevel();
    this.keepFramed();
    this.select(null);
    this.dispatchEvent(new Event("layer"));
  }

  /** Hides all that is above a height. @param {number} ceiling */
  cutAt(ceiling) {
    this.ceiling = ceiling;
    this.#isCutForSpotlight = false;
    this.dispatchEvent(new Event("cut"));
    this.moved();
  }

  /**
   * Looks at something from close by, marks it, and cuts away what hides it.
   * @param {Subject} subject
   */
  goTo(subject) {
    this.#spotlight?.dispose();
    this.#spotlight = new Spotlight(this.renderer, subject, this.layer.agent.height);
    aimAt(this, subject);
    uncover(this, subject);
    this.cutAt(this.ceiling);
    this.#isCutForSpotlight = true;
  }

  /** Goes back to the whole level, and undoes a cut that `goTo` made. @param {Angles} [angles] */
  showAll(angles) {
    if (this.#isCutForSpotlight) this.cutAt(Infinity);
    this.frameAll(angles);
  }

  /** Drops the selection, the route and the mark. */
  clear() {
    this.#endSpotlight();
    this.select(null);
  }

  /** Brings the level and the layer into sight. @param {Angles} angles */
  frameAll(angles = this.data.isSideView ? FROM_SIDE : OBLIQUE) {
    this.#frame(angles, true);
  }

  /** Brings the layer alone into sight, from where the camera looks now. */
  frameMesh() {
    this.#frame([this.camera.yaw, this.camera.pitch], false);
  }

  /** After a change of the window or its contents, frames them again unless the camera was moved. */
  keepFramed() {
    const { pose, withLevel } = this.#framed;
    if (pose === this.camera.pose) this.#frame([this.camera.yaw, this.camera.pitch], withLevel);
    this.redraw();
  }

  /** Clicks on the mesh set a route's start and its goal in turn. @param {?Pick} picked */
  select(picked) {
    this.picked = picked;
    if (!picked) this.ends = [];
    if (picked?.place !== undefined && this.layer.keeps(picked.shapes)) {
      const spot = { place: picked.place, position: picked.position };
      this.ends = this.ends.length === 1 ? [this.ends[0], spot] : [spot];
    }
    this.update();
  }

  /** Works out again all that follows from the selection and the choices. */
  update() {
    const [start, goal] = this.ends;
    this.route = goal ? this.layer.routes.find(start, goal) : null;
    this.layer.paint(this.colouring, start?.place);
    this.#marks?.dispose();
    this.#marks = this.renderer.upload(this.#markRibbons().geometry);
    this.dispatchEvent(new Event("change"));
    this.redraw();
  }

  /** Asks for a frame of a movement, in which speed matters more than detail. */
  moved() {
    this.#isMoving = true;
    clearTimeout(this.#restTimer);
    this.redraw();
  }

  redraw() {
    if (this.#isRequested) return;
    this.#isRequested = true;
    requestAnimationFrame((began) => {
      const wasMoving = this.#isMoving;
      [this.#isRequested, this.#isMoving] = [false, false];
      this.draw(wasMoving ? this.#haste : 0);
      if (wasMoving) requestAnimationFrame((ended) => this.#pace(ended - began));
    });
  }

  /** @param {number} haste 0 draws everything; more leaves out small triangles, and then pixels */
  draw(haste) {
    const { camera, renderer, shown, hiddenKinds } = this;
    const smallestPx = haste === 0 ? 0 : 1.5 ** haste;
    const frame = { camera, smallestPx, shown, hiddenKinds };
    renderer.begin(camera, this.ceiling, haste < 3 ? devicePixelRatio : 2.5 / haste);
    if (shown.level) this.scenery?.draw(frame, this.hidesBacks);
    if (shown.mesh) for (const shapes of this.shownShapes) shapes.drawGround(frame);
    for (const shapes of this.shownShapes) shapes.drawArcs(frame);
    if (shown.probes) renderer.draw(this.probes, { pull: PULL_M });
    this.layer.replay?.draw(shown.tracks);
    this.#spotlight?.draw();
    if (!this.#marks) return;
    renderer.draw(this.#marks, { lift: LIFT_M, throughWalls: true, opacity: 0.35 });
    renderer.draw(this.#marks, { lift: LIFT_M, pull: PULL_M + 0.5 });
  }

  #endSpotlight() {
    this.#spotlight?.dispose();
    this.#spotlight = null;
  }

  /** @param {number} frameMs */
  #pace(frameMs) {
    const change = frameMs > FRAME_MS[1] ? 1 : frameMs < FRAME_MS[0] ? -0.05 : 0;
    this.#haste = clamp(this.#haste + change, 0, MOST_HASTE);
    clearTimeout(this.#restTimer);
    this.#restTimer = window.setTimeout(() => this.redraw(), REST_MS);
  }

  #measure() {
    this.camera.width = Math.max(this.canvas.clientWidth, 1);
    this.camera.height = Math.max(this.canvas.clientHeight, 1);
    this.keepFramed();
  }

  /** @param {Angles} angles @param {boolean} withLevel */
  #frame(angles, withLevel) {
    const { scenery, shown, camera } = this;
    const lists = this.shownShapes.flatMap(({ sights, arcs }) =>
      sights.concat(arcs.map((arc) => arc.points)),
    );
    if (scenery && shown.level && withLevel)
      lists.push(shown.sky ? scenery.level.positions : scenery.sights);
    camera.frame(lists, angles);
    this.#framed = { pose: camera.pose, withLevel };
    this.redraw();
  }

  /** @param {number} index */
  #layerAt(index) {
    this.#layers[index] ??= new Layer(
      this.renderer,
      this.data.layers[index],
      this.data,
      this.hiddenKinds,
    );
    return this.#layers[index];
  }

  /** What closes a layer in depends on the layer. From the side, nothing does. */
  #uploadLevel() {
    const { level, isSideView } = this.data;
    return level && new Scenery(this.renderer, level, isSideView ? null : this.layer);
  }

  #uploadProbes() {
    const ribbons = new Ribbons();
    for (const probe of pointsOf(this.data.probes)) ribbons.pin(probe, 2, COLOURS.probe);
    return this.renderer.upload(ribbons.geometry);
  }

  #markRibbons() {
    const { picked, layer } = this;
    const ribbons = new Ribbons();
    for (const { position } of this.ends)
      ribbons.pin(position, layer.agent.height, COLOURS.selected);
    if (this.route) ribbons.line(this.route.points, COLOURS.selected, 1.8);
    if (picked?.arc) addArc(ribbons, picked.arc, COLOURS.selected, 1.8);
    if (picked?.place !== undefined && layer.keeps(picked.shapes)) {
      for (const edge of layer.graph.edges[picked.place])
        ribbons.line(layer.graph.edgeEnds(edge), COLOURS.selected, 0.8);
    }
    return ribbons;
  }
}

/** @param {Data} data */
function worldBox({ level, layers }) {
  const box = new Box().include([0, 0, 0]).include(level?.positions ?? []);
  for (const drawing of layers.flatMap(({ kept, removed }) =>
    removed ? [kept, removed] : [kept],
  )) {
    box.include(drawing.faces.corners).include(drawing.edges.ends);
    for (const arc of drawing.arcs) box.include(arc.points);
  }
  return box;
}
