import { fail, type Problem } from "../../common/problem.ts";
import { inFile } from "../../common/wording.ts";
import type { Checkpoint, Reports, Timed } from "../../engine/addon.ts";
import { countCarried } from "../../engine/compile/plan-for.ts";
import { type Execution, runJob, threadsOf } from "../../engine/execution.ts";
import { BYTES_PER_NUMBER, filterBytes, requireMemory } from "../../engine/memory.ts";
import type { Prepared } from "../../engine/prepare.ts";
import { checkpointOf, passReports } from "../../engine/reports.ts";
import { type Analysis, isEstimated, type Settings } from "../../input/analysis/analysis.ts";
import { isSpread, pooledAmong } from "../../input/analysis/pools.ts";
import type { SearchSettings } from "../../input/analysis/schema.ts";
import { bindSwarm } from "../parameters/bind.ts";
import type { Hold } from "../parameters/hold.ts";
import { type Layout, layoutOf, pointLength } from "../parameters/layout.ts";
import { withPriorsInModel } from "../parameters/priors.ts";
import { boundsOf, toEstimationPoint } from "../parameters/scales.ts";

export interface SearchOptions {
  /** By default, the last of the settings'. */
  lastIteration?: number;
  /** A number that stays where each start has it. */
  hold?: Hold["request"];
  /** The seconds between a start's checkpoints. With it, there is also one when it ends or is stopped. */
  saveEvery?: number;
  /** `explain` puts their faults in the user's terms. */
  onReports?: (reports: Reports, explain: Prepared["explain"]) => void;
}

/** A swarm of copies of a point on the natural scale. */
export function startAt(
  layout: Layout,
  start: number,
  point: Float64Array,
  iteration = 1,
): Checkpoint {
  return checkpointOf(start, iteration, toEstimationPoint(layout, point));
}

/** What the walks have shrunk to by the end. For the hyperbolic schedule, this is the limit for long series. */
export function finalCooling({ schedule, cooling, iterations }: SearchSettings): number {
  if (schedule === "geometric") return cooling ** (iterations / 50);
  return (50 * cooling) / (50 * cooling + iterations * (1 - cooling));
}

/** For a search that begins at this one's estimate: walks as small as its own had become. */
export function cooledWalks({ parameters, search }: Settings): Settings["parameters"] {
  const cooling = finalCooling(search);
  return parameters.map((one) => (isEstimated(one) ? { ...one, walk: one.walk * cooling } : one));
}

/** Refuses a search that cannot run. */
export function checkSearch(analysis: Analysis, execution: Execution): void {
  if (layoutOf(analysis).columns.length === 0) {
    fail(
      "nothing-estimated",
      "No parameter is to be estimated.",
      {},
      inFile("Make some shared or specific.", '`role = "shared"`, under `[parameters]`'),
    );
  }
  const pooled = pooledAmong(analysis.settings.parameters).at(0);
  if (pooled && analysis.settings.search.algorithm === "paper") {
    const message = `The paper's algorithm cannot fit \`${pooled.name}\`, which is pooled.`;
    fail("bad-setting", message, {}, "Use the refined algorithm, or make it specific.");
  }
  const columns = countCarried(analysis) + layoutOf(analysis).columns.length;
  const largest = Math.max(
    swarmBytes(analysis),
    filterBytes(columns, analysis.settings.search.particles) / 2,
  );
  requireMemory(searchBytes(analysis, execution), "particles or threads", largest);
}

export function swarmBytes(analysis: Analysis): number {
  return analysis.settings.search.particles * BYTES_PER_NUMBER * pointLength(layoutOf(analysis));
}

export function searchBytes(analysis: Analysis, execution: Execution): number {
  const layout = layoutOf(analysis);
  const { particles, starts, method } = analysis.settings.search;
  const carried = countCarried(analysis) + layout.columns.length;
  const ancestries = method === "pif" ? layout.units.length / 2 : 0;
  const perStart =
    swarmBytes(analysis) +
    particles * BYTES_PER_NUMBER * ancestries +
    filterBytes(carried, particles);
  return Math.min(starts, threadsOf(execution)) * perStart;
}

/** Runs MPIF or PIF from each start. One that fails gives its reason, and leaves the others to finish. */
export async function search(
  analysis: Analysis,
  starts: Checkpoint[],
  options: SearchOptions,
  execution: Execution,
): Promise<Timed<(Problem | undefined)[]>> {
  checkSearch(analysis, execution);
  const {
    seed,
    search: { method, particles, iterations, cooling, schedule },
  } = analysis.settings;
  const layout = layoutOf(analysis);
  const { json, explain } = bindSwarm(withPriorsInModel(analysis), layout);
  const request = JSON.stringify({
    seed,
    method,
    particles,
    lastIteration: options.lastIteration ?? iterations,
    cooling: { schedule, fraction: cooling },
    walks: layout.columns.map((one) => ({
      sd: isSpread(one) ? 0 : one.walk,
      isInitial: one.isInitial,
      bounds: boundsOf(one.domain),
    })),
    hold: options.hold,
    starts: starts.map(({ start, iteration }) => ({ id: start, iteration })),
    saveEvery: options.saveEvery,
  });
  const { result, seconds } = await runJob(
    execution,
    (job) => {
      for (const [place, { length, parts }] of starts.entries()) {
        for (const part of parts) job.supply(place, length, part);
      }
      return job.search(json, request);
    },
    (job) => passReports(job, (reports) => options.onReports?.(reports, explain)),
  );
  return {
    result: result.map((outcome) => ("fault" in outcome ? explain(outcome.fault) : undefined)),
    seconds,
  };
}
