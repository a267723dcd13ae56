// Trips: their tracks, and where each character is at one moment.

import { COLOURS } from "viewer/colours.js";
import { Ribbons } from "viewer/ribbons.js";
import { LIFT_M, PULL_M } from "viewer/shapes.js";
import { mix, pointAt, pointsOf } from "viewer/vector.js";

/** @import { Trip } from "viewer/data.js" */
/** @import { Renderer } from "viewer/renderer.js" */
/** @import { Vector } from "viewer/vector.js" */

const colourOf = (/** @type {Trip} */ trip) =>
  trip.failure === null ? COLOURS.arrived : COLOURS.failed;

export class Replay {
  /** The moment that is shown. */
  seconds = 0;

  /** @param {Renderer} renderer @param {Trip[]} trips @param {number} heightM of a character */
  constructor(renderer, trips, heightM) {
    this.renderer = renderer;
    this.trips = trips;
    this.heightM = heightM;
    this.duration = trips.reduce((longest, trip) => Math.max(longest, trip.seconds.at(-1) ?? 0), 0);
    const ribbons = new Ribbons();
    for (const trip of trips) ribbons.line(pointsOf(trip.points), colourOf(trip), 0.6);
    this.tracks = renderer.upload(ribbons.geometry);
  }

  /** @param {boolean} withTracks */
  draw(withTracks) {
    const style = { lift: LIFT_M, pull: PULL_M + 0.2 };
    if (withTracks) this.renderer.draw(this.tracks, { ...style, opacity: 0.6 });
    const ribbons = new Ribbons();
    for (const trip of this.trips)
      ribbons.pin(positionAt(trip, this.seconds), this.heightM, colourOf(trip));
    const characters = this.renderer.upload(ribbons.geometry);
    this.renderer.draw(characters, style);
    characters.dispose();
  }
}

/** A character waits at its first position, and stays at its last. @type {(trip: Trip, moment: number) => Vector} */
export function positionAt({ seconds, points }, moment) {
  const next = seconds.findIndex((time) => time > moment);
  if (next <= 0) return pointAt(points, next === 0 ? 0 : seconds.length - 1);
  const share = (moment - seconds[next - 1]) / (seconds[next] - seconds[next - 1]);
  return mix(pointAt(points, next - 1), pointAt(points, next), share);
}
