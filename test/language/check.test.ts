import { expect, test } from "vitest";
import { readModel } from "../../src-main/input/language/model.ts";
import { problemsOf } from "../support/analyses.ts";

const DEFAULTS = {
  parameters: "sigma: positive = 1",
  covariates: "pop",
  states: "S, I: count",
  initial: "",
  "step 1": "",
  observe: "y ~ poisson(I)",
};

/** `§` marks where the error should point. */
async function expectError(blocks, code, suggestion) {
  const marked = Object.entries({ ...DEFAULTS, ...blocks })
    .map(([name, body]) => `${name} {\n${body}\n}`)
    .join("\n");
  const before = marked.slice(0, marked.indexOf("§")).split("\n");
  const text = marked.replace("§", "");
  expect(await problemsOf(() => readModel({ file: "m.model", text }))).toMatchObject([
    {
      code,
      file: "m.model",
      line: before.length,
      column: before.at(-1).length + 1,
      excerpt: text.split("\n")[before.length - 1],
      suggestion: expect.stringContaining(suggestion),
    },
  ]);
}

test.each([
  ["step 1", "S = S * §sigam", "unknown-name", "`sigma`"],
  ["step 1", "S = §Pop", "unknown-name", "`pop`"],
  ["step 1", "§total = 1", "unknown-name", "let total"],
  ["step 1", "if S > 0 { let inner = 1 }\nS = §inner", "unknown-name", "`let`"],
  ["step 1", "let own = §own", "unknown-name", "`let`"],
  ["step 1", "let §S = 1", "duplicate-name", "leave out `let`"],
  ["step 1", "§sigma = 1", "read-only", "new name"],
  ["step 1", "§t = 1", "read-only", "new name"],
  ["step 1", "S = §flor(1)", "unknown-function", "`floor`"],
  ["step 1", "S = §sigma(1 - S)", "unknown-function", "sigma * (…)"],
  ["step 1", "S = 1 + §poisson(1)", "unknown-function", "let x ~ poisson"],
  ["step 1", "S = §mod(1)", "wrong-arguments", "mod(x, divisor)"],
  ["step 1", "S = §pop(1, 2)", "wrong-arguments", "pop(time)"],
  ["step 1", "S ~ §binomial(1)", "wrong-arguments", "binomial(n, p)"],
  ["step 1", "S ~ §poison(1)", "unknown-distribution", "`poisson`"],
  ["step 1", "S ~ §constructor(1)", "unknown-distribution", "`normal`"],
  ["step 1", "S = §y", "unavailable-name", "covariate"],
  ["step 1", "flows { S -> §R at 1 }", "bad-flow", "`states`"],
  ["step 1", "flows { §outsde -> S at 1 }", "bad-flow", "`outside`"],
  ["step 1", "flows { §S -> S at 1 }", "bad-flow", "once"],
  ["step 1", "flows { §I: S -> I at 1 }", "duplicate-name", "another name"],
  ["step 1", "flows { moved: S -> I at §moved }", "unavailable-name", "after the block"],
  ["initial", "S = §dt", "unavailable-name", "`step`"],
  ["initial", "§flows { S -> I at 1 }", "misplaced", "`step`"],
  ["observe", "§S = 1\ny ~ poisson(I)", "read-only", "`let`"],
  ["observe", "y ~ poisson(I)\n§y ~ poisson(S)", "observed-twice", "one distribution"],
  ["observe", "if t > 1 { §y ~ poisson(I) }", "observed-sometimes", "other side"],
  ["observe", "while I > 1 { §y ~ poisson(I) }", "misplaced", "after the loop"],
  ["observe", "let y = 1\n§y ~ poisson(I)", "duplicate-name", "another name"],
  ["parameters", "p: fraction = §1.5", "bad-default", "domain"],
  ["parameters", "p: real = §pop", "bad-default", "arithmetic"],
  ["parameters", "§p: simplex = 1", "bad-default", "a, b: simplex"],
  ["parameters", "§t: real = 1", "duplicate-name", "another name"],
  ["covariates", "§sigma", "duplicate-name", "another name"],
  ["covariates", "§log", "duplicate-name", "another name"],
])("in %s, %j gives %s", (block, body, code, suggestion) =>
  expectError({ [block]: body }, code, suggestion),
);

test("every error is reported at once, in order", async () => {
  const text = "observe { y ~ poisson(a) }\nstep 0 { b = c }";
  expect(
    (await problemsOf(() => readModel({ file: "m", text }))).map(({ code, line, column }) => [
      code,
      line,
      column,
    ]),
  ).toEqual([
    ["unknown-name", 1, 23],
    ["bad-step", 2, 6],
    ["unknown-name", 2, 10],
    ["unknown-name", 2, 14],
  ]);
});

test("a model must observe something", async () => {
  expect(await problemsOf(() => readModel({ file: "m", text: "" }))).toMatchObject([
    { code: "nothing-observed" },
  ]);
});
