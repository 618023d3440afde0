import { expect, test } from "vitest";
import { analysisOf, load, range } from "../support/analyses.ts";

function walkOf(entry, { units = 4, times = 25, name = "k", algorithm } = {}) {
  const rows = range(units).flatMap((u) => range(times).map((n) => `u${u},${n},0`));
  const { parameters } = analysisOf(
    {
      model: `parameters { k, k0: positive = 1 \n x: real = -3 }
        states { s: real }\ninitial { s = k0 }\nobserve { y ~ normal(s + x, k) }`,
      data: `unit,time,y\n${rows.join("\n")}`,
      toml: `[parameters]\n${name} = { ${entry} }`,
    },
    { search: { algorithm } },
  ).settings;
  return parameters.find((parameter) => parameter.name === name).walk;
}

const WIDE = `start = [1, ${Math.exp(2)}]`;

test.each([
  [`role = "specific", ${WIDE}`, {}, 0.2 / 5],
  [`role = "shared", ${WIDE}`, {}, 0.2 / 10],
  [`role = "shared", ${WIDE}`, { units: 400 }, 0.2 / Math.sqrt(5000)],
  [`role = "specific", ${WIDE}`, { name: "k0" }, 0.2],
  [`role = "shared", ${WIDE}`, { name: "k0" }, 0.2 / 2],
  ['role = "specific"', {}, 0.1 / 5],
  ['role = "specific", start = [0, 1]', {}, 0.4 / 5],
  ['role = "specific", start = [-50, 50]', { name: "x" }, 10 / 5],
  ['role = "specific"', { name: "x" }, 0.3 / 5],
  ['role = "shared", walk = 0.123456', { units: 400 }, 0.123456],
  [`role = "shared", ${WIDE}`, { algorithm: "paper" }, 0.02],
  [`role = "shared", ${WIDE}`, { algorithm: "paper", name: "k0" }, 0.2],
  ['role = "shared", start = [-50, 50]', { algorithm: "paper", name: "x" }, 2],
])("%s, with %j, has a walk of %f", (entry, panel, walk) => {
  expect(walkOf(entry, panel)).toBeCloseTo(walk, 5);
});

test.each([
  ["k", "start = [1, 2], walk = 5", "multiplies or divides it by about 150"],
  ["k", "start = [1, 2], walk = 0.3", undefined],
  ["k0", "start = [1, 2], walk = 1", undefined],
  ["k0", "start = [1, 2], walk = 5", "multiplies or divides it by about 150"],
  ["x", "start = [0, 1000], walk = 5", undefined],
  ["x", "start = [0, 2], walk = 5", "2.5 times the width of its start range"],
])("a walk that is too long is remarked on: %s, %s", (name, entry, remark) => {
  const { warnings } = load({
    model: `parameters { k, k0: positive = 1 \n x: real = -3 }
      states { s: real }\ninitial { s = k0 }\nobserve { y ~ normal(s + x, k) }`,
    toml: `[parameters]\n${name} = { role = "shared", ${entry} }`,
  });
  expect(warnings.filter(({ code }) => code === "long-walk")).toMatchObject(
    remark ? [{ line: 5, message: expect.stringContaining(remark) }] : [],
  );
});
