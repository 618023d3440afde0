/** The exact log-likelihood of the Gompertz model with K = X_0 = 1, by Kalman filter. */

import type { Panel, Unit } from "../../src-main/input/data/panel.ts";
import type { NamedPoint } from "../../src-main/methods/parameters/layout.ts";
import { sum } from "../../src-main/common/moments.ts";

export function gompertzLoglik(
  { t0, times, observations: [counts] }: Unit,
  { r, sigma, tau }: Record<string, number>,
): number {
  const memory = Math.exp(-r);
  let [state, spread, now, loglik] = [0, 0, t0, 0];
  for (const [n, time] of times.entries()) {
    for (; now < time; now++) [state, spread] = [memory * state, memory ** 2 * spread + sigma ** 2];
    const count = counts[n];
    if (count === null) continue;
    const [y, predictive] = [Math.log(count), spread + tau ** 2];
    loglik -= 0.5 * Math.log(2 * Math.PI * predictive) + (y - state) ** 2 / (2 * predictive) + y;
    [state, spread] = [
      state + (spread / predictive) * (y - state),
      (spread * tau ** 2) / predictive,
    ];
  }
  return loglik;
}

export function gompertzPanelLoglik(
  { units }: Panel,
  { shared, specific = {} }: Pick<NamedPoint, "shared"> & Partial<NamedPoint>,
): number {
  return sum(units.map((unit) => gompertzLoglik(unit, { ...shared, ...specific[unit.name] })));
}
