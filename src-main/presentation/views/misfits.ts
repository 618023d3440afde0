/** The observations and the units that surprise the model most. The app, the terminal and the report all show these. */

import { mean } from "../../common/moments.ts";
import { formatNumber, formatPercent } from "../../common/wording.ts";
import type { Panel, Unit } from "../../input/data/panel.ts";
import { dateOf } from "../../input/data/time.ts";
import type { Filtered, Foreseen } from "../../methods/likelihood/diagnose.ts";
import { roughly, type Worded } from "../../runs/prediction/rows.ts";

const MOST_LISTED = 15;

export interface Misfit {
  unit: string;
  time: number;
  date: string | null;
  /** One for each observed column. */
  observed: (number | null)[];
  /** The column that was surprising, and its value. */
  name: string;
  value: number;
  /** From the data before it. */
  expected: { lower: number; median: number; upper: number };
  tail_probability: number;
  loglik: number;
  ess: number;
}

export interface UnitMisfit {
  unit: string;
  observations: number;
  /** The share of them that lie outside the 95% that were expected. */
  outside_95: number;
  /** The mean of minus the log of their tail probabilities. It is about 1 where the model is right, or less for small counts. */
  surprise: number;
}

/** Those that no particle reached are told apart by how far out they are. */
export function mostSurprising(misfits: Misfit[]): Misfit[] {
  const distance = ({ value, expected: { lower, median, upper } }: Misfit): number =>
    Math.abs(value - median) / ((value > median ? upper - median : median - lower) || 1);
  return misfits
    .sort((a, b) => a.tail_probability - b.tail_probability || distance(b) - distance(a))
    .slice(0, MOST_LISTED);
}

export function misfitsIn(
  { columns, calendar }: Panel,
  { name, times, observations }: Unit,
  { loglik, ess }: Filtered,
  foreseen: Foreseen[],
): Misfit[] {
  const all = foreseen.map(({ n, column, tail, expected: [lower, median, upper] }) => ({
    unit: name,
    time: times[n],
    date: null,
    observed: observations.map((values) => values[n]),
    name: columns[column],
    value: Number(observations[column][n]),
    expected: { lower, median, upper },
    tail_probability: tail,
    loglik: loglik[n],
    ess: ess[n],
  }));
  return mostSurprising(all).map((one) => ({ ...one, date: dateOf(one.time, calendar) }));
}

export function rankUnits(units: [name: string, tails: number[]][]): UnitMisfit[] {
  return units
    .filter(([, tails]) => tails.length > 0)
    .map(([unit, tails]) => ({
      unit,
      observations: tails.length,
      outside_95: mean(tails.map((tail) => Number(tail < 0.05))),
      surprise: 0 - mean(tails.map(Math.log)),
    }))
    .sort((a, b) => b.surprise - a.surprise)
    .slice(0, MOST_LISTED);
}

export function wordMisfits(
  worst: Misfit[],
  units: UnitMisfit[],
  particles: number,
): (Worded & { caption: string })[] {
  const chance = (tail: number): string =>
    `${tail <= 2 / particles ? "under " : ""}1 in ${roughly(Number((1 / tail).toPrecision(2)))}`;
  const observations = {
    caption: "The worst-fitting observations",
    header: ["Unit", "Time", "Series", "Observed", "Expected (95%)", "Chance"],
    keys: 3,
    rows: worst.map(({ unit, date, time, name, value, expected, tail_probability }) => [
      unit,
      date ?? formatNumber(time),
      name,
      formatNumber(value),
      `${roughly(expected.median)} (${roughly(expected.lower)} to ${roughly(expected.upper)})`,
      chance(tail_probability),
    ]),
  };
  const byUnit = {
    caption: "The worst-fitting units",
    header: ["Unit", "Observations", "Outside the 95%", "Surprise (1 is usual)"],
    keys: 1,
    rows: units.map(({ unit, observations, outside_95, surprise }) => [
      unit,
      roughly(observations),
      formatPercent(Number(outside_95.toFixed(2))),
      surprise.toFixed(2),
    ]),
  };
  return [...(worst.length > 0 ? [observations] : []), ...(units.length > 1 ? [byUnit] : [])];
}
