// The mouse, fingers and keys on the canvas.

import { pick, pickSurface } from "viewer/picking.js";

/** @import { Vector } from "viewer/vector.js" */
/** @import { Viewer } from "viewer/viewer.js" */

export const HELP =
  "Drag to orbit · right-drag to pan · scroll to zoom · click twice for a route · Esc clears";

/** A press that travels less than this is a click. */
const CLICK_PX = 5;
const KEY_STEP_PX = 40;

/** @param {Viewer} viewer */
export function listen(viewer) {
  listenToPointers(viewer);
  listenToWheel(viewer);
  listenToKeys(viewer);
  viewer.canvas.addEventListener("contextmenu", (event) => event.preventDefault());
}

/** @param {Viewer} viewer */
function listenToPointers(viewer) {
  const { canvas, camera } = viewer;
  /** @type {Map<number, PointerEvent>} */
  const pressed = new Map();
  let travelPx = 0;
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    travelPx = pressed.size === 0 ? 0 : Infinity;
    pressed.set(event.pointerId, event);
  });
  canvas.addEventListener("pointermove", (event) => {
    const before = pressed.get(event.pointerId);
    if (!before) return;
    pressed.set(event.pointerId, event);
    const [dx, dy] = [event.x - before.x, event.y - before.y];
    const other = [...pressed.values()].find((pointer) => pointer !== event);
    travelPx += Math.hypot(dx, dy);
    if (other) {
      const [was, is] = [before, event].map(({ x, y }) => Math.hypot(x - other.x, y - other.y) + 1);
      camera.zoom(was / is);
      camera.pan(dx / 2, dy / 2);
    } else if (event.buttons === 1 && !event.shiftKey) camera.orbit(dx, dy);
    else camera.pan(dx, dy);
    viewer.moved();
  });
  canvas.addEventListener("pointerup", (event) => {
    const isClick = pressed.delete(event.pointerId) && event.button === 0 && travelPx < CLICK_PX;
    if (isClick) viewer.select(pick(viewer, event.offsetX, event.offsetY));
  });
  canvas.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
}

/** @param {Viewer} viewer */
function listenToWheel(viewer) {
  /** What is under the cursor stays there, so one look serves for a whole turn of the wheel. */
  let anchor = { x: NaN, y: NaN, time: 0, position: /** @type {Vector | undefined} */ (undefined) };
  const zoom = (/** @type {WheelEvent} */ event) => {
    event.preventDefault();
    const { offsetX: x, offsetY: y, timeStamp: time } = event;
    const isSame = x === anchor.x && y === anchor.y && time - anchor.time < 500;
    anchor = {
      x,
      y,
      time,
      position: isSame ? anchor.position : pickSurface(viewer, x, y)?.position,
    };
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    viewer.camera.zoom(Math.exp(pixels / 600), anchor.position);
    viewer.moved();
  };
  viewer.canvas.addEventListener("wheel", zoom, { passive: false });
}

/** @param {Viewer} viewer */
function listenToKeys(viewer) {
  const { camera } = viewer;
  /** @type {Record<string, (() => void) | undefined>} */
  const actions = {
    ArrowLeft: () => camera.pan(KEY_STEP_PX, 0),
    ArrowRight: () => camera.pan(-KEY_STEP_PX, 0),
    ArrowUp: () => camera.pan(0, KEY_STEP_PX),
    ArrowDown: () => camera.pan(0, -KEY_STEP_PX),
    "+": () => camera.zoom(0.8),
    "-": () => camera.zoom(1.25),
    Home: () => viewer.frameAll(),
  };
  viewer.canvas.addEventListener("keydown", (event) => {
    const action = actions[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
    viewer.moved();
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") viewer.select(null);
  });
}
