import { readFileSync } from "node:fs";
import path from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { compile } from "../../src-main/engine/compile/compile.ts";
import { readModel } from "../../src-main/input/language/model.ts";
import { splitLines } from "../../src-main/input/language/tokens.ts";
import { ProblemError } from "../../src-main/common/problem.ts";
import { range } from "../support/analyses.ts";
import { ROOT } from "../support/files.ts";

const MODELS = [
  "sir",
  "gompertz",
  "measles",
  "ages",
  "intervention",
  "varying",
  "vector",
  "deaths",
].map((name) =>
  readFileSync(path.join(ROOT, `examples/${name}/${name}.model`), "utf8")
    .replace(/#.*/g, "")
    .match(/\w+|[^\w]/g),
);
const ODD = [
  "constructor",
  "__proto__",
  "1e999",
  "0",
  "while",
  "if",
  "else",
  "let",
  "simplex",
  "t",
  "dt",
  "é",
  "😀",
  "\0",
  "\r",
  '"',
  "->",
  ...[
    "..",
    ";",
    "'=",
    "+=",
    "[",
    "]",
    "[age]",
    "[0]",
    "[a+9]",
    '"65+"',
    " in ",
    " in age",
    "1..3",
    " exact",
    "on 1 {}",
  ],
  ...[
    "lag(I,2)",
    "slope(pop)",
    "sum(",
    "between(0,9)",
    " when observed",
    "loglik+=1;",
    " in 2 stages",
    "for i in 0..2 {",
  ],
];

/** Whether it gave a program. Anything but that or located errors is thrown. */
function isSound(text) {
  try {
    const model = readModel({ file: "m", text });
    const bindings = new Map(
      model.parameters.map(({ name }, index) => [name, { kind: "input", index }]),
    );
    compile({ model, bindings, covariates: model.covariates, shared: 0 });
    return true;
  } catch (thrown) {
    if (!(thrown instanceof ProblemError)) throw thrown;
    const lines = splitLines(text);
    for (const { line, column } of thrown.problems) {
      expect(column).toBeGreaterThan(0);
      expect(column).toBeLessThanOrEqual(lines[line - 1].length + 1);
    }
    return false;
  }
}

test("a model with random slips gives a program or located errors", async () => {
  const edits = fc.array(
    fc.tuple(fc.nat(), fc.nat(3), fc.option(fc.constantFrom(...ODD, ...MODELS.flat()))),
    { minLength: 1, maxLength: 3 },
  );
  let sound = 0;
  const property = fc.property(fc.constantFrom(...MODELS), edits, (model, changes) => {
    const words = [...model];
    for (const [at, count, word] of changes) words.splice(at % words.length, count, word ?? "");
    sound += isSound(words.join(""));
  });
  await fc.assert(property, { seed: 6, numRuns: 15_000 });
  expect(sound).toBeGreaterThan(300);
});

test("any text gives located errors", async () => {
  const texts = fc.oneof(
    fc.string({ unit: "binary" }),
    fc
      .array(fc.constantFrom(...ODD, ...MODELS.flat()), { size: "large" })
      .map((words) => words.join(" ")),
  );
  await fc.assert(
    fc.property(texts, (text) => !isSound(text)),
    { seed: 6, numRuns: 2000 },
  );
});

const observing = (mean, before = "") =>
  `parameters { k: positive = 1 }\nobserve {\n${before}\ny ~ poisson(${mean}) }`;

test.each([
  ["brackets", observing(`${"(".repeat(900)}1${")".repeat(900)}`), false],
  ["minus signs", observing(`${"-".repeat(1900)}1`), false],
  ["powers", observing(`${"k^".repeat(900)}1`), false],
  ["branches", observing("1", `${"if k > 1 {\n".repeat(500)}${"}\n".repeat(500)}`), false],
  ["else-ifs", observing("1", `if k > 1 {\n}${" else if k > 2 {\n}".repeat(3000)}`), false],
  ["characters", "# long\n".repeat(20_000) + observing("1"), false],
  [
    "functions",
    `${range(2000)
      .map((n) => `function f${n}(x) = f${n + 1}(x)\n`)
      .join("")}function f2000(x) = x\n${observing("f0(k)")}`,
    false,
  ],
  [
    "derived values",
    `derived {\nd0 = k\n${range(3000)
      .map((n) => `d${n + 1} = d${n}\n`)
      .join("")}}\n${observing("1")}`,
    false,
  ],
  ["terms", observing(`${"k+".repeat(900)}1`), true],
  ["statements", observing("x", `let x = k\n${"x=x*k+1\n".repeat(12_000)}`), true],
  [
    "names",
    observing(
      "x4000",
      `let x0 = k\n${range(4000)
        .map((n) => `let x${n + 1}=x${n}+k\n`)
        .join("")}`,
    ),
    true,
  ],
])("very many %s are compiled or refused", (_, text, expected) => {
  expect(isSound(text)).toBe(expected);
});
