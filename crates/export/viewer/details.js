// The card that describes what was clicked.

import { commaSeparated, NOWHERE, written } from "viewer/data.js";
import { copyable, element, fact, figure, prose, section } from "viewer/dom.js";
import { length } from "viewer/vector.js";

/** @import { Arc, Data, Drawing, Part } from "viewer/data.js" */
/** @import { Viewer } from "viewer/viewer.js" */

/** @param {Viewer} viewer @returns {HTMLElement[]} */
export function details(viewer) {
  const { picked, data, layer } = viewer;
  if (!picked) return [];
  const { position, shapes, place, arc, part } = picked;
  const sections = viewer.ends.length > 0 ? [section("Route", route(viewer))] : [];
  if (shapes && !layer.keeps(shapes)) sections.push(section("Removed by pruning", []));
  if (shapes && arc) sections.push(link(data, shapes.drawing, arc));
  if (shapes && place !== undefined) sections.push(polygon(data, shapes.drawing, place));
  if (part && (part.object ?? part.material ?? part.groups[0])) sections.push(names(part));
  if (!arc)
    sections.push(section("Position, as a probe", [copyable("probe", written(data, position))]));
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
    ...(places.swim[place] ? [fact("water", "too deep to wade")] : []),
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
      ? fact(mode, `to ${commaSeparated(data, to)}`)
      : fact(`${mode} for ${figure(duration, 3)} s`, `velocity ${commaSeparated(data, velocity)}`),
  );
  return section(`Link ${arc.index}`, [
    fact("kind", arc.kinds.map((kind) => drawing.kinds[kind].name).join(" with ")),
    ...(record.traverse_type ? [fact("traverse type", record.traverse_type)] : []),
    ...(record.via ? [fact("via", record.via.join(", "))] : []),
    ...(record.ride
      ? [
          fact(
            "lift",
            `${record.ride.lift}, after ${figure(record.ride.mean_wait, 1)} s on average`,
          ),
        ]
      : []),
    fact("polygons", `${record.from} to ${record.to}`),
    fact("cost", figure(record.cost, 2)),
    fact("width", `${figure(2 * length(halfWidth), 2)} m`),
    ...legs,
    element("h2", {}, ["Start and end"]),
    copyable("start", commaSeparated(data, record.start)),
    copyable("end", commaSeparated(data, record.end)),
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
function route(viewer) {
  const { ends, route, hiddenKinds } = viewer;
  if (ends.length < 2) return [prose("Choose the mesh again for a route from here.")];
  const flags = copyable("route", pathFlags(viewer));
  const proviso = hiddenKinds.size > 0 ? " with the links that are shown" : "";
  if (!route) return [prose(`There is no route${proviso}.`), flags];
  return [
    fact("length", `${figure(route.lengthM, 2)} m`),
    fact("cost", figure(route.cost, 2)),
    fact("links taken", route.arcs.map((arc) => arc.record.kind).join(", ") || "none"),
    flags,
  ];
}

/** The flags with which `navbake path` asks for the route that is shown. @param {Viewer} viewer */
function pathFlags({ data, ends, layer, hiddenKinds }) {
  const [from, to] = ends.map(({ position }) => written(data, position));
  const flags = [`--from ${from} --to ${to}`];
  if (data.layers.length > 1) flags.push(flag("agent", layer.agent.name));
  const all = layer.graph.abilities;
  const allowed = all.filter((name) => !hiddenKinds.has(name));
  if (allowed.length < all.length) flags.push(flag("abilities", allowed.join(",") || "none"));
  const closed = [...layer.graph.closedDoors].map(({ name }) => name);
  if (closed.length > 0) flags.push(flag("closed", closed.join(",")));
  return flags.join(" ");
}

/**
 * A name from the settings must reach the command as it is, through a POSIX shell.
 * @type {(name: string, text: string) => string}
 */
function flag(name, text) {
  if (/^\w[\w.,-]*$/.test(text)) return `--${name} ${text}`;
  return `--${name}='${text.replaceAll("'", "'\\''")}'`;
}
