// The level on the graphics card, with the faces that are cut away kept apart from the rest.

import { COLOURS } from "viewer/colours.js";
import { enclosure, subset } from "viewer/enclosure.js";
import { Soup } from "viewer/soup.js";

/** @import { Ray } from "viewer/camera.js" */
/** @import { LevelData } from "viewer/data.js" */
/** @import { Choice } from "viewer/enclosure.js" */
/** @import { Layer } from "viewer/layer.js" */
/** @import { Renderer } from "viewer/renderer.js" */
/** @import { Frame } from "viewer/viewer.js" */

export class Scenery {
  /** @param {Renderer} renderer @param {LevelData} level @param {?Layer} layer what to uncover, if anything */
  constructor(renderer, level, layer) {
    const { isCut, isFramed } = layer
      ? enclosure(level, layer)
      : { isCut: () => false, isFramed: () => true };
    this.renderer = renderer;
    this.level = level;
    this.cut = this.#upload(isCut);
    this.rest = this.#upload((triangle) => !isCut(triangle));
    /** The vertices that an opening view must hold. */
    this.sights = subset(level, isFramed).positions;
  }

  dispose() {
    for (const { batch } of [this.rest, this.cut]) batch.dispose();
  }

  /** @param {Frame} frame @param {boolean} hidesBacks */
  draw({ camera, smallestPx, shown }, hidesBacks) {
    const style = { colour: COLOURS.level, backShade: this.level.twoSided ? 1 : 0.45, hidesBacks };
    for (const { soup, batch } of this.#parts(shown.sky))
      this.renderer.draw(batch, { ...style, runs: soup.visibleRuns(camera, smallestPx) });
  }

  /**
   * The first of the level's triangles that a ray meets below a height.
   * @param {Ray} ray @param {number} ceiling @param {boolean} hidesBacks @param {boolean} withSky
   */
  cast(ray, ceiling, hidesBacks, withSky) {
    const hits = this.#parts(withSky).flatMap(({ soup, numbers }) => {
      const hit = soup.cast(ray, ceiling, hidesBacks);
      return hit ? [{ distance: hit.distance, triangle: numbers[hit.triangle] }] : [];
    });
    return hits.sort((a, b) => a.distance - b.distance).at(0);
  }

  /** @param {boolean} withSky */
  #parts(withSky) {
    return withSky ? [this.rest, this.cut] : [this.rest];
  }

  /** @param {Choice} choice */
  #upload(choice) {
    const { numbers, positions, triangles } = subset(this.level, choice);
    const soup = new Soup(positions, triangles);
    const indices = soup.sortedTriangles();
    return {
      numbers,
      soup,
      batch: this.renderer.upload({ program: "surface", positions, indices }),
    };
  }
}
