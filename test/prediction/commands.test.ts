import { appendFileSync, cpSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { withProject } from "../../src-main/project/open.ts";
import { draftOfRun } from "../../src-main/workspace/restore.ts";
import { exportAnalysis, importAnalysis } from "../../src-main/workspace/transfer.ts";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { writeAnalysis } from "../support/analyses.ts";
import { panelfit, panelfitJson } from "../support/command.ts";
import { folderWith, readCsv, ROOT } from "../support/files.ts";
import { where } from "./runs.ts";

test("a fit leads to forecasts, states and backtests, which are exported, and to the same on newer data", async () => {
  const folder = folderWith();
  const file = (name) => path.join(folder, name);
  cpSync(path.join(ROOT, "examples/sir"), folder, { recursive: true });
  appendFileSync(file("sir.toml"), '\n[scenarios.halved]\nset = { R0 = "0.5 * R0" }\n');
  const cases = readFileSync(file("cases.csv"), "utf8");
  const dates = [...new Set(cases.match(/\d{4}-\d\d-\d\d/g))].sort();
  const early = cases
    .split("\n")
    .filter((line) => !dates.slice(-2).some((date) => line.includes(date)));
  writeFileSync(file("early.csv"), early.join("\n"));
  const run = (...args) => panelfitJson(folder, ...args);
  await run(
    "fit",
    "sir.toml",
    "--data",
    "early.csv",
    "--starts=2",
    "--iterations=20",
    "--particles=500",
  );

  const forecast = await run(
    "forecast",
    "sir.panelfit",
    "1",
    "--horizon",
    "2",
    "--scenario",
    "halved",
    "--quantiles",
    "0.1,0.9",
  );
  const totals = where(forecast.forecast, { unit: null, name: "cases", scenario: "halved" });
  expect(totals.map(({ date }) => date)).toEqual(dates.slice(-2));
  expect(Object.keys(totals[0].quantiles)).toEqual(["0.1", "0.9"]);
  expect((await run("rerun", "sir.panelfit", "2")).forecast).toEqual(forecast.forecast);
  const { states } = await run("states", "sir.panelfit", "1", "--particles", "1000");
  const { scores, saw_later_data } = await run(
    "backtest",
    "sir.panelfit",
    "1",
    "--origins",
    "2",
    "--horizon",
    "2",
    "--fixed",
    "--seen",
  );
  expect([scores.length, saw_later_data]).toEqual([4, true]);

  const ofFit = await run("export", "sir.panelfit", "1");
  const table = (name) => readCsv(path.resolve(folder, ofFit.folder, name));
  expect(table("forecast.csv").length).toBe(forecast.forecast.length);
  expect(table("hidden_states.csv").length).toBe(states.length);
  expect(table("backtest_scores.csv").map(({ wis }) => Number(wis))).toEqual(
    scores.map(({ wis }) => wis),
  );
  const hub = table(`hub/${dates.at(-3)}-team-panelfit.csv`);
  expect(Object.keys(hub[0]).join()).toBe(
    "reference_date,scenario_id,target,horizon,target_end_date,location,output_type,output_type_id,value",
  );
  const own = where(hub, {
    scenario_id: "halved",
    location: "total",
    target_end_date: dates.at(-2),
  });
  expect([own.length, Number(own[3].value)]).toEqual([23, totals[0].quantiles[0.1]]);
  expect(readFileSync(path.resolve(folder, ofFit.folder, "report.html"), "utf8")).toMatch(
    /Averted[^]*Baseline/,
  );
  expect((await run("export", "sir.panelfit", "2")).files).toEqual(
    expect.arrayContaining([
      "report.html",
      "forecast.csv",
      "figures/forecast.png",
      "figures/differences.svg",
    ]),
  );

  const later = await run(
    "forecast",
    "sir.panelfit",
    "1",
    "--analysis",
    "sir.toml",
    "--horizon",
    "1",
    "--fixed",
  );
  expect(later.forecast[0].date > dates.at(-1)).toBe(true);
  const refit = await run("continue", "sir.panelfit", "1", "--analysis", "sir.toml");
  expect(refit.best.shared.R0).toBeGreaterThan(2);
  writeFileSync(
    file("fixed.toml"),
    readFileSync(file("sir.toml"), "utf8").replace(/^gamma = .*/m, 'gamma = { role = "fixed" }'),
  );
  expect(
    (await panelfit(folder, "continue", "sir.panelfit", "1", "--analysis", "fixed.toml")).stderr,
  ).toMatch(/roles.* have changed/);
  writeFileSync(
    file("sir.model"),
    readFileSync(file("sir.model"), "utf8").replace("rho * ", "0.9 * rho * "),
  );
  expect(
    (await panelfit(folder, "states", "sir.panelfit", "1", "--analysis", "sir.toml")).stderr,
  ).toMatch(/model has changed/);

  await withProject(file("sir.panelfit"), "write", (project) => {
    expect(draftOfRun(project, 1).scenarios).toEqual({ halved: { set: { R0: "0.5 * R0" } } });
    writeFileSync(file("grown.csv"), `date,pop\n${dates.at(-1)},99999\n2099-01-01,99999`);
    appendFileSync(file("sir.toml"), 'covariates = "grown.csv"\n');
    const exported = exportAnalysis(project, importAnalysis(project, file("sir.toml")), folder);
    const [before, after] = [file("sir.toml"), exported].map(
      (one) => loadAnalysis(one).analysis.settings.scenarios,
    );
    expect(Object.keys(before[0].covariates)).toEqual(["pop"]);
    expect(after).toEqual(before);
  });
});

test("a hub is given the last day of a month that is dated by its first", async () => {
  const file = writeAnalysis({
    model: "observe { y ~ poisson(3) }",
    data: "date,y\n2023-11-01,1\n2023-12-01,2\n2024-01-01,4",
    toml: 'time_unit = "day"\ndates_mark = "start"',
  });
  const folder = path.dirname(file);
  await panelfitJson(folder, "forecast", file, "--horizon", "1");
  const exported = await panelfitJson(folder, "export", "a.panelfit", "1");
  const [first] = readCsv(
    path.resolve(folder, exported.folder, "hub/2024-01-31-team-panelfit.csv"),
  );
  expect(first).toMatchObject({ target_end_date: "2024-02-29", horizon: 1 });
});
