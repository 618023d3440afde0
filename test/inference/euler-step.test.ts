import { expect, test } from "vitest";
import { warnOfEulerStep } from "../../src-main/methods/likelihood/euler-step.ts";
import { analysisOf, range, simulated } from "../support/analyses.ts";
import { total } from "../support/statistics.ts";

const withFlows = (flows, block = "flows") =>
  analysisOf({
    model: `parameters { rate: positive = 1.6 }
states { I, R: count; spent: real }
initial { I = 1000000 }
step 0.5 {
  spent += I * dt / 1000000
  ${block} { ${flows} }
}
observe { y ~ poisson(1) }`,
    data: ["time,y", ...range(20).map((n) => `${n + 1},0`)].join("\n"),
    toml: '[parameters]\nrate = { role = "shared", start = [1, 2] }',
  });

const warningsAt = (analysis, rate) => warnOfEulerStep(analysis, Float64Array.of(rate));

test.each([
  ["I -> R at rate", 1.6],
  ["I -> R at rate / 2; I -> outside at 0.8", 1.6],
  ["I -> R at rate / 2 in 2 stages", 0.8],
])("the stay under `%s` is as much too long as the warning says", async (flows, rate) => {
  const analysis = withFlows(flows);
  const rows = await simulated(analysis, 2, {}, new Map([["rate", [1.6]]]));
  const stay = total(rows.filter(({ time }) => time === 20).map(({ spent }) => spent)) / 2;
  const [{ code, message, line }] = warningsAt(analysis, 1.6);
  expect([code, line]).toEqual(["long-step", 6]);
  expect(message).toContain(`in \`I\` ${Math.round(100 * (stay * rate - 1))}% longer`);
});

test("a slow rate, or flows that go event by event, need no warning", () => {
  expect(warningsAt(withFlows("I -> R at rate"), 0.5)).toEqual([]);
  expect(warningsAt(withFlows("I -> R at rate", "flows exact"), 1.6)).toEqual([]);
});
