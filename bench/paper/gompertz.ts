/**
 * The paper's Gompertz study, scored by the exact likelihood: its MPIF and PIF, and Panelfit's refined search.
 *
 *   npm run paper:gompertz -- [--units 50,500]
 */

import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { parse } from "csv-parse/sync";
import type { Analysis } from "../../src-main/input/analysis/analysis.ts";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import type { SearchSettings } from "../../src-main/input/analysis/schema.ts";
import { median } from "../../src-main/common/quantile.ts";
import { shared } from "../shared.ts";
import { writeFigure, writeTable } from "./figure.ts";
import { fitStudy, withoutWalks } from "./fit-study.ts";
import { gompertzPanelLoglik } from "./kalman.ts";

const TARGET = { units: [50, 500, 2500], gapPerUnit: 0.03 };

type Reference = Record<
  "units" | "max_loglik" | `paper_${"mpif" | "pif"}_${"best" | "median"}`,
  number
>;

/** In log units below the exact maximum. */
interface Gaps {
  median: number;
  best: number;
}

const { values: options } = parseArgs({ options: { units: { type: "string" } } });
const references = parse<Reference>(readFileSync(shared("reference/gompertz.csv")), {
  columns: true,
  cast: true,
}).filter(({ units }) => options.units?.split(",").includes(String(units)) ?? true);

function load(units: number, search: Partial<SearchSettings>): Analysis {
  return loadAnalysis(shared("models/gompertz.toml"), {
    data: shared(`data/gompertz/u${units}.csv`),
    search: { ...search, starts: startsFor(units) },
    // The paper's algorithm makes no use of its evaluation here.
    evaluate: search.algorithm === "paper" ? { particles: 100, replicates: 1 } : {},
  }).analysis;
}

function startsFor(units: number): number {
  return units <= 100 ? 10 : units <= 500 ? 4 : 2;
}

async function measure(analysis: Analysis, { max_loglik }: Reference): Promise<Gaps> {
  const { best, starts } = await fitStudy(analysis);
  const [combined, ...gaps] = [best, ...starts].map(
    (estimate) => max_loglik - gompertzPanelLoglik(analysis.panel, estimate),
  );
  const isPaper = analysis.settings.search.algorithm === "paper";
  // The refined search's own choice stands, though the exact likelihood may know of a better one.
  return { median: median(gaps) ?? NaN, best: isPaper ? Math.min(...gaps) : combined };
}

type Row = { units: number } & Record<"mpif" | "pif" | "paperMpif" | "paperPif" | "refined", Gaps>;
const rows: Row[] = [];
for (const reference of references) {
  const { units, max_loglik: top } = reference;
  const refined = withoutWalks(load(units, {}));
  rows.push({
    units,
    refined: await measure(refined, reference),
    mpif: await measure(load(units, { algorithm: "paper" }), reference),
    pif: await measure(load(units, { algorithm: "paper", method: "pif" }), reference),
    paperMpif: { median: top - reference.paper_mpif_median, best: top - reference.paper_mpif_best },
    paperPif: { median: top - reference.paper_pif_median, best: top - reference.paper_pif_best },
  });
  console.error(JSON.stringify(rows.at(-1)));
}

const SERIES = [
  ["mpif", "MPIF", "line"],
  ["paperMpif", "MPIF in the paper", "dashed"],
  ["pif", "PIF", "line"],
  ["paperPif", "PIF in the paper", "dashed"],
  ["refined", "refined", "line"],
] as const;

writeTable("gompertz", rows, [
  { heading: "units", cell: ({ units }) => String(units) },
  { heading: "starts", cell: ({ units }) => String(startsFor(units)) },
  ...SERIES.map(([key, heading]) => ({
    heading,
    cell: (row: Row) => `${row[key].median.toFixed(1)} (${row[key].best.toFixed(1)})`,
  })),
  {
    heading: "refined, per unit",
    cell: ({ refined, units }) => (refined.best / units).toFixed(3),
  },
]);
await writeFigure("gompertz", {
  width: 520,
  height: 280,
  plots: [
    {
      title: "The median start's shortfall",
      x: { label: "Units", scale: "log", ticks: rows.map(({ units }) => units) },
      y: { label: "Log units per unit", scale: "log", ticks: [0.01, 0.03, 0.1, 0.3, 1, 3] },
      layers: SERIES.map(([key, series, mark]) => ({
        series,
        mark,
        points: rows.map((row) => ({ x: row.units, y: row[key].median / row.units })),
      })),
    },
  ],
});
const isMissed = ({ units, refined }: Row): boolean =>
  TARGET.units.includes(units) && refined.best / units > TARGET.gapPerUnit;
if (rows.some(isMissed)) process.exitCode = 1;
