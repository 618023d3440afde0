/** How good a forecast was, once the observation has come. */

import { mean } from "../../common/moments.ts";
import { fail } from "../../common/problem.ts";
import { HUB_QUANTILES, type Spread } from "./summary.ts";

export interface Marks {
  wis: number;
  /** Of log(1 + value), in which small units count as much as large ones. Null for a series with negative values. */
  log_wis?: number | null;
  coverage_50: number;
  coverage_95: number;
}

export interface Score extends Marks {
  model: "model" | "baseline";
  forecasts: number;
  /** Over the baseline's. */
  relative_wis?: number | null;
  relative_log_wis?: number | null;
}

/** The weighted interval score of Bracher, Ray, Gneiting and Reich (2021) is twice the mean pinball loss. */
export function score(
  { quantiles }: Spread,
  observed: number,
): Marks & Record<"median" | "lower_95" | "upper_95", number> {
  const at = (p: number): number =>
    quantiles[p] ??
    fail(
      "bad-value",
      "A forecast is infinite, and cannot be scored.",
      {},
      "Look for growth without limit.",
    );
  const holds = (low: number, high: number): number =>
    Number(at(low) <= observed && observed <= at(high));
  const wisOf = (scaled: (value: number) => number): number =>
    2 *
    mean(
      HUB_QUANTILES.map(
        (p) => (Number(observed <= at(p)) - p) * (scaled(at(p)) - scaled(observed)),
      ),
    );
  return {
    median: at(0.5),
    lower_95: at(0.025),
    upper_95: at(0.975),
    wis: wisOf(Number),
    log_wis: observed < 0 ? null : wisOf((value) => Math.log1p(Math.max(value, 0))),
    coverage_50: holds(0.25, 0.75),
    coverage_95: holds(0.025, 0.975),
  };
}

/** For each set of keys, the model's and then the baseline's. */
export function averaged<Trial extends Marks & Pick<Score, "model">, Keys extends object>(
  trials: Trial[],
  keysOf: (trial: Trial) => Keys,
): (Score & Keys)[] {
  const ratio = (own?: number | null, plain?: number | null): number | null =>
    typeof own === "number" && plain ? own / plain : null;
  return [...Map.groupBy(trials, (trial) => JSON.stringify(keysOf(trial))).values()].flatMap(
    (both) => {
      const scores = (["model", "baseline"] as const).map((model) => {
        const own = both.filter((trial) => trial.model === model);
        const meanOf = (key: keyof Marks): number => mean(own.map((trial) => trial[key] ?? NaN));
        return {
          model,
          ...keysOf(both[0]),
          wis: meanOf("wis"),
          log_wis: Number.isNaN(meanOf("log_wis")) ? null : meanOf("log_wis"),
          coverage_50: meanOf("coverage_50"),
          coverage_95: meanOf("coverage_95"),
          forecasts: own.length,
        };
      });
      return scores.map((own) => ({
        ...own,
        relative_wis: ratio(own.wis, scores[1].wis),
        relative_log_wis: ratio(own.log_wis, scores[1].log_wis),
      }));
    },
  );
}
