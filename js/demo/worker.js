// Bakes off the page's thread. A worker has no import map, so this names the module by its path.

import { bake, init } from "../dist/bake.js";

self.onmessage = async ({ data: { meshes, settings } }) => {
  try {
    await init();
    self.postMessage(bake(meshes, settings));
  } catch (error) {
    reportError(error);
  }
};
