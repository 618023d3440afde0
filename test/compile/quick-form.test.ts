/** Chains and skipped branches, against the plain program that has neither. */

import { expect, test, vi } from "vitest";
import { analysisOf, range, simulated } from "../support/analyses.ts";
import { step } from "./listings.ts";

const chosen = vi.hoisted(() => ({ form: "quick" }));
vi.mock("../../src-main/engine/compile/compile.ts", async (original) => {
  const module = await original();
  return { ...module, compile: (plan, form = chosen.form) => module.compile(plan, form) };
});

const withoutChecks = (body) => step(body, "quick").replace(/\n +check.*/g, "");

test("arithmetic whose steps nothing else reads is one instruction", () => {
  expect(withoutChecks("x = 1 / (x - (p * y + z * A) * dt)")).toMatchInlineSnapshot(`
    "step:
      $2 = z(t)
      $3 = 1 / (x - (p * y + $2 * A) * dt)
      x = move $3"
  `);
});

test("what only a branch needs is confined to it", () => {
  expect(
    withoutChecks("let twice = 2 * x \n if x < 0 { y = exp(twice) \n if y > p { x = log(y) } }"),
  ).toMatchInlineSnapshot(`
    "step:
      $2 = 2 * x
      $3 = x < 0
      $4 = exp($2) where $3
      $4 = if $3 then $4 else y
      $2 = p < $4 where $3
      $2 = if $3 then $2 else 0
      $3 = log($4) where $2
      $3 = if $2 then $3 else x
      x = move $3
      y = move $4"
  `);
});

const STATES = ["a", "b", "c"];

function program(seed) {
  let state = seed * 7919 + 1;
  const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
  const pick = (options) => options[below(options.length)];
  const expression = (depth) => {
    if (depth === 0 || below(8) === 0) return pick([...STATES, ...STATES, "k", "t", "0.3", "1.7"]);
    const [x, y] = [expression(depth - 1), expression(below(depth))];
    return pick([
      ...["+", "+", "-", "*", "*"].flatMap((sign) => [
        `(${x} ${sign} ${y})`,
        `(${y} ${sign} ${x})`,
      ]),
      ...[`(${x} / (2 + ${y}))`, `(${y} + a * ${x} / k)`, `(k / (${x} + 5))`, `(-${x})`],
      ...[
        `min(${x}, ${y})`,
        `max(${x}, ${y})`,
        `sqrt(${x} + 4)`,
        `(if ${condition()} then ${x} else ${y})`,
      ],
    ]);
  };
  // Some hold for every particle, some for none, and some for a few.
  const condition = () => `${expression(1)} ${pick(["<", ">"])} ${pick([-50, -2, 0, 2, 50])}`;
  const block = (depth) =>
    range(1 + below(3))
      .map(() => {
        const kind = below(depth > 0 ? 5 : 3);
        if (kind === 0) return `${pick(STATES)} ~ normal(tanh(${expression(3)}), 1)`;
        if (kind < 3) return `${pick(STATES)} = 2 * tanh(${expression(5)})`;
        return `if ${condition()} {\n${block(depth - 1)}\n} else {\n${block(depth - 1)}\n}`;
      })
      .join("\n");
  // Longer than a chain may be.
  const long = range(seed % 10 === 0 ? 70 : 1).map((term) => `${1 / (term + 3)} * ${pick(STATES)}`);
  return `${block(2)}\n${block(2)}\nc = tanh(${long.join(" + ")})`;
}

test("300 seeded programs give the same bits, or the same fault, in both forms", async () => {
  let faults = 0;
  for (const seed of range(300)) {
    const model = `parameters { k: real = 2.1 }\nstates { a, b, c: real }
      initial { a ~ normal(0, 1) \n b ~ uniform(-1, 3) \n c = 0.7 }
      step 1 {\n${program(seed)}\n}\nobserve { y ~ poisson(1) }`;
    const analysis = analysisOf({ model, data: "time,y\n1,0\n3,0\n", toml: "t0 = 0" });
    const run = (form) => {
      chosen.form = form;
      return simulated(analysis, [3, 40, 300][seed % 3], { threads: 1 }).catch(
        ({ problems }) => problems[0].message,
      );
    };
    const plain = await run("plain");
    expect(await run("quick"), model).toEqual(plain);
    faults += Number(typeof plain === "string");
  }
  expect(faults).toBeGreaterThan(20);
  expect(faults).toBeLessThan(200);
});
