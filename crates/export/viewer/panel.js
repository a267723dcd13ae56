// The side panel: totals, legends and switches.

import { FROM_ABOVE } from "viewer/camera.js";
import { COLOURS } from "viewer/colours.js";
import { CROUCH, fromLevel, rounded, toLevel } from "viewer/data.js";
import {
  button,
  choice,
  element,
  fact,
  figure,
  row,
  section,
  slider,
  swatch,
  toggle,
  value,
} from "viewer/dom.js";
import { REACH_LEGEND } from "viewer/layer.js";
import { pointAt } from "viewer/vector.js";

/** @import { Data, Drawing } from "viewer/data.js" */
/** @import { Child } from "viewer/dom.js" */
/** @import { Colouring } from "viewer/layer.js" */
/** @import { Replay } from "viewer/replay.js" */
/** @import { Vector } from "viewer/vector.js" */
/** @import { Viewer } from "viewer/viewer.js" */

/** @type {Colouring[]} */
const COLOURINGS = ["island", "area", "reachability"];

const PLACE_NAMES = { mesh: "polygons", grid: "vertices", volume: "rooms", side: "points" };

/** @param {Viewer} viewer @param {HTMLElement} panel */
export function fillPanel(viewer, panel) {
  const { data } = viewer;
  const ofLayer = element("div", {}, layerSections(viewer));
  const agents = data.layers.map((layer) => layer.agent.name);
  const layers = choice("layer", agents, 0, (index) => {
    viewer.showLayer(index);
    ofLayer.replaceChildren(...layerSections(viewer));
  });
  const title = element("h1", {}, [data.title]);
  panel.replaceChildren(
    title,
    section("Layer", [layers]),
    ofLayer,
    heightCut(viewer),
    camera(viewer),
    sizes(data),
  );
}

/** @param {Viewer} viewer */
function layerSections(viewer) {
  const { kept, removed, replay } = viewer.layer;
  return [
    ...totals(kept.drawing),
    ...(replay ? [trips(viewer, replay)] : []),
    colouring(viewer),
    links(viewer),
    ...(removed ? [pruning(viewer, removed.drawing)] : []),
    ...(viewer.layer.removedIslands.length > 0 ? [removedIslands(viewer)] : []),
    switches(viewer),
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
  const counted = kinds.map((kind, index) => ({
    ...kind,
    count: arcs.filter((arc) => arc.kinds[0] === index).length,
  }));
  const lowCount = places.crouch.reduce((sum, isLow) => sum + isLow, 0);
  if (lowCount > 0)
    counted.push({ name: CROUCH, colour: viewer.data.crouchColour, count: lowCount });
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

/** The largest islands that the file says it has lost. @param {Viewer} viewer */
function removedIslands(viewer) {
  const { data, layer } = viewer;
  const rows = layer.removedIslands.map(({ reason, areaM2, position }) => {
    const at = toLevel(data, pointAt(position, 0)).map((units) => rounded(data, units));
    const show = button("Go", () => goTo(viewer, pointAt(position, 0)));
    return row(show, `${reason}, ${figure(areaM2, 1)} m²`, value(at.join(",")));
  });
  const total = layer.buriedM2 > 0 ? [fact("inside solids", `${figure(layer.buriedM2)} m²`)] : [];
  return section("Removed islands", [...total, ...rows]);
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
function heightCut(viewer) {
  const { data } = viewer;
  const { low, high } = viewer.camera.world;
  const [bottom, top] = [low[1], Math.ceil(high[1]) + 1];
  const label = value("off");
  const input = slider("height cut", [bottom, top], top, (height) => {
    const isOff = height > top - 0.01;
    viewer.ceiling = isOff ? Infinity : height;
    label.textContent = isOff
      ? "off"
      : `${data.up} = ${rounded(data, (height + data.origin[1]) / data.scale)}`;
    viewer.moved();
  });
  return section("Height cut", [input, row("hide what is above", label)]);
}

/** @type {(viewer: Viewer, position: Vector) => void} */
function goTo(viewer, position) {
  viewer.camera.target = position;
  viewer.camera.distance = Math.min(viewer.camera.distance, 30);
  viewer.redraw();
}

/** @param {Viewer} viewer */
function camera(viewer) {
  const field = element("input", {
    type: "text",
    name: "go to",
    ariaLabel: "go to",
    placeholder: "go to x,y,z",
  });
  field.onchange = () => {
    const numbers = field.value
      .trim()
      .split(/[\s,]+/)
      .map(Number);
    const isPosition = numbers.length === 3 && numbers.every(Number.isFinite);
    field.setCustomValidity(isPosition || !field.value ? "" : "Give three numbers, as in 4,0,-2.5");
    field.reportValidity();
    if (isPosition) goTo(viewer, fromLevel(viewer.data, [numbers[0], numbers[1], numbers[2]]));
  };
  const views = [
    button("All", () => viewer.frameAll()),
    button("Top", () => viewer.frameAll(FROM_ABOVE)),
    button("Mesh", () => viewer.frameMesh()),
  ];
  return section("Camera", [row(...views), row(field)]);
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

/** @param {Viewer} viewer @param {Replay} replay */
function trips(viewer, replay) {
  const clock = value("");
  const seek = (/** @type {number} */ seconds) => {
    replay.seconds = Math.min(seconds, replay.duration);
    time.valueAsNumber = replay.seconds;
    clock.textContent = `${replay.seconds.toFixed(1)} s`;
    viewer.moved();
  };
  const time = slider("time", [0, replay.duration], replay.seconds, seek);
  const failures = replay.trips.flatMap(({ failure, points, seconds }) => {
    if (failure === null) return [];
    const show = () => {
      goTo(viewer, pointAt(points, seconds.length - 1));
      seek(seconds[seconds.length - 1]);
    };
    return [row(button("Go", show), failure)];
  });
  const arrived = fact(
    "arrived",
    `${replay.trips.length - failures.length} of ${replay.trips.length}`,
  );
  const tracks = shownToggle(viewer, "tracks", "tracks");
  return section("Trips", [
    arrived,
    time,
    row(playButton(replay, seek), tracks, clock),
    ...failures,
  ]);
}

/** @type {(replay: Replay, seek: (seconds: number) => void) => HTMLElement} */
function playButton(replay, seek) {
  let request = 0;
  const stop = () => {
    cancelAnimationFrame(request);
    [request, play.textContent] = [0, "Play"];
  };
  const advance = (/** @type {number} */ before) => {
    request = requestAnimationFrame((now) => {
      seek(replay.seconds + Math.max(now - before, 0) / 1000);
      if (play.isConnected && replay.seconds < replay.duration) advance(now);
      else stop();
    });
  };
  const play = button("Play", () => {
    if (request) return stop();
    if (replay.seconds >= replay.duration) seek(0);
    play.textContent = "Pause";
    advance(performance.now());
  });
  return play;
}
