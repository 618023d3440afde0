import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { writeAnalysis } from "../support/analyses.ts";
import { launch, panelfit, panelfitJson } from "../support/command.ts";
import { sized } from "../support/effort.ts";
import { folderWith, GOMPERTZ, shared, sharedTest, SIR } from "../support/files.ts";

const QUICK = [
  "--starts",
  "2",
  "--iterations",
  "2",
  "--particles",
  "100",
  "--eval-particles",
  "100",
  "--eval-replicates",
  "2",
];
const number = expect.any(Number);

test("check describes a sound analysis", async () => {
  const folder = folderWith();
  expect(await panelfitJson(folder, "check", SIR)).toMatchObject({
    problems: [],
    units: ["East", "North", "South", "West"],
  });
  expect((await panelfit(folder, "check", SIR)).stdout).toMatch(
    /4 units, 120 observations.*per day. The process starts at 2025-01-04 .*\nrho +fraction +specific +0.3 to 0.9/s,
  );
  expect(readdirSync(folder)).toEqual([]);
});

test("check's trial finds a fraction in a count", async () => {
  const file = writeAnalysis({
    model:
      "parameters { a, b: positive = 0.5, 1 }\nstates { I: count }\ninitial { I = 9 * a }\nobserve { y ~ poisson(b * I) }",
    toml: '[parameters]\nb = { role = "shared", start = [1, 2] }',
  });
  expect((await panelfitJson(folderWith(), "check", file)).problems).toMatchObject([
    { severity: "warning", line: 3, message: expect.stringMatching(/trial failed.*4\.5/) },
  ]);
});

test("check shows an error under its line, and as JSON", async () => {
  const file = writeAnalysis({
    model: "parameters { rate: positive = 1 }\nobserve {\n  y ~ poisson(2 * rtae)\n}",
  });
  const { status, stdout, stderr } = await panelfit(
    path.dirname(file),
    "check",
    "a.toml",
    "--json",
  );
  expect(status).toBe(2);
  expect(JSON.parse(stdout).problems).toMatchObject([
    { severity: "error", code: "unknown-name", line: 3, column: 19 },
  ]);
  expect(stderr.split("\n").slice(0, 5)).toEqual([
    "error [unknown-name] m.model, line 3, column 19",
    "  `rtae` is not declared.",
    "    y ~ poisson(2 * rtae)",
    "                    ^^^^",
    "  Did you mean `rate`?",
  ]);
});

test("loglik takes parameters and units, and keeps warnings out of its JSON", async () => {
  const file = writeAnalysis({
    model: "parameters { m: positive = 1 }\nstates { C: count resets }\nobserve { y ~ poisson(m) }",
    data: "unit,time,y\n__proto__,5,0\n__proto__,6,0\nB,5,0\nC,5,0\n",
    toml: "t0 = 0",
    files: { "p.csv": "unit,m\n__proto__,2\nB,3\n" },
  });
  const { stdout, stderr } = await panelfit(
    path.dirname(file),
    "loglik",
    file,
    "--params",
    "p.csv",
    "--units",
    "B, __proto__",
    "--json",
  );
  const result = JSON.parse(stdout);
  expect(result).toMatchObject({
    loglik: expect.closeTo(-7, 10),
    se: expect.closeTo(0, 10),
    seconds: number,
  });
  expect(
    Object.entries(result.units).map(([name, { loglik }]) => [name, Math.round(loglik)]),
  ).toEqual([
    ["__proto__", -4],
    ["B", -3],
  ]);
  expect(stderr).toContain("warning [long-first-interval]");
});

test("loglik says where it has looked ahead, which the paper's algorithm never does", async () => {
  const ys = Array.from({ length: 40 }, (_, n) => 3 * Math.sin(n));
  const parts = {
    model: "states { x: real }\nstep 0.25 { x ~ normal(x, 0.7) }\nobserve { y ~ normal(x, 0.2) }",
    data: `unit,time,y\n${ys.map((y, n) => `A,${n + 1},${y}`).join("\n")}`,
  };
  const loglik = async (toml, ...flags) => {
    const file = writeAnalysis({ ...parts, toml });
    return (await panelfit(path.dirname(file), "loglik", file, "--particles", "5000", ...flags))
      .stdout;
  };
  expect(await loglik("")).toContain("5,000 particles, looking ahead, seed");
  expect(JSON.parse(await loglik("", "--json")).looked_ahead).toEqual(["A"]);
  expect(JSON.parse(await loglik('[search]\nalgorithm = "paper"', "--json")).looked_ahead).toEqual(
    [],
  );
});

test("simulate prints CSV that reads back as data", async () => {
  const folder = folderWith();
  const { stdout } = await panelfit(folder, "simulate", SIR, "--seed", "3");
  expect(stdout).toMatch(
    /^unit,replicate,time,date,cases,S,I,C\nEast,1,0,2025-01-06,\d+,\d+,\d+,\d+\n/,
  );
  writeFileSync(path.join(folder, "simulated.csv"), stdout);
  expect((await panelfit(folder, "check", SIR, "--data", "simulated.csv")).stdout).toContain(
    "4 units, 120 observations",
  );
  const { simulations } = await panelfitJson(
    folder,
    "simulate",
    SIR,
    "--replicates",
    "300",
    "--units",
    "West",
  );
  expect([simulations.length, simulations.at(-1).replicate, simulations.at(-1).date]).toEqual([
    9000,
    300,
    "2025-03-05",
  ]);
});

test("fit stores a run that runs lists and rerun repeats", async () => {
  const folder = folderWith();
  const first = await panelfitJson(
    folder,
    "fit",
    GOMPERTZ,
    ...QUICK,
    "--method",
    "pif",
    "--seed",
    "9",
    "--instruction-set",
    "portable",
  );
  const estimate = {
    loglik: number,
    se: number,
    shared: { r: number, sigma: number },
    specific: { unit10: { tau: number } },
  };
  expect(first).toMatchObject({
    run: 1,
    best: estimate,
    starts: [estimate, estimate],
    search_seconds: number,
    method: "pif",
    seed: 9,
  });
  expect(readdirSync(folder)).toEqual(["gompertz.panelfit"]);

  const again = await panelfitJson(folder, "rerun", "gompertz.panelfit", "1");
  expect(again).toMatchObject({ run: 2, instruction_set: "portable", starts: first.starts });
  expect(await panelfitJson(folder, "runs", "gompertz.panelfit", "1")).toEqual(first);
  const { runs } = await panelfitJson(folder, "runs", "gompertz.panelfit");
  expect(runs).toMatchObject(
    [1, 2].map((id) => ({ id, status: "finished", loglik: first.best.loglik })),
  );
  expect((await panelfit(folder, "runs", "gompertz.panelfit")).stdout).toMatch(
    /\n +2 +\d{4}-\d\d-\d\d \d\d:\d\d +fit +finished +pif +9 /,
  );
  expect((await panelfit(folder, "runs", "gompertz.panelfit", "2")).stdout).toContain(
    `Best: start ${first.best.start}, improved further and evaluated afresh, log-likelihood ${first.best.loglik.toFixed(2)}`,
  );
});

test.each([
  [["fit", "absent.toml"], "no such file"],
  [["fit", SIR, "--particles", "0"], "whole number from 1"],
  [["fit", SIR, "--seed", "1.5"], "whole number from 0"],
  [["fit", SIR, "--method", "if3"], "mpif, pif"],
  [["fit", SIR, "--particle", "5"], "--particles"],
  [["fit", SIR, "--units", "Nroth"], "`North`"],
  [["fit", SIR, "--instruction-set", "mmx"], "`portable`"],
  [["fit", SIR, "--project", "absent/p.panelfit"], "folder does not exist"],
  [["fit", SIR, "--project", "."], "cannot be opened"],
  [["runs", "absent.panelfit"], "no such project"],
  [["runs", SIR], "not a Panelfit project"],
  [["ft"], "fit"],
])("%j exits with status 2 and a message", async (args, words) => {
  const folder = folderWith();
  const { status, stdout, stderr } = await panelfit(folder, ...args, "--json");
  expect([status, stderr]).toEqual([2, expect.stringContaining(words)]);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(JSON.parse(stdout).problems).toHaveLength(1);
  expect(readdirSync(folder)).toEqual([]);
});

/** A Node from before version 24, if this machine has one. */
const oldNode = (process.env.PATH ?? "")
  .split(path.delimiter)
  .map((folder) => path.join(folder, "node"))
  .find(
    (node) =>
      Number.parseInt(
        spawnSync(node, ["-p", "process.versions.node"], { encoding: "utf8" }).stdout,
      ) < 24,
  );

test.for([
  ["this Node", process.execPath],
  ["an older Node", oldNode],
])(
  "launched by %s, a fit shows progress, and Ctrl-C pauses it and says so in the project",
  async ([, node], { skip }) => {
    skip(!node || process.platform === "win32", "needs that Node, and POSIX signals");
    const folder = folderWith();
    const { child, ended } = launch(folder, ["fit", SIR, "--iterations", "1000000"], { node });
    const [progress] = await once(child.stderr, "data");
    child.kill("SIGINT");
    expect(progress).toMatch(/^Run 1 \[-+\] 0%/);
    expect((await ended).status).toBe(130);
    expect((await panelfitJson(folder, "runs", "sir.panelfit")).runs).toMatchObject([
      { id: 1, status: "paused" },
    ]);
  },
);

sharedTest("the shared analyses fit as written", async () => {
  const folder = folderWith();
  const sharedNames = {
    contacts: 6,
    gompertz: 2,
    "measles-7-shared": 8,
    ...sized({}, { "measles-c-shared": 1, "measles-iota-shared": 2 }),
  };
  for (const [name, count] of Object.entries(sharedNames)) {
    const { starts, best } = await panelfitJson(
      folder,
      "fit",
      shared(`models/${name}.toml`),
      ...QUICK,
      "--iterations",
      "1",
      "--eval-replicates",
      "1",
    );
    expect(
      starts.map(({ status }) => status),
      name,
    ).toEqual(["finished", "finished"]);
    expect(Object.keys(best.shared), name).toHaveLength(count);
  }
});

test("data prints a table as it was understood, and takes the choices that it asks for", async () => {
  const folder = folderWith({
    "w.csv": "Cases\ndate;B;A\n01/02/2020;1,5;\n01/03/2020;2;0\n",
    "p.csv": "value;loglik\n0,1;-12,5\n",
  });
  expect(await panelfit(folder, "data", "w.csv")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/w\.csv, line 3, column 1[^]*--read dates=/),
  });
  expect(
    await panelfit(folder, "data", "w.csv", "--read", "dates=day-first", "--read", "wide=y"),
  ).toMatchObject({
    stdout: "unit,date,y\nA,2020-02-01,NA\nA,2020-03-01,0\nB,2020-02-01,1.5\nB,2020-03-01,2\n",
    stderr: expect.stringMatching(/^w\.csv: separated by semicolons; header on line 2;.*day first/),
  });
  expect((await panelfitJson(folder, "data", "p.csv")).rows).toEqual([
    { value: 0.1, loglik: -12.5 },
  ]);
  expect((await panelfit(folder, "data", "p.csv", "--read", "decimal=dot")).stderr).toContain(
    "point or comma",
  );
});
