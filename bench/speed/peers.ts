/** Hands the same work to R and to Python, as tables in a folder. */

import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { stringify } from "csv-stringify/sync";
import { interpolate, valueAt } from "../../src-main/input/data/interpolate.ts";
import { changingCovariates, type Unit } from "../../src-main/input/data/panel.ts";
import { layoutOf } from "../../src-main/methods/parameters/layout.ts";
import type { Measurement, Work } from "./work.ts";

const PYTHON = process.env.PANELFIT_PYTHON ?? "python3";
const DAYS_IN_YEAR = 365.25;

const inR = (name: string): { command: string; script: string; version: string[] } => ({
  command: "Rscript",
  script: "peer.R",
  version: ["-e", `cat(format(packageVersion("${name}")))`],
});

const PEERS = {
  pomp: inR("pomp"),
  panelPomp: inR("panelPomp"),
  pypomp: {
    command: PYTHON,
    script: "peer.py",
    version: ["-c", "from importlib.metadata import version; print(version('pypomp'))"],
  },
};

export type Peer = keyof typeof PEERS;

/** Nothing, if it is not installed. */
export function versionOf(peer: Peer): string | undefined {
  const { command, version } = PEERS[peer];
  const { status, stdout } = spawnSync(command, version, { encoding: "utf8" });
  return status === 0 ? stdout.trim() : undefined;
}

export function runPeer(peer: Peer, work: Work, seed: number): Measurement {
  const { command, script } = PEERS[peer];
  const { particles, cooling } = work.analysis.settings.search;
  const folder = mkdtempSync(path.join(tmpdir(), "panelfit-"));
  try {
    for (const [name, rows] of Object.entries(tablesOf(work))) {
      writeFileSync(path.join(folder, `${name}.csv`), stringify(rows));
    }
    const settings = [peer, work.model, work.task, particles, cooling, seed].map(String);
    const printed = execFileSync(command, [path.join(import.meta.dirname, script), ...settings], {
      cwd: folder,
      encoding: "utf8",
    });
    const [seconds, loglik] = printed.trim().split(" ").map(Number);
    return { seconds, loglik };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function tablesOf({ analysis, values }: Work): Record<string, unknown[][]> {
  const { panel } = analysis;
  const { units, columns, covariates } = panel;
  const changing = changingCovariates(panel);
  // Years count from the first, since pypomp keeps its times in single precision.
  const origin = panel.calendar?.unit === "year" ? Math.floor(units[0].times[0]) : 0;
  const inC = namesInC([...values.keys(), ...columns]);
  return {
    observations: [
      ["unit", "t0", "time", ...columns.map(inC)],
      ...units.flatMap(({ name, t0, times, observations }) =>
        times.map((time, n) => [
          name,
          t0 - origin,
          time - origin,
          ...observations.map((column) => column[n] ?? "NA"),
        ]),
      ),
    ],
    covariates: [
      ["unit", "time", ...changing],
      ...(changing.size > 0 ? units : []).flatMap((unit) => {
        const curves = covariates.flatMap(({ name, interpolate: method }, index) =>
          changing.has(name) ? interpolate(unit.covariates[index], method) : [],
        );
        const isStraight = covariates.every(({ interpolate: method }) => method === "linear");
        return (isStraight ? curves[0].knots : daysOf(unit)).map((time) => [
          unit.name,
          time - origin,
          ...curves.map((curve) => valueAt(curve, time)),
        ]);
      }),
    ],
    constants: [
      ["array", "value"],
      ...covariates.flatMap(({ name }, index) =>
        changing.has(name) ? [] : [[name.split("[")[0], units[0].covariates[index].values[0]]],
      ),
    ],
    values: [
      ["unit", ...[...values.keys()].map(inC)],
      ...units.map(({ name }, u) => [name, ...[...values.values()].map((each) => each[u])]),
    ],
    walks: [
      ["name", "role", "walk", "initial"],
      ...layoutOf(analysis).columns.map(({ name, role, walk, isInitial }) => [
        inC(name),
        role,
        walk,
        Number(isInitial),
      ]),
    ],
  };
}

/** The peers join covariates by straight lines, so they get a spline's value on each day. */
function daysOf({ t0, times }: Unit): number[] {
  const length = Math.ceil((Math.max(...times) - t0) * DAYS_IN_YEAR) + 3;
  return Array.from({ length }, (_, day) => t0 + (day - 1) / DAYS_IN_YEAR);
}

/** An array's elements are numbered: `rho[0-4]` becomes `rho1`. */
function namesInC(names: string[]): (name: string) => string {
  const arrayOf = (name: string): string => name.split("[")[0];
  const arrays = Map.groupBy(names, arrayOf);
  return (name) =>
    name.includes("[")
      ? `${arrayOf(name)}${(arrays.get(arrayOf(name)) ?? []).indexOf(name) + 1}`
      : name;
}
