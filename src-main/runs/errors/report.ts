/** Standard errors as the JSON gives them. Every field is public. */

import { NORMAL_95 as Z } from "../../common/moments.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { isSpread } from "../../input/analysis/pools.ts";
import { stemOf } from "../../input/language/groups.ts";
import type { Errors } from "../../methods/errors/errors.ts";
import { REASONS } from "../../methods/errors/reasons.ts";
import { derivedAt } from "../../methods/parameters/derived.ts";
import { type Hold, holdOf } from "../../methods/parameters/hold.ts";
import { type Layout, layoutOf, placeIn } from "../../methods/parameters/layout.ts";
import { rangesOfPools } from "../../methods/pooling/ranges.ts";

export interface Uncertain {
  parameter: string;
  /** Null for a shared parameter. */
  unit: string | null;
  estimate: number;
  /** On the estimation scale. */
  se: number | null;
  /** Of the 95% interval, by the quadratic approximation. */
  lower: number | null;
  upper: number | null;
  /** Present where the others are null. */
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
}

export const NO_UNCERTAINTY: Uncertainty = {
  uncertainty: [],
  correlations: { parameters: [], matrix: [] },
};

/** `measured` is null if the run was too brief for it. */
export function describeErrors(
  analysis: Analysis,
  point: Float64Array,
  measured?: Errors | null,
): Uncertainty {
  const layout = layoutOf(analysis);
  const scales = [...scalesOf(analysis).values()];
  const leaning = new Map(measured?.leaning?.map(({ place, column }) => [place, column]));
  const events = [
    ...new Set(
      layout.columns.flatMap(({ name, isEventTime, walk }) =>
        isEventTime && walk > 0 ? [stemOf(name)] : [],
      ),
    ),
  ];
  const ofEvents =
    events.length > 0
      ? {
          caution: `It takes ${new Intl.ListFormat("en").format(events)} as known, so it may be too narrow.`,
        }
      : {};
  const ranges = rangesOfPools(analysis, point);
  const unmeasured = measured === null ? "too-brief" : "unmeasured";
  const cautionAt = (place: number): Pick<Uncertain, "caution"> => {
    const column = leaning.get(place);
    if (column === undefined) return ofEvents;
    const { name } = layout.columns[column];
    return { caution: `It goes with ${name}, which is barely known, so it may be far too narrow.` };
  };
  const uncertainty = numbersOf(layout).map(({ column, unit, place }): Uncertain => {
    const pool = ranges.get(place);
    const named = {
      parameter: layout.columns[column].name,
      unit,
      estimate: point[place],
      ...(pool && { pool }),
    };
    const se = measured?.errors[place] ?? unmeasured;
    if (typeof se === "string") {
      return { ...named, se: null, lower: null, upper: null, reason: REASONS[se] };
    }
    const { to, from } = scales[column];
    const centre = to(named.estimate);
    // The likelihood is level at a spread of 0, and so no quadratic on the log scale.
    const lower = isSpread(layout.columns[column])
      ? Math.max(named.estimate * (1 - Z * se), 0)
      : from(centre - Z * se);
    const upper = from(centre + Z * se);
    return { ...named, se, lower, upper, ...cautionAt(place) };
  });
  const derived = derivedAt(analysis, point).map(({ name, unit, value }, index): Uncertain => {
    const named = {
      parameter: name,
      unit: unit === undefined ? null : layout.units[unit],
      estimate: value,
    };
    const error = Number.isFinite(value) ? (measured?.derived?.[index] ?? unmeasured) : "undefined";
    if (typeof error === "string") {
      return {
        ...named,
        se: null,
        lower: null,
        upper: null,
        reason: REASONS[error === "held" ? "known" : error],
        derived: true,
      };
    }
    return {
      ...named,
      se: error,
      lower: value - Z * error,
      upper: value + Z * error,
      ...ofEvents,
      derived: true,
    };
  });
  const known = [...layout.shared.keys()].filter((place) => uncertainty[place].se !== null);
  const rows = [...uncertainty, ...derived];
  for (const { place, column } of measured?.onPriors ?? []) {
    rows[place] = restingOnPrior(rows[place], layout.columns[column].name);
  }
  return {
    uncertainty: rows,
    correlations: {
      parameters: known.map((place) => layout.shared[place].name),
      matrix: known.map((j) =>
        known.map((k) => (j === k ? 1 : Number(measured?.correlations[j][k]))),
      ),
    },
  };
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
