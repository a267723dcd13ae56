// Uses the viewer as a person would, and reads the pixels and the text that result.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, test } from "node:test";
import { launch, lookAt, open } from "./browser.js";
import { navbake, scratch } from "./tools.js";

/** @import { Vector } from "viewer/vector.js" */

const MARKUP = "</script><img/src=x/onerror=alert(1)>";

/** An upward rectangle of a Z-up level in centimetres. @type {(name: string, metres: number[]) => string} */
function floor(name, metres) {
  const [x0, y0, x1, y1, z] = metres.map((value) => value * 100);
  const corners = [`${x0} ${y0}`, `${x1} ${y0}`, `${x1} ${y1}`, `${x0} ${y1}`];
  return `o ${name}\n${corners.map((corner) => `v ${corner} ${z}\n`).join("")}f -4 -3 -2 -1\n`;
}

// An L-shaped yard, a pit that one can only drop into, and a roof that nothing leads to.
const LEVEL = [
  floor(MARKUP, [0, 0, 20, 6, 0]),
  floor("wing", [0, 6, 6, 20, 0]),
  floor("pit", [20, 0, 30, 6, -3.5]),
  floor("roof", [0, 14, 6, 20, 8]),
  floor("awning that faces down", [10, 1, 8, 5, 6]),
];
/** @type {Record<string, Vector>} */
const AT = {
  yard: [1500, 200, 0],
  wing: [200, 1100, 0],
  pit: [2800, 300, -350],
  roof: [300, 1700, 800],
};
const SETTINGS = `
level = { files = ["level.obj"], up = "z", scale = 0.01 }
agent = [{ name = "default" }, { name = "${MARKUP}", radius = 0.9 }]
link = [{ kind = "${MARKUP}", from = [200, 200, 0], to = [200, 400, 0] }]
`;

writeFileSync(join(scratch, "level.obj"), LEVEL.join(""));
writeFileSync(join(scratch, "level.toml"), SETTINGS);
navbake("bake", "-c", "level.toml", "-o", "whole.nav");
navbake("prune", "whole.nav", "-o", "pruned.nav", "--probe", "100,100,0");
navbake("view", "whole.nav", "level.obj");
navbake("view", "pruned.nav", "level.obj", "--unpruned", "whole.nav");

const browser = await launch();
after(() => browser.close());

/** @type {Awaited<ReturnType<typeof open>>} */
let shown;
afterEach(async () => {
  assert.deepEqual(shown.problems, []);
  await shown.page.close();
});

/** Opens a page, seen from above. @param {string} file */
async function show(file) {
  shown = await open(browser, file);
  await shown.page.click("button::-p-text(Top)");
  // The card would cover part of the level.
  await shown.page.addStyleTag({ content: "#details { pointer-events: none }" });
  return shown.page;
}

/** @param {Vector} position */
const look = (position) => lookAt(shown.viewer, position);

/** The strongest channel at a position. @param {Vector} position */
async function hue(position) {
  const { colour } = await look(position);
  const [most, least] = [Math.max(...colour), Math.min(...colour)];
  return most < 40
    ? "nothing"
    : most - least < 30
      ? "grey"
      : ["red", "green", "blue"][colour.indexOf(most)];
}

/** @param {Vector[]} positions */
async function click(...positions) {
  for (const position of positions) {
    const { x, y } = await look(position);
    await shown.page.mouse.click(x, y);
  }
}

/** @param {string} selector */
const text = (selector) => shown.page.$eval(selector, (element) => element.textContent ?? "");
/** @param {string} name */
const field = (name) =>
  shown.page.$eval(
    `input[name="${name}"]`,
    (input) => /** @type {HTMLInputElement} */ (input).value,
  );
/** @param {string} name */
const flip = (name) => shown.page.click(`input[name="${name}"]`);

test("the mesh lies on the level, coloured by island or by area", async () => {
  const page = await show("whole.html");
  assert.deepEqual((await look(AT.yard)).colour, (await look(AT.wing)).colour);
  assert.notDeepEqual((await look(AT.yard)).colour, (await look(AT.pit)).colour);
  await page.select("[name=colouring]", "area");
  assert.deepEqual((await look(AT.yard)).colour, (await look(AT.pit)).colour);
  await flip("mesh");
  assert.equal(await hue(AT.yard), "grey");
  await flip("level");
  assert.equal(await hue(AT.yard), "nothing");
});

test("reachability follows the direction of links, and their switches", async () => {
  const page = await show("whole.html");
  await page.select("[name=colouring]", "reachability");
  await click(AT.yard);
  assert.deepEqual(
    [await hue(AT.wing), await hue(AT.pit), await hue(AT.roof)],
    ["green", "red", "grey"],
  );
  for (const kind of await page.$$("[name^=kind]")) await kind.click();
  assert.equal(await hue(AT.pit), "grey");
});

test("a click gives a position that works as a probe", async () => {
  await show("whole.html");
  await click(AT.pit);
  assert.match(await text("#details"), /Polygon \d+.*objectpit/);
  const probe = await field("probe");
  const errors = probe.split(",").map((value, axis) => Math.abs(Number(value) - AT.pit[axis]));
  assert.ok(Math.max(...errors) < 10, probe);
  const { layers } = JSON.parse(
    navbake("prune", "whole.nav", "-o", "pit.nav", "--probe", probe, "--json"),
  );
  assert.equal(layers[0].islands, 1);
});

test("a click on an arc gives its trajectory, unless its kind is hidden", async () => {
  await show("whole.html");
  const { links } = JSON.parse(navbake("export", "whole.nav", "--format", "json")).layers[0];
  const index = links.findIndex((/** @type {{ kind: string }} */ link) => link.kind === "drop");
  await click(links[index].end);
  assert.match(await text("#details"), new RegExp(`Link ${index}kinddrop.*air for`));
  await flip("kind drop");
  await click(links[index].end);
  assert.doesNotMatch(await text("#details"), /kinddrop/);
});

test("two clicks give a route round the corner, down a link, and not back", async () => {
  await show("whole.html");
  await click(AT.yard, AT.wing);
  const lengthM = Number((await text("#details")).match(/length([\d.]+) m/)?.[1]);
  // By way of the inner corner, which the body clears at about 5.7,5.7; straight would be 15.8.
  assert.ok(Math.abs(lengthM - 16.5) < 0.25, `${lengthM}`);
  await click(AT.yard, AT.pit);
  assert.match(await text("#details"), /links taken(drop|jump)/);
  await click(AT.pit, AT.yard);
  assert.match(await text("#details"), /There is no route/);
});

test("the height cut shows and picks what is under a roof", async () => {
  const page = await show("whole.html");
  await page.$eval("input[name='height cut']", (input) => input.scrollIntoView());
  await flip("height cut");
  await click([300, 1700, 0]);
  assert.match(await text("#details"), /objectwing/);
  assert.deepEqual((await look([300, 1600, 0])).colour, (await look(AT.yard)).colour);
});

test("a ceiling hides the floor only while the backs of faces are shown", async () => {
  await show("whole.html");
  assert.equal(await hue([900, 300, 600]), "blue");
  await flip("backs");
  assert.equal(await hue([900, 300, 600]), "grey");
});

test("trips are replayed, and a failed one leads to where it ended", async () => {
  shown = await open(browser, "whole.html");
  await shown.viewer.evaluate(async (viewer, at) => {
    const { fromLevel } = await import("viewer/data.js");
    const { fillPanel } = await import("viewer/panel.js");
    const { Replay } = await import("viewer/replay.js");
    const points = new Float32Array(
      [at.yard, at.wing].flatMap((end) => fromLevel(viewer.data, end)),
    );
    const trip = { seconds: new Float32Array([0, 4]), points, failure: "stuck" };
    viewer.layer.replay = new Replay(viewer.renderer, [trip], 2);
    viewer.shown.tracks = false;
    fillPanel(viewer, (await import("viewer/dom.js")).byId("panel"));
  }, AT);
  const head = (/** @type {Vector} */ [x, y]) => hue([x, y, 160]);
  assert.equal(await head(AT.yard), "red");
  await shown.page.click("button::-p-text(Go)");
  assert.match(await text("#panel"), /arrived0 of 1.*4\.0 s/);
  assert.deepEqual([await head(AT.wing), (await head(AT.yard)) === "red"], ["red", false]);
});

test("what pruning removed is red, and can be hidden", async () => {
  await show("pruned.html");

  assert.equal(await hue(AT.roof), "red");
  await click(AT.roof);
  assert.match(await text("#details"), /Removed by pruning/);
  await flip("removed");
  assert.equal(await hue(AT.roof), "grey");
});

test("each layer has its own mesh, and the sections add up to the file", async () => {
  const page = await show("whole.html");
  assert.notEqual(await hue([1500, 70, 0]), "grey");
  await page.select("[name=layer]", MARKUP);
  assert.equal(await hue([1500, 70, 0]), "grey");
  const { bytes } = JSON.parse(navbake("inspect", "whole.nav", "--json"));
  assert.match(
    await text("#panel"),
    new RegExp(`default: mesh.*file${bytes.toLocaleString("en")}$`),
  );
});

test("names stay text", async () => {
  const page = await show("whole.html");
  await click(AT.yard);
  for (const place of ["#details", "[name=layer]", "label:has([name^='kind <'])"]) {
    assert.ok((await text(place)).includes(MARKUP), place);
  }
  assert.equal(await page.$("img"), null);
});

test("dragging pans and orbits, and the wheel zooms toward the cursor", async () => {
  const { mouse } = await show("whole.html");
  /** @type {(button: "left" | "right") => Promise<void>} */
  const drag = async (button) => {
    await mouse.move(700, 400);
    await mouse.down({ button });
    await mouse.move(760, 400);
    await mouse.up({ button });
  };
  const before = await look(AT.yard);
  await drag("right");
  const [panned, far] = [await look(AT.yard), await look(AT.wing)];
  assert.ok(Math.abs(panned.x - before.x - 60) < 6 && Math.abs(panned.y - before.y) < 0.01);
  await mouse.move(panned.x, panned.y);
  await mouse.wheel({ deltaY: -200 });
  await shown.page.evaluate(() => new Promise(requestAnimationFrame));
  const zoomed = await look(AT.yard);
  assert.ok(Math.abs(zoomed.x - panned.x) < 2 && (await look(AT.wing)).x < far.x - 50);
  await drag("left");
  assert.ok(await shown.viewer.evaluate((viewer) => viewer.camera.yaw < -0.1 && !viewer.picked));
});
