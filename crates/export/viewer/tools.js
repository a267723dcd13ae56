// The controls that are always at hand: the views, the height cut, and what is cut away.

import { FROM_ABOVE } from "viewer/camera.js";
import { cutaway } from "viewer/cutaway.js";
import { rounded } from "viewer/data.js";
import { button, element, row, slider, value } from "viewer/dom.js";

/** @import { Viewer } from "viewer/viewer.js" */

/** @param {Viewer} viewer @param {HTMLElement} tools */
export function fillTools(viewer, tools) {
  const views = row(
    button("All", () => viewer.showAll()),
    button("Top", () => viewer.showAll(FROM_ABOVE)),
    button("Mesh", () => viewer.frameMesh()),
  );
  const notice = element("div", { id: "cutaway" }, cutaway(viewer));
  viewer.addEventListener("layer", () => notice.replaceChildren(...cutaway(viewer)));
  tools.replaceChildren(views, heightCut(viewer), notice);
}

/** @param {Viewer} viewer */
function heightCut(viewer) {
  const { data } = viewer;
  const { low, high } = viewer.camera.world;
  const [bottom, top] = [low[1], Math.ceil(high[1]) + 1];
  const input = slider("height cut", [bottom, top], top, (height) =>
    viewer.cutAt(height > top - 0.01 ? Infinity : height),
  );
  const label = value("off");
  viewer.addEventListener("cut", () => {
    const units = rounded(data, (viewer.ceiling + data.origin[1]) / data.scale);
    input.valueAsNumber = Math.min(viewer.ceiling, top);
    label.textContent = viewer.ceiling === Infinity ? "off" : `${data.up} = ${units}`;
  });
  return element("label", { id: "cut" }, [row("Height cut", label), input]);
}
