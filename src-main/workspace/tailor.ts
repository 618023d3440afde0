/** A template made to the measure of the data: its times, and the start ranges that depend on the counts' scale. */

import type { Draft } from "../input/analysis/draft.ts";
import { needsOf } from "../input/analysis/read-panel.ts";
import { observedUnits, type Panel, type Unit, usualInterval } from "../input/data/panel.ts";
import { toDate } from "../input/data/time.ts";
import type { Model } from "../input/language/model.ts";
import { formatNumber, listNames } from "../common/wording.ts";
import type { Project } from "../project/open.ts";
import { mean, sum, within } from "../common/moments.ts";
import { median, quantile } from "../common/quantile.ts";
import { draftModel, draftPanel } from "./resolve.ts";

/** What a template may leave to the data. Each names the part of the model that it expects. */
export const MEASURES = ["R0", "rho", "I_0", "I_range", "spline", "date"] as const;

export type Measure = (typeof MEASURES)[number];

export interface Tailored {
  text: string;
  parameters: Draft["parameters"];
  /** What was done, in sentences. */
  news: string[];
}

/** The share of people whom an outbreak may infect. */
const ATTACK = { least: 0.1, most: 0.9 };

/** A rate's prior reaches this factor to each side of the template's value. */
const PRIOR_FACTOR = 1.5;

/** Fewer units say too little of a spread. */
const FEWEST_POOLED = 10;

const KNOTS = { fewest: 5, most: 12, observationsEach: 5 };

/** A count's level is its mean over so many observations. */
const SMOOTHING = 3;

/** The draft has the template, with its inputs connected. */
export function tailorTemplate(project: Project, draft: Draft, measures: Measure[]): Tailored {
  const model = draftModel(draft);
  const { panel } = draftPanel(project, draft, needsOf(model, model.covariates));
  const tailored: Tailored = { text: model.source.text, parameters: {}, news: [] };
  const outbreaks = observedUnits(panel).flatMap((unit) => outbreakOf(panel, unit) ?? []);
  if (outbreaks.length === 0) return tailored;
  const has = (measure: Measure): boolean => measures.includes(measure);
  const rate = (name: string): number => defaultOf(model, name) ?? Infinity;
  const setRange = (
    name: string,
    low: number,
    high: number,
    role = draft.parameters[name].role,
  ): void => {
    tailored.parameters[name] = { role, start: [rounded(low), rounded(high)] };
  };

  const growth = median(outbreaks.flatMap(({ growth }) => growth ?? []));
  if (has("R0") && growth) {
    // Growth slows towards the peak, so it was faster at first.
    const [low, high] = [growth, 3 * growth].map(
      (r) => (1 + r / rate("gamma")) * (1 + r / rate("sigma")),
    );
    setRange("R0", low, Math.max(high, low + 0.2));
  }
  let rho = rate("rho");
  if (has("rho")) {
    const [least, most] = middleOf(outbreaks.map(({ total, pop }) => total / pop));
    const [low, high] = [Math.min(least / ATTACK.most, 0.3), Math.min(most / ATTACK.least, 0.9)];
    if (low > 0 && low < high) {
      setRange("rho", low, high);
      rho = Math.sqrt(low * high);
    }
  }
  if (has("rho") && outbreaks.length >= FEWEST_POOLED) {
    const { rho: ranged } = { ...draft.parameters, ...tailored.parameters };
    tailored.parameters.rho = { ...ranged, role: "pooled" };
    tailored.news.push("With so many units, `rho` varies around a common value.");
  }
  const [fewest, most] = middleOf(outbreaks.map(({ opening }) => opening / (rho * rate("gamma"))));
  if (has("I_0")) setRange("I_0", Math.max(fewest / 2, 1), Math.max(2 * most, 5), "specific");
  const ranged = Object.keys(tailored.parameters);
  if (ranged.length > 0) {
    const [ranges, were] = ranged.length > 1 ? ["ranges", "were"] : ["range", "was"];
    tailored.news.push(`The start ${ranges} of ${listNames(ranged)} ${were} set from your counts.`);
  }
  if (has("I_range")) {
    const fixed = (value: number): Draft["parameters"][string] => ({
      role: "fixed",
      value: rounded(value),
    });
    tailored.parameters.I_0 = fixed(Math.sqrt(fewest * most));
    tailored.parameters.I_range = fixed(Math.max(Math.log(most / fewest) / 2, rate("I_range")));
    tailored.news.push("The numbers infectious at the start were set from your counts.");
  }
  if (has("spline")) spanSpline(tailored, panel);
  if (has("date")) placeDate(tailored, panel, median(outbreaks.map(({ peak }) => peak)) ?? 0);
  // Counts alone seldom tell how long an infection lasts from how fast it spreads.
  const rates = ["sigma", "gamma"].filter((name) => defaultOf(model, name) !== undefined);
  for (const name of rates) {
    const [low, high] = [-1, 1].map((side) => rounded(rate(name) * PRIOR_FACTOR ** side));
    tailored.parameters[name] = { role: "shared", start: [low, high], prior: [low, high] };
  }
  const assumed = rates.map((name) => `the prior of \`${name}\``);
  if (!has("rho") && defaultOf(model, "rho") !== undefined) {
    tailored.parameters.rho = { role: "fixed" };
    assumed.push("the value of `rho`");
  }
  if (assumed.length > 0) {
    const list = new Intl.ListFormat("en").format(assumed);
    tailored.news.push(`Under Parameters, set ${list} to what is known of your disease.`);
  }
  return tailored;
}

function rounded(value: number): number {
  return Number(value.toPrecision(2));
}

function defaultOf({ parameters }: Model, name: string): number | undefined {
  return parameters.find((parameter) => parameter.name === name)?.default;
}

/** The range without its outlying tenths. */
function middleOf(values: number[]): [number, number] {
  const sorted = values.toSorted((a, b) => a - b);
  return [quantile(sorted, 0.1), quantile(sorted, 0.9)];
}

interface Outbreak {
  total: number;
  pop: number;
  /** Reports per unit of time, at the start. */
  opening: number;
  peak: number;
  /** The mean rate, from the lowest count before the peak. */
  growth?: number;
}

/** Of the first observed column. Undefined if it has no cases. */
function outbreakOf({ covariates }: Panel, unit: Unit): Outbreak | undefined {
  const seen = unit.times.flatMap((time, n) => {
    const count = unit.observations[0][n];
    return count === null ? [] : [{ time, count }];
  });
  const total = sum(seen.map(({ count }) => count));
  if (!(total > 0)) return undefined;
  const levels = seen.map(
    (_, n) => mean(seen.slice(n, n + SMOOTHING).map(({ count }) => count)) + 0.5,
  );
  const top = levels.reduce((best, level, n) => (level > levels[best] ? n : best), 0);
  const foot = levels.reduce((low, level, n) => (n <= top && level <= levels[low] ? n : low), 0);
  const interval = usualInterval([{ times: [unit.t0, ...unit.times] }]) ?? 1;
  const growth =
    top > foot
      ? Math.log(levels[top] / levels[foot]) / (seen[top].time - seen[foot].time)
      : undefined;
  // The first level is that of the middle of its periods.
  const grown = foot === 0 ? Math.exp(((growth ?? 0) * interval * SMOOTHING) / 2) : 1;
  const pop = covariates.findIndex(({ name }) => name === "pop");
  return {
    total,
    pop: pop < 0 ? NaN : mean(unit.covariates[pop].values),
    opening: levels[0] / interval / grown,
    peak: seen[top].time,
    growth,
  };
}

function written(time: number, { calendar }: Panel): string {
  return calendar ? `date("${toDate(time, calendar)}")` : formatNumber(time).replace("−", "-");
}

function spanOf({ units }: Panel): [first: number, last: number] {
  return [
    units.reduce((first, { t0 }) => Math.min(first, t0), Infinity),
    units.reduce((last, { times }) => Math.max(last, times[times.length - 1]), -Infinity),
  ];
}

function spanSpline(tailored: Tailored, panel: Panel): void {
  const length = panel.units.reduce((most, { times }) => Math.max(most, times.length), 0);
  const knots = within(Math.round(length / KNOTS.observationsEach), KNOTS.fewest, KNOTS.most);
  const ends = spanOf(panel).map((time) => written(time, panel));
  tailored.text = tailored.text
    .replace(/spline\(log_R, t, [^)]*\)/, `spline(log_R, t, ${ends.join(", ")})`)
    .replace(/knot: 1\.\.\d+/, `knot: 1..${knots}`)
    .replace(/(log_R\[knot\]: real = )[^"]*/, "$10.1  ");
  tailored.parameters.log_R = { role: "shared", start: [-0.1, 0.3] };
  tailored.news.push(`The curve spans your data, with ${knots} knots.`);
}

function placeDate(tailored: Tailored, panel: Panel, peak: number): void {
  tailored.text = tailored.text.replace(/date\("\d[^"]*"\)/, written(peak, panel));
  tailored.news.push(
    "The measures begin at your data's peak, so put their real date in the model.",
  );
}
