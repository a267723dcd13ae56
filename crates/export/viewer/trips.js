// The panel's controls of a replay, and its list of the trips that failed.

import { button, fact, prose, row, section, slider, value } from "viewer/dom.js";
import { distance, pointAt, pointsOf } from "viewer/vector.js";

/** @import { Trip } from "viewer/data.js" */
/** @import { Replay } from "viewer/replay.js" */
/** @import { Viewer } from "viewer/viewer.js" */

/** @param {Viewer} viewer @param {Replay} replay @param {HTMLElement} tracks the switch for them */
export function trips(viewer, replay, tracks) {
  const clock = value("");
  const seek = (/** @type {number} */ seconds) => {
    replay.seconds = Math.min(seconds, replay.duration);
    time.valueAsNumber = replay.seconds;
    clock.textContent = `${replay.seconds.toFixed(1)} s`;
    viewer.moved();
  };
  const time = slider("time", [0, replay.duration], replay.seconds, seek);
  const failures = replay.trips.flatMap((trip) => {
    if (trip.failure === null) return [];
    const show = () => {
      const { position, seconds } = mishap(trip);
      viewer.goTo({ position, track: trip.points });
      seek(seconds);
    };
    return [row(button("Go", show), prose(trip.failure))];
  });
  const count = replay.trips.length;
  return section("Trips", [
    fact("arrived", `${count - failures.length} of ${count}`),
    time,
    row(playButton(replay, seek), tracks, clock),
    ...failures,
  ]);
}

/**
 * Where a trip went wrong, and the last moment at which it was nearest to there.
 * @param {Trip} trip
 */
function mishap({ points, seconds, failedAt }) {
  const position = failedAt ? pointAt(failedAt, 0) : pointAt(points, seconds.length - 1);
  const gapsM = pointsOf(points).map((point) => distance(point, position));
  const nearest = gapsM.reduce((best, gapM, k) => (gapM <= gapsM[best] ? k : best), 0);
  return { position, seconds: seconds[nearest] };
}

/** @type {(replay: Replay, seek: (seconds: number) => void) => HTMLElement} */
function playButton(replay, seek) {
  let request = 0;
  const stop = () => {
    cancelAnimationFrame(request);
    [request, play.textContent] = [0, "Play"];
  };
  const advance = (/** @type {number} */ before) => {
    request = requestAnimationFrame((now) => {
      seek(replay.seconds + Math.max(now - before, 0) / 1000);
      if (play.isConnected && replay.seconds < replay.duration) advance(now);
      else stop();
    });
  };
  const play = button("Play", () => {
    if (request) return stop();
    if (replay.seconds >= replay.duration) seek(0);
    play.textContent = "Pause";
    advance(performance.now());
  });
  return play;
}
