import { type Execution, withinProgress } from "../../engine/execution.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import type { Project } from "../../project/open.ts";
import { listStarts } from "../../project/results.ts";

/** A stored run, with the means to work on it. */
export interface Context {
  project: Project;
  run: number;
  analysis: Analysis;
  execution: Execution;
  /** The seconds between a start's checkpoints. */
  saveEvery: number;
  /** Absent on a cluster, whose tasks keep to the work that was planned. */
  clock?: Clock;
}

export interface Clock {
  /** That the run has taken. */
  seconds: () => number;
  /** The share of the run's time by which this part of it should be done. */
  end: number;
  /** That at which it was to begin. */
  start: number;
}

/**
 * A step of a run. It needs the stages before it to have ended for every start. It does only what the
 * project does not yet hold, so it can be cut short at any moment and run again.
 */
export interface Stage {
  name: string;
  /** The start that each of its tasks is for. One that concerns them all has the one task, 1. */
  starts: number[];
  /** Where tasks are for places in a ranking instead, the start that a place has fallen to. */
  startOf?: (context: Context, place: number) => number | undefined;
  /** What a task needs of the other starts. */
  reads?: "estimates";
  /** The most that a swarm may have, if that is more than the settings give. */
  particles?: number;
  /** Of one task, in particles taken once through the panel. */
  work: { search: number; evaluation: number };
  run: (context: Context, starts: number[]) => Promise<void>;
}

export function allStarts({ settings }: Pick<Analysis, "settings">): number[] {
  return places(settings.search.starts);
}

export function places(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index + 1);
}

export function survivors({ project, run }: Context, starts: number[]): number[] {
  const failed = new Set(
    listStarts(project, run).flatMap(({ start, failure }) => (failure ? [start] : [])),
  );
  return starts.filter((start) => !failed.has(start));
}

/** The same context, for the part of its work from `from` to `to` done. */
export function partOf(context: Context, from: number, to: number): Context {
  const { clock, execution } = context;
  const at = ({ start, end }: Clock, share: number): number => start + share * (end - start);
  return {
    ...context,
    execution: withinProgress(execution, from, to),
    clock: clock && { ...clock, start: at(clock, from), end: at(clock, to) },
  };
}

/** `items` in batches of `size`, each with its part of the work. What is not among them is taken as done. */
export function* inBatches<Item>(
  context: Context,
  items: Item[],
  size: number,
  total: number,
): Generator<[Context, Item[]]> {
  for (let first = 0; first < items.length; first += size) {
    const batch = items.slice(first, first + size);
    const before = total - items.length + first;
    yield [partOf(context, before / total, (before + batch.length) / total), batch];
  }
}

export function workOfStage({ work, starts }: Stage): number {
  return (work.search + work.evaluation) * starts.length;
}
