// Headless Chromium, with no network.

import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";
import { scratch } from "./tools.js";

/** @import { Browser } from "puppeteer-core" */

export function launch() {
  return puppeteer.launch({
    executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
    // CI runs as root, with no graphics card.
    args: ["--no-sandbox", "--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
    pipe: true,
    timeout: 180_000,
    defaultViewport: { width: 1280, height: 800 },
  });
}

/**
 * Opens a page, and collects its errors and whatever else it tries to load.
 * @param {Browser} browser @param {string} file
 */
export async function open(browser, file) {
  const page = await browser.newPage();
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
