/** Standard errors and the ends of intervals, where the right ones are known. */

import { nameOfTarget, type Target } from "../../src-main/methods/parameters/hold.ts";
import { formatInterval } from "../../src-main/common/wording.ts";
import type { Project } from "../../src-main/project/open.ts";
import { findErrors } from "../../src-main/runs/errors/stored.ts";
import { formatTable } from "../../src-main/runs/report/text.ts";
import { loadBare, table } from "../search/problems.ts";
import { shared } from "../shared.ts";
import { type Fitted, timedFit, timedProfile } from "./timed.ts";

const TARGET = { error: 0.25, ofSpecific: 0.9, end: 0.1, errorsTime: 0.25, profileTime: 2 };

type Exact = Target & { ends: number[] };

function reportErrorsTime({ seconds: { search, errors } }: Fitted): boolean {
  console.log(
    `Search ${search.toFixed(1)} s; standard errors ${errors.toFixed(1)} s, or ${(errors / search).toFixed(2)} of it.`,
  );
  return errors <= TARGET.errorsTime * search;
}

export async function matchEnds(
  project: Project,
  fitted: Fitted,
  exact: Exact[],
): Promise<boolean> {
  const rows = [];
  for (const { ends, ...target } of exact) {
    const found = await timedProfile(project, fitted, target);
    const profile = { ...found, ...found.uncorrected };
    const misses = [profile.lower ?? -Infinity, profile.upper ?? Infinity].map(
      (end, side) => Math.abs(end - ends[side]) / (ends[1] - ends[0]),
    );
    rows.push({ profile, ends, misses, fits: profile.seconds / fitted.seconds.search });
  }
  console.log(
    formatTable(rows, [
      { heading: "parameter", cell: ({ profile }) => profile.target, isText: true },
      { heading: "interval", cell: ({ profile }) => formatInterval(profile) },
      { heading: "exact", cell: ({ ends }) => ends.join(" to ") },
      {
        heading: "ends off, % of width",
        cell: ({ misses }) => misses.map((miss) => (100 * miss).toFixed(1)).join(", "),
      },
      { heading: "time, in searches", cell: ({ fits }) => fits.toFixed(2) },
      {
        heading: "warnings",
        cell: ({ profile }) => profile.problems.map(({ code }) => code).join(),
      },
    ]),
  );
  return rows.every(
    ({ misses, fits }) => fits <= TARGET.profileTime && Math.max(...misses) <= TARGET.end,
  );
}

export async function herds(project: Project): Promise<boolean> {
  const fitted = await timedFit(project, loadBare("problems/herds/herds.toml", { seed: 1 }));
  const exact = new Map(table("problems/herds/exact.csv").map((row) => [row.parameter, row]));
  const plain = findErrors(project, fitted.report.run)?.errors;
  const numbers = fitted.report.uncertainty.map(({ parameter, unit }, place) => {
    const target = { parameter, unit: unit ?? undefined };
    const {
      se_on_estimation_scale: error,
      lower_95,
      upper_95,
    } = exact.get(nameOfTarget(target)) ?? {};
    const ends = lower_95 ? [Number(lower_95), Number(upper_95)] : [];
    return {
      target,
      ends,
      off: Math.abs((Number(plain?.[place]) || Infinity) / Number(error) - 1),
    };
  });
  const [common, own] = [true, false].map((isShared) =>
    numbers.filter(({ target }) => (target.unit === undefined) === isShared).map(({ off }) => off),
  );
  const near = own.filter((off) => off <= TARGET.error).length;
  const percent = (off: number): string => `${(100 * off).toFixed(0)}%`;
  console.log(
    `Shared errors are off by ${common.map(percent).join(", ")}; ${near} of ${own.length} specific ones are within 25%, and the worst is off by ${percent(Math.max(...own))}.`,
  );
  const profiled = numbers.flatMap(({ target, ends }) =>
    ends.length > 0 ? [{ ...target, ends }] : [],
  );
  return [
    Math.max(...common) <= TARGET.error && near >= TARGET.ofSpecific * own.length,
    reportErrorsTime(fitted),
    await matchEnds(project, fitted, profiled),
  ].every(Boolean);
}

export async function gompertz(project: Project): Promise<boolean> {
  const data = shared("data/gompertz/u50.csv");
  const fitted = await timedFit(project, loadBare("models/gompertz.toml", { seed: 1, data }));
  const exact = [
    { parameter: "r", ends: [0.07077, 0.11773] },
    { parameter: "sigma", ends: [0.09216, 0.10704] },
  ];
  return [reportErrorsTime(fitted), await matchEnds(project, fitted, exact)].every(Boolean);
}

export async function consett(project: Project): Promise<boolean> {
  const rows = [];
  for (let seed = 1; seed <= 10; seed++) {
    const fitted = await timedFit(project, loadBare("problems/consett/consett.toml", { seed }));
    const profile = await timedProfile(project, fitted, { parameter: "rho" });
    const { search, errors } = fitted.seconds;
    rows.push({ seed, profile, errors: errors / search, fits: profile.seconds / search });
  }
  console.log(
    formatTable(rows, [
      { heading: "seed", cell: ({ seed }) => String(seed) },
      { heading: "rho", cell: ({ profile }) => formatInterval(profile) },
      { heading: "errors' time, in searches", cell: ({ errors }) => errors.toFixed(2) },
      { heading: "profile's", cell: ({ fits }) => fits.toFixed(2) },
      {
        heading: "warnings",
        cell: ({ profile }) => profile.problems.map(({ code }) => code).join(),
      },
    ]),
  );
  const isBetween = (end: number | null, low: number, high: number): boolean =>
    end !== null && end >= low && end <= high;
  return rows.every(
    ({ profile: { lower, upper }, errors, fits }) =>
      isBetween(lower, 0.02, 0.04) &&
      isBetween(upper, 0.14, 0.18) &&
      errors <= TARGET.errorsTime &&
      fits <= TARGET.profileTime,
  );
}
