/** Rival values, side by side in the same filters. */

import { sum } from "../../common/moments.ts";
import { totalOf, varianceOf } from "./slopes.ts";
import type { Halves, Question, Surface } from "./surface.ts";

/** A rival's log-likelihood, and the variance of its difference from the first's. */
export interface Standing {
  loglik: number;
  variance: number;
}

export type Contest = Omit<Question<never>, "answer">;

export function compare(surface: Surface, contests: Contest[]): Promise<Standing[][]> {
  const answer = (logliks: Halves[]): Standing[] =>
    logliks.map((own) => {
      const gap = (half: number): Float64Array =>
        own[half].map((value, n) => value - logliks[0][half][n]);
      return { loglik: totalOf(own), variance: varianceOf([gap(0), gap(1)]) };
    });
  return surface.ask(
    "standings",
    contests.map((contest) => ({ ...contest, answer })),
  );
}

/** The same rivals' standings over the whole panel. */
export function overPanel(byUnit: Standing[][]): Standing[] {
  return byUnit[0].map((_, rival) => ({
    loglik: sum(byUnit.map((standings) => standings[rival].loglik)),
    variance: sum(byUnit.map((standings) => standings[rival].variance)),
  }));
}

/** The first, unless another beats it by `margin` standard errors. Without that, near equals are picked by noise. */
export function winnerOf(standings: Standing[], margin: number): number {
  const levels = standings.map(({ loglik, variance }) => loglik - margin * Math.sqrt(variance));
  return levels.indexOf(Math.max(...levels));
}
