// Takes the README's picture of the toy map.

import { join } from "node:path";
import { launch, open } from "./browser.js";
import { navbake, ROOT, TOY_LEVEL, TOY_SETTINGS } from "./tools.js";

navbake("bake", "-c", TOY_SETTINGS, "-o", "toy_map.nav");
navbake("view", "toy_map.nav", TOY_LEVEL);

const browser = await launch();
const { page, viewer } = await open(browser, "toy_map.html");
await page.setViewport({ width: 1280, height: 680 });
await viewer.evaluate(async (viewer) => {
  const { fromLevel } = await import("viewer/data.js");
  const target = fromLevel(viewer.data, [-2, 12, 22]);
  Object.assign(viewer.camera, { target, distance: 105, yaw: -0.75, pitch: 0.55 });
  viewer.redraw();
  await new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
});
await page.screenshot({ path: /** @type {`${string}.png`} */ (join(ROOT, "docs/toy_map.png")) });
await browser.close();
