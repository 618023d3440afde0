/** The one place where a run looks at the clock. Each look becomes an amount of work, which the run records. */

import type { WorkLeft } from "../../methods/objective/objective.ts";
import { TUNING } from "../../methods/tuning.ts";
import { stepsOf } from "../../methods/work.ts";
import type { Resized } from "../kind.ts";
import { keep, recall } from "./answers.ts";
import type { Clock, Context } from "./stage.ts";

/**
 * What is left of a task's work, in particle-steps. With no time, that is the `planned` passes less what it has
 * `spent`. With one, it is what would fit before the task's end, at the pace that the task has had so far.
 */
export function workLeft(
  context: Context,
  name: string,
  planned: number,
  spent: () => number,
): WorkLeft {
  const { analysis, clock } = context;
  const { limit }: Resized = analysis.settings;
  const steps = stepsOf(analysis);
  const counted = (): number => planned * steps - spent();
  if (!limit) return counted;
  let [looks, first] = [0, undefined as { seconds: number; spent: number } | undefined];
  const timed = ({ seconds, end }: Clock): number => {
    first ??= { seconds: seconds(), spent: spent() };
    // Until it has a pace of its own, the brief trial's stands in. Earlier tasks may have had all that was planned.
    const trial = TUNING.time.trialWeight * Math.max(planned, TUNING.time.trialWeight * limit.work);
    const pace =
      (seconds() - first.seconds + (trial * limit.seconds) / limit.work) /
      (spent() - first.spent + trial * steps);
    return (end * limit.seconds - seconds()) / pace || 0;
  };
  return () => {
    const key = `${name} ${looks++}`;
    const known = recall(context, "clock", key) as number | undefined;
    const left = known ?? (clock ? timed(clock) : counted());
    if (known === undefined) keep(context, "clock", key, left);
    return left;
  };
}

/** If earlier stages have left time over, all of this one's parts share it, and not the first alone. */
export function begunNow(context: Context): Context {
  const { analysis, clock } = context;
  const { limit }: Resized = analysis.settings;
  if (!limit || !clock) return context;
  const start = Math.min(clock.start, clock.seconds() / limit.seconds);
  return { ...context, clock: { ...clock, start } };
}

/** The passes that would fit before the task's end, at the pace of the `done` that the run has had. */
export function passesInTime({ analysis, clock }: Context, done: number): number {
  const { limit }: Resized = analysis.settings;
  if (!limit || !clock) return Infinity;
  return done * ((clock.end * limit.seconds) / clock.seconds() - 1);
}
