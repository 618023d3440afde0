/** The hidden states and derived values, given all the data. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { dateOf } from "../../input/data/time.ts";
import { type Execution, runJob, threadsOf } from "../../engine/execution.ts";
import { BYTES_PER_NUMBER, requireMemory } from "../../engine/memory.ts";
import { bindValues } from "../parameters/bind.ts";
import { filteredNames, withTotals } from "../likelihood/diagnose.ts";
import { looksAhead } from "../likelihood/likelihood.ts";
import { isDeterministic } from "../../input/language/traits.ts";
import { type Problem, ProblemError, warning } from "../../common/problem.ts";
import { countOf, listNames } from "../../common/wording.ts";
import type { Belief } from "./draws.ts";
import type { Spread } from "./summary.ts";

/** With fewer different paths, the ends of a 95% interval rest on one or two. */
const FEW_PATHS = 50;

/** The most times that the engine keeps in waiting. */
const LONGEST_LAG = 100;

export interface StateRow extends Spread {
  unit: string;
  name: string;
  time: number;
  date: string | null;
  /** How many different paths it rests on. */
  paths: number;
  /** How many of the later times bear on it. */
  lag: number;
}

export interface HiddenStates {
  states: StateRow[];
  problems: Problem[];
}

export async function smoothStates(
  analysis: Analysis,
  belief: Belief,
  asked: number,
  probabilities: number[],
  execution: Execution,
): Promise<HiddenStates> {
  const { model, panel, settings } = analysis;
  const [values, names] = [new Map(belief.values), filteredNames(analysis)];
  const particles = isDeterministic(model) ? 1 : asked;
  const longest = panel.units.reduce((most, { times }) => Math.max(most, times.length), 0);
  const running = Math.min(threadsOf(execution), panel.units.length);
  requireMemory(
    running * Math.min(longest, LONGEST_LAG) * (names.length + 1) * particles * BYTES_PER_NUMBER,
    "particles or threads",
  );
  const { json, explain, inputsAt } = bindValues(withTotals(analysis), values);
  const request = JSON.stringify({
    seed: settings.seed,
    particles,
    probabilities,
    looksAhead: looksAhead(analysis),
    inputs: inputsAt(values),
  });
  const { result } = await runJob(execution, (job) => job.smooth(json, request));
  const failures = result.flatMap((outcome) =>
    "fault" in outcome ? [explain(outcome.fault)] : [],
  );
  if (failures.length === result.length) throw new ProblemError(failures.slice(0, 1));

  const width = 2 + names.length * (1 + probabilities.length);
  const finite = (value: number): number | null => (Number.isFinite(value) ? value : null);
  const states = result.flatMap((outcome, u) => {
    const { name: unit, times } = panel.units[u];
    if ("fault" in outcome) return [];
    return names.flatMap((name, index) =>
      times.map((time, n): StateRow => {
        const [paths, lag] = outcome.value.subarray(n * width);
        const own = outcome.value.subarray(n * width + 2 + index * (1 + probabilities.length));
        const quantiles = Object.fromEntries(
          probabilities.map((p, place) => [p, finite(own[0]) === null ? null : own[1 + place]]),
        );
        return {
          unit,
          name,
          time,
          date: dateOf(time, panel.calendar),
          mean: finite(own[0]),
          quantiles,
          paths,
          lag,
        };
      }),
    );
  });
  const thin =
    particles > 1 ? states.filter(({ name, paths }) => name === names[0] && paths < FEW_PATHS) : [];
  const message = `At ${countOf(thin.length, "time")} in ${listNames([...new Set(thin.map(({ unit }) => unit))])}, the states rest on fewer than ${FEW_PATHS} different paths, so their intervals are too narrow.`;
  const problems = [
    ...failures.map((problem): Problem => ({ ...problem, severity: "warning" })),
    ...(thin.length > 0
      ? [
          warning(
            "few-paths",
            message,
            {},
            "Use more particles, and look at the observations of those times.",
          ),
        ]
      : []),
  ];
  return { states, problems };
}
