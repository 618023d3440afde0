/** Says where a forecast needs a covariate that no table gives. */

import type { Analysis, Scenario } from "../../input/analysis/analysis.ts";
import { formulasOf } from "../../input/analysis/formulas.ts";
import { warnAboutData } from "../../input/analysis/warnings.ts";
import { endOf, type Series } from "../../input/data/panel.ts";
import { describeTime } from "../../input/data/time.ts";
import { type Problem, warning } from "../../common/problem.ts";

export function warnOfCovariates(analysis: Analysis, scenarios: Scenario[]): Problem[] {
  const { model, panel } = analysis;
  const suggestion = "Give a table of its future values, if it is expected to change.";
  const end = panel.units.reduce(
    (last, { times }) => Math.max(last, times[times.length - 1]),
    -Infinity,
  );
  const when = (time: number): string => describeTime(time, panel.calendar);
  const held = (whose: string, all: Series[]): Problem[] =>
    all
      .flatMap((series) =>
        series.joined && endOf(series.joined.earlier) < Math.min(series.joined.at, end)
          ? [series.joined]
          : [],
      )
      .slice(0, 1)
      .map(({ earlier, at }) =>
        warning(
          "covariate-coverage",
          `${whose} is held at its last value from ${when(endOf(earlier))} until its next table begins, at ${when(at)}.`,
          {},
          suggestion,
        ),
      );
  const short = scenarios.flatMap(({ name, covariates }) =>
    Object.entries(covariates)
      .flatMap(([covariate, byUnit]) => {
        const whose = `In the scenario \`${name}\`, \`${covariate}\``;
        const last = Math.min(...new Set(Object.values(byUnit).map(endOf)));
        const ending =
          last < end
            ? [
                warning(
                  "covariate-coverage",
                  `${whose} is held at its last value from ${when(last)} on.`,
                  {},
                  suggestion,
                ),
              ]
            : [];
        return [...held(whose, Object.values(byUnit)), ...ending];
      })
      .slice(0, 3),
  );
  const gaps = panel.covariates.flatMap(({ name }, index) =>
    held(
      `\`${name}\``,
      panel.units.map((unit) => unit.covariates[index]),
    ),
  );
  const found = warnAboutData(model, formulasOf(analysis), panel).filter(
    ({ code }) => code === "covariate-coverage",
  );
  return [...found.map((problem) => ({ ...problem, suggestion })), ...gaps.slice(0, 3), ...short];
}
