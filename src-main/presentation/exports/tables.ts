/** A run's results as tidy tables. Their names and headings are public. */

import type { Execution } from "../../engine/execution.ts";
import { nameOfTarget } from "../../methods/parameters/hold.ts";
import { layoutOf, toUnitValues } from "../../methods/parameters/layout.ts";
import { simulate } from "../../methods/simulation/simulate.ts";
import { STATE_PROBABILITIES } from "../../methods/likelihood/diagnose.ts";
import { unlessItFails } from "../../common/problem.ts";
import type { Project } from "../../project/open.ts";
import { listTraces } from "../../project/results.ts";
import { sum, within } from "../../common/moments.ts";
import type { FilteredUnit } from "../views/checks.ts";
import type { Gathered } from "./gather.ts";
import {
  type Cells,
  countSimulationKeys,
  dateCellsIn,
  type Sheet,
  simulationSheet,
} from "./sheets.ts";
import { lengthened, withMembers } from "./tidy.ts";
import { uncertaintySheets } from "./uncertainty.ts";

/** Fewer where they would pass so many rows, since nobody opens a table of gigabytes. */
const SIMULATIONS = { most: 10, rows: 2e6 };

/** The tables that have a row for each element of an array, and the column that names it. */
const NAMED_BY = new Map([
  ...["uncertainty", "intervals", "profile", "starts", "traces"].map(
    (name) => [name, "parameter"] as const,
  ),
  ["states", "state"],
]);

/** In the form that `--params` takes. */
function estimateSheet({ analysis, values }: Gathered): Sheet {
  const columns = [...values.values()];
  return {
    header: ["unit", ...values.keys()],
    rows: () =>
      analysis.panel.units.map(({ name }, u) => [name, ...columns.map((column) => column[u])]),
  };
}

export async function sheetsOf(
  project: Project,
  gathered: Gathered,
  execution: Execution,
): Promise<Record<string, Sheet>> {
  const { analysis, point, omissions } = gathered;
  const times = sum(analysis.panel.units.map((unit) => unit.times.length));
  const replicates = within(Math.floor(SIMULATIONS.rows / times), 1, SIMULATIONS.most);
  const simulated = await unlessItFails(
    omissions,
    "The table of simulations is",
    simulate(analysis, toUnitValues(layoutOf(analysis), point), replicates, execution),
  );
  const sheets: Record<string, Sheet> = {
    estimates: estimateSheet(gathered),
    ...uncertaintySheets(gathered),
    ...profileSheets(gathered),
    starts: startSheet(gathered),
    units: unitSheet(gathered),
    panelpomp: panelPompSheet(gathered),
    traces: traceSheet(project, gathered),
    ...filterSheets(gathered),
    ...(simulated && { simulations: simulationSheet(analysis, simulated) }),
  };
  const { model } = analysis;
  if (model.arrays.length === 0) return sheets;
  for (const [name, sheet] of Object.entries(sheets)) {
    const heading = NAMED_BY.get(name);
    if (heading) sheets[name] = withMembers(model, sheet, heading);
  }
  return {
    ...sheets,
    estimates_long: lengthened(model, sheets.estimates, 1),
    ...(simulated && {
      simulations_long: lengthened(model, sheets.simulations, countSimulationKeys(analysis)),
    }),
  };
}

/** A row to each start, unit and parameter. A shared one has no unit. */
function startSheet({ fit }: Gathered): Sheet {
  const rows = (): Iterable<Cells> =>
    fit.starts.values().flatMap((start): Cells[] => {
      const keys = [start.start, start.status, start.loglik, start.se];
      if (start.status !== "finished") return [[...keys, null, null, null]];
      const specific = Object.entries(start.specific).flatMap(([unit, own]) =>
        Object.entries(own).map((entry) => [...keys, unit, ...entry]),
      );
      return [
        ...Object.entries(start.shared).map((entry) => [...keys, null, ...entry]),
        ...specific,
      ];
    });
  return { header: ["start", "status", "loglik", "se", "unit", "parameter", "value"], rows };
}

function unitSheet({ comparison: { units, models } }: Gathered): Sheet {
  return {
    header: ["model", "unit", "loglik"],
    rows: () =>
      models.flatMap(({ name, by_unit }) => units.map((unit, u) => [name, unit, by_unit[u]])),
  };
}

/** A parameter that is the same in all units by its role goes by its bare name. */
function panelPompSheet({ analysis: { panel, settings }, values }: Gathered): Sheet {
  const [specific, shared] = [true, false].map((isOwn) =>
    settings.parameters.filter(({ role }) => (role !== "shared" && role !== "fixed") === isOwn),
  );
  const rows = (): Cells[] => [
    ...shared.map(({ name }) => [name, values.get(name)?.[0] ?? null]),
    ...panel.units.flatMap(({ name: unit }, u) =>
      specific.map(({ name }) => [
        nameOfTarget({ parameter: name, unit }),
        values.get(name)?.[u] ?? null,
      ]),
    ),
  ];
  return { header: ["name", "value"], rows };
}

function traceSheet(project: Project, { analysis, fit }: Gathered): Sheet {
  const { shared, specific, units } = layoutOf(analysis);
  const names = [
    ...shared.map(({ name }) => [null, name]),
    ...units.flatMap((unit) => specific.map(({ name }) => [unit, name])),
  ];
  function* rows(): Iterable<Cells> {
    for (const { start } of fit.starts) {
      const traces = listTraces(project, fit.run, start, 1, analysis.settings.search.iterations);
      for (const { iteration, unitLogliks, means } of traces) {
        const loglik = sum(unitLogliks);
        yield* names.map((name, index) => [start, iteration, loglik, ...name, means[index]]);
      }
    }
  }
  return { header: ["start", "iteration", "loglik", "unit", "parameter", "value"], rows };
}

function profileSheets({ profiles }: Gathered): Record<string, Sheet> {
  if (profiles.length === 0) return {};
  const fields = [
    "parameter",
    "unit",
    "level",
    "mle",
    "lower",
    "upper",
    "delta",
    "se_stat",
    "se_mc",
    "span",
    "scale",
  ] as const;
  const hasPrior = profiles.some(({ report }) => report.fit.log_prior !== undefined);
  return {
    intervals: {
      header: ["run", ...fields, "open", "method", "uncorrected_lower", "uncorrected_upper"],
      rows: () =>
        profiles.map(({ run, report }) => [
          run,
          ...fields.map((field) => report[field]),
          report.open.join(" ") || null,
          report.interval_method,
          report.uncorrected?.lower ?? null,
          report.uncorrected?.upper ?? null,
        ]),
    },
    profile: {
      header: [
        "parameter",
        "unit",
        "value",
        "loglik",
        "se",
        "smoothed",
        "shortfall",
        ...(hasPrior ? ["log_prior"] : []),
      ],
      rows: () =>
        profiles.flatMap(({ report: { parameter, unit, points, smoothed } }) =>
          [...new Set([...points, ...smoothed])]
            .sort((a, b) => a.value - b.value)
            .map((point) => [
              parameter,
              unit,
              point.value,
              point.loglik,
              point.se,
              Number(smoothed.includes(point)),
              point.shortfall,
              ...(hasPrior ? [point.log_prior ?? null] : []),
            ]),
        ),
    },
  };
}

function filterSheets({ filter: { units, states, calendar } }: Gathered): Record<string, Sheet> {
  const keys = ["unit", "time", ...(calendar ? ["date"] : [])];
  const dateCells = dateCellsIn(calendar);
  function* byTime(rowsAt: (own: FilteredUnit, n: number) => Cells[]): Iterable<Cells> {
    for (const own of units) {
      for (const [n, time] of own.times.entries()) {
        const key = [own.unit, time, ...dateCells(time)];
        yield* rowsAt(own, n).map((cells) => [...key, ...cells]);
      }
    }
  }
  const quantiles = STATE_PROBABILITIES.map((p) => `q${String(100 * p).padStart(2, "0")}`);
  return {
    filter: {
      header: [...keys, "loglik", "ess", "lineages"],
      rows: () => byTime(({ loglik, ess, lineages }, n) => [[loglik[n], ess[n], lineages[n]]]),
    },
    states: {
      header: [...keys, "state", ...quantiles],
      rows: () =>
        byTime((own, n) =>
          states.map((name, state) => [name, ...own.states[state].map((quantile) => quantile[n])]),
        ),
    },
  };
}
