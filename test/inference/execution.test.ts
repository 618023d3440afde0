import { expect, test } from "vitest";
import { runJob, Stopped } from "../../src-main/engine/execution.ts";
import { checkpointOf } from "../../src-main/engine/reports.ts";
import { bindValues } from "../../src-main/methods/parameters/bind.ts";
import { search } from "../../src-main/methods/search/search.ts";
import { analysisOf, likelihoodOf, problemsOf, searched, simulated } from "../support/analyses.ts";

const toml = '[parameters]\nk = { role = "shared", walk = 0.02 }';
const withStep = (step, overrides) =>
  analysisOf(
    {
      model: `parameters { k: positive = 1 }\nstates { x: real }\n${step}\nobserve { y ~ normal(x, k) }`,
      toml,
    },
    overrides,
  );

// Each would run for hours, so a test can end only by stopping it.
const ENDLESS = {
  "within an interval": "step 1e-12 { x ~ normal(x, dt) }",
  "within nested loops": `step 1 {
    let i = 0
    while i < 9e4 { let j = 0 \n while j < 9e4 { j = j + 1 \n x ~ normal(x, 1) } \n i = i + 1 }
  }`,
};

test.each(Object.entries(ENDLESS))("work leaves JavaScript free, and stops %s", async (_, step) => {
  const analysis = withStep(step);
  const runs = [
    (execution) => simulated(analysis, 1, execution),
    (execution) => likelihoodOf(analysis, new Map(), execution),
    (execution) => searched(analysis, { execution }),
  ];
  for (const run of runs) {
    const controller = new AbortController();
    await expect(
      run({ signal: controller.signal, onProgress: () => controller.abort() }),
    ).rejects.toThrow(Stopped);
    await expect(run({ signal: AbortSignal.abort() })).rejects.toThrow(Stopped);
  }
});

test("a stop that comes as the work ends is not lost", async () => {
  const controller = new AbortController();
  const execution = {
    signal: controller.signal,
    onProgress: (done) => done === 1 && controller.abort(),
  };
  await expect(simulated(withStep(""), 1, execution)).rejects.toThrow(Stopped);
});

test("progress rises to 1, though a start fails", async () => {
  const shares = [];
  const analysis = withStep("step 0.001 { x ~ normal(0, k - 0.5) }", {
    search: { iterations: 20 },
  });
  const starts = [0.1, 9].map((k, index) => ({ id: index, point: Float64Array.of(k) }));
  const { outcomes } = await searched(analysis, {
    starts,
    execution: { onProgress: (done) => shares.push(done) },
  });
  expect(outcomes.map((outcome) => "failure" in outcome)).toEqual([true, false]);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares.at(-1)).toBe(1);
});

test("a failure to store traces ends the search", async () => {
  const analysis = withStep("step 1e-3 { x ~ normal(0, 1) }", { search: { iterations: 1e6 } });
  const onReports = () => {
    throw new Error("disk full");
  };
  await expect(
    search(analysis, [checkpointOf(1, 1, Float64Array.of(0))], { onReports }, {}),
  ).rejects.toThrow("disk full");
});

test("a swarm of many parts is saved and resumed whole, and one left unread holds nothing up", async () => {
  const withIterations = (iterations) =>
    withStep("", { search: { particles: 1.3e6, iterations, starts: 1 } });
  const swarmAfter = async (iterations, options) =>
    (await searched(withIterations(iterations), { keepSwarms: true, ...options })).outcomes[0];
  const [whole, half] = [await swarmAfter(2), await swarmAfter(1)];
  const resumed = await swarmAfter(2, { starts: [{ id: 1, ...half }], firstIteration: 2 });
  expect(resumed.swarm).toHaveLength(1.3e6);
  expect(Buffer.from(resumed.swarm.buffer).equals(Buffer.from(whole.swarm.buffer))).toBe(true);

  const start = checkpointOf(1, 1, Float64Array.of(0));
  const { result } = await search(withIterations(2), [start], { saveEvery: 0 }, {});
  expect(result).toEqual([undefined]);
});

test("a malformed request or a panic is an error, and the engine still works after it", async () => {
  const analysis = withStep("step 1 { x = 1 }");
  const { json } = bindValues(analysis, new Map());
  const simulate = (model, request) =>
    runJob({}, (job) =>
      job.simulate(model, JSON.stringify({ seed: 1, replicates: 1, inputs: [[]], ...request })),
    );
  await expect(simulate("{")).rejects.toThrow("invalid request");
  await expect(simulate(json.replace(/"to":\d+/, '"to":999'))).rejects.toThrow("invalid request");
  await expect(simulate(json, { inputs: [] })).rejects.toThrow("invalid request");
  for (const points of [[], [[1]]]) {
    await expect(simulate(json, { inputs: undefined, points })).rejects.toThrow("do not match");
  }
  const tooManyRegisters = json.replace(/"registers":\d+/, `"registers":${2n ** 62n}`);
  await expect(simulate(tooManyRegisters)).rejects.toThrow("the engine failed: capacity overflow");
  expect((await simulate(json)).result.value[0][1]).toBe(1);
});

test("work that cannot fit in memory, or on this processor, is refused", async () => {
  const analysis = withStep("", { search: { particles: 1e13 }, evaluate: { particles: 1e13 } });
  expect(await problemsOf(() => searched(analysis))).toMatchObject([{ code: "too-large" }]);
  expect(await problemsOf(() => likelihoodOf(analysis))).toMatchObject([{ code: "too-large" }]);
  expect(await problemsOf(() => simulated(analysis, 1e13))).toMatchObject([{ code: "too-large" }]);
  expect(await problemsOf(() => simulated(analysis, 1, { instructionSet: "mmx" }))).toMatchObject([
    { code: "instruction-set" },
  ]);
});
