// Starts the viewer, or says why it cannot.

import { listen } from "viewer/controls.js";
import { unpack } from "viewer/data.js";
import { details } from "viewer/details.js";
import { button, byId } from "viewer/dom.js";
import { fillPanel } from "viewer/panel.js";
import { fillTools } from "viewer/tools.js";
import { Viewer } from "viewer/viewer.js";

async function start() {
  const data = await unpack(byId("payload").textContent ?? "");
  byId("payload").remove();
  document.title = `${data.title} · navbake`;
  if (data.layers.length === 0) throw new Error("the file has no layers");
  const viewer = new Viewer(document.getElementsByTagName("canvas")[0], data);
  fillPanel(viewer, byId("panel"));
  listen(viewer);
  fillTools(viewer, byId("tools"));
  viewer.addEventListener("change", () => showCard(viewer));
  viewer.canvas.addEventListener("webglcontextlost", () => {
    byId("status").textContent = "The browser took the graphics context away. Reload the page.";
  });
  byId("status").textContent = "";
  return viewer;
}

/** @param {Viewer} viewer */
function showCard(viewer) {
  const card = byId("details");
  // The keys must not be left with a button that is about to go.
  if (card.contains(document.activeElement)) viewer.canvas.focus();
  const clear = button("Clear", () => viewer.clear());
  card.replaceChildren(Object.assign(clear, { id: "clear" }), ...details(viewer));
  card.hidden = !viewer.picked;
  card.scrollTop = 0;
}

export const viewer = await start().catch((error) => {
  byId("status").textContent = `Cannot show this file: ${error.message}`;
  throw error;
});
