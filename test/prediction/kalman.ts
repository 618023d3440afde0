/** The Gompertz model is linear and normal in logs, so its states and forecasts are known exactly. */

import { readFileSync } from "node:fs";
import path from "node:path";
import { ROOT } from "../support/files.ts";

export const GOMPERTZ = readFileSync(path.join(ROOT, "examples/gompertz/gompertz.model"), "utf8");

const [MEMORY, NOISE, ERROR] = [Math.exp(-0.1), 0.01, 0.01];

const stepped = ({ mean, variance }) => ({
  mean: MEMORY * mean,
  variance: MEMORY ** 2 * variance + NOISE,
});

/** Of log X at the model's defaults: given all the `counts`, and at each of `horizon` later times. */
export function kalman(counts, horizon = 0) {
  const filtered = [];
  for (const count of counts) {
    const { mean, variance } = stepped(filtered.at(-1) ?? { mean: 0, variance: 0 });
    const gain = variance / (variance + ERROR);
    filtered.push({
      mean: mean + gain * (Math.log(count) - mean),
      variance: (1 - gain) * variance,
    });
  }
  const smoothed = [filtered.at(-1)];
  for (const now of filtered.slice(0, -1).toReversed()) {
    const [next, later] = [stepped(now), smoothed[0]];
    const gain = (MEMORY * now.variance) / next.variance;
    smoothed.unshift({
      mean: now.mean + gain * (later.mean - next.mean),
      variance: now.variance + gain ** 2 * (later.variance - next.variance),
    });
  }
  const ahead = [];
  while (ahead.length < horizon) ahead.push(stepped(ahead.at(-1) ?? filtered.at(-1)));
  return {
    smoothed,
    ahead,
    observed: ahead.map(({ mean, variance }) => ({ mean, variance: variance + ERROR })),
  };
}
