// The viewer's lists of removed islands and failed trips, and what their Go buttons show.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { SCREENS } from "./browser.js";
import { box, floor, writeLevel } from "./levels.js";
import { navbake, scratch } from "./tools.js";
import { visit } from "./visitor.js";

/** @import { Vector } from "viewer/vector.js" */
/** @import { Visitor } from "./visitor.js" */

// Twelve blocks, each with a floor buried in it and a top that nothing leads to, all under one roof.
// The level is far from the origin, so that positions are long.
const [X, Z] = [-12000, -34000];
const BLOCKS = Array.from({ length: 12 }, (_, k) =>
  box([X + 2 + 7 * (k % 4), -0.5, Z + 2 + 7 * Math.floor(k / 4)], [4, 5.5, 4]),
);
const ROOF = box([X + 1, 9, Z + 1], [27, 1, 20]);
writeLevel("blocks.obj", [floor([X, 0, Z], 60, 40), ...BLOCKS.flat(), ...ROOF]);
navbake("bake", "blocks.obj", "-o", "whole.nav");
navbake("prune", "whole.nav", "-o", "blocks.nav", `--probe=${X + 40},0,${Z + 30}`);
navbake("view", "blocks.nav");

/** The titles of the lists. @param {Visitor} user */
const titles = (user) => user.page.$$eval("summary", (all) => all.map((it) => it.textContent));

/**
 * The height of the level's surface that is seen in the middle of the picture.
 * @param {Visitor} user
 */
const heightInSight = (user) =>
  user.viewer.evaluate(async (viewer) => {
    const { pickSurface } = await import("viewer/picking.js");
    const seen = pickSurface(viewer, viewer.camera.width / 2, viewer.camera.height / 2);
    return seen ? seen.position[1] + viewer.data.origin[1] : Number.NaN;
  });

test("every removed island is listed, or else the page says how many are not", async () => {
  assert.deepEqual(await titles(await visit("blocks.html")), ["unreachable: 13", "buried: 12"]);
  navbake("view", "blocks.nav", "--no-level", "-o", "bare.html");
  const bare = await visit("bare.html");
  assert.deepEqual(await titles(bare), ["unreachable: 8", "buried: 8"]);
  assert.match(await bare.text("#panel"), /does not record the other 9\./);
  navbake("view", "blocks.nav", "--no-level", "--unpruned", "whole.nav", "-o", "both.html");
  assert.deepEqual(await titles(await visit("both.html")), ["unreachable: 13", "buried: 8"]);
});

for (const [name, screen] of Object.entries(SCREENS)) {
  test(`on a ${name}, Go marks an island and cuts away what hides it`, async () => {
    const user = await visit("blocks.html", screen);
    // The last of each list is one that the file does not record.
    for (const list of [1, 2]) {
      const entry = `details:nth-of-type(${list}) .row:last-child`;
      const [x, y, z] = (await user.text(`${entry} .value`)).split(",").map(Number);
      assert.equal(y, list === 1 ? 5 : 0);
      await user.press(`${entry} button`);
      assert.ok(Math.abs((await heightInSight(user)) - y) < 0.1);
      assert.equal(await user.hue([x, y + 1.4, z]), "magenta");
      assert.equal(await user.hue([x + 1.2, y, z + 1.2]), "red");
      assert.match(await user.text("#cut"), /y = \d/);
    }
    await user.pressButton("All");
    assert.match(await user.text("#cut"), /off/);
  });

  test(`on a ${name}, the views and the cut stay at hand, and no number breaks`, async () => {
    const user = await visit("blocks.html", screen);
    await user.choose([X + 45, 0, Z + 30]);
    await user.press("details:last-of-type .row:last-child button");
    for (const control of ["button::-p-text(All)", "button::-p-text(Top)", "[name='height cut']"])
      assert.ok(await user.canSee(control), control);
    assert.ok(await user.canSee("details:last-of-type .row:last-child .value"));
    // In a window this small, a position does not fit beside its button and its area.
    await user.page.setViewport({ ...screen, width: 420, height: 360 });
    const lineCounts = await user.page.$$eval("details .value", (positions) =>
      positions.map((position) => {
        const range = document.createRange();
        range.selectNodeContents(position);
        return new Set([...range.getClientRects()].map(({ top }) => top)).size;
      }),
    );
    assert.deepEqual(lineCounts, Array(25).fill(1));
  });
}

// Two floors with a gap between them, under a roof. After the bake, a wall is built in the gap.
const HALL = [floor([0, 0, 0], 8, 8), floor([10, 0, 0], 8, 8), ...box([-2, 5, -2], [24, 1, 14])];
writeLevel("hall.obj", HALL);
writeLevel("walled.obj", [...HALL, ...box([8.8, -3, -1], [0.4, 8, 10])]);
writeFileSync(
  join(scratch, "hall.toml"),
  `level.files = ["hall.obj"]
  prune.probes = [[4, 0, 4]]
  agent = [{ name = "first" }, { name = "second", radius = 0.3 }]`,
);
navbake("bake", "-c", "hall.toml", "-o", "hall.nav");

/** @param {string} level @param {string[]} flags */
async function replay(level, ...flags) {
  const words = ["playtest", "hall.nav", level, "--threshold=0", "--json", "--replay=trips.html"];
  const report = JSON.parse(navbake(...words, ...flags));
  return { report, user: await visit("trips.html") };
}

/** Asserts that Play takes the first character from where it stands. @param {Visitor} user */
async function assertPlays(user) {
  await user.pressButton("Play");
  await user.page.waitForFunction(
    async ({ layer: { replay } }) => {
      const { positionAt } = await import("viewer/replay.js");
      const at = (/** @type {number} */ seconds) => replay && positionAt(replay.trips[0], seconds);
      return replay && `${at(replay.seconds)}` !== `${at(0)}`;
    },
    {},
    user.viewer,
  );
}

test("a replay for a second agent opens on its trips", async () => {
  const { user } = await replay("hall.obj", "--agent=second", "--routes=3");
  assert.equal(await user.page.$eval("select[name=layer]", (list) => list.value), "second");
  assert.match(await user.text("#panel"), /arrived\d of 3/);
  await assertPlays(user);
});

test("a replay of --links has a trip for each link", async () => {
  const { report, user } = await replay("hall.obj", "--links");
  const { made, tried } = report.links;
  assert.ok(tried > 0);
  assert.match(await user.text("#panel"), new RegExp(`arrived${made} of ${tried}`));
  await assertPlays(user);
});

for (const flag of ["--routes=8", "--links"]) {
  test(`Go shows where the report of ${flag} says that a trip failed`, async () => {
    const { report, user } = await replay("walled.obj", flag);
    /** @type {{ at: Vector }} */
    const { at } = report.links?.failures[0] ?? report.failures[0].misses.at(-1);
    // The roof is brought back, so that it hides every trip.
    await user.flip("cutaway");
    assert.ok((await heightInSight(user)) > 5);
    await user.pressButton("Go");
    assert.equal(await user.hue([at[0], at[1] + 1.4, at[2]]), "magenta");
    assert.ok(!((await heightInSight(user)) > at[1] + 0.2));
    assert.match(await user.text("#cut"), /y = /);
  });
}
