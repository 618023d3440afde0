import { expect, test } from "vitest";
import { readManifest } from "../../src-main/runs/cluster/folder.ts";
import { runElement } from "../../src-main/runs/cluster/task.ts";
import { withProject } from "../../src-main/project/open.ts";
import { listTraces } from "../../src-main/project/results.ts";
import { panelfit } from "../support/command.ts";
import { meanOf, normals, squaresOf } from "../support/normals.ts";
import { numbersOf, valueIn } from "../support/runs.ts";

const CUTOFF = 1.920729410347062;
const SQUARES = squaresOf("A") + squaresOf("B");
const loglikAt = (squares, variance) =>
  -20 * Math.log(2 * Math.PI * variance) - squares / (2 * variance);
const TOP = loglikAt(SQUARES, SQUARES / 40);

/** Newton steps are the default, and any size of an iterated filter asks for those instead. */
const METHODS = [
  ["climbs", []],
  ["iterated filters", ["--searches", 2]],
];

test.each(METHODS)(
  "a profile by %s finds its own range, and its interval is the exact one",
  async (_, method) => {
    const { analysis, run } = normals();
    const { points, lower, upper, problems } = await run(
      "profile",
      analysis,
      "--parameter",
      "sd",
      "--scale",
      "estimation",
      "--points",
      17,
      ...method,
    );
    expect(problems).toEqual([]);
    expect(points).toHaveLength(17);
    for (const { value, loglik } of points) {
      expect(Math.abs(loglikAt(SQUARES, value ** 2) - loglik)).toBeLessThan(0.1);
    }
    for (const end of [lower, upper]) {
      expect(Math.abs(TOP - loglikAt(SQUARES, end ** 2) - CUTOFF)).toBeLessThan(0.15);
    }
    for (const { loglik } of [points[0], points[16]]) {
      expect(Math.abs(TOP - loglik - 6)).toBeLessThan(2);
    }
  },
);

test("one unit's parameter is held in that unit alone", async () => {
  const { analysis, file, run } = normals();
  const found = await run(
    "profile",
    analysis,
    "--parameter",
    "mu[B]",
    "--from",
    -2.6,
    "--to",
    -1.4,
    "--points",
    13,
    "--searches",
    2,
  );
  const reach = Math.sqrt((SQUARES * Math.expm1(CUTOFF / 20)) / 20);
  expect(found).toMatchObject({
    unit: "B",
    lower: expect.closeTo(meanOf("B") - reach, 2),
    upper: expect.closeTo(meanOf("B") + reach, 2),
  });
  const means = await withProject(file, "read", (project) =>
    listTraces(project, 2, 1).map(({ means }) => means),
  );
  expect(means.map((point) => point[2])).toEqual(Array(40).fill(-2.6));
  expect(new Set(means.map((point) => point[1])).size).toBe(40);
});

test.each(["shared", "specific"])(
  "a %s share of a simplex is held, and the others share what is left",
  async (role) => {
    const counts = [10, 20, 30];
    const { analysis, file, run } = normals(undefined, {
      model:
        "parameters { a, b, c, d: simplex = 1, 1, 1, 1 }\nobserve {\nx ~ poisson(80 * a)\ny ~ poisson(80 * b)\nz ~ poisson(80 * c)\n}",
      data: `unit,time,x,y,z\n${[1, 2, 3, 4].flatMap((n) => ["A", "B"].map((unit) => `${unit},${n},${counts}`)).join("\n")}`,
      toml: `[parameters]\n${["a", "b", "c"].map((name) => `${name} = { role = "${role}", start = [0.1, 0.5] }`).join("\n")}
      [search]\nstarts = 1\nparticles = 300\n[evaluate]\nparticles = 2\nreplicates = 2`,
    });
    const target = role === "shared" ? "a" : "a[A]";
    const { starts } = await run(
      "profile",
      analysis,
      "--parameter",
      target,
      "--from",
      0.05,
      "--to",
      0.25,
      "--points",
      2,
      "--searches",
      1,
    );
    const { a, b, c } = role === "shared" ? starts[1].shared : starts[1].specific.A;
    expect([a, b + c, b]).toEqual([0.25, expect.closeTo(0.5, 12), expect.closeTo(0.2, 2)]);
    for (const { means } of await withProject(file, "read", (project) =>
      listTraces(project, 2, 2),
    )) {
      expect(means[0]).toBeCloseTo(0.25, 10);
    }
  },
);

test.each(METHODS)(
  "a range of %s is widened without searching its points again, and can be repeated",
  async (_, method) => {
    const { analysis, file, run } = normals();
    const first = await run(
      "profile",
      analysis,
      "--parameter",
      "sd",
      "--from",
      0.65,
      "--to",
      1.05,
      "--points",
      11,
      ...method,
    );
    expect(first).toMatchObject({ lower: null, open: ["lower"] });
    await run("profile", file, "--run", 2, "--from", 0.45, "--points", 2, "--queue");
    expect(
      await valueIn(file, "SELECT count(*) FROM estimates WHERE run = 3 AND purpose = 'start'"),
    ).toBe(first.searches.length + first.scouts.length);
    const wider = await run("resume", file);
    expect(wider.open).toEqual([]);
    expect(wider.points).toHaveLength(11 + 5 + 2);
    expect(wider.points).toEqual(expect.arrayContaining(first.points));
    await run("rerun", file, 3);
    expect(await numbersOf(file, 4)).toEqual(await numbersOf(file, 3));
    expect((await run("profile", analysis, "--parameter", "mu[A]", "--queue")).fit.run).toBe(1);
  },
);

test("a profile that beats its fit offers the better estimate", async () => {
  const { analysis, file, run } = normals();
  await run("fit", analysis, "--iterations", 1, "--particles", 1, "--starts", 1);
  const { better, problems } = await run(
    "profile",
    file,
    "--parameter",
    "sd",
    "--from",
    0.5,
    "--to",
    1,
    "--iterations",
    40,
    "--particles",
    200,
  );
  expect(problems).toMatchObject([{ code: "better-estimate" }]);
  const { kind, best } = await run("continue", file, 2);
  expect([kind, best.loglik, better.loglik]).toEqual([
    "fit",
    expect.closeTo(TOP, 0),
    expect.closeTo(TOP, 0),
  ]);
});

test("a slice moves one parameter alone", async () => {
  const { analysis, run } = normals();
  const { best } = await run("fit", analysis);
  const { points, kind, mle } = await run("slice", analysis, "--parameter", "mu[A]");
  expect([kind, mle, points.length]).toEqual(["slice", null, 17]);
  for (const { value, loglik } of points) {
    expect(loglik).toBeCloseTo(
      loglikAt(squaresOf("A", value) + squaresOf("B", best.specific.B.mu), best.shared.sd ** 2),
      9,
    );
  }
});

test("on a cluster, a profile gives the same numbers", async () => {
  const { analysis, file, run } = normals();
  const design = ["--parameter", "mu[A]", "--points", 4, "--iterations", 5];
  await run("profile", analysis, ...design);
  const { folder } = await run("cluster", "profile", analysis, ...design);
  const { stages } = readManifest(folder);
  expect(stages.map(({ tasks }) => tasks)).toEqual([8]);
  for (const [index, { tasks }] of stages.entries()) {
    for (let task = tasks; task > 0; task--) await runElement(folder, index + 1, task, {});
  }
  await run("cluster", "collect", folder);
  expect(await numbersOf(file, 3)).toEqual(await numbersOf(file, 2));
});

test.each([
  ["--parameter sdd", "Did you mean `sd`?"],
  ["--parameter mu", "`mu[A]`"],
  ["--parameter mu[C]", "no unit `C`"],
  ["--parameter sd[A]", "is shared"],
  ["--parameter sd --from 0 --to 1", "above 0"],
  ["--parameter sd --from 2 --to 1", "is empty"],
  ["--parameter sd --from 1", "both ends"],
])("%s is refused before anything is fitted", async (flags, words) => {
  const { analysis, folder } = normals();
  const { status, stderr } = await panelfit(folder, "profile", analysis, ...flags.split(" "));
  expect([status, stderr]).toEqual([2, expect.stringContaining(words)]);
  expect(stderr).not.toContain("Fitting");
});

test("points far below the top do not bend the interval", async () => {
  const { analysis, file, run } = normals();
  const near = await run("profile", analysis, "--parameter", "sd", "--iterations", 10);
  const wide = await run("profile", file, "--run", 2, "--from", 0.1, "--to", 4);
  expect(wide.points.length).toBeGreaterThan(2 * 17);
  for (const end of ["lower", "upper"]) {
    expect(Math.abs(wide[end] - near[end])).toBeLessThan(0.03 * (near.upper - near.lower));
  }
});

test("searches that have not followed a ridge are warned of, and longer ones or climbs give its interval", async () => {
  const { analysis, run } = normals(undefined, {
    model: "parameters { a: real = 1\nb: real = 0 }\nobserve { y ~ normal(a + b * t, 1) }",
    data: `time,y\n${Array.from({ length: 20 }, (_, n) => `${n + 1},${1 + 0.2 * (n + 1)}`).join("\n")}`,
    toml: `[parameters]\na = { role = "shared", start = [0.8, 1.2] }\nb = { role = "shared", start = [0.1, 0.3] }
    [search]\nstarts = 1\niterations = 10\nparticles = 200\ncooling = 1\n[evaluate]\nparticles = 2\nreplicates = 2`,
  });
  const design = ["profile", analysis, "--parameter", "b", "--from", 0.07, "--to", 0.33];
  expect((await run(...design, "--iterations", 10)).problems).toMatchObject([
    { code: "still-moving" },
  ]);
  const reach = Math.sqrt((2 * CUTOFF) / 665);
  for (const method of [["--iterations", 100], []]) {
    const { problems, lower, upper } = await run(...design, ...method);
    expect([problems, lower, upper]).toEqual([
      [],
      expect.closeTo(0.2 - reach, 2),
      expect.closeTo(0.2 + reach, 2),
    ]);
  }
});

test("what cannot be done with a stored run is refused, and not passed over", async () => {
  const { analysis, file, folder, run } = normals();
  await run("profile", analysis, "--parameter", "sd", "--points", 2, "--from", 0.5, "--to", 1);
  await run("rerun", file, 1, "--queue");
  for (const [command, flags, words] of [
    ["profile", "--run 2 --parameter mu[A]", "is a profile of `sd`"],
    ["slice", "--run 2", "is a profile of `sd`"],
    ["profile", "--run 2 --eval-particles 9", "`--eval-particles` does not apply"],
    ["profile", "--parameter sd --units A", "`--units` does not apply"],
    ["compare", "1 2", "Compare run 1"],
    ["compare", "1 3", "has not finished"],
    ["export", "3", "has not finished"],
  ]) {
    const { status, stderr } = await panelfit(folder, command, file, ...flags.split(" "));
    expect([status, stderr]).toEqual([2, expect.stringContaining(words)]);
  }
});
