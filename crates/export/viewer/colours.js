// The colours that only the viewer uses. Those of link kinds and areas come with the data.

/** @import { Colour } from "viewer/data.js" */

/** @satisfies {Record<string, Colour>} */
export const COLOURS = {
  level: [142, 147, 156],
  removed: [205, 62, 72],
  removedLink: [255, 130, 130],
  selected: [255, 255, 255],
  probe: [110, 255, 160],
  walk: [52, 150, 104],
  roundTrip: [60, 122, 190],
  oneWay: [196, 140, 50],
  unreachable: [92, 70, 84],
  arrived: [110, 255, 160],
  failed: [255, 80, 80],
};

/**
 * Muted hues a golden angle apart, so that islands with near numbers differ most.
 * @type {(island: number) => Colour}
 */
export function islandColour(island) {
  const hue = 3.5 + island * 2.39996;
  const channel = (/** @type {number} */ third) =>
    116 + 54 * Math.cos(hue - (third * 2 * Math.PI) / 3);
  return [channel(0), channel(1), channel(2)];
}
