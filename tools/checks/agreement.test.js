// The viewer's routes against those of `navbake path`.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { box, floor, writeLevel } from "./levels.js";
import { navbake, ourPath, ROOT, scratch, seeded } from "./tools.js";
import { visit } from "./visitor.js";

/** @import { Visitor } from "./visitor.js" */

/**
 * What the command answers to the flags on the card, as a shell reads them.
 * @param {Visitor} user @param {string} file
 */
async function ask(user, file) {
  const script = `printf '%s\\n' ${await user.field("route")}`;
  const words = execFileSync("sh", ["-c", script], { encoding: "utf8" }).trimEnd().split("\n");
  const [, from, , to, ...flags] = words;
  const ends = [from, to].map((end) => end.split(",").map(Number));
  return ourPath(file, ends, ...flags);
}

/**
 * Returns the length that the card and the command agree on, or 0.
 * @param {Visitor} user @param {string} file
 */
async function agreedLengthM(user, file) {
  const [card, path] = [await user.text("#details"), await ask(user, file)];
  assert.equal(!card.includes("There is no route"), path.found, card);
  const shownM = Number(card.match(/length([\d.]+) m/)?.[1] ?? 0);
  assert.ok(Math.abs(shownM - path.length) < 0.03, `${path.length}: ${card}`);
  return shownM;
}

test("the copied flags name the agent, and the abilities that are left on", async () => {
  // A wall has a narrow door, and two links that were placed by hand lead through it.
  const walls = [...box([9, 0, -20], [1, 9, 22]), ...box([9, 0, 3.4], [1, 9, 32])];
  writeLevel("door.obj", [floor([0, 0, 0], 20, 16), ...walls]);
  const wide = "Bob's $big one";
  writeFileSync(
    join(scratch, "door.toml"),
    `level.files = ["door.obj"]
    agent = [{ name = "thin" }, { name = "${wide}", radius = 0.9 }]
    link = [
      { kind = "ladder", from = [7, 0, 10], to = [12, 0, 10] },
      { kind = "zip line", from = [7, 0, 14], to = [12, 0, 14] },
    ]`,
  );
  navbake("bake", "-c", "door.toml", "-o", "door.nav");
  navbake("view", "door.nav");
  const user = await visit("door.html");
  await user.pressButton("Top");
  const lengthsM = [];
  for (const agent of ["thin", wide]) {
    await user.page.select("[name=layer]", agent);
    await user.choose([4, 0, 2.7], [15, 0, 2.7]);
    lengthsM.push(await agreedLengthM(user, "door.nav"));
  }
  for (const kind of ["ladder", "zip line"]) {
    await user.flip(`kind ${kind}`);
    lengthsM.push(await agreedLengthM(user, "door.nav"));
  }
  const [byDoor, byLadder, byZipLine, none] = lengthsM;
  assert.ok(byDoor > 0 && byDoor < byLadder && byLadder < byZipLine && none === 0, `${lengthsM}`);
});

test("the copied flags leave out crouching when it is switched off", async () => {
  // A wall has a vent at one end, and a door at the other.
  const wall = [...box([9, 1.2, -9], [2, 8, 14]), ...box([9, 0, 5], [2, 9, 8])];
  writeLevel("vent.obj", [floor([0, 0, 0], 20, 16), ...wall]);
  navbake("bake", "vent.obj", "--crouch-height=0.9", "--no-links");
  navbake("view", "vent.nav");
  const user = await visit("vent.html");
  await user.pressButton("Top");
  await user.choose([4, 0, 2], [15, 0, 3]);
  const byVentM = await agreedLengthM(user, "vent.nav");
  await user.flip("kind crouch");
  assert.ok(byVentM > 0 && (await agreedLengthM(user, "vent.nav")) > byVentM + 5);
});

/** Bakes one of the project's sample levels, and opens it. @param {string} name */
function visitSample(name) {
  navbake("bake", "-c", join(ROOT, `fixtures/${name}.toml`), "-o", "sample.nav");
  navbake("view", "sample.nav", "-c", join(ROOT, `fixtures/${name}.toml`));
  return visit("sample.html");
}

test("a teleporter adds nothing to a route's length", async () => {
  const user = await visitSample("station");
  await user.pressButton("Top");
  await user.choose([36, 0, 2], [-4, 0, 1]);
  assert.match(await user.text("#details"), /links takenteleport/);
  const lengthM = await agreedLengthM(user, "sample.nav");
  assert.ok(lengthM > 0 && lengthM < 10, `${lengthM}`);
});

test("a door that is switched closed shuts the route, and the copied flags name it", async () => {
  const user = await visitSample("harbour");
  await user.pressButton("Top");
  await user.choose([18, 0, 2], [27, 0, 2]);
  assert.ok((await agreedLengthM(user, "sample.nav")) > 9);
  await user.flip("door door_yard");
  assert.match(await user.field("route"), /--closed/);
  assert.equal(await agreedLengthM(user, "sample.nav"), 0);
});

const PAIRS = 30;
/** By how much two costs may differ. Neither side finds the very best flight through rooms. */
const TOLERANCES = {
  toy_map: 0.005,
  station: 0.005,
  harbour: 0.005,
  "spaces/caves": 0.005,
  "spaces/board": 0.005,
  "spaces/hangar": 0.03,
};
for (const [name, tolerance] of Object.entries(TOLERANCES)) {
  test(`routes between random places of ${name} cost what the command says`, async () => {
    const user = await visitSample(name);
    const shares = Array.from({ length: 2 * PAIRS }, seeded(7));
    const routes = await user.viewer.evaluate(async ({ layer, data }, shares) => {
      const { toLevel } = await import("viewer/data.js");
      const { cross, length, mix, subtract } = await import("viewer/vector.js");
      const { kept } = layer;
      // A ring with corners on a straight side has triangles with no area, which no one can click.
      const triangles = [...kept.soup.order.keys()].filter((triangle) => {
        const [a, b, c] = kept.soup.corners(triangle);
        return length(cross(subtract(b, a), subtract(c, a))) > 1e-6;
      });
      const spots = shares.map((share) => {
        const triangle = triangles[Math.floor(share * triangles.length)];
        const place = kept.groundPlaces[kept.soup.triangles[3 * triangle]];
        const [a, b, c] = kept.soup.corners(triangle);
        return { place, position: kept.standingPoint(place, mix(mix(a, b, 0.5), c, 1 / 3)) };
      });
      return spots.slice(shares.length / 2).map((goal, k) => ({
        ends: [spots[k], goal].map(({ position }) => toLevel(data, position)),
        cost: layer.routes.find(spots[k], goal)?.cost,
      }));
    }, shares);
    assert.ok(routes.filter(({ cost }) => cost).length > PAIRS / 4);
    for (const { ends, cost } of routes) {
      const path = ourPath("sample.nav", ends);
      const message = `${ends.join(" to ")}: ${cost}, not ${path.cost}`;
      assert.equal(cost !== undefined, path.found, message);
      assert.ok(Math.abs((cost ?? 0) - path.cost) <= 0.01 + tolerance * path.cost, message);
    }
  });
}
