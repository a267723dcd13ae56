// Uses the viewer as a person would, at a desk and on a phone, and reads the pixels and the text.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { SCREENS } from "./browser.js";
import { navbake, scratch } from "./tools.js";
import { visit } from "./visitor.js";

/** @import { Viewport } from "puppeteer-core" */
/** @import { Vector } from "viewer/vector.js" */

const MARKUP = "</script><img/src=x/onerror=alert(1)>";

/**
 * An upward rectangle of a Z-up level in centimetres.
 * @type {(name: string, metres: number[]) => string}
 */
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

/** Opens a page, seen from above. @param {string} file @param {Viewport} screen */
async function show(file, screen) {
  const user = await visit(file, screen);
  await user.pressButton("Top");
  return user;
}

for (const [name, screen] of Object.entries(SCREENS))
  describe(`on a ${name}`, () => {
    test("the mesh lies on the level, coloured by island or by area", async () => {
      const user = await show("whole.html", screen);
      assert.deepEqual((await user.look(AT.yard)).colour, (await user.look(AT.wing)).colour);
      assert.notDeepEqual((await user.look(AT.yard)).colour, (await user.look(AT.pit)).colour);
      await user.page.select("[name=colouring]", "area");
      assert.deepEqual((await user.look(AT.yard)).colour, (await user.look(AT.pit)).colour);
      await user.flip("mesh");
      assert.equal(await user.hue(AT.yard), "grey");
      await user.flip("level");
      assert.equal(await user.hue(AT.yard), "nothing");
    });

    test("reachability follows the direction of links, and their switches", async () => {
      const user = await show("whole.html", screen);
      await user.page.select("[name=colouring]", "reachability");
      await user.choose(AT.yard);
      assert.deepEqual(
        [await user.hue(AT.wing), await user.hue(AT.pit), await user.hue(AT.roof)],
        ["green", "red", "grey"],
      );
      for (const kind of ["drop", "jump", "double_jump"])
        if (await user.page.$(`[name="kind ${kind}"]`)) await user.flip(`kind ${kind}`);
      assert.equal(await user.hue(AT.pit), "grey");
    });

    test("a click gives a position that works as a probe", async () => {
      const user = await show("whole.html", screen);
      await user.choose(AT.pit);
      assert.match(await user.text("#details"), /Polygon \d+.*objectpit/);
      const probe = await user.field("probe");
      const errors = probe.split(",").map((value, axis) => Math.abs(Number(value) - AT.pit[axis]));
      assert.ok(Math.max(...errors) < 10, probe);
      const { layers } = JSON.parse(
        navbake("prune", "whole.nav", "-o", "pit.nav", "--probe", probe, "--json"),
      );
      assert.equal(layers[0].islands, 1);
    });

    test("a click on an arc gives its trajectory, unless its kind is hidden", async () => {
      const user = await show("whole.html", screen);
      const { links } = JSON.parse(navbake("export", "whole.nav", "--format", "json")).layers[0];
      const { end } = links.find((/** @type {{ authored: boolean }} */ link) => !link.authored);
      await user.choose(end);
      const index = Number((await user.text("#details")).match(/Link (\d+)kind.*air for/)?.[1]);
      const { kind, trajectory } = links[index];
      assert.match(
        await user.text("#details"),
        new RegExp(`kind${kind}.*${trajectory[0].mode} for`),
      );
      await user.flip(`kind ${kind}`);
      await user.choose(end);
      assert.doesNotMatch(await user.text("#details"), new RegExp(`kind${kind}`));
    });

    test("two clicks give a route round the corner, down a link, and not back", async () => {
      const user = await show("whole.html", screen);
      await user.choose(AT.yard, AT.wing);
      const lengthM = Number((await user.text("#details")).match(/length([\d.]+) m/)?.[1]);
      // By way of the inner corner, which the body clears at about 5.7,5.7; straight would be 15.8.
      assert.ok(Math.abs(lengthM - 16.5) < 0.25, `${lengthM}`);
      await user.choose(AT.yard, AT.pit);
      assert.match(await user.text("#details"), /links taken(drop|jump|double_jump)/);
      await user.choose(AT.pit, AT.yard);
      assert.match(await user.text("#details"), /There is no route/);
    });

    test("the height cut shows and picks what is under a roof", async () => {
      const user = await show("whole.html", screen);
      await user.flip("height cut");
      await user.choose([300, 1700, 0]);
      assert.match(await user.text("#details"), /objectwing/);
      assert.deepEqual((await user.look([300, 1600, 0])).colour, (await user.look(AT.yard)).colour);
    });

    test("a ceiling hides the floor only while the backs of faces are shown", async () => {
      const user = await show("whole.html", screen);
      assert.equal(await user.hue([900, 300, 600]), "blue");
      await user.flip("backs");
      assert.equal(await user.hue([900, 300, 600]), "grey");
    });

    test("what pruning removed is red, and can be hidden", async () => {
      const user = await show("pruned.html", screen);

      assert.equal(await user.hue(AT.roof), "red");
      await user.choose(AT.roof);
      assert.match(await user.text("#details"), /Removed by pruning/);
      await user.flip("removed");
      assert.equal(await user.hue(AT.roof), "grey");
    });

    test("each layer has its own mesh, and the sections add up to the file", async () => {
      const user = await show("whole.html", screen);
      assert.notEqual(await user.hue([1500, 70, 0]), "grey");
      await user.page.select("[name=layer]", MARKUP);
      assert.equal(await user.hue([1500, 70, 0]), "grey");
      const { bytes } = JSON.parse(navbake("inspect", "whole.nav", "--json"));
      assert.match(
        await user.text("#panel"),
        new RegExp(`default: mesh.*file${bytes.toLocaleString("en")}$`),
      );
    });

    test("names stay text", async () => {
      const user = await show("whole.html", screen);
      await user.choose(AT.yard);
      for (const place of ["#details", "[name=layer]", "label:has([name^='kind <'])"]) {
        assert.ok((await user.text(place)).includes(MARKUP), place);
      }
      assert.equal(await user.page.$("img"), null);
    });
  });

test("dragging pans and orbits, and the wheel zooms toward the cursor", async () => {
  const user = await show("whole.html", SCREENS.desktop);
  const { mouse } = user.page;
  /** @type {(button: "left" | "right") => Promise<void>} */
  const drag = async (button) => {
    await mouse.move(700, 400);
    await mouse.down({ button });
    await mouse.move(760, 400);
    await mouse.up({ button });
  };
  const before = await user.look(AT.yard);
  await drag("right");
  const [panned, far] = [await user.look(AT.yard), await user.look(AT.wing)];
  assert.ok(Math.abs(panned.x - before.x - 60) < 6 && Math.abs(panned.y - before.y) < 0.01);
  await mouse.move(panned.x, panned.y);
  await mouse.wheel({ deltaY: -200 });
  await user.page.evaluate(() => new Promise(requestAnimationFrame));
  const zoomed = await user.look(AT.yard);
  assert.ok(Math.abs(zoomed.x - panned.x) < 2 && (await user.look(AT.wing)).x < far.x - 50);
  await drag("left");
  assert.ok(await user.viewer.evaluate((viewer) => viewer.camera.yaw < -0.1 && !viewer.picked));
});
