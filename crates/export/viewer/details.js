// The card that describes what was clicked.

import { NOWHERE, rounded, toLevel } from "viewer/data.js";
import { copyable, element, fact, figure, section } from "viewer/dom.js";
import { length } from "viewer/vector.js";

/** @import { Arc, Data, Drawing, Part } from "viewer/data.js" */
/** @import { Vector } from "viewer/vector.js" */
/** @import { Viewer } from "viewer/viewer.js" */

/** @type {(data: Data, vector: Vector) => string} */
const written = (data, vector) => vector.map((units) => rounded(data, units)).join(",");

/** @param {Viewer} viewer @returns {HTMLElement[]} */
export function details(viewer) {
  const { picked, data, layer } = viewer;
  if (!picked) return [];
  const { position, shapes, place, arc, part } = picked;
  const sections = [];
  if (shapes && !layer.keeps(shapes)) sections.push(section("Removed by pruning", []));
  if (shapes && arc) sections.push(link(data, shapes.drawing, arc));
  if (shapes && place !== undefined) sections.push(polygon(data, shapes.drawing, place));
  if (part && (part.object ?? part.material ?? part.groups[0])) sections.push(names(part));
  if (!arc)
    sections.push(
      section("Position, as a probe", [copyable("probe", written(data, toLevel(data, position)))]),
    );
  if (viewer.ends.length > 0) sections.push(section("Route", route(viewer)));
  return sections;
}

/** @type {(data: Data, drawing: Drawing, place: number) => HTMLElement} */
function polygon(data, { places, edges, arcs }, place) {
  const across = edges.across.filter(
    (other, edge) => edges.places[edge] === place && other !== NOWHERE,
  );
  const count = (/** @type {"from" | "to"} */ end) =>
    arcs.filter((arc) => arc.record[end] === place).length;
  return section(`Polygon ${place}`, [
    fact("island", `${places.islands[place]}`),
    fact("area type", data.areas[places.areaTypes[place]]?.name ?? `${places.areaTypes[place]}`),
    ...(places.crouch[place] ? [fact("stance", "crouched")] : []),
    fact("size", `${figure(places.areasM2[place], 2)} m²`),
    fact("neighbours", [...new Set(across)].join(", ") || "none"),
    fact("links", `${count("from")} out, ${count("to")} in`),
  ]);
}

/** @type {(data: Data, drawing: Drawing, arc: Arc) => HTMLElement} */
function link(data, drawing, arc) {
  const { record, halfWidth } = arc;
  const legs = record.trajectory.map(({ mode, duration, velocity, to }) =>
    to
      ? fact(mode, `to ${written(data, to)}`)
      : fact(`${mode} for ${figure(duration, 3)} s`, `velocity ${written(data, velocity)}`),
  );
  return section(`Link ${arc.index}`, [
    fact("kind", arc.kinds.map((kind) => drawing.kinds[kind].name).join(" with ")),
    ...(record.traverse_type ? [fact("traverse type", record.traverse_type)] : []),
    ...(record.via ? [fact("via", record.via.join(", "))] : []),
    fact("polygons", `${record.from} to ${record.to}`),
    fact("cost", figure(record.cost, 2)),
    fact("width", `${figure(2 * length(halfWidth), 2)} m`),
    ...legs,
    element("h2", {}, ["Start and end"]),
    copyable("start", written(data, record.start)),
    copyable("end", written(data, record.end)),
  ]);
}

/** @param {Part} part */
function names({ object, groups, material }) {
  const named = Object.entries({ object, groups: groups.join(", "), material });
  return section(
    "Level",
    named.flatMap(([what, name]) => (name ? [fact(what, name)] : [])),
  );
}

/** @param {Viewer} viewer */
function route({ data, ends, route, hiddenKinds }) {
  if (ends.length < 2) return [element("p", {}, ["Click the mesh again for a route from here."])];
  const [from, to] = ends.map(({ position }) => written(data, toLevel(data, position)));
  const flags = copyable("route", `--from ${from} --to ${to}`);
  const proviso = hiddenKinds.size > 0 ? " with the links that are shown" : "";
  if (!route) return [element("p", {}, [`There is no route${proviso}.`]), flags];
  const kinds = route.arcs.map((arc) => arc.record.kind).join(", ");
  return [
    fact("length", `${figure(route.lengthM, 1)} m`),
    fact("links taken", kinds || "none"),
    flags,
  ];
}
