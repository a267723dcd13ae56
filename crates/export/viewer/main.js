// Starts the viewer, or says why it cannot.

import { HELP, listen } from "viewer/controls.js";
import { cutaway } from "viewer/cutaway.js";
import { unpack } from "viewer/data.js";
import { details } from "viewer/details.js";
import { byId } from "viewer/dom.js";
import { fillPanel } from "viewer/panel.js";
import { Viewer } from "viewer/viewer.js";

async function start() {
  const data = await unpack(byId("payload").textContent ?? "");
  byId("payload").remove();
  document.title = `${data.title} · navbake`;
  if (data.layers.length === 0) throw new Error("the file has no layers");
  const viewer = new Viewer(document.getElementsByTagName("canvas")[0], data);
  fillPanel(viewer, byId("panel"));
  listen(viewer);
  byId("cutaway").replaceChildren(...cutaway(viewer));
  viewer.addEventListener("change", () => {
    byId("cutaway").replaceChildren(...cutaway(viewer));
    byId("details").replaceChildren(...details(viewer));
    byId("details").hidden = !viewer.picked;
  });
  viewer.canvas.addEventListener("webglcontextlost", () => {
    byId("status").textContent = "The browser took the graphics context away. Reload the page.";
  });
  byId("status").textContent = HELP;
  return viewer;
}

export const viewer = await start().catch((error) => {
  byId("status").textContent = `Cannot show this file: ${error.message}`;
  throw error;
});
