import { describe, expect, test } from "vitest";
import { runJob, Stopped } from "../../src-main/engine/execution.ts";
import { bindSwarm, bindValues } from "../../src-main/methods/parameters/bind.ts";
import { layoutOf } from "../../src-main/methods/parameters/layout.ts";
import { analysisOf, likelihoodOf, range, searched } from "../support/analyses.ts";
import { total } from "../support/statistics.ts";

const logNormal = (y, mean) => -0.5 * Math.log(2 * Math.PI) - 0.5 * (y - mean) ** 2;
const near = (values) =>
  values.map((value) => (Number.isFinite(value) ? expect.closeTo(value, 9) : value));

const withK = (model, data = "time,y\n1,1\n2,NA\n3,2\n4,3\n", overrides = {}) =>
  analysisOf(
    {
      model: `parameters { k: real = 1 }\n${model}`,
      data,
      toml: 't0 = 0\n[parameters]\nk = { role = "shared", walk = 0 }',
    },
    overrides,
  );

/** For each point of each task, its row of conditional log-likelihoods. */
async function exactRows(analysis, tasks, execution = {}) {
  const { json } = bindSwarm(analysis, layoutOf(analysis));
  const { result } = await runJob(execution, (job) => job.exact(json, JSON.stringify({ tasks })));
  const left = Array.from(result);
  const rows = tasks.flatMap(({ unit, points }) =>
    points.map(() => left.splice(0, analysis.panel.units[unit].times.length)),
  );
  expect(left).toEqual([]);
  return rows;
}

const rowsAt = (analysis, ks, execution = {}) =>
  exactRows(analysis, [{ unit: 0, points: ks.map((k) => [k]) }], execution);

describe("a filter's conditionals", () => {
  async function conditionalsOf(analysis) {
    const filters = [{ unit: 0, inputs: [], particles: 300, stream: [] }];
    const { json } = bindValues(analysis, new Map());
    const request = JSON.stringify({ seed: 1, filters });
    return Array.from((await runJob({}, (job) => job.conditionals(json, request))).result);
  }
  const COINS = ["observe { y ~ binomial(2, k / 2) }", "time,y\n1,1\n2,3\n3,0\n"];

  test("are -Infinity at an impossible observation, and go on after it", async () => {
    expect(await conditionalsOf(withK(...COINS))).toEqual(
      near([Math.log(0.5), -Infinity, Math.log(0.25)]),
    );
  });

  test("are -Infinity from where a fault has left no particle", async () => {
    const model = "states { x: real }\nstep 1 { x = sqrt(-t) }\nobserve { y ~ normal(x, k) }";
    expect(await conditionalsOf(withK(model))).toEqual(
      near([logNormal(1, 0), -Infinity, -Infinity, -Infinity]),
    );
  });

  test("count as -700 where impossible only in a search's trace", async () => {
    const { traces } = await searched(withK(...COINS, { search: { starts: 1, iterations: 1 } }));
    expect(traces[0].unitLogliks[0]).toBeCloseTo(Math.log(0.5 * 0.25) - 700, 9);
  });
});

describe("exact conditionals", () => {
  test("match the closed form in each unit, over many tiles and on any number of threads", async () => {
    const analysis = analysisOf({
      model: `parameters { slope: positive = 1 \n level: real = 0 }
        states { x: real }
        initial { x = level }
        step 0.5 { x = x + slope * dt }
        observe { y ~ normal(x, 1) }`,
      data: "unit,time,y\nA,1,1\nA,2,NA\nA,3,4\nB,2,-1\nB,5,2\n",
      toml: `t0 = 0\n[parameters]
        level = { role = "specific", walk = 0 }
        slope = { role = "shared", walk = 0 }`,
    });
    const pointsOf = (count) => range(count).map((j) => [Math.sin(j), Math.cos(3 * j)]);
    const tasks = [600, 1, 0, 256, 17].map((count, index) => ({
      unit: 1 - (index % 2),
      points: pointsOf(count),
    }));
    const truth = tasks.flatMap(({ unit, points }) =>
      points.map(([logSlope, level]) => {
        const at = (time, y) => logNormal(y, level + Math.exp(logSlope) * time);
        return unit === 0 ? [at(1, 1), 0, at(3, 4)] : [at(2, -1), at(5, 2)];
      }),
    );
    const rows = await exactRows(analysis, tasks, { threads: 1 });
    expect(rows).toEqual(truth.map(near));
    expect(await exactRows(analysis, tasks, { threads: 3 })).toEqual(rows);
    expect(await exactRows(analysis, [])).toEqual([]);
  });

  test("add up to one particle's likelihood, with branches, loops and terms at gaps", async () => {
    const analysis = withK(`states { x, z: real }
      initial { x = k }
      step 0.25 {
        if x > 1 { x = x - k * dt } else { x = x + exp(-x) * dt }
        while z < k * t { z = z + 0.3 }
      }
      observe { y ~ poisson(1 + x^2 + z) \n loglik += -x^2 }`);
    const ks = [-1, 0.2, 0.9, 1.7, 3];
    const rows = await rowsAt(analysis, ks);
    for (const [index, k] of ks.entries()) {
      const { loglik } = await likelihoodOf(analysis, new Map([["k", [k]]]));
      expect(total(rows[index])).toBeCloseTo(loglik, 9);
    }
  });

  test("go on after an impossible observation", async () => {
    const rows = await rowsAt(withK("observe { y ~ uniform(0, k) }", "time,y\n1,3\n2,1\n"), [2, 4]);
    expect(rows).toEqual([near([-Infinity, -Math.log(2)]), near([-Math.log(4), -Math.log(4)])]);
  });

  test("compress what is too negative to square", async () => {
    const [[loglik]] = await rowsAt(withK("observe { y ~ normal(k, 1) }"), [1e100]);
    expect(loglik / -1e12).toBeCloseTo(1 + Math.log(0.5e200 / 1e12), 9);
  });

  // Each goes wrong in the first step that begins after time k. The step up to time n begins at n - 1.
  describe.each([
    ["a failed check", "z = sqrt(k - t)"],
    ["an endless loop", "while t > k { z = z + 1 }"],
    [
      "an endless inner loop",
      "let i = 0 \n while i < 2 { i = i + 1 \n while t > k { z = z + 1 } }",
    ],
  ])("with %s", (_, line) => {
    const model = `states { x, z: real }\nstep 1 { ${line} \n x = x + k }\nobserve { y ~ normal(x, 1) }`;
    const truthAt = (k) =>
      [1, undefined, 2, 3].map((y, n) => {
        if (n > k) return -Infinity;
        return y === undefined ? 0 : logNormal(y, k * (n + 1));
      });

    test.each([
      ["some points", [-1, 5, 0.5, 2.5, 4, 1.5]],
      ["every point in turn", [1.5, -1, 0.5]],
      ["the only point", [0.5]],
      ["one whole tile", [...Array(256).fill(-1), 4, 0.5]],
    ])("in %s, only those are -Infinity from then on", async (_, ks) => {
      expect(await rowsAt(withK(model), ks)).toEqual(ks.map(truthAt).map(near));
    });
  });

  test("a fault in a density ends its point", async () => {
    const rows = await rowsAt(withK("observe { y ~ normal(0, if t == 3 then k else 1) }"), [-1, 1]);
    expect(rows).toEqual([
      near([logNormal(1, 0), 0, -Infinity, -Infinity]),
      near([logNormal(1, 0), 0, logNormal(2, 0), logNormal(3, 0)]),
    ]);
  });

  test("report progress up to 1, and can be stopped", async () => {
    const stepping = (dt) =>
      withK(`states { x: real }\nstep ${dt} { x = x + sqrt(k) }\nobserve { y ~ normal(x, 1) }`);
    const shares = [];
    await rowsAt(stepping(1), [...Array(256).fill(-1), 1], {
      onProgress: (done) => shares.push(done),
    });
    expect(shares.at(-1)).toBe(1);
    const controller = new AbortController();
    const execution = { signal: controller.signal, onProgress: () => controller.abort() };
    await expect(rowsAt(stepping(1e-12), [1], execution)).rejects.toThrow(Stopped);
  });

  test("refuse a bad request, and a model that draws", async () => {
    const analysis = withK("observe { y ~ normal(k, 1) }");
    for (const task of [
      { unit: 1, points: [[0]] },
      { unit: 0, points: [[0], []] },
      { unit: 0, points: [[0, 0]] },
      { unit: 0, points: [[NaN]] },
    ]) {
      await expect(exactRows(analysis, [task])).rejects.toThrow("invalid request");
    }
    const { json } = bindValues(analysis, new Map([["k", [1]]]));
    await expect(runJob({}, (job) => job.exact(json, '{"tasks":[]}'))).rejects.toThrow(
      "not compiled for a search",
    );
    const drawing = withK(
      "states { x: real }\nstep 1 { while x < k { x ~ normal(x, 1) } }\nobserve { y ~ normal(x, 1) }",
    );
    await expect(rowsAt(drawing, [1])).rejects.toThrow("random draws");
  });
});
