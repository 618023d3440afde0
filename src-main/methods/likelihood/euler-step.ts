/** Whether the step of random flows is short beside the time that people stay in a compartment. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { usualInterval } from "../../input/data/panel.ts";
import { placeIn } from "../../input/language/model.ts";
import type { Flow } from "../../input/language/syntax.ts";
import { allStatements, flowsIn, namesRead } from "../../input/language/walk.ts";
import { type Problem, warning } from "../../common/problem.ts";
import { formatNumber } from "../../common/wording.ts";
import { sum } from "../../common/moments.ts";
import { median } from "../../common/quantile.ts";
import { derivedAt } from "../parameters/derived.ts";

/** As a share of the stay that the rates describe, the most that passes without remark. */
const MOST_EXCESS = 0.2;

/** A rate times the step that is advised. It lengthens a stay by 5%. */
const ADVISED = 0.1;

/**
 * Nobody leaves in the step that they arrive in, so a stay is longer than one over its rate. Only rates of
 * parameters alone are counted. `point` is on the natural scale.
 */
export function warnOfEulerStep(analysis: Analysis, point: Float64Array): Problem[] {
  const { model, panel } = analysis;
  if (!model.step) return [];
  const parameters = new Set(model.parameters.map(({ name }) => name));
  const flows = allStatements(model.step.body)
    .flatMap((one) => (one.kind === "flows" && one.method === "euler" ? flowsIn(one) : []))
    .filter(({ rate }) => namesRead([rate]).isSubsetOf(parameters));
  const derived = flows.map(({ rate }, index) => ({ name: `@${index}`, value: rate }));
  const values = Map.groupBy(
    derivedAt({ ...analysis, model: { ...model, derived: [...model.derived, ...derived] } }, point),
    ({ name }) => name,
  );
  const rateOf = (flow: Flow, u: number): number => {
    const own = values.get(`@${flows.indexOf(flow)}`) ?? [];
    return (flow.stages ?? 1) * own[Math.min(u, own.length - 1)].value;
  };
  const interval = usualInterval(panel.units);
  const longest = model.step.length;
  const step = interval ? interval / Math.ceil(interval / longest - 1e-6) : longest;
  const fastest = model.states
    .map(({ name }) => {
      const exits = flows.filter(({ sources }) => sources.some((source) => source.name === name));
      const rates = panel.units.map((_, u) => sum(exits.map((flow) => rateOf(flow, u))));
      return { name, exits, rate: median(rates) ?? 0 };
    })
    .toSorted((a, b) => b.rate - a.rate)
    .at(0);
  if (!fastest) return [];
  const { name, exits, rate } = fastest;
  const excess = (rate * step) / -Math.expm1(-rate * step) - 1;
  if (!(excess > MOST_EXCESS)) return [];
  const message = `With this \`step\`, people stay in \`${name}\` ${Math.round(100 * excess)}% longer than its rates say. Other estimates, such as a reproduction number, will be off to make up for it.`;
  const advice = `Shorten \`step\` to about ${formatNumber(Number((ADVISED / rate).toPrecision(1)))}, or fix the rate at a known value, and fit again.`;
  return [placeIn(model.source, warning("long-step", message, exits[0].span, advice))];
}
