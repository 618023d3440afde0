/** The documented commands, flags, JSON fields and exported files are there. Their values may change. */

import { cpSync, readFileSync } from "node:fs";
import path from "node:path";
import { read } from "@e965/xlsx";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { panelfit, panelfitJson } from "../support/command.ts";
import { copyOfStored } from "../support/stored.ts";

const here = (name) => path.join(import.meta.dirname, name);
const { flags, exports } = JSON.parse(readFileSync(here("interface.json"), "utf8"));
const lacking = (wanted, found) => wanted.split(" ").filter((name) => !found.includes(name));

process.env.PATH = here("slurm") + path.delimiter + process.env.PATH;

/** It has the inputs, and the runs of format 4 in `p.panelfit`. */
function newFolder() {
  const folder = path.dirname(copyOfStored("runs-4"));
  cpSync(here("inputs"), folder, { recursive: true });
  return folder;
}

test.for(Object.keys(flags))("`%s` keeps its flags", async (command) => {
  const { stdout } = await panelfit(".", ...command.split(" "), "--help");
  expect(stdout).toContain(`Usage: panelfit ${command} `);
  expect(lacking(flags[command], stdout.match(/(?<=^ {2}(-\w, )?)--[\w-]+/gm))).toEqual([]);
});

/** Each field is `path:type`. A number in a path is a place in a list, and `?` allows null. */
const within = (parent, fields) => fields.replace(/\S+/g, (field) => `${parent}.${field}`);
const SUMMARY = `kind:string status:string title:string name:string note:string created:string ended:string?
  version:string instruction_set:string seed:number method:string algorithm:string loglik:number? se:number?`;
const START = `start:number status:string loglik:number se:number shared:object specific:object kind:string
  evaluations:list trials:list restarts:list problems:list`;
const RUN = `${SUMMARY} run:number best:object? uncertainty:list correlations.parameters:list
  correlations.matrix:list starts:list search_seconds:number? settings:object settled:boolean verdict:string?
  doubts:list failure:object? project:string`;
const FIT = `${RUN} ${within("best", START)} ${within("starts.0", START)}`;
const MCAP = `mle:number? lower:number? upper:number? open:list delta:number? se_stat:number? se_mc:number?
  level:number span:number scale:string problems:list`;
const PROFILE = `${RUN} ${MCAP} parameter:string unit:string? target:string fit:object better:object?
  interval_method:string? at_limit:list is_approximate:boolean notes:list searches:list scouts:list
  smoothed:list low:list ${within("points.0", "value:number loglik:number se:number start:number")}`;
const SERIES = "unit:string name:string time:number date:string mean:number quantiles:object";
const SCORE = "model:string wis:number coverage_50:number coverage_95:number";
const QUEUE = `cores:number? ${within(
  "runs.0",
  "id:number kind:string status:string request:string? done:number seconds_left:number? title:string",
)}`;
const SENT = `run:number folder:string jobs:list? cores:number megabytes:number
  ${within("stages.0", "name:string tasks:number seconds:number minutes:number")}`;
const ON_CLUSTER = `run:number done:number slurm:object? problems:list
  ${within("stages.0", "name:string tasks:number missing:list")}`;
const CHECK = "problems:list units:list settings:object";

/** The lines of each session run in turn in one folder. */
const SESSIONS = {
  "analysis files with every key": {
    "check dated.toml --program": `${CHECK} program:string`,
    "check single.toml --data single.csv --read gaps=keep --seed 2": CHECK,
    "data weekly.xlsx --read sheet=2025 --read wide=cases":
      "columns:list rows:list problems:list read:list steps:list",
    "fit dated.toml": FIT,
    "fit weekly.toml": FIT,
    "fit single.toml": FIT,
  },
  "commands that store nothing": {
    "loglik dated.toml --params values.csv --particles 50 --replicates 2 --threads 1": `loglik:number
      se:number units.North.loglik:number units.North.se:number seconds:number particles:number
      replicates:number seed:number lower_bound:boolean problems:list`,
    "simulate dated.toml --units North --replicates 2": within(
      "simulations.0",
      "unit:string replicate:number time:number date:string cases:number S:number",
    ),
    "mcap points.csv --level 0.9 --span 0.9 --scale log": MCAP,
    "runs p.panelfit": within("runs.0", `id:number ${SUMMARY}`),
    "diagnose p.panelfit 4": `verdict:string doubts:list particles:number states:list worst:list problems:list
      ${within("depletion", "particles:number mpif:list pif:list")}
      ${within("units.0", "unit:string times:list is_observed:list loglik:list ess:list lineages:list states:list")}`,
    "compare p.panelfit 1 2": `units:list problems:list ${within(
      "models.0",
      `run:number? name:string method:string? loglik:number se:number? parameters:number aic:number
      delta_aic:number by_unit:list trace:list?`,
    )}`,
  },
  "runs that follow from a fit": {
    "runs p.panelfit 1": `${FIT} settings.budget:object settings.asked:object ${within(
      "uncertainty.0",
      "parameter:string unit:string? estimate:number se:number lower:number upper:number",
    )}`,
    "extend p.panelfit 4 --iterations 2": FIT,
    "continue p.panelfit 4 --seed 4": FIT,
    "evaluate p.panelfit 4 --particles 50 --replicates 2": FIT,
    "uncertainty p.panelfit 4": FIT,
    "share p.panelfit 2 --parameter level": `${FIT} ${within(
      "sharing",
      `parameters:list likelihood_ratio:number df:number p_value:number delta_aic:number se:number
      preferred:string? answer:string problems:list
      ${["shared", "specific"].map((role) => within(role, "run:number loglik:number se:number parameters:number aic:number")).join(" ")}`,
    )}`,
  },
  profiles: {
    "profile p.panelfit --run 3 --all-shared": within("runs.0", PROFILE),
    "profile p.panelfit --run 5 --parameter sigma --points 7 --searches 1 --iterations 4": PROFILE,
    "profile p.panelfit --run 16 --points 2": PROFILE,
    "slice p.panelfit --run 4 --parameter level[North] --from 15 --to 25 --points 3": PROFILE,
  },
  predictions: {
    "forecast p.panelfit 1 --horizon 2 --paths 200 --fixed --scenario calm --threshold 30": `notes:list
      ${["forecast.0", "differences.0"].map((row) => within(row, `${SERIES} scenario:string horizon:number`)).join(" ")}
      ${within("summaries.0", "peak:object peak_time:object total:object threshold:object")} averted:list`,
    "states p.panelfit 1 --particles 500": within("states.0", `${SERIES} paths:number lag:number`),
    "backtest p.panelfit 1 --origins 2 --horizon 1 --paths 200 --fixed": `trials:list
      ${within("scores.0", `${SCORE} horizon:number`)} ${within("unit_scores.0", `${SCORE} unit:string`)}`,
  },
  "the queue and the cluster": {
    "fit weekly.toml --project p.panelfit --queue": "run:number",
    "queue move p.panelfit 26 1": QUEUE,
    "queue pause p.panelfit 26": QUEUE,
    "queue cores p.panelfit 1": QUEUE,
    "queue cancel p.panelfit 21": QUEUE,
    "queue list p.panelfit": QUEUE,
    "cluster check": "problems:list",
    "cluster send p.panelfit 26 --folder sent --cores 2 --hours 1 --partition long --account mine":
      SENT,
    "cluster submit sent": ON_CLUSTER,
    "cluster status sent": ON_CLUSTER,
    "cluster cancel sent": ON_CLUSTER,
    "cluster collect sent": RUN,
    "cluster fit weekly.toml": SENT,
    "cluster profile p.panelfit --run 4 --parameter r": SENT,
  },
};

/** Those of the fields that are missing, or have another type. */
function faultsIn(answer, fields) {
  return fields.split(/\s+/).flatMap((field) => {
    const [place, wanted] = field.split(":");
    const value = place.split(".").reduce((parent, key) => parent?.[key], answer);
    const type = value === null ? "null" : Array.isArray(value) ? "list" : typeof value;
    const isRight = type === "null" ? wanted.endsWith("?") : type === wanted.replace("?", "");
    return isRight ? [] : [`${field} is ${type}`];
  });
}

test.for(Object.keys(SESSIONS))("the JSON of %s", async (session) => {
  const folder = newFolder();
  for (const [line, fields] of Object.entries(SESSIONS[session])) {
    expect.soft(faultsIn(await panelfitJson(folder, ...line.split(" ")), fields), line).toEqual([]);
  }
});

test("bad input gives its problems, and status 2", async () => {
  const line = "check dated.toml --units Nort --json";
  const { status, stdout } = await panelfit(newFolder(), ...line.split(" "));
  const problem = within("problems.0", "severity:string code:string message:string file:string");
  expect([status, faultsIn(JSON.parse(stdout), problem)]).toEqual([2, []]);
});

test.for(Object.keys(exports))("the export of run %s keeps its files and columns", async (run) => {
  const folder = newFolder();
  const answer = await panelfitJson(folder, "export", "p.panelfit", run, "--folder", "out");
  expect(faultsIn(answer, "run:number folder:string files:list problems:list")).toEqual([]);
  const bytesOf = (name) => readFileSync(path.join(folder, "out", name));
  const sheets = read(bytesOf("results.xlsx"), { bookSheets: true }).SheetNames;
  for (const [name, columns] of Object.entries(exports[run])) {
    expect(lacking(columns, parse(bytesOf(name))[0]), name).toEqual([]);
    if (name.startsWith("hub/")) continue;
    const table = path.basename(name, ".csv");
    expect(lacking(columns, Object.keys(JSON.parse(bytesOf(`json/${table}.json`))[0]))).toEqual([]);
    expect(sheets).toContain(table);
  }
  expect(faultsIn(JSON.parse(bytesOf("run.json")), "run:number best:object starts:list")).toEqual(
    [],
  );
  const figure = answer.files.find((name) => /^figures.*\.svg$/.test(name));
  expect(String(bytesOf(figure))).toContain("<svg");
  expect(bytesOf(figure.replace(/svg$/, "png")).toString("latin1", 1, 4)).toBe("PNG");
});
