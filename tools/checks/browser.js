// Headless Chromium, with no network.

import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";
import { scratch } from "./tools.js";

/** @import { Browser, Viewport } from "puppeteer-core" */
/** @import { Vector } from "viewer/vector.js" */

/** @satisfies {Record<string, Viewport>} */
export const SCREENS = {
  desktop: { width: 1280, height: 800 },
  phone: { width: 390, height: 720, isMobile: true, hasTouch: true },
};

export function launch() {
  return puppeteer.launch({
    executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
    // CI runs as root, with no graphics card.
    args: ["--no-sandbox", "--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
    pipe: true,
    timeout: 180_000,
    defaultViewport: SCREENS.desktop,
  });
}

/**
 * Opens a page, and collects its errors and whatever else it tries to load.
 * @param {Browser} browser @param {string} file @param {Viewport} screen
 */
export async function open(browser, file, screen = SCREENS.desktop) {
  const page = await browser.newPage();
  await page.setViewport(screen);
  const address = pathToFileURL(resolve(scratch, file)).href;
  /** @type {string[]} */
  const problems = [];
  page.on("pageerror", (error) => problems.push(`${error}`));
  page.on("console", (message) => {
    if (message.type() === "error" || /INVALID_/.test(message.text()))
      problems.push(message.text());
  });
  page.on("request", (request) => {
    if (request.url() !== address && !request.url().startsWith("data:"))
      problems.push(request.url());
  });
  await page.setOfflineMode(true);
  await page.goto(address, { timeout: 180_000 });
  const viewer = await page.evaluateHandle(async () => (await import("viewer/main.js")).viewer);
  return { page, viewer, problems };
}

/**
 * Where a position of the level is in the window, and the colour there.
 * @param {Awaited<ReturnType<typeof open>>["viewer"]} handle @param {Vector} position
 */
export function lookAt(handle, position) {
  return handle.evaluate(async (viewer, position) => {
    const { fromLevel } = await import("viewer/data.js");
    const [x, y] = viewer.camera.projector()(fromLevel(viewer.data, position));
    const { gl } = viewer.renderer;
    const pixel = new Uint8Array(4);
    viewer.draw(0);
    gl.readPixels(x, viewer.camera.height - y, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
    const { left, top } = viewer.canvas.getBoundingClientRect();
    return { x: x + left, y: y + top, colour: [...pixel.slice(0, 3)] };
  }, position);
}
