/** How long the engine's threads would take over a job, by the rules of `native/engine/src/workers.rs`. */

import { TILE } from "../../src-main/engine/addon.ts";

/** Resampling is done by one thread. In the order of a state, it takes about this long for each particle. */
const RESAMPLING_SECONDS = 5e-9;

/** One filter, or one start's iterations. */
export interface Task {
  particles: number;
  /** That each particle goes through. */
  steps: number;
  observations: number;
}

/** The tasks took `seconds` of one core between them. Threads take tasks in order, and then share tiles. */
export function secondsOn(cores: number, tasks: Task[], seconds: number): number {
  const pace = seconds / tasks.reduce((total, task) => total + task.particles * task.steps, 0);
  const waiting = tasks.toReversed().map(({ particles, steps, observations }) => ({
    left: pace * particles * steps,
    tiles: Math.ceil(particles / TILE),
    serial: Math.min((RESAMPLING_SECONDS * observations) / (pace * steps), 1),
  }));
  let [running, clock] = [waiting.slice(0, 0), 0];
  while (waiting.length + running.length > 0) {
    running.push(...waiting.splice(Math.max(waiting.length - (cores - running.length), 0)));
    const threads = Math.floor(cores / running.length);
    const slowness = running.map(
      ({ tiles, serial }) => serial + ((1 - serial) * Math.ceil(tiles / threads)) / tiles,
    );
    const next = Math.min(...running.map(({ left }, place) => left * slowness[place]));
    running.forEach((task, place) => (task.left -= next / slowness[place]));
    running = running.filter(({ left }) => left > 1e-12);
    clock += next;
  }
  return clock;
}
