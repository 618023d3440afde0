/** The herds with their outside risk pooled, against the exact answers. */

import { type Analysis, withSettings } from "../../src-main/input/analysis/analysis.ts";
import type { Project } from "../../src-main/project/open.ts";
import { scalesOf } from "../../src-main/runs/errors/report.ts";
import { formatTable } from "../../src-main/runs/report/text.ts";
import { findAsked, withRole } from "../../src-main/runs/sharing/roles.ts";
import { sum } from "../../src-main/common/moments.ts";
import { loadBare, table } from "../search/problems.ts";
import { matchEnds } from "./ends.ts";
import { type Fitted, timedFit } from "./timed.ts";

const TARGET = { loglik: 0.5, errors: 0.25, seconds: 120, ofSeeds: 0.9, timesSpecific: 2 };

function pooledHerds(seed: number, prior?: [number, number]): Analysis {
  const specific = loadBare("problems/herds/herds.toml", { seed });
  const parameters = withRole(specific, findAsked(specific, "outside_risk"), "pooled").map((one) =>
    one.name === "gamma" && prior ? { ...one, prior } : one,
  );
  return withSettings(specific, { parameters });
}

const secondsOf = ({ seconds }: Fitted): number => sum(Object.values(seconds));

/** The first seed's fit is profiled too. */
export async function pooled(
  project: Project,
  seeds: number,
  prior?: [number, number],
): Promise<boolean> {
  const [top, ...exact] = table(`problems/herds/${prior ? "pooled-with-prior" : "pooled"}.csv`);
  const rows: { seed: number; fitted: Fitted; offs: number[]; below: number; isMet: boolean }[] =
    [];
  for (let seed = 1; seed <= seeds; seed++) {
    const analysis = pooledHerds(seed, prior);
    const [fitted, scales] = [await timedFit(project, analysis), scalesOf(analysis)];
    const offs = exact.map(({ parameter, estimate, se_on_estimation_scale }) => {
      const { to = Number } = scales.get(parameter) ?? {};
      return (
        (to(Number(fitted.report.best?.shared[parameter])) - to(Number(estimate))) /
        Number(se_on_estimation_scale)
      );
    });
    const below = Number(top.estimate) - Number(fitted.report.loglik);
    const isMet =
      Math.abs(below) <= TARGET.loglik &&
      offs.every((off) => Math.abs(off) <= TARGET.errors) &&
      secondsOf(fitted) <= TARGET.seconds;
    rows.push({ seed, fitted, offs, below, isMet });
  }
  console.log(
    formatTable(rows, [
      { heading: "seed", cell: ({ seed }) => String(seed) },
      { heading: "seconds", cell: ({ fitted }) => secondsOf(fitted).toFixed(0) },
      { heading: "below the top", cell: ({ below }) => below.toFixed(2) },
      ...exact.map(({ parameter }, k) => ({
        heading: parameter,
        cell: ({ offs, fitted }: (typeof rows)[number]) => {
          const { se } = fitted.report.uncertainty.find((row) => row.parameter === parameter) ?? {};
          return `${offs[k].toFixed(2)} (${((se ?? NaN) / Number(exact[k].se_on_estimation_scale)).toFixed(2)})`;
        },
      })),
      {
        heading: "settled",
        cell: ({ fitted }) => (fitted.report.settled ? "yes" : "no"),
        isText: true,
      },
    ]),
    "\nEach estimate is off by so many exact standard errors. Its own error over the exact one is in brackets.",
  );
  const specific = await timedFit(project, loadBare("problems/herds/herds.toml", { seed: 1 }));
  const times = secondsOf(rows[0].fitted) / secondsOf(specific);
  console.log(`The first took ${times.toFixed(2)} times as long as with a specific risk.`);
  const closed = exact.flatMap(({ parameter, lower_95, upper_95 }) =>
    lower_95 ? [{ parameter, ends: [Number(lower_95), Number(upper_95)] }] : [],
  );
  return [
    rows.filter(({ isMet }) => isMet).length >= TARGET.ofSeeds * seeds,
    times <= TARGET.timesSpecific,
    await matchEnds(project, rows[0].fitted, closed),
  ].every(Boolean);
}
