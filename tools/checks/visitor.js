// A person at the viewer, who acts only with the mouse, a finger or the keys.

import assert from "node:assert/strict";
import { after, afterEach } from "node:test";
import { launch, lookAt, open, SCREENS } from "./browser.js";

/** @import { Viewport } from "puppeteer-core" */
/** @import { Vector } from "viewer/vector.js" */

const browser = await launch();
after(() => browser.close());

/** @type {Visitor[]} */
const visitors = [];
afterEach(async () => {
  const done = visitors.splice(0);
  for (const { page } of done) await page.close();
  for (const { problems } of done) assert.deepEqual(problems, []);
});

/** Opens a page until the test ends. @param {string} file @param {Viewport} screen */
export async function visit(file, screen = SCREENS.desktop) {
  const visitor = new Visitor(await open(browser, file, screen));
  visitors.push(visitor);
  return visitor;
}

export class Visitor {
  /** @param {Awaited<ReturnType<typeof open>>} opened */
  constructor({ page, viewer, problems }) {
    this.page = page;
    this.viewer = viewer;
    this.problems = problems;
    this.hasTouch = page.viewport()?.hasTouch;
  }

  /** @param {Vector} position */
  look(position) {
    return lookAt(this.viewer, position);
  }

  /** The strongest channel at a position. @param {Vector} position */
  async hue(position) {
    const { colour } = await this.look(position);
    const [most, least] = [Math.max(...colour), Math.min(...colour)];
    if (most < 40) return "nothing";
    if (colour[0] > 200 && colour[1] < 90 && colour[2] > 200) return "magenta";
    return most - least < 30 ? "grey" : ["red", "green", "blue"][colour.indexOf(most)];
  }

  /** Clicks or taps positions of the level, which nothing may cover. @param {Vector[]} positions */
  async choose(...positions) {
    for (const position of positions) {
      const { x, y } = await this.look(position);
      const top = await this.page.evaluate(
        (x, y) => document.elementFromPoint(x, y)?.tagName,
        x,
        y,
      );
      assert.equal(top, "CANVAS", `${position}`);
      await (this.hasTouch ? this.page.touchscreen.tap(x, y) : this.page.mouse.click(x, y));
    }
  }

  /** Clicks or taps a control, after scrolling to it. @param {string} selector */
  async press(selector) {
    await this.page.$eval(selector, (control) => control.scrollIntoView({ block: "nearest" }));
    await (this.hasTouch ? this.page.tap(selector) : this.page.click(selector));
  }

  /** @param {string} label */
  pressButton(label) {
    return this.press(`button::-p-text(${label})`);
  }

  /** @param {string} name */
  flip(name) {
    return this.press(`input[name="${name}"]`);
  }

  /** @param {string} selector */
  text(selector) {
    return this.page.$eval(selector, (element) => element.textContent ?? "");
  }

  /** @param {string} name */
  field(name) {
    return this.page.$eval(`input[name="${name}"]`, (input) => input.value);
  }

  /**
   * Whether all of an element is in the window, with nothing over it and no scrolling.
   * @param {string} selector
   */
  canSee(selector) {
    return this.page.$eval(selector, (element) => {
      const { left, right, top, bottom } = element.getBoundingClientRect();
      const isOnTop = (/** @type {number} */ y) =>
        element.contains(document.elementFromPoint((left + right) / 2, y));
      return left >= 0 && right <= innerWidth && isOnTop(top + 1) && isOnTop(bottom - 1);
    });
  }
}
