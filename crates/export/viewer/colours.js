// The colours that only the viewer uses. Those of link kinds and areas come with the data.

/** @import { Colour } from "viewer/data.js" */

/** @satisfies {Record<string, Colour>} */
export const COLOURS = {
  level: [142, 147, 156],
  removed: [205, 62, 72],
  removedLink: [255, 130, 130],
  selected: [255, 255, 255],
  spotlight: [255, 0, 255],
  probe: [110, 255, 160],
  walk: [52, 150, 104],
  roundTrip: [60, 122, 190],
  oneWay: [196, 140, 50],
  unreachable: [92, 70, 84],
  arrived: [110, 255, 160],
  failed: [255, 80, 80],
};

/**
 * Muted hues from ochre to violet, since red is for what was removed. Steps of the golden ratio
 * keep the first few far apart.
 * @type {(rank: number) => Colour}
 */
export function islandColour(rank) {
  const hue = 0.6 + 4.3 * ((0.68 + rank * 0.618) % 1);
  const grey = [108, 128, 118][rank % 3];
  const channel = (/** @type {number} */ third) =>
    grey + 50 * Math.cos(hue - (third * 2 * Math.PI) / 3);
  return [channel(0), channel(1), channel(2)];
}
