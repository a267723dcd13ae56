// The two searches that routes need: A* over any states, and the least of a convex function.

/**
 * Expands the state with the lowest estimate, until that is an arrival.
 * @template {{ estimate: number, hasArrived?: boolean, before?: State }} State
 * @param {State} first @param {(state: State) => Iterable<State>} expand
 * @returns {?State[]} the trail from the first state to the arrival
 */
export function cheapestTrail(first, expand) {
  /** @type {Heap<State>} */
  const open = new Heap();
  /** @type {State | undefined} */
  let state = first;
  for (; state && !state.hasArrived; state = open.pop())
    for (const next of expand(state)) if (next.estimate < Infinity) open.push(next);
  const trail = [];
  for (; state; state = state.before) trail.push(state);
  return trail.length > 0 ? trail.reverse() : null;
}

/** Each step keeps two thirds of the range, so this many leave a millionth. */
const NARROWING_STEPS = 34;

/**
 * By ternary search.
 * @type {(low: number, high: number, cost: (at: number) => number) => number}
 */
export function leastOfConvex(low, high, cost) {
  for (let step = 0; step < NARROWING_STEPS && low < high; step++) {
    const third = (high - low) / 3;
    if (cost(low + third) < cost(high - third)) high -= third;
    else low += third;
  }
  return (low + high) / 2;
}

/** States, lowest estimate first. @template {{ estimate: number }} State */
class Heap {
  /** @type {State[]} */
  #states = [];

  /** @param {State} state */
  push(state) {
    const states = this.#states;
    let slot = states.length;
    for (; slot > 0 && states[(slot - 1) >> 1].estimate > state.estimate; slot = (slot - 1) >> 1) {
      states[slot] = states[(slot - 1) >> 1];
    }
    states[slot] = state;
  }

  /** @returns {State | undefined} */
  pop() {
    const states = this.#states;
    const [cheapest, last] = [states[0], states.pop()];
    if (!last || states.length === 0) return last;
    let slot = 0;
    for (let child = 1; child < states.length; child = 2 * slot + 1) {
      if (child + 1 < states.length && states[child + 1].estimate < states[child].estimate) child++;
      if (states[child].estimate >= last.estimate) break;
      states[slot] = states[child];
      slot = child;
    }
    states[slot] = last;
    return cheapest;
  }
}
