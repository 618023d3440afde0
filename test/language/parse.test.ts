import { expect, test } from "vitest";
import { readModel } from "../../src-main/input/language/model.ts";
import { parseFormula, parseModel } from "../../src-main/input/language/parse.ts";
import { operandsOf } from "../../src-main/input/language/walk.ts";
import { problemsOf } from "../support/analyses.ts";

function bracketed(expression) {
  const head = expression.operator ?? expression.name ?? expression.value ?? "if";
  const operands = operandsOf(expression).map(bracketed);
  return operands.length > 0 ? `(${[head, ...operands].join(" ")})` : String(head);
}

test.each([
  ["a + b * c", "(+ a (* b c))"],
  ["a - b - c", "(- (- a b) c)"],
  ["a / b * c", "(* (/ a b) c)"],
  ["-a^2", "(- (^ a 2))"],
  ["a^-b^c", "(^ a (- (^ b c)))"],
  ["(a + b)^.5 / 1e-3", "(/ (^ (+ a b) 0.5) 0.001)"],
  ["not a < b and c or d", "(or (and (not (< a b)) c) d)"],
  ["1 + if a then b else c + d", "(+ 1 (if a b (+ c d)))"],
  ["a<-1", "(< a (- 1))"],
  ["max(a,\n b # note\n, β)", "(max a b β)"],
  ["a or # note\n\n b", "(or a b)"],
  ["if a\n then b\n else c", "(if a b c)"],
])("%j parses as %s", (text, tree) => {
  expect(bracketed(parseFormula(text))).toBe(tree);
});

test("declarations give domains, defaults, labels and normalised shares", () => {
  const model = readModel({
    file: "m",
    text: `parameters { gamma, step: positive = 1 / 4 "Rate" \r\n b, a: simplex = 3, 1 }
      states { count: count resets \n x: real }
      step 1 / 8 { count ~ poisson(gamma) }
      observe { "new cases" ~ poisson(count) \n x ~ gamma(gamma, a) }`,
  });
  expect(model.parameters).toEqual([
    { name: "gamma", domain: "positive", default: 0.25, label: "Rate" },
    { name: "step", domain: "positive", default: 0.25, label: "Rate" },
    { name: "b", domain: "simplex", default: 0.75, simplex: ["a", "b"] },
    { name: "a", domain: "simplex", default: 0.25, simplex: ["a", "b"] },
  ]);
  expect(model.states).toEqual([
    { name: "count", isCount: true, resets: true },
    { name: "x", isCount: false, resets: false },
  ]);
  expect(model.step.length).toBe(0.125);
  expect(model.observed).toEqual([
    { name: "new cases", isCount: true },
    { name: "x", isCount: false },
  ]);
});

test.each([
  ["paramters { }", 1, 1, "`parameters`"],
  ["parameters {\n  a: postive = 1\n}", 2, 6, "`positive`"],
  ["parameters {\n  a = 1\n}", 2, 5, "a: positive = 1"],
  ["parameters { a, b, c: real = 1, 2 }", 1, 30, "one for each"],
  ["states { S: count = 5 }", 1, 19, "`initial`"],
  ["states { S: count reset }", 1, 19, "`resets`"],
  ["states { }\nstates { }", 2, 1, "Join"],
  ["step { }", 1, 6, "step 1"],
  ["initial {\n  x = 1", 1, 9, "Add a `}`"],
  ["initial {\n  x = 1\nobserve { }", 3, 9, "Close the block"],
  ["initial {\n  x = (1 + 2\n  y = 3\n}", 3, 3, "line 2, column 7"],
  ["initial {\n  x = 1\n    + 2\n}", 3, 5, "end the first with an operator"],
  ["initial { x = 2 y }", 1, 17, "`*`"],
  ["initial { x = 2 ** 3 }", 1, 17, "x^y"],
  ["initial { x *= 2 }", 1, 13, "x = x * 2"],
  ["initial { x <- 1 }", 1, 13, "x = value"],
  ["initial { if a && b { } }", 1, 16, "`and`"],
  ["initial { if a = 1 { } }", 1, 16, "`==`"],
  ["initial { x = 1 < a < 2 }", 1, 21, "between"],
  ["initial { x = if a then 1 }", 1, 27, "else b"],
  ["initial { x = 1e999 }", 1, 15, "largest"],
  ["initial { x ~ normal(mean = 0, 1) }", 1, 27, "without their names"],
  ["step 1 { S -> I at 1 }", 1, 12, "flows { }"],
  ["step 1 { flows { S -> I 1 } }", 1, 25, "at rate"],
  ['covariates { a "open }', 1, 16, "double quotes"],
])("%j is refused at line %i, column %i", async (text, line, column, suggestion) => {
  expect(await problemsOf(() => parseModel(text))).toMatchObject([
    { line, column, suggestion: expect.stringContaining(suggestion) },
  ]);
});

test.each([
  ["brackets", `${"(".repeat(900)}1${")".repeat(900)}`],
  ["signs", `${"-".repeat(900)}1`],
  ["terms", `1${" + 1".repeat(50_000)}`],
])("too many %s give an error and not a stack overflow", async (_, text) => {
  expect(await problemsOf(() => parseFormula(text))).toMatchObject([
    { code: "too-complex", line: 1 },
  ]);
});
