import { planBacktest } from "../../src-main/runs/prediction/backtest.ts";
import { planForecast } from "../../src-main/runs/prediction/forecast.ts";
import { findResult } from "../../src-main/runs/prediction/results.ts";
import { givenSource } from "../../src-main/runs/prediction/source.ts";
import { planStates } from "../../src-main/runs/prediction/states.ts";
import { getRun } from "../../src-main/project/runs.ts";
import { enqueue } from "../../src-main/runs/queue/enqueue.ts";
import { attend } from "../../src-main/runs/queue/work.ts";
import { inNewProject } from "../support/runs.ts";

const PLANS = { forecast: planForecast, states: planStates, backtest: planBacktest };

export async function lookFrom(project, source, kind, options = {}, execution = {}) {
  const run = enqueue(project, PLANS[kind](project, source, options));
  await attend(project, run, execution);
  const { failure, settings } = getRun(project, run);
  return {
    ...findResult(project, run),
    failure,
    basis: settings.outlook.basis,
    notes: settings.outlook.notes.join(" "),
  };
}

export function look(analysis, kind, options = {}, values = new Map(), execution = {}) {
  return inNewProject((project) =>
    lookFrom(project, givenSource(analysis, values), kind, options, execution),
  );
}

export const where = (rows, keys) =>
  rows.filter((row) => Object.entries(keys).every(([key, value]) => row[key] === value));

export const worst = (values) => Math.max(...values.map(Math.abs));
