import { expect, test } from "vitest";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { analysisOf, load, problemsOf } from "../support/analyses.ts";
import { shared, sharedTest } from "../support/files.ts";

const model = `parameters {
    rate: positive = 2
    share: fraction = 0.5
    level: real = 0
    a, b, c: simplex = 0.2, 0.3, 0.5
  }
  states { x: real }
  initial { x = a + level }
  observe { y ~ poisson(rate * share + x) }`;

const parametersOf = (toml, text = model) =>
  Object.fromEntries(
    analysisOf({ model: text, toml }).settings.parameters.map((parameter) => [
      parameter.name,
      parameter,
    ]),
  );

test("what is left out takes its default, and options replace the file's", () => {
  const toml = "[search]\niterations = 30\nparticles = 7\n[evaluate]\nat = [20, 5, 40, 5]";
  expect(
    analysisOf({ model, toml }, { search: { iterations: 10, starts: undefined } }).settings,
  ).toMatchObject({
    title: "a",
    seed: 1,
    search: {
      method: "mpif",
      starts: 4,
      iterations: 10,
      particles: 7,
      cooling: 0.5,
      schedule: "geometric",
    },
    evaluate: { particles: 2000, replicates: 10, at: [5, 10] },
  });
});

test("each role is resolved", () => {
  const toml = `[parameters]
    rate = { role = "formula", formula = "exp(slope)" }
    slope = { role = "specific", domain = "real", start = [-4, 6] }
    share = { role = "shared" }
    level = { role = "fixed", value = 3 }
    b = { role = "shared", start = 0.1, walk = 0.5 }
    c = { role = "shared", start = [0, 1] }
    [search]
    algorithm = "paper"`;
  expect(parametersOf(toml)).toMatchObject({
    rate: { role: "formula", formula: "exp(slope)" },
    slope: { role: "specific", start: [-4, 6], walk: 0.2, isInitial: false },
    share: { role: "shared", start: [0.5, 0.5], walk: 0.02 },
    level: { role: "fixed", value: 3 },
    a: { role: "fixed", default: 0.2 },
    b: { start: [0.1, 0.1], walk: 0.5, isInitial: true },
    c: { walk: 0.2, isInitial: true },
  });
});

test("a parameter is initial only if nothing later reads it, its simplex, or a formula of it", () => {
  const toml = `[parameters]
    level = { role = "formula", formula = "early" }
    early = { role = "shared", domain = "real", start = [0, 1] }
    a = { role = "shared" }
    b = { role = "shared" }`;
  expect(parametersOf(toml)).toMatchObject({ early: { isInitial: true }, a: { isInitial: true } });
  expect(parametersOf(toml, model.replace("+ x)", "+ c + level)"))).toMatchObject({
    early: { isInitial: false },
    a: { isInitial: false },
  });
});

test("estimating what the model never reads is a warning", () => {
  const { warnings } = load({
    model: model.replace(" * share", ""),
    toml: '[parameters]\nshare = { role = "shared" }',
  });
  expect(warnings).toMatchObject([{ code: "unused-parameter", line: 5 }]);
});

test.each([
  ["[serch]", "", "unknown-key", "`search`"],
  ["[search]", "particle = 5", "unknown-key", "`particles`"],
  ["[search]", "particles = 0.5", "bad-setting", "whole number"],
  ["[search]", 'method = "mpfi"', "bad-setting", "Did you mean `mpif`"],
  ["[search]", "cooling = 2", "bad-setting", "1 or less"],
  ["[search]", "method = mpif", "syntax", "quotes"],
  [
    '[[covariates]]\nfile = "data.csv"',
    'z = { interpolation = "spline" }',
    "unknown-key",
    "`interpolate`",
  ],
  ['[[covariates]]\nfile = "data.csv"', 'unti = "town"', "bad-setting", "unti"],
  ["[parameters]", "rate = 3", "bad-setting", "`role`"],
  ["[parameters]", "rate = { value = 3 }", "missing-key", "`fixed`"],
  ["[parameters]", 'rate = { role = "shared", wlak = 1 }', "unknown-key", "`walk`"],
  ["[parameters]", 'rate = { role = "shared", walk = inf }', "bad-setting", "a number"],
  ["[parameters]", 'level = { role = "shared", start = [0, 1e308] }', "bad-setting", "1e100"],
  ["[parameters]", 'rat = { role = "shared" }', "unknown-parameter", "`rate`"],
  ["[parameters]", 'rate = { role = "shared", value = 1 }', "bad-parameter", "`start`"],
  [
    "[parameters]",
    'rate = { role = "shared", domain = "real" }',
    "bad-parameter",
    "another domain",
  ],
  ["[parameters]", 'rate = { role = "shared", start = [3, 1] }', "bad-parameter", "[1, 3]"],
  ["[parameters]", 'rate = { role = "shared", start = 0 }', "bad-parameter", "away from 0"],
  ["[parameters]", 'share = { role = "shared", start = [0.5, 2] }', "bad-parameter", "from 0 to 1"],
  ["[parameters]", 'rate = { role = "fixed", value = -1 }', "bad-parameter", "0 or more"],
  ["[parameters]", 'rate = { role = "formula" }', "bad-parameter", "no formula"],
  ["[parameters]", 'rate = { role = "formula", formula = "shaer" }', "unknown-name", "`share`"],
  ["[parameters]", 'rate = { role = "formula", formula = "1 +" }', "syntax", "formula for `rate`"],
  ["[parameters]", 'rate = { role = "formula", formula = "x" }', "unavailable-name", "one value"],
  [
    "[parameters]",
    'rate = { role = "formula", formula = "2 * rate" }',
    "circular-formula",
    "itself",
  ],
  [
    '[parameters]\nrate = { role = "formula", formula = "k" }',
    'k = { role = "fixed", value = 1 }',
    "bad-parameter",
    "domain",
  ],
  [
    '[parameters]\nrate = { role = "formula", formula = "k" }',
    'k = { role = "shared", domain = "real" }',
    "bad-parameter",
    "start",
  ],
  [
    '[[covariates]]\nfile = "data.csv"\n[parameters]',
    'rate = { role = "formula", formula = "y" }',
    "unavailable-name",
    "y(time)",
  ],
  ["[parameters]", 'a = { role = "shared" }', "bad-simplex", "another member"],
  ['[parameters]\nb = { role = "specific" }', 'a = { role = "shared" }', "bad-simplex", "one role"],
  [
    '[parameters]\nb = { role = "shared" }\nc = { role = "fixed", value = 1 }',
    'a = { role = "shared" }',
    "bad-simplex",
    "nothing",
  ],
])("after %j, %j gives %s on its line", async (before, line, code, words) => {
  const toml = `${before}\n${line}`.trim();
  const [problem, ...others] = await problemsOf(() =>
    analysisOf({ model, data: "time,y\n1,0\n2,1\n", toml }),
  );
  expect(problem).toMatchObject({
    code,
    file: expect.stringMatching(/a\.toml$/),
    line: 3 + toml.split("\n").length,
  });
  expect(`${problem.message} ${problem.suggestion}`).toContain(words);
  expect(others).toEqual([]);
});

sharedTest("the five shared analyses load with no warning", () => {
  const sizes = {
    contacts: 882,
    gompertz: 50,
    "measles-7-shared": 20,
    "measles-c-shared": 20,
    "measles-iota-shared": 20,
  };
  for (const [name, units] of Object.entries(sizes)) {
    expect(loadAnalysis(shared(`models/${name}.toml`))).toMatchObject({
      warnings: [],
      analysis: { panel: { units: { length: units } } },
    });
  }
});
