/** The hidden states, given all the data. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { filteredNames } from "../../methods/likelihood/diagnose.ts";
import { stepsOf } from "../../methods/work.ts";
import { type HiddenStates, smoothStates } from "../../methods/prediction/states.ts";
import { ascending, narrowed } from "../../methods/prediction/summary.ts";
import { fail } from "../../common/problem.ts";
import { countOf } from "../../common/wording.ts";
import type { Project } from "../../project/open.ts";
import { formatStates } from "./text.ts";
import { sum, within } from "../../common/moments.ts";
import type { Plan, RunKind } from "../kind.ts";
import {
  CHARTED,
  describePrediction,
  failureOf,
  planPrediction,
  type PredictionOptions,
  type PredictionSettings,
  printPrediction,
  type Source,
  stagesFor,
} from "./prediction.ts";
import { findResult, requireRows } from "./results.ts";

/** As many as `steps` pay for, within a range. Each time in waiting holds every state, which `numbers` bounds. */
const PARTICLES = { fewest: 10_000, most: 40_000, steps: 1e9, numbers: 4e5, fewestForMany: 2000 };

const NOTES = [
  "Each time's states are given the earlier observations, and as many of the later ones as leave enough different paths.",
  "The parameters are held at their values, so their uncertainty is left out.",
];

interface StatesSettings extends PredictionSettings {
  design: { particles: number };
}

function sizeOf({ design }: StatesSettings): string {
  return `Hidden states · ${countOf(design.particles, "particle")}`;
}

export function statesOf(
  project: Project,
  run: number,
  units?: (string | null)[],
): HiddenStates | undefined {
  return findResult(project, run, units) as HiddenStates | undefined;
}

export const STATES: RunKind<StatesSettings> = {
  name: "states",
  stages(analysis) {
    const { design, outlook } = analysis.settings;
    const probabilities = ascending([...CHARTED, ...outlook.quantiles]);
    return stagesFor("Smoothing", design.particles, ({ execution }, belief) =>
      smoothStates(analysis, belief, design.particles, probabilities, execution),
    );
  },
  describe: (settings) => describePrediction(settings, sizeOf(settings)),
  failure: failureOf,
  print(project, report, { file }) {
    const { quantiles } = report.settings.outlook;
    const found = statesOf(project, report.run);
    const result = found && {
      problems: found.problems,
      fields: { states: found.states.map((row) => narrowed(row, quantiles)) },
      paragraphs: formatStates(found, quantiles),
    };
    return printPrediction(report, file, sizeOf(report.settings), result);
  },
};

function usualParticles(analysis: Analysis): number {
  const affordable = within(PARTICLES.steps / stepsOf(analysis), PARTICLES.fewest, PARTICLES.most);
  const held = Math.max(
    PARTICLES.numbers / filteredNames(analysis).length,
    PARTICLES.fewestForMany,
  );
  return Number(Math.min(affordable, held).toPrecision(1));
}

export function planStates(project: Project, source: Source, options: PredictionOptions): Plan {
  if (filteredNames(source.analysis).length === 0) {
    fail("bad-setting", "The model has no states, and no derived value that changes over time.");
  }
  const times = sum(source.analysis.panel.units.map((unit) => unit.times.length));
  requireRows(times * filteredNames(source.analysis).length, "units or times");
  const belief = { values: source.belief.values };
  return planPrediction(
    project,
    STATES,
    { ...source, belief },
    { design: { particles: options.particles ?? usualParticles(source.analysis) } },
    { notes: NOTES },
    options,
  );
}
