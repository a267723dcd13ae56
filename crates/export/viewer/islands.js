// The panel's list of the islands that pruning removed.

import { written } from "viewer/data.js";
import { button, element, fact, figure, prose, row, section, value } from "viewer/dom.js";
import { pointAt } from "viewer/vector.js";

/** @import { RemovedIsland } from "viewer/data.js" */
/** @import { Viewer } from "viewer/viewer.js" */

/** Those that most often show a fault of the level come first. */
const REASONS = ["trap", "unreachable", "buried", "small"];
/** A longer list starts folded. */
const LONGEST_OPEN_LIST = 100;

/** @param {Viewer} viewer */
export function removedIslands(viewer) {
  const { removedIslands: islands, removedCount, buriedM2 } = viewer.layer;
  const reasons = new Set([...REASONS, ...islands.map(({ reason }) => reason)]);
  const lists = [...reasons].flatMap((reason) => {
    const rows = islands.filter((it) => it.reason === reason).map((it) => entry(viewer, it));
    const summary = element("summary", {}, [`${reason}: ${figure(rows.length)}`]);
    const open = rows.length <= LONGEST_OPEN_LIST;
    return rows.length > 0 ? [element("details", { open }, [summary, ...rows])] : [];
  });
  const unlisted = removedCount - islands.length;
  const note = `The file does not record the other ${figure(unlisted)}. To list them all, give navbake view the level as it was baked.`;
  return section("Removed islands", [
    ...(buriedM2 > 0 ? [fact("inside solids", `${figure(buriedM2)} m²`)] : []),
    ...(unlisted > 0 ? [prose(note)] : []),
    ...lists,
  ]);
}

/** @type {(viewer: Viewer, island: RemovedIsland) => HTMLElement} */
function entry(viewer, island) {
  const position = pointAt(island.position, 0);
  const show = button("Go", () => viewer.goTo({ ...island, position }));
  return row(
    show,
    prose(`${figure(island.areaM2, 2)}\u00a0m²`),
    value(written(viewer.data, position)),
  );
}
