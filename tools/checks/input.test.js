// The viewer by touch on a small screen, and by keyboard alone.

import assert from "node:assert/strict";
import { test } from "node:test";
import { SCREENS } from "./browser.js";
import { navbake, TOY_LEVEL, TOY_SETTINGS } from "./tools.js";
import { visit } from "./visitor.js";

/** @import { KeyInput } from "puppeteer-core" */
/** @import { Vector } from "viewer/vector.js" */
/** @import { Visitor } from "./visitor.js" */

navbake("bake", "-c", TOY_SETTINGS, "-o", "toy.nav");
navbake("view", "toy.nav", TOY_LEVEL);

/** @type {Vector} */ const GROUND = [20, 0, 56];
/** @type {Vector} */ const ROOF = [0, 30, 0];

/** The heights of a route's ends, to the metre. @param {Visitor} user */
async function endHeights(user) {
  const [, from, , to] = (await user.field("route")).split(" ");
  return [from, to].map((end) => Math.round(Number(end.split(",")[1])));
}

/** @param {Visitor} user */
const cameraOf = (user) =>
  user.viewer.evaluate(({ camera: { yaw, pitch, distance } }) => ({ yaw, pitch, distance }));

const SIDEWAYS = { ...SCREENS.phone, width: 720, height: 390 };
for (const [name, screen] of Object.entries({ upright: SCREENS.phone, sideways: SIDEWAYS })) {
  test(`on a phone held ${name}, the ground and then a roof can be tapped`, async () => {
    const user = await visit("toy.html", screen);
    const before = await user.look(ROOF);
    await user.choose(GROUND);
    assert.ok(await user.canSee("#clear"));
    assert.deepEqual(await user.look(ROOF), before);
    await user.choose(ROOF);
    assert.deepEqual(await endHeights(user), [0, 30]);
    assert.match(await user.text("#details"), /links taken.*jump_pad/);
    assert.ok(await user.canSee("#details .fact"));
    await user.pressButton("Clear");
    assert.ok(!(await user.page.$("input[name=route]")));
  });
}

test("an unsteady finger still taps, a drag orbits, and a pinch zooms", async () => {
  const user = await visit("toy.html", SCREENS.phone);
  const { touchscreen } = user.page;
  /** Puts fingers down, moves each sideways, and lifts them. @param {number[][]} fingers */
  const gesture = async (...fingers) => {
    const touches = [];
    for (const [x, y] of fingers) touches.push(await touchscreen.touchStart(x, y));
    for (const [k, [x, y, dx]] of fingers.entries()) await touches[k].move(x + dx, y);
    for (const touch of touches) await touch.end();
    return cameraOf(user);
  };
  const [first, { x, y }] = [await cameraOf(user), await user.look(GROUND)];
  assert.deepEqual(await gesture([x, y, 8]), first);
  const card = await user.text("#details");
  assert.match(card, /Polygon/);
  assert.ok((await gesture([150, 200, 60])).yaw < first.yaw - 0.2);
  assert.ok((await gesture([170, 200, -60], [220, 200, 60])).distance < first.distance / 2);
  assert.equal(await user.text("#details"), card);
});

/** Presses Tab until an element has the focus. @param {Visitor} user @param {string} selector */
async function tabTo({ page }, selector) {
  for (let presses = 0; presses < 200; presses++) {
    await page.keyboard.press("Tab");
    if (await page.$(`${selector}:focus`)) return;
  }
  assert.fail(`Tab never reaches ${selector}`);
}

/** Pans until the cross is on a position. @param {Visitor} user @param {Vector} position */
async function steerTo(user, position) {
  const middle = await user.page.$eval("#cross", (cross) => {
    const { x, y, width, height } = cross.getBoundingClientRect();
    return { x: x + width / 2, y: y + height / 2 };
  });
  /** @type {["x" | "y", KeyInput, KeyInput][]} */
  const axes = [
    ["x", "ArrowLeft", "ArrowRight"],
    ["y", "ArrowUp", "ArrowDown"],
  ];
  for (const [axis, less, more] of axes) {
    const gapPx = async () => (await user.look(position))[axis] - middle[axis];
    const sign = Math.sign(await gapPx());
    for (let presses = 0; presses < 60 && sign * (await gapPx()) > 8; presses++)
      await user.page.keyboard.press(sign < 0 ? less : more);
  }
}

test("the keys alone orbit, and make a route", async () => {
  const user = await visit("toy.html");
  const { keyboard } = user.page;
  const outline = () => user.page.$eval("canvas", (it) => getComputedStyle(it).outlineStyle);
  assert.equal(await outline(), "none");
  await tabTo(user, "canvas");
  assert.equal(await outline(), "solid");
  assert.ok(await user.page.$eval("#keys", (help) => help.checkVisibility()));

  const before = await cameraOf(user);
  await keyboard.down("Shift");
  await keyboard.press("ArrowLeft");
  for (let k = 0; k < 12; k++) await keyboard.press("ArrowUp");
  await keyboard.up("Shift");
  const after = await cameraOf(user);
  assert.ok(after.yaw < before.yaw && after.pitch > 1.5, JSON.stringify(after));

  for (const end of [GROUND, ROOF]) {
    await steerTo(user, end);
    await keyboard.press("Enter");
  }
  assert.deepEqual(await endHeights(user), [0, 30]);
  await tabTo(user, "#clear");
  await keyboard.press("Enter");
  assert.ok(await user.page.$("canvas:focus"));
  assert.ok(!(await user.page.$("input[name=route]")));
});

test("a typed position indoors can be chosen with Enter", async () => {
  const user = await visit("toy.html");
  await tabTo(user, "[name='go to']");
  await user.page.keyboard.type("1.5,6,-39\n");
  await tabTo(user, "canvas");
  await user.page.keyboard.press("Enter");
  const chosen = (await user.field("probe")).split(",").map(Number);
  assert.ok(Math.hypot(chosen[0] - 1.5, chosen[1] - 6, chosen[2] + 39) < 0.1, `${chosen}`);
});
