/** The Rust addon. `native/addon/src/lib.rs` implements this interface. */

import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { fail, messageOf } from "../common/problem.ts";

/** Sources and their compiled copies lie equally deep, so this finds the addon from both. */
const ADDON = fileURLToPath(new URL("../../dist/native/panelfit.node", import.meta.url));

/** The engine works on particles this many at a time. */
export const TILE = 256;

export interface Fault {
  unit: string;
  time: number;
  cause:
    | { kind: "failed_check"; site: number; value: number; witnesses: number[] }
    | { kind: "endless_loop"; site: number; rounds: number; witnesses: number[] }
    | { kind: "impossible_observation"; observation: number; predicted: [number, number][] };
}

/** The particles that faults in the model have cost. */
export interface Losses {
  particles: number;
  first: Fault;
}

export type Outcome<Value> = { value: Value } | { fault: Fault };

export interface Timed<Result> {
  result: Result;
  seconds: number;
}

export interface Replicates {
  /** Unit by unit, each replicate's log-likelihood. */
  logliks: Float64Array;
  /** For each unit, whether it looked ahead. */
  guided: boolean[];
  /** For each unit that has one, why its first replicate of zero likelihood had none. */
  impossible: Fault[];
  losses: Losses | null;
}

/** The plain filter of a unit beside the guided one. Work is counted in plain particles. */
export interface Appraisal {
  /** The variance of the log-likelihood, times the particles. */
  plain: number;
  guided: number;
  /** The work of one guided particle, and that of learning the guide. */
  cost: number;
  learning: number;
}

/** What one iteration of one start came to. */
export interface Trace {
  start: number;
  iteration: number;
  /** Of the perturbed model: a diagnostic, and no basis for ranking. */
  unitLogliks: Float64Array;
  /** The swarm's means on the natural scale: the shared parameters, then each unit's own. */
  means: Float64Array;
  /** Its means on the estimation scale, averaged over the pass's observations. */
  averages: Float64Array;
}

/** From this, a start carries on as if it had never stopped. */
export interface Checkpoint {
  start: number;
  /** The one to begin or carry on with. */
  iteration: number;
  /**
   * On the estimation scale: a point, or for each of its numbers a column of all the particles. In the
   * midst of an iteration, what that has gathered so far comes after the columns. The numbers come
   * in parts, so that a swarm is never copied whole. They can be read once, and each part only until the next.
   */
  parts: Iterable<Float64Array>;
  /** Of all the parts together. */
  length: number;
}

/** A checkpoint never comes before the traces that led to it, and must be read at once or not at all. */
export interface Reports {
  traces: Trace[];
  /** Each is of a pass, or of the part of one between two checkpoints. */
  losses: { start: number; iteration: number; losses: Losses }[];
  checkpoints: Checkpoint[];
}

/** Models and requests are JSON text. A promise gives null if the job was stopped. */
export interface Job {
  progress(): number;
  stop(): void;
  abandon(): void;
  takeReports(): Omit<Reports, "checkpoints"> & { checkpoints: Omit<Checkpoint, "parts">[] };
  readPart(start: number, into: Float64Array): number;
  dropParts(): void;
  supply(place: number, length: number, part: Float64Array): void;
  simulate(model: string, request: string): Promise<Timed<Outcome<Float64Array[]>> | null>;
  likelihood(model: string, request: string): Promise<Timed<Outcome<Replicates>[]> | null>;
  /**
   * Filter after filter, a conditional log-likelihood for each of its unit's times. It is -Infinity
   * where no particle explains an observation, and from where a fault has left none. A filter that
   * has a guide then gives its level at each time.
   */
  conditionals(model: string, request: string): Promise<Timed<Float64Array> | null>;
  /**
   * The same for a model that draws nothing, compiled for a search. The request is
   * `{ tasks: [{ unit, points }] }`, and a point has each swarm column's value on the estimation
   * scale. The result goes task after task and point after point. A fault costs only its own point.
   */
  exact(model: string, request: string): Promise<Timed<Float64Array> | null>;
  /** Null where no guide can be learned, or where that would be too much of the work. */
  appraise(model: string, request: string): Promise<Timed<(Appraisal | null)[]> | null>;
  diagnose(model: string, request: string): Promise<Timed<Outcome<Float64Array>[]> | null>;
  smooth(model: string, request: string): Promise<Timed<Outcome<Float64Array>[]> | null>;
  project(model: string, request: string): Promise<Timed<Outcome<Float64Array[]>> | null>;
  search(model: string, request: string): Promise<Timed<Outcome<undefined>[]> | null>;
}

interface Addon {
  NUMBERS_PER_PART: number;
  instructionSets(): string[];
  Job: new (threads: number, instructionSet: string) => Job;
}

export function loadAddon(): Addon {
  if (!existsSync(ADDON)) {
    fail("not-built", "Panelfit's engine has not been built.", {}, "Run `npm run build`.");
  }
  try {
    return createRequire(import.meta.url)(ADDON) as Addon;
  } catch (thrown) {
    const message = `Panelfit's engine cannot be loaded on this system: ${messageOf(thrown)}`;
    return fail("not-built", message, {}, "Install a package made for it, or build from source.");
  }
}
