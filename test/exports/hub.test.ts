/** A hub's file, against a list of tasks in the form of FluSight's; and names that could spoil an export. */

import { existsSync, mkdirSync, readdirSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { formatDay, parseDate } from "../../src-main/input/data/time.ts";
import { HUB_QUANTILES } from "../../src-main/methods/prediction/summary.ts";
import { exportRun } from "../../src-main/presentation/exports/export-run.ts";
import { writeFolder } from "../../src-main/presentation/exports/folder.ts";
import { givenSource } from "../../src-main/runs/prediction/source.ts";
import { lookFrom, where } from "../prediction/runs.ts";
import { analysisOf, problemsOf, range } from "../support/analyses.ts";
import { folderWith, readCsv } from "../support/files.ts";
import { inNewProject } from "../support/runs.ts";

const SATURDAYS = range(12).map((n) => formatDay(parseDate("2023-12-02") + 7 * n));
const any = (optional) => ({ required: null, optional });
const taskOf = (target) => ({
  task_ids: {
    reference_date: any(SATURDAYS),
    target: any([target]),
    horizon: any([-1, 0, 1, 2, 3]),
    location: any(["US", "01", "06"]),
    target_end_date: any(SATURDAYS),
  },
  output_type: {
    quantile: {
      output_type_id: { required: HUB_QUANTILES },
      value: { type: "integer", minimum: 0 },
    },
  },
  target_metadata: [
    { target_id: target, target_keys: { target }, is_step_ahead: true, time_unit: "week" },
  ],
});
const tasksOf = (...targets) => ({
  file: "tasks.json",
  text: JSON.stringify({
    rounds: [
      {
        round_id_from_variable: true,
        round_id: "reference_date",
        model_tasks: targets.map(taskOf),
      },
    ],
  }),
});
const HUB = { tasks: tasksOf("wk inc flu hosp"), modelId: "Team-model" };

function exported(units, times, options, toml = "") {
  const rows = units.flatMap((unit) => times.map((time) => `${unit},${time},7`));
  const analysis = analysisOf({
    model: "states { C: real resets }\nstep 1 { C += dt }\nobserve { y ~ normal(C, 4) }",
    data: ["unit,week,y", ...rows].join("\n"),
    toml: `time_unit = "day"\ntime = "week"\n${toml}`,
  });
  return inNewProject(async (project) => {
    await lookFrom(project, givenSource(analysis, new Map()), "forecast", { horizon: 5 });
    const { folder, files } = await exportRun(
      project,
      1,
      path.join(folderWith(), "out"),
      options,
      {},
    );
    return { files, table: (name) => readCsv(path.join(folder, name)) };
  });
}

test.each([
  ["dates that end them", SATURDAYS.slice(0, 3), ""],
  ["their numbers", ["2023-W48", "2023-W49", "2023-W50"], 'read.weeks = "mmwr"'],
])("weeks that are given by %s reach a hub as it asks", async (_, times, toml) => {
  const { table } = await exported(["1", "06"], times, { hub: HUB }, toml);
  const rows = table("hub/2023-12-23-Team-model.csv");
  expect(Object.keys(rows[0]).join()).toBe(
    "reference_date,target,horizon,location,target_end_date,output_type,output_type_id,value",
  );
  expect(rows).toHaveLength(3 * 4 * 23);
  expect(rows.every(({ value }) => Number.isInteger(value) && value >= 0)).toBe(true);
  const medians = where(rows, { location: "US", output_type_id: 0.5 });
  expect(
    medians.map(({ horizon, target_end_date, value }) => [horizon, target_end_date, value]),
  ).toEqual(range(4).map((horizon) => [horizon, SATURDAYS[3 + horizon], 14]));
});

test.each([
  ["which target", { tasks: tasksOf("a", "b") }, ["01"], SATURDAYS],
  ["one hyphen", { modelId: "../x" }, ["01"], SATURDAYS],
  ["reference dates", {}, ["01"], ["2023-12-03", "2023-12-10"]],
  ["by week", {}, ["01"], ["2023-12-01", "2023-12-02"]],
  ["its codes", {}, ["Alabama"], SATURDAYS.slice(0, 3)],
  ["hub's own", { tasks: { file: "t", text: "{}" } }, ["01"], SATURDAYS],
])("what a hub would reject is refused: %s", async (advice, change, units, times) => {
  expect(
    await problemsOf(() => exported(units, times, { hub: { ...HUB, ...change } })),
  ).toMatchObject([{ code: "bad-hub", suggestion: expect.stringContaining(advice) }]);
});

test("any unit's name, and a time of day, are safe in an export", async () => {
  const times = ["2023-12-02 08:00", "2023-12-09 08:00"];
  const { files, table } = await exported(["NA", "total", "a\x01\uFFFEb"], times, {});
  for (const [name, key] of [
    ["forecast.csv", "unit"],
    ["hub/2023-12-09-team-panelfit.csv", "location"],
  ]) {
    expect(new Set(table(name).map((row) => row[key])).size).toBe(4);
  }
  expect(files).toContain("figures/forecast.png");
});

test.each([false, true])(
  "an export that fails leaves nothing, if the folder was there: %s",
  async (isThere) => {
    const parent = folderWith();
    const folder = path.join(parent, "out");
    if (isThere) mkdirSync(folder);
    const failing = writeFolder(folder, async (write) => {
      write("a.csv", ["1"]);
      throw new Error("the disk is full");
    });
    await expect(failing).rejects.toThrow("full");
    expect([existsSync(folder), readdirSync(isThere ? folder : parent)]).toEqual([isThere, []]);
  },
);
