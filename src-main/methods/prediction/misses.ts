/** Whether the model foresaw the latest observations, each from the data before it. A forecast goes on from them. */

import jStat from "jstat";
import type { Unit } from "../../input/data/panel.ts";
import type { Shown } from "../simulation/shown.ts";
import type { Model } from "../../input/language/model.ts";
import { hasDrift } from "../../input/language/traits.ts";
import { type Problem, warning } from "../../common/problem.ts";
import { countOf, listNames } from "../../common/wording.ts";
import { mean, sum } from "../../common/moments.ts";
import type { Departure, Paths } from "./paths.ts";

/** The last alone shows a late report or a sudden turn, and the last few a model that lags. */
const SPANS = [4, 1];

/** Of a warning when the model is right, at most. */
const FALSE_ALARM = 0.01;

/** In standard deviations. A large panel would otherwise be warned of a lean that does not matter. */
const LEAST_LEAN = 0.5;

export interface Surprise {
  unit: string;
  name: string;
  /** How far each observation was above what was foreseen, as a normal score. The last comes first. */
  scores: number[];
}

/** One period long, to each of the last observations. */
export function lookingBack(filtered: number): Departure[] {
  return Array.from({ length: Math.min(SPANS[0], filtered - 1) }, (_, back) => ({
    after: filtered - 2 - back,
    last: filtered - 1 - back,
    isSmoothed: false,
    branches: [[0, 0]],
  }));
}

/** `departures` are those of `lookingBack`, which the `paths` have from the place `first` on. */
export function surprisesOf(
  unit: Unit,
  series: Shown[],
  paths: Paths,
  departures: Departure[],
  first: number,
): Surprise[] {
  return series
    .filter(({ isObserved, isMember }) => isObserved && !isMember)
    .map((shown) => ({
      unit: unit.name,
      name: shown.name,
      scores: departures.flatMap(({ last }, index) => {
        const observed = sum(shown.places.map((place) => unit.observations[place][last] ?? NaN));
        const foreseen = paths.at(first + index, 0, last, shown);
        return foreseen && !Number.isNaN(observed) ? [normalScore(observed, foreseen)] : [];
      }),
    }))
    .filter(({ scores }) => scores.length > 0);
}

/** Ties count half, which makes the scores of small counts too small, and never too large. */
export function normalScore(observed: number, foreseen: Float64Array): number {
  const below = sum(
    foreseen.map((value) => Number(value < observed) + Number(value === observed) / 2),
  );
  return jStat.normal.inv((below + 0.5) / (foreseen.length + 1), 0, 1);
}

/** Under the model, the scores are independent. The panel as a whole is tested first, and then each unit. */
export function warnOfMisses(surprises: Surprise[], model: Model): Problem[] {
  const bySeries = Map.groupBy(surprises, ({ name }) => name);
  const level = FALSE_ALARM / (2 * SPANS.length * bySeries.size);
  return [...bySeries].flatMap(([name, units]) => {
    for (const span of SPANS) {
      const latest = (some: Surprise[]): number[] =>
        some.flatMap(({ scores }) => scores.slice(0, span));
      const missed = isMissed(latest(units), level)
        ? units
        : units.filter((unit) => isMissed(latest([unit]), level / units.length));
      if (missed.length === 0) continue;
      const leans = (missed === units ? [units] : missed.map((unit) => [unit])).map((some) =>
        mean(latest(some)),
      );
      const where =
        units.length === 1
          ? ""
          : missed === units
            ? " across the units"
            : ` in ${listNames(missed.map(({ unit }) => unit))}`;
      return [describeMiss(name, span, where, leans, hasDrift(model))];
    }
    return [];
  });
}

function isMissed(scores: number[], level: number): boolean {
  const lean = Math.abs(mean(scores));
  return (
    lean > LEAST_LEAN && lean * Math.sqrt(scores.length) > jStat.normal.inv(1 - level / 2, 0, 1)
  );
}

function describeMiss(
  name: string,
  span: number,
  where: string,
  leans: number[],
  drifts: boolean,
): Problem {
  const isLow = leans.every((lean) => lean < 0);
  const side = isLow ? "below" : leans.every((lean) => lean > 0) ? "above" : "outside";
  const which =
    span > 1
      ? `The last ${countOf(span, "observation")} of \`${name}\`${where} were`
      : `The last observation of \`${name}\`${where} was`;
  const remedy = drifts
    ? "Transmission has moved more than the model expects, so allow for a wider range than the forecast shows."
    : "Try a model whose transmission can drift, such as the template “For forecasts”.";
  return warning(
    "missed-latest",
    `${which} well ${side} what the model foresaw a period before, so this forecast is in doubt.`,
    {},
    isLow ? `If the latest reports are incomplete, leave them out. ${remedy}` : remedy,
  );
}
