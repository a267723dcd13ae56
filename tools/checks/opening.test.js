// What the viewer shows before anything is touched.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, test } from "node:test";
import { launch, lookAt, open } from "./browser.js";
import { box, floor, writeLevel } from "./levels.js";
import { navbake, scratch } from "./tools.js";

/** @import { Vector } from "viewer/vector.js" */
/** @import { Face } from "./levels.js" */

/** @type {(faces: Face[]) => Face[]} */
const inward = (faces) => faces.map((face) => face.toReversed());

const YARD = [floor([0, 0, 0], 14, 10), ...box([2, 0, 2], [2, 3, 2])];
/** @type {Vector} */
const IN_YARD = [9.3, 0, 6.7];
const SKY = box([-30, -30, -30], [70, 60, 70]);

const browser = await launch();
after(() => browser.close());

/** @type {Awaited<ReturnType<typeof open>>} */
let shown;
afterEach(async () => {
  assert.deepEqual(shown.problems, []);
  await shown.page.close();
});

/** @param {Face[]} faces @param {string[]} flags */
function bake(faces, flags) {
  writeLevel("level.obj", faces);
  navbake("bake", "level.obj", ...flags);
}

/** @param {string[]} words of the command */
async function view(...words) {
  navbake("view", ...words, "-o", "page.html");
  shown = await open(browser, "page.html");
}

/** @param {Face[]} faces @param {string[]} flags */
async function show(faces, ...flags) {
  bake(faces, flags);
  await view("level.nav", "level.obj");
}

/**
 * Whether the mesh is there, and not the grey level or the dark background.
 * @param {Vector} position
 */
async function isColoured(position) {
  const { colour } = await lookAt(shown.viewer, position);
  return Math.max(...colour) - Math.min(...colour) > 25;
}

/**
 * Asserts that the points are all on the canvas, and span most of it one way.
 * @param {Vector[]} points
 */
async function assertFramed(points) {
  const shares = await shown.viewer.evaluate(async ({ camera, data, canvas }, points) => {
    const { fromLevel } = await import("viewer/data.js");
    await new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
    const pixels = points.map((point) => camera.projector()(fromLevel(data, point)));
    return [canvas.clientWidth, canvas.clientHeight].map((side, k) =>
      pixels.map((it) => it[k] / side),
    );
  }, points);
  assert.ok(
    shares.flat().every((share) => share > 0 && share < 1),
    `${shares}`,
  );
  assert.ok(
    shares.some((axis) => Math.max(...axis) - Math.min(...axis) > 0.6),
    `${shares}`,
  );
}

const notice = () => shown.page.$eval("#cutaway", (element) => element.textContent ?? "");

/** @type {Record<string, [Face[], ...string[]]>} */
const SHAPES = {
  long: [[floor([0, 0, 0], 3, 400)]],
  tall: [[floor([0, 0, 0], 6, 6), ...box([6, 0, 0], [1, 90, 1])]],
  tiny: [
    [floor([0, 0, 0], 1, 1), ...box([1, 0, 0], [0.1, 2, 1])],
    "--radius=0.1",
    "--min-island-area=0",
  ],
  distant: [[floor([80000, 3000, -60000], 9, 9), ...box([80030, 3000, -60030], [1, 9, 1])]],
  "Z-up": [
    YARD.map((face) => face.map(([x, y, z]) => [100 * x, -100 * z, 100 * y])),
    "--up=z",
    "--scale=0.01",
  ],
};
for (const [name, [faces, ...flags]] of Object.entries(SHAPES)) {
  test(`a ${name} level is all in sight, in a window of any shape`, async () => {
    await show(faces, ...flags);
    for (const [width, height] of [
      [1280, 800],
      [400, 900],
      [1800, 300],
    ]) {
      await shown.page.setViewport({ width, height });
      await assertFramed(faces.flat());
    }
    assert.equal(await notice(), "");
  });
}

test("a new size of window leaves a camera that was moved alone", async () => {
  await show(YARD);
  await shown.page.focus("canvas");
  await shown.page.keyboard.press("+");
  const pose = () => shown.viewer.evaluate(({ camera }) => camera.pose);
  const before = await pose();
  await shown.page.setViewport({ width: 800, height: 900 });
  await shown.page.evaluate(
    () => new Promise((it) => requestAnimationFrame(() => requestAnimationFrame(it))),
  );
  assert.equal(await pose(), before);
});

/** @type {Record<string, [Face[], ...string[]]>} */
const SKIES = {
  "an outward sky box": [SKY],
  "a sky box whose lid was pruned": [SKY, "--probe=9,0,6"],
  "a two-sided sky box": [inward(SKY), "--winding=both"],
  "a sky box with thick walls": [[...inward(SKY), ...box([-31, -31, -31], [72, 62, 72])]],
  "a sky box over a grid": [SKY, "--space=grid"],
};
for (const [name, [sky, ...flags]] of Object.entries(SKIES)) {
  test(`${name} is cut away, with a notice that brings it back`, async () => {
    await show([...YARD, ...sky], ...flags);
    await assertFramed(YARD.flat());
    assert.match(await notice(), /12 outer triangles/);
    const heightClicked = async () => {
      const { x, y } = await lookAt(shown.viewer, IN_YARD);
      await shown.page.mouse.click(x, y);
      const probe = await shown.page.$eval("input[name=probe]", (input) => input.value);
      await shown.page.keyboard.press("Escape");
      return Number(probe.split(",")[1]);
    };
    assert.ok(await isColoured(IN_YARD));
    assert.ok(Math.abs(await heightClicked()) < 0.1);
    await shown.page.click("[name=cutaway]");
    await assertFramed(sky.flat());
    assert.ok((await heightClicked()) > 10);
  });
}

test("a closed room with platforms loses its lid, and keeps its floor", async () => {
  const room = [...inward(box([0, 0, 0], [36, 18, 36])), ...box([-1, -1, -1], [38, 20, 38])];
  await show([...room, ...box([8, 6, 8], [8, 1, 8]), ...box([18, 6, 8], [6, 1, 8])]);
  assert.ok(await isColoured([20.3, 0, 28.7]));
  const { x, y } = await lookAt(shown.viewer, [20.3, 0, 28.7]);
  await shown.page.mouse.click(x, y);
  assert.match(await shown.page.$eval("#details", (it) => it.textContent ?? ""), /Polygon/);
  assert.match(await shown.page.$eval("input[name=probe]", (it) => it.value), /^20\.\d+,0,/);
  // The lid is 38 m square, less the agent's radius all round.
  assert.match(await notice(), / 1,3\d\d m² of mesh/);
});

test("a lid that pruning removed does not cover what it left", async () => {
  bake([...YARD, ...SKY], []);
  navbake("prune", "level.nav", "-o", "pruned.nav", "--probe=9,0,6");
  await view("pruned.nav", "--unpruned", "level.nav");
  const [red, green] = (await lookAt(shown.viewer, IN_YARD)).colour;
  assert.ok(green > red);
  assert.match(await notice(), /m² of mesh/);
});

test("an inward sky box is a backdrop, and nothing of it is cut", async () => {
  await show([...YARD, ...inward(SKY)], "--probe=9,0,6");
  await assertFramed(YARD.flat());
  assert.equal(await notice(), "");
});

test("the rooms of a closed hall show to their full height", async () => {
  const hall = [...inward(box([0, 0, 0], [12, 9, 8])), ...box([-1, -1, -1], [14, 11, 10])];
  await show(hall, "--space=volume", "--probe=6,3,4");
  assert.match(await shown.page.$eval("#panel", (it) => it.textContent ?? ""), /rooms1/);
  // Behind this point is a wall, and not the room's floor.
  assert.ok(await isColoured([3, 6, 1]));
  await shown.page.click("[name=mesh]");
  assert.ok(!(await isColoured([3, 6, 1])));
});

for (const level of [["map.txt"], []]) {
  test(`a side view opens from the side, with ${level[0] ?? "no level"}`, async () => {
    const rows = [
      "..........",
      "......####",
      "..........",
      "..........",
      "##########",
      "##########",
    ];
    writeFileSync(join(scratch, "map.txt"), rows.join("\n"));
    navbake("bake", "map.txt");
    await view("map.nav", ...level);
    await assertFramed([
      [0, 0, 0],
      [10, 5, 0],
    ]);
    const [left, right, above] = await Promise.all(
      [
        [1, 1],
        [9, 1],
        [1, 4],
      ].map(([x, y]) => lookAt(shown.viewer, [x, y, 0])),
    );
    assert.ok(Math.abs(left.y - right.y) < 0.01 && Math.abs(left.x - above.x) < 0.01);
    assert.ok(left.colour[0] > 60 && above.colour[0] < 40, "tiles are drawn");
    assert.ok(await isColoured([1.5, 1.95, 0.5]));
    const { x, y } = await lookAt(shown.viewer, [1.5, 1.95, 0.5]);
    await shown.page.mouse.click(x, y);
    assert.match(await shown.page.$eval("input[name=probe]", (it) => it.value), /^1\.\d+,2,0$/);
  });
}
