/** Standard errors as the JSON gives them. Every field is public. */

import { NORMAL_95 as Z } from "../../common/moments.ts";
import type { Analysis, Estimated } from "../../input/analysis/analysis.ts";
import { isSpread } from "../../input/analysis/pools.ts";
import { stemOf } from "../../input/language/groups.ts";
import { isBiasSuggested, suggestedBias } from "../../methods/bias/suggested.ts";
import { REASONS } from "../../methods/errors/reasons.ts";
import { derivedAt } from "../../methods/parameters/derived.ts";
import { type Hold, holdOf } from "../../methods/parameters/hold.ts";
import { type Layout, layoutOf, placeIn } from "../../methods/parameters/layout.ts";
import { rangesOfPools } from "../../methods/pooling/ranges.ts";
import { TUNING } from "../../methods/tuning.ts";
import type { Intervals, StoredBias } from "./stored.ts";

export interface Uncertain {
  parameter: string;
  /** Null for a shared parameter. */
  unit: string | null;
  estimate: number;
  /** Present where the estimate is corrected for bias: the value at the likelihood's maximum. */
  maximum?: number;
  /** On the estimation scale. */
  se: number | null;
  /** Of the 95% interval. A one-sided one reaches the edge of the domain, which is null if that is infinite. */
  lower: number | null;
  upper: number | null;
  /** Present where the ends are from the unit's profile likelihood, and not from the quadratic approximation. */
  profiled?: true;
  /** Present where there is no interval. */
  reason?: string;
  /** Present where the interval may be far too narrow, or rests mostly on priors. */
  caution?: string;
  /** Present in that last case: the parameter whose prior counts most. */
  rests_on_prior?: string;
  /** Present for a unit's pooled value: the median and the 95% range of the distribution that it is drawn from. */
  pool?: { median: number; lower: number; upper: number };
  /** Present for a derived value, whose `se` is on its own scale. These come last. */
  derived?: true;
}

export interface Uncertainty {
  uncertainty: Uncertain[];
  /** Of the shared parameters that have a standard error, on the estimation scale. */
  correlations: { parameters: string[]; matrix: number[][] };
  /** Present where specific parameters bias the shared ones, or may. */
  bias: { corrected: boolean; measurable?: boolean; note: string } | null;
}

export const NO_UNCERTAINTY: Uncertainty = {
  uncertainty: [],
  correlations: { parameters: [], matrix: [] },
  bias: null,
};

/** `maximum` is the best estimate. `measured` is null if the run was too brief for it. */
export function describeErrors(
  analysis: Analysis,
  maximum: Float64Array,
  measured?: Intervals | null,
): Uncertainty {
  const layout = layoutOf(analysis);
  const corrected = measured?.bias?.corrected;
  const point = corrected ? Float64Array.from(corrected.point) : maximum;
  const unmeasured = measured === null ? "too-brief" : "unmeasured";
  const errors = [...(measured?.errors ?? []), ...(measured?.derived ?? [])];
  const errorAt = (place: number): Judged => {
    const error = errors.at(place) ?? unmeasured;
    return typeof error === "number" ? error * (corrected?.widening[place] ?? 1) : error;
  };
  const rows = [
    ...describeNumbers(analysis, point, errorAt, measured),
    ...describeDerived(analysis, point, (index) => errorAt(point.length + index)),
  ];
  for (const { place, column } of measured?.onPriors ?? []) {
    rows[place] = restingOnPrior(rows[place], layout.columns[column].name);
  }
  const plain = corrected && [
    ...maximum,
    ...derivedAt(analysis, maximum).map(({ value }) => value),
  ];
  const known = [...layout.shared.keys()].filter((place) => rows[place].se !== null);
  const { correlations = [] } = corrected ?? measured ?? {};
  return {
    uncertainty: plain ? rows.map((row, place) => ({ ...row, maximum: plain[place] })) : rows,
    correlations: {
      parameters: known.map((place) => layout.shared[place].name),
      matrix: known.map((j) => known.map((k) => (j === k ? 1 : correlations[j][k]))),
    },
    bias: known.length > 0 || corrected ? describeBias(analysis, measured?.bias) : null,
  };
}

type Judged = number | keyof typeof REASONS;

function withheld(why: keyof typeof REASONS): Pick<Uncertain, "se" | "lower" | "upper" | "reason"> {
  return { se: null, lower: null, upper: null, reason: REASONS[why] };
}

function cautionOfEvents({ columns }: Layout): Pick<Uncertain, "caution"> {
  const events = columns.filter(({ isEventTime, walk }) => isEventTime && walk > 0);
  const names = new Intl.ListFormat("en").format(new Set(events.map(({ name }) => stemOf(name))));
  return names ? { caution: `It takes ${names} as known, so it may be too narrow.` } : {};
}

function describeNumbers(
  analysis: Analysis,
  point: Float64Array,
  errorAt: (place: number) => Judged,
  measured?: Intervals | null,
): Uncertain[] {
  const [layout, scales] = [layoutOf(analysis), [...scalesOf(analysis).values()]];
  const leaning = new Map(measured?.leaning?.map(({ place, column }) => [place, column]));
  const [ranges, ofEvents] = [rangesOfPools(analysis, point), cautionOfEvents(layout)];
  return numbersOf(layout).map(({ column, unit, place }): Uncertain => {
    const [parameter, estimate, pool] = [layout.columns[column], point[place], ranges.get(place)];
    const named = { parameter: parameter.name, unit, estimate, ...(pool && { pool }) };
    const [se, ends, { to, from }] = [errorAt(place), measured?.ends?.[place], scales[column]];
    if (ends?.some((end) => end !== null)) {
      const [lower, upper] = [from(ends[0] ?? -Infinity), from(ends[1] ?? Infinity)].map((end) =>
        Number.isFinite(end) ? end : null,
      );
      return {
        ...named,
        se: typeof se === "number" ? se : null,
        lower,
        upper,
        profiled: true,
        ...ofEvents,
      };
    }
    if (typeof se === "string" || ends) {
      return { ...named, ...withheld(typeof se === "string" ? se : "flat") };
    }
    // The likelihood is level at a spread of 0, and so no quadratic on the log scale.
    const lower = isSpread(parameter)
      ? Math.max(estimate * (1 - Z * se), 0)
      : from(to(estimate) - Z * se);
    const other = layout.columns[leaning.get(place) ?? -1] as Estimated | undefined;
    const caution =
      other && `It goes with ${other.name}, which is barely known, so it may be far too narrow.`;
    return {
      ...named,
      se,
      lower,
      upper: from(to(estimate) + Z * se),
      ...(caution ? { caution } : ofEvents),
    };
  });
}

function describeDerived(
  analysis: Analysis,
  point: Float64Array,
  errorAt: (index: number) => Judged,
): Uncertain[] {
  const layout = layoutOf(analysis);
  const ofEvents = cautionOfEvents(layout);
  return derivedAt(analysis, point).map(({ name, unit, value }, index): Uncertain => {
    const named = {
      parameter: name,
      unit: unit === undefined ? null : layout.units[unit],
      estimate: value,
    };
    const se = Number.isFinite(value) ? errorAt(index) : "undefined";
    const interval =
      typeof se === "string"
        ? withheld(se === "held" ? "known" : se)
        : { se, lower: value - Z * se, upper: value + Z * se, ...ofEvents };
    return { ...named, ...interval, derived: true };
  });
}

/** A bias that was measured and is slight needs no words. Nor does one that the panel's sizes make unlikely. */
function describeBias(analysis: Analysis, bias?: StoredBias | null): Uncertainty["bias"] {
  if (bias?.corrected) {
    const { name } = layoutOf(analysis).columns[bias.column];
    const note = `Each unit spends some of its observations on its own parameters, which biases the maximum likelihood estimate of ${name} by ${bias.size.toFixed(1)} standard errors. The estimates, errors and intervals are corrected for that, by simulating panels like this one.`;
    return { corrected: true, note };
  }
  const mayBe = bias ? bias.size + bias.error : suggestedBias(analysis);
  if (mayBe < TUNING.bias.worthSaying) return null;
  const note =
    "Each unit spends some of its few observations on its own parameters, which may bias the shared ones. This run has not measured that, so their intervals may miss. Pooled parameters have no such bias.";
  const measurable = analysis.settings.search.algorithm !== "paper" && isBiasSuggested(analysis);
  return { corrected: false, measurable, note };
}

function restingOnPrior(row: Uncertain, name: string): Uncertain {
  if (row.se === null) return row;
  const note = `It rests more on the prior for ${name} than on the data.`;
  return { ...row, caution: [row.caution ?? [], note].flat().join(" "), rests_on_prior: name };
}

/** In the order of a point. */
export function numbersOf(
  layout: Layout,
): { column: number; unit: string | null; place: number }[] {
  const { shared, specific, units } = layout;
  return [
    ...shared.map((_, column) => ({ column, unit: null, place: column })),
    ...units.flatMap((unit, u) =>
      specific.map((_, index) => {
        const column = shared.length + index;
        return { column, unit, place: placeIn(layout, column, u) };
      }),
    ),
  ];
}

export function scalesOf(analysis: Analysis): Map<string, Hold["scale"]> {
  const { columns, units } = layoutOf(analysis);
  return new Map(
    columns.map(({ name, role }) => [
      name,
      holdOf(analysis, { parameter: name, unit: role === "shared" ? undefined : units[0] }).scale,
    ]),
  );
}
