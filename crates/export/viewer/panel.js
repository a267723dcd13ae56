// The side panel: totals, legends and switches.

import { COLOURS } from "viewer/colours.js";
import { CROUCH, fromLevel, SWIM } from "viewer/data.js";
import {
  button,
  choice,
  element,
  fact,
  figure,
  row,
  section,
  swatch,
  toggle,
  value,
} from "viewer/dom.js";
import { removedIslands } from "viewer/islands.js";
import { REACH_LEGEND } from "viewer/layer.js";
import { trips } from "viewer/trips.js";

/** @import { Data, Drawing } from "viewer/data.js" */
/** @import { Child } from "viewer/dom.js" */
/** @import { Colouring } from "viewer/layer.js" */
/** @import { Viewer } from "viewer/viewer.js" */

/** @type {Colouring[]} */
const COLOURINGS = ["island", "area", "reachability"];

const PLACE_NAMES = { mesh: "polygons", grid: "vertices", volume: "rooms", side: "points" };

/** @param {Viewer} viewer @param {HTMLElement} panel */
export function fillPanel(viewer, panel) {
  const { data } = viewer;
  const ofLayer = element("div", {}, layerSections(viewer));
  const agents = data.layers.map((layer) => layer.agent.name);
  const layers = choice("layer", agents, viewer.layerIndex, (index) => {
    viewer.showLayer(index);
    ofLayer.replaceChildren(...layerSections(viewer));
  });
  const title = element("h1", {}, [data.title]);
  panel.replaceChildren(title, goToField(viewer), section("Layer", [layers]), ofLayer, sizes(data));
}

/** @param {Viewer} viewer */
function layerSections(viewer) {
  const { kept, removed, replay } = viewer.layer;
  return [
    ...totals(kept.drawing),
    ...(replay ? [trips(viewer, replay, shownToggle(viewer, "tracks", "tracks"))] : []),
    colouring(viewer),
    links(viewer),
    ...doors(viewer),
    ...(removed ? [pruning(viewer, removed.drawing)] : []),
    switches(viewer),
    ...(viewer.layer.removedCount > 0 ? [removedIslands(viewer)] : []),
  ];
}

/** @param {Drawing} drawing */
function totals({ space, places, faces, arcs }) {
  const drawn = [...new Set(faces.places)];
  return [
    fact(PLACE_NAMES[space], figure(drawn.length)),
    fact("islands", figure(new Set(drawn.map((place) => places.islands[place])).size)),
    fact("area", `${figure(drawn.reduce((sum, place) => sum + places.areasM2[place], 0))} m²`),
    fact("links", figure(arcs.length)),
  ];
}

/** @param {Viewer} viewer */
function colouring(viewer) {
  const entries = () => {
    const keys = { island: [], area: viewer.data.areas, reachability: REACH_LEGEND }[
      viewer.colouring
    ];
    const hint =
      viewer.colouring === "reachability" ? [element("p", {}, ["From a clicked point:"])] : [];
    return [...hint, ...keys.map(({ name, colour }) => row(swatch(colour), name))];
  };
  const legend = element("div", {}, entries());
  const list = choice("colouring", COLOURINGS, COLOURINGS.indexOf(viewer.colouring), (index) => {
    viewer.colouring = COLOURINGS[index];
    legend.replaceChildren(...entries());
    viewer.update();
  });
  return section("Colour by", [list, legend]);
}

/** @param {Viewer} viewer */
function links(viewer) {
  const { kinds, arcs, places } = viewer.layer.kept.drawing;
  // An authored kind may have the name of a generated one, and is then the same ability.
  const named = new Map(kinds.map((kind) => [kind.name, kind]));
  const counted = [...named.values()].map((kind) => ({
    ...kind,
    count: arcs.filter((arc) => arc.record.kind === kind.name).length,
  }));
  const lowCount = places.crouch.reduce((sum, isLow) => sum + isLow, 0);
  if (lowCount > 0)
    counted.push({ name: CROUCH, colour: viewer.data.crouchColour, count: lowCount });
  const deepCount = places.swim.reduce((sum, isDeep) => sum + isDeep, 0);
  if (deepCount > 0 && !named.has(SWIM))
    counted.push({ name: SWIM, colour: viewer.data.swimColour, count: deepCount });
  const rows = counted.map(({ name, colour, count }) => {
    const set = (/** @type {boolean} */ isShown) => {
      viewer.hiddenKinds[isShown ? "delete" : "add"](name);
      viewer.update();
    };
    return toggle(`kind ${name}`, !viewer.hiddenKinds.has(name), set, [
      swatch(colour),
      name,
      value(figure(count)),
    ]);
  });
  return section("Links", rows.length > 0 ? rows : ["none"]);
}

/** A switch for each door, which is on while the door is open. @param {Viewer} viewer */
function doors(viewer) {
  const { doors, graph } = viewer.layer;
  const rows = doors.map((door) => {
    const set = (/** @type {boolean} */ isOpen) => {
      graph.closedDoors[isOpen ? "delete" : "add"](door);
      viewer.update();
    };
    return toggle(`door ${door.name}`, !graph.closedDoors.has(door), set, [door.name]);
  });
  return rows.length > 0 ? [section("Open doors", rows)] : [];
}

/** @type {(viewer: Viewer, key: keyof Viewer["shown"], ...label: Child[]) => HTMLElement} */
function shownToggle(viewer, key, ...label) {
  const set = (/** @type {boolean} */ isShown) => {
    viewer.shown[key] = isShown;
    viewer.redraw();
  };
  return toggle(key, viewer.shown[key], set, label);
}

/** @param {Viewer} viewer @param {Drawing} removed */
function pruning(viewer, removed) {
  const shown = shownToggle(viewer, "removed", swatch(COLOURS.removed), "show");
  return section("Removed by pruning", [shown, ...totals(removed)]);
}

/** @param {Viewer} viewer */
function switches(viewer) {
  return section("Show", [
    ...(viewer.data.level ? [shownToggle(viewer, "level", "level")] : []),
    ...(viewer.data.level?.twoSided === false
      ? [shownToggle(viewer, "backs", "backs of its faces")]
      : []),
    shownToggle(viewer, "mesh", "mesh"),
    shownToggle(viewer, "edges", "polygon edges"),
    shownToggle(viewer, "linksThroughWalls", "links through walls"),
    ...(viewer.data.probes.length > 0
      ? [shownToggle(viewer, "probes", swatch(COLOURS.probe), "probes")]
      : []),
  ]);
}

/** @param {Viewer} viewer */
function goToField(viewer) {
  const field = element("input", {
    type: "text",
    name: "go to",
    ariaLabel: "go to",
    placeholder: "x,y,z",
  });
  const go = () => {
    const numbers = field.value
      .trim()
      .split(/[\s,]+/)
      .map(Number);
    const isPosition = numbers.length === 3 && numbers.every(Number.isFinite);
    field.setCustomValidity(isPosition || !field.value ? "" : "Give three numbers, as in 4,0,-2.5");
    field.reportValidity();
    if (isPosition)
      viewer.goTo({ position: fromLevel(viewer.data, [numbers[0], numbers[1], numbers[2]]) });
  };
  field.onkeydown = ({ key }) => {
    if (key === "Enter") go();
  };
  return section("Go to a position", [row(field, button("Show", go))]);
}

/** @param {Data} data */
function sizes({ sections }) {
  const total = sections.reduce((sum, [, bytes]) => sum + bytes, 0);
  const rows = sections.flatMap(([name, bytes]) => {
    const bar = element("div", { className: "bar" });
    bar.style.width = `${(100 * bytes) / total}%`;
    return [fact(name, figure(bytes)), bar];
  });
  return Object.assign(section("Bytes by section", [...rows, fact("file", figure(total))]), {
    hidden: total === 0,
  });
}
