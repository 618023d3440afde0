import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startServer } from "../support/server.ts";
import { copyOfFiles, mask } from "./product.ts";
import { recordsOf } from "./records.ts";

const check = recordsOf("routes");

/** `post` gives a route's answer, and `ask` also holds it to its record. */
async function serve(name) {
  const folder = copyOfFiles();
  const file = (name) => path.join(folder, name);
  const { url, end } = await startServer(folder);
  onTestFinished(() => end());
  const send = async (route, body) => {
    const response = await fetch(`${url}api/${route}`, { method: "POST", body });
    return { status: response.status, json: await response.json() };
  };
  const post = (route, input) => send(route, JSON.stringify({ project: file(name), ...input }));
  const ask = async (label, input, stored) => {
    const answer = await post(label.split(" ")[0], input);
    check(label, mask(answer), stored);
    return answer.json;
  };
  return { folder, file, send, post, ask };
}

const whole = (answer) => answer;
const DRAFTS = JSON.parse(readFileSync(path.join(import.meta.dirname, "drafts.json"), "utf8"));

test("the routes of the home screen", async () => {
  const { folder, file, ask } = await serve("stored.panelfit");
  await ask("setTheme", { theme: "dark" });
  await ask("createProject", { path: file("new") });
  await ask("openProject that is new", { project: file("new.panelfit") });
  await ask("review that is new", { project: file("new.panelfit") });
  await ask("openExample", { name: "A small outbreak" });
  for (const name of ["dated", "weekly", "single"]) {
    const project = await ask(`importAnalysis ${name}`, { path: file(`${name}.toml`) });
    await ask(`openProject from ${name}`, { project });
  }
  await ask("forgetProject", { path: file("weekly.panelfit") });
  await ask("listFolder", { path: folder });
  for (const route of ["home", "templates", "presets"]) await ask(route);
});

test("stored drafts open whole", async () => {
  const { file, ask } = await serve("stored.panelfit");
  await ask("openProject", {}, whole);
  await ask("draftOfRun of a fit", { run: 1 }, whole);
  await ask("draftOfRun of a profile", { run: 2 }, whole);
  await ask("openProject that is unfinished", { project: file("unfinished.panelfit") }, whole);
  await ask("review that is unfinished", { project: file("unfinished.panelfit") });
  await ask("openProject with no draft", { project: file("cluster/run.panelfit") }, whole);
});

test("drafts in the released form are saved and used", async () => {
  const { folder, file, send, post, ask } = await serve("stored.panelfit");
  const query = new URLSearchParams({
    project: file("stored.panelfit"),
    name: "weekly.xlsx",
    values: "cases",
  });
  const stored = await send(`storeTable?${query}`, readFileSync(file("weekly.xlsx")));
  check("storeTable", stored);
  await ask("readTable", { choice: { table: stored.json, time: "year + week" } });

  let revision = 1;
  for (const [name, draft] of Object.entries(DRAFTS)) {
    revision = await ask(`saveDraft ${name}`, { draft, revision });
    expect((await post("openProject")).json).toMatchObject({ draft, revision });
    await ask(`review ${name}`);
    await ask(`outlineData ${name}`);
    await ask(`estimateCosts ${name}`);
    await ask(`exportAnalysis ${name}`, { folder });
  }
  await ask("saveDraft that is stale", { draft: DRAFTS.complete, revision: 1 });

  const exported = file("stored analysis");
  const toml = readFileSync(path.join(exported, "stored.toml"), "utf8");
  check("the exported analysis", { files: readdirSync(exported).sort(), toml });
});

test("the routes that look at data and results", async () => {
  const { folder, ask, post } = await serve("stored.panelfit");
  const units = ["North"];
  await ask("dataSeries", { units, column: "New cases" });
  await ask("dataSeries of a covariate", {
    units,
    column: "New cases",
    covariate: { table: "seasons.csv", column: "school" },
  });
  await ask("simulateDraft", { units, column: "cases", values: { R0: 2 } });
  await ask("history");
  for (const run of [1, 2, 3, 4, 7]) await ask(`describeRun ${run}`, { run });
  for (const run of [1, 2, 7]) await ask(`ending ${run}`, { run });
  await ask("estimatesOfStart", { run: 1, start: 1 }, whole);
  await ask("estimatesInUnit", { run: 1, unit: "North" }, whole);
  await ask("traces", { run: 1, unit: "North", cursor: 0 }, whole);
  await ask("simulateEstimate", { run: 1, start: 0, units, column: "cases" });
  await ask("profile", { run: 2, level: 0.9, span: 0.9, scale: "estimation" });
  await ask("profile of a slice", { run: 3 });
  await ask("profileCost", { run: 1, parameter: "R0", points: 5 });
  await ask("checkFilter", { run: 1, start: 0, unit: "North" });
  await ask("checkDepletion", { run: 1, start: 1 });
  await ask("compareRuns", { runs: [1, 5] });
  await ask("describeRun that is not there", { run: 99 });

  // exports.test.ts holds the files.
  const { json } = await post("exportRun", { run: 3, folder, level: 0.9 });
  check(
    "exportRun",
    mask({ ...json, files: Object.fromEntries(json.files.map((name) => [name, true])) }),
  );
});

test("the routes that start runs", async () => {
  const { ask, post } = await serve("stored.panelfit");
  const finish = async (label, input) => {
    const run = await ask(label, input);
    await expect
      .poll(async () => (await post("ending", { run })).json, { timeout: 120_000 })
      .not.toBeNull();
    return run;
  };
  const design = {
    parameter: "rho",
    unit: "North",
    from: 0.4,
    to: 0.9,
    points: 5,
    searches: 1,
    iterations: 3,
  };
  for (const [label, input] of Object.entries({
    startSearch: {},
    repeatRun: { run: 1, how: "same" },
    extendRun: { run: 1, iterations: 2 },
    evaluateRun: { run: 1, particles: 50, replicates: 2 },
    startProfile: { run: 1, ...design },
    addPoints: { run: 2, from: 2, to: 3, points: 2 },
  })) {
    await ask(`ending of ${label}`, { run: await finish(label, input) });
  }
  await ask("profile that was started", { run: 13 });
  // These draw their own seeds.
  for (const how of ["new-seed", "continue"]) await finish(`repeatRun ${how}`, { run: 1, how });
});

test("the routes of the queue and the cluster", async () => {
  const { ask } = await serve("stored.panelfit");
  await ask("labelRun", { run: 7, name: "Long", note: "Paused." });
  await ask("setCores", { cores: 1 });
  await ask("moveRun", { run: 7, place: 2 });
  await ask("queue");
  const placement = { cores: 1, hours: 2, partition: "long", account: "" };
  const folder = await ask("sendToCluster", { run: 7, ...placement });
  await ask("sendToCluster from the draft", placement);
  for (const route of ["submitToCluster", "clusterStatus", "cancelOnCluster", "collect"]) {
    await ask(route, { folder });
  }
  await ask("requestRuns", { runs: [8], status: "cancelled" });
  await ask("deleteRun", { run: 4 });
  await ask("history afterwards");
});
