// The mouse, fingers and keys on the canvas.

import { pick, pickSurface } from "viewer/picking.js";

/** @import { Vector } from "viewer/vector.js" */
/** @import { Viewer } from "viewer/viewer.js" */

/** A press that travels less than this is a click. A finger is less steady than a mouse. */
const CLICK_PX = 5;
const TAP_PX = 12;
const KEY_STEP_PX = 16;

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
  let isClick = false;
  /** What lies between two fingers, which a pinch zooms toward. @type {Vector | undefined} */
  let pinched;
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    const [other] = pressed.values();
    isClick = !other;
    if (other) {
      const [x, y] = [(event.offsetX + other.offsetX) / 2, (event.offsetY + other.offsetY) / 2];
      pinched = pickSurface(viewer, x, y)?.position;
    }
    pressed.set(event.pointerId, event);
  });
  canvas.addEventListener("pointermove", (event) => {
    const before = pressed.get(event.pointerId);
    if (!before) return;
    const [dx, dy] = [event.x - before.x, event.y - before.y];
    if (isClick && Math.hypot(dx, dy) < (event.pointerType === "mouse" ? CLICK_PX : TAP_PX)) return;
    isClick = false;
    pressed.set(event.pointerId, event);
    const other = [...pressed.values()].find((pointer) => pointer !== event);
    if (other) {
      const [was, is] = [before, event].map(({ x, y }) => Math.hypot(x - other.x, y - other.y) + 1);
      camera.zoom(was / is, pinched);
      camera.pan(dx / 2, dy / 2);
    } else if (event.buttons === 1 && !event.shiftKey) camera.orbit(dx, dy);
    else camera.pan(dx, dy);
    viewer.moved();
  });
  canvas.addEventListener("pointerup", (event) => {
    if (pressed.delete(event.pointerId) && event.button === 0 && isClick)
      viewer.select(pick(viewer, event.offsetX, event.offsetY));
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

/** Keys act on what is under the cross in the middle of the picture. @param {Viewer} viewer */
function listenToKeys(viewer) {
  const { camera } = viewer;
  /** @type {() => [number, number]} */
  const cross = () => [camera.width / 2, camera.height / 2];
  /** @type {(right: number, down: number) => (event: KeyboardEvent) => void} */
  const arrow = (right, down) => (event) =>
    camera[event.shiftKey ? "orbit" : "pan"](-right * KEY_STEP_PX, -down * KEY_STEP_PX);
  const zoom = (/** @type {number} */ factor) => () =>
    camera.zoom(factor, pickSurface(viewer, ...cross())?.position);
  const choose = () => viewer.select(pick(viewer, ...cross()));
  /** @type {Record<string, ((event: KeyboardEvent) => void) | undefined>} */
  const actions = {
    ArrowLeft: arrow(-1, 0),
    ArrowRight: arrow(1, 0),
    ArrowUp: arrow(0, -1),
    ArrowDown: arrow(0, 1),
    "+": zoom(0.8),
    "=": zoom(0.8),
    "-": zoom(1.25),
    Enter: choose,
    " ": choose,
    Home: () => viewer.showAll(),
  };
  viewer.canvas.addEventListener("keydown", (event) => {
    const action = actions[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action(event);
    viewer.moved();
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    viewer.clear();
    // From the end of a long list, Tab would take many presses to get back.
    viewer.canvas.focus();
  });
}
