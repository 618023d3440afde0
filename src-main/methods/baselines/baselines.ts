/** Simple models of each series, which a mechanistic one should beat. */

import { mean } from "../../common/moments.ts";
import { fitLogArma } from "./arma.ts";
import { fitAutoregression } from "./autoregression.ts";
import { type Fitted, known, type Series } from "./series.ts";

export interface Baseline {
  name: string;
  /** In each series that is fitted. */
  parameters: number;
  /** A series with fewer values would be fitted too well. */
  fewest: number;
  /** Undefined for a series that it does not suit. */
  fit: (series: Series) => Fitted | undefined;
}

export const BASELINES: Baseline[] = [
  { name: "Negative binomial autoregression", parameters: 4, fewest: 6, fit: fitAutoregression },
  { name: "log-ARMA(2, 1)", parameters: 5, fewest: 10, fit: fitLogArma },
];

/** Of a series that is too short to fit: under the fit of the longer one whose level is nearest. */
export function borrowedLoglik(series: Series, others: [Series, Fitted][]): number | null {
  const levelOf = ({ values }: Series): number => Math.log1p(Math.abs(mean(known(values))));
  const level = levelOf(series);
  if (Number.isNaN(level)) return 0;
  const distances = others.map(([other]) => Math.abs(levelOf(other) - level));
  const nearest = distances.indexOf(distances.reduce((a, b) => Math.min(a, b), Infinity));
  const loglik = nearest < 0 ? NaN : others[nearest][1].loglikOf(series);
  return Number.isFinite(loglik) ? loglik : null;
}
