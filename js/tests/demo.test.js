import assert from "node:assert/strict";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { test } from "node:test";
import puppeteer from "puppeteer-core";
import { checkout } from "./tools.js";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };

/** Serves the demo from the checkout, and the package as it was installed here. */
async function respond(request, response) {
  const { pathname } = new URL(request.url, "http://localhost");
  const folder =
    { demo: join(checkout, "js"), node_modules: "." }[pathname.split("/")[1]] ??
    "node_modules/navbake";
  const bytes = await readFile(join(folder, pathname)).catch(() => undefined);
  response
    .writeHead(bytes ? 200 : 404, { "content-type": TYPES[extname(pathname)] ?? "text/plain" })
    .end(bytes);
}

test("the demo bakes in a worker, and its characters jump to a goal and to a click", async (context) => {
  const server = createServer(respond).listen(0, "127.0.0.1");
  context.after(() => server.close());
  await once(server, "listening");
  const asRoot = process.getuid?.() === 0 ? ["--no-sandbox"] : [];
  const browser = await puppeteer.launch({
    executablePath: process.env.CHROMIUM,
    args: [...asRoot, "--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
    pipe: true,
    timeout: 180_000,
    defaultViewport: { width: 960, height: 600 },
  });
  context.after(() => browser.close());
  const [page, problems] = [await browser.newPage(), []];
  page.on("pageerror", (error) => problems.push(`${error}`));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  await page.goto(`http://127.0.0.1:${server.address().port}/demo/index.html`, {
    timeout: 180_000,
  });

  const linksOnceThere = async (count) => {
    const says = (words) => document.getElementById("status").textContent.includes(words);
    await page.waitForFunction(says, { timeout: 240_000, polling: 100 }, ` ${count} of 12 there`);
    return Number((await page.$eval("#status", (it) => it.textContent)).match(/(\d+) links/)[1]);
  };
  const outward = await linksOnceThere(12);
  assert.ok(outward >= 24, `${outward} links`);
  // The platform that they started on is at the left, half-way down.
  await page.mouse.click(170, 335);
  await linksOnceThere(0);
  assert.ok((await linksOnceThere(12)) >= outward + 24);
  if (process.env.PICTURE) await page.screenshot({ path: process.env.PICTURE });
  assert.deepEqual(problems, []);
});
