/** How often both kinds of interval hold the truth in small simulated herd panels, beside the exact ones. */

import type { Analysis } from "../../src-main/input/analysis/analysis.ts";
import { layoutOf, toUnitValues } from "../../src-main/methods/parameters/layout.ts";
import { toEstimationPoint } from "../../src-main/methods/parameters/scales.ts";
import { simulate } from "../../src-main/methods/simulation/simulate.ts";
import { cutoffOf, highest, rootOf } from "../../src-main/methods/profile/heights.ts";
import type { Project } from "../../src-main/project/open.ts";
import { formatTable } from "../../src-main/runs/report/text.ts";
import { loadBare } from "../search/problems.ts";
import { exactTop } from "./exact-top.ts";
import { timedFit, timedProfile } from "./timed.ts";

const MONTHS = 36;

/** The model's default beta, gamma and sensitivity, and six herds' outside risks around its default. */
const TRUTH = Float64Array.from([0.5, 0.3, 0.8, 0.05, 0.02, 0.03, 0.07, 0.1, 0.15]);

/** For each fit, in passes. It is a few seconds, and under a twentieth of what one may take by default. */
const WORK = 480_000;

/** An exact standard error above this stands for a boundary or a flat direction, as ours would. */
const FLAT = 2;

const CUTOFF = cutoffOf(0.95);

/** Null where an interval was withheld. */
interface Outcome {
  kind: string;
  isCautioned?: boolean;
  ours: boolean | null;
  exact: boolean | null;
}

async function smallPanel(seed: number): Promise<Analysis> {
  const units = [...TRUTH.subarray(3).keys()].map((u) => `herd0${u + 1}`);
  const analysis = loadBare("problems/herds/herds.toml", { seed, units });
  const values = toUnitValues(layoutOf(analysis), TRUTH);
  const drawn = Map.groupBy(await simulate(analysis, values, 1, {}), ({ unit }) => unit);
  const simulated = analysis.panel.units.map((unit) => {
    const rows = drawn.get(unit.name)?.slice(0, MONTHS) ?? [];
    const observations = [rows.map(({ values }) => values[0])];
    return { ...unit, times: rows.map(({ time }) => time), observations };
  });
  return { ...analysis, panel: { ...analysis.panel, units: simulated } };
}

/** Every number has a quadratic interval, and one of the first four a profile, in turn. */
async function tryPanel(project: Project, seed: number): Promise<Outcome[]> {
  const analysis = await smallPanel(seed);
  const fitted = await timedFit(project, analysis, WORK);
  const { uncertainty } = fitted.report;
  const [truth, estimate] = [TRUTH, Float64Array.from(uncertainty, (row) => row.estimate)].map(
    (point) => toEstimationPoint(layoutOf(analysis), point),
  );
  const top = highest([truth, estimate].map((start) => exactTop(analysis, start)));
  const holds = (ends: Record<"lower" | "upper", number | null>, place: number): boolean =>
    (ends.lower ?? 0) < TRUTH[place] && TRUTH[place] < (ends.upper ?? Infinity);
  const quadratic = uncertainty.map((row, place) => ({
    isCautioned: row.caution !== undefined,
    kind: `quadratic, ${row.unit === null ? "shared" : "specific"}`,
    ours: row.se === null ? null : holds(row, place),
    exact:
      top.errors[place] < FLAT
        ? Math.abs(top.point[place] - truth[place]) < rootOf(CUTOFF) * top.errors[place]
        : null,
  }));
  const place = seed % 4;
  const { parameter, unit } = uncertainty[place];
  const profile = await timedProfile(project, fitted, { parameter, unit: unit ?? undefined });
  const held = highest(
    [truth, top.point.with(place, truth[place])].map((start) => exactTop(analysis, start, place)),
  );
  const ours = profile.mle === null ? null : holds(profile, place);
  return [...quadratic, { kind: "profile", ours, exact: top.loglik - held.loglik < CUTOFF }];
}

export async function cover(project: Project, panels: number): Promise<boolean> {
  const outcomes: Outcome[] = [];
  for (let seed = 1; seed <= panels; seed++) {
    outcomes.push(...(await tryPanel(project, seed)));
    if (seed % 20 === 0) console.error(`${seed} of ${panels} panels`);
  }
  const rows = [...Map.groupBy(outcomes, ({ kind }) => kind)].map(([kind, own]) => {
    const [ours, exact] = (["ours", "exact"] as const).map((whose) => ({
      held: own.filter((outcome) => outcome[whose]).length,
      given: own.filter((outcome) => outcome[whose] !== null).length,
    }));
    const both = own.filter((outcome) => outcome.ours !== null && outcome.exact !== null);
    const agreed = both.filter((outcome) => outcome.ours === outcome.exact).length;
    const plain = own.filter((outcome) => outcome.ours !== null && !outcome.isCautioned);
    return {
      ...{ kind, all: own.length, ours, exact },
      agreed: { held: agreed, given: both.length },
      plain: { held: plain.filter((outcome) => outcome.ours).length, given: plain.length },
    };
  });
  const counted = ({ held, given }: { held: number; given: number }): string =>
    `${held} of ${given} (${((100 * held) / given).toFixed(1)}%)`;
  console.log(
    formatTable(rows, [
      { heading: "interval", cell: ({ kind }) => kind, isText: true },
      { heading: "asked for", cell: ({ all }) => String(all) },
      { heading: "ours hold the truth", cell: ({ ours }) => counted(ours) },
      { heading: "exact ones do", cell: ({ exact }) => counted(exact) },
      { heading: "ours with no caution", cell: ({ plain }) => counted(plain) },
      { heading: "the two agree", cell: ({ agreed }) => counted(agreed) },
    ]),
  );
  const allowed = 2 * Math.sqrt((0.95 * 0.05) / panels);
  return rows.every(
    ({ ours, exact }) => Math.abs(ours.held / ours.given - exact.held / exact.given) < allowed,
  );
}
