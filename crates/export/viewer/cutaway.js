// The notice that says what is cut away, and brings it back.

import { figure, toggle } from "viewer/dom.js";

/** @import { Viewer } from "viewer/viewer.js" */

/** Nothing, if nothing is cut away. @param {Viewer} viewer @returns {HTMLElement[]} */
export function cutaway(viewer) {
  const skyM2 = viewer.layer.skyShapes.reduce((sum, shapes) => sum + shapes.areaM2, 0);
  const cutCount = viewer.scenery?.cut.numbers.length ?? 0;
  const parts = [
    ...(cutCount > 0 ? [`${figure(cutCount)} outer triangles of the level`] : []),
    ...(skyM2 > 0 ? [`${figure(skyM2)} m² of mesh`] : []),
  ];
  if (parts.length === 0) return [];
  const set = (/** @type {boolean} */ isCut) => {
    viewer.shown.sky = !isCut;
    viewer.keepFramed();
  };
  const label = `Cut away the sky box or roof: ${parts.join(" and ")}`;
  return [toggle("cutaway", !viewer.shown.sky, set, [label])];
}
