import { expect, test } from "vitest";
import { compile } from "../../src-main/engine/compile/compile.ts";
import { readModel } from "../../src-main/input/language/model.ts";
import { analysisOf, problemsOf, simulated } from "../support/analyses.ts";

const GROUPS =
  'groups { age: child, adult, "65+"; dose: 0..2; old: "65+"; year: 1990, 2000, 2010 }';
const read = (text) => readModel({ file: "m", text });

test("loops, functions and sums compile to the program that is written out by hand", () => {
  const programOf = (text) => {
    const model = read(text);
    const bindings = new Map(
      model.parameters.map(({ name }, index) => [name, { kind: "input", index }]),
    );
    return JSON.stringify(
      compile({ model, bindings, covariates: [], shared: 0 }).program,
      (key, value) => (key === "name" ? undefined : value),
    );
  };
  expect(
    programOf(`groups { g: a, b }
      parameters { c[g, g]: positive = 1 }
      states { S[g], I[g]: count }
      function force(x) = sum(y in g: c[x, y] * I[y])
      step 1 { flows { for x in g { S[x] -> I[x] at force(x) * (if x == b then 2 else 1) } } }
      observe { seen[g] ~ poisson(I[g]) }`),
  ).toBe(
    programOf(`parameters { aa, ab, ba, bb: positive = 1 }
      states { Sa, Sb, Ia, Ib: count }
      step 1 { flows { Sa -> Ia at aa * Ia + ab * Ib; Sb -> Ib at (ba * Ia + bb * Ib) * 2 } }
      observe { seen_a ~ poisson(Ia); seen_b ~ poisson(Ib) }`),
  );
});

test.each([
  ['x = w[adult] + w["65+"]', 110],
  ["x = sum(w) + sum(m[adult, dose])", 111 + 15],
  ["x = sum(a in age, d in 1..2: m[a, d])", 2 + 3 + 5 + 6 + 8 + 9],
  ["for a in child..adult { x += w[a + 1] - w[a] }", 99],
  ['for a in age { if a < "65+" { x += w[a + 1] } }', 110],
  ["for a in age { x += if a > child and w[a - 1] > 1 then a else 0 }", 3],
  ['for a in age { for b in a + 1.."65+" { x += w[b] } }', 210],
  ["for a in old { x = w[a] }", 100],
  ["for a in age { x += (a in old) + 2 * (a in child..adult) }", 5],
  ["for d in dose { x += d * m[child, 2 - d] }", 2 + 2],
  ["for i in 3..5 { x = 10 * x + i }", 345],
  ["for y in 1990..2000 { x += y * v[y + 1] }", 1990 * 2 + 2000 * 3],
  ["for a in age { let half[a] = w[a] / 2 }; x = sum(half) + half[child]", 56],
  [
    "let f[age] = 2 * w[age]; for a in age { let k = f[a]; x += k }; for a in age { let k = 1; x -= k }",
    219,
  ],
  ["x = twice(w[child] + 1) + of(adult) + first(w) + level", 4 + 20 + 1 + 11],
])("%s", async (body, x) => {
  const model = `${GROUPS}
    parameters { w[age]: real = 1, 10, 100; m[age, dose]: real = [1, 2, 3, 4, 5, 6, 7, 8, 9]; v[year]: real = 1, 2, 3 }
    states { x: real }
    function twice(k) = 2 * k
    function of(a) = twice(w[a])
    function first(array) = array[child]
    initial { ${body} }
    observe { y0 ~ poisson(1) }
    derived { level = w[child] + w[adult] }`;
  expect((await simulated(analysisOf({ model, data: "time,y0\n1,0" })))[0].x).toBe(x);
});

test("a label with fewer members than its flows counts them together", async () => {
  const model = `${GROUPS}
    states { S[age, dose], C[age], all: count }
    initial { S[age, dose] = 1 + dose }
    step 1 {
      flows { left[age]: S[age, dose] -> outside at 1e9 * (dose > 0) }
      flows { for a in age { rest: S[a, 0] -> outside at 1e9 } }
      C[age] = left[age]; all = rest
    }
    observe { y ~ poisson(1) }`;
  expect((await simulated(analysisOf({ model })))[0]).toMatchObject({ "C[65+]": 5, all: 3 });
});

test("simplexes of arrays, and ranges", () => {
  const { parameters } = read(`groups { g: a, b }
    parameters { p[g]: simplex = 1, 3; s[g], r[g]: simplex = 4, 1; h: between(-1, 1 / 2) = 0 }
    observe { y ~ poisson(1) }`);
  expect(parameters).toMatchObject([
    { name: "p[a]", default: 0.25, simplex: ["p[a]", "p[b]"] },
    { name: "p[b]", default: 0.75 },
    { name: "s[a]", default: 0.8, simplex: ["r[a]", "s[a]"] },
    { name: "r[a]", default: 0.2 },
    { name: "s[b]", simplex: ["r[b]", "s[b]"] },
    { name: "r[b]" },
    { name: "h", domain: "between(-1, 0.5)" },
  ]);
});

const BLOCKS = {
  parameters: "k: positive = 1",
  states: "S[age], E, I: count; x: real",
  initial: "",
  "step 1": "",
  observe: "y ~ poisson(I)",
  derived: "",
};

// `§` marks where the error should point.
test.each([
  [
    "step 1",
    "for a in age { x = S[§a + 1] }",
    "bad-index",
    'past the last member of `age`, which is `"65+"`',
  ],
  ["step 1", "x = S[§chlid]", "bad-index", "Did you mean `child`"],
  ["step 1", "x = S[§2]", "bad-index", "Number 2 is `adult`"],
  ["step 1", "x = S[§i]", "bad-index", "for i in age"],
  ["step 1", "x = S[§I]", "bad-index", "before the run"],
  ["step 1", "x = S[§age]", "bad-index", "`sum`"],
  ["step 1", "x = §S", "bad-index", "sum(S)"],
  ["step 1", "x = §E[3]", "bad-index", "in 3 stages"],
  ["step 1", "x = S[§]", "syntax", "S[age]"],
  ["step 1", "for a in §ages { }", "unknown-name", "`age`"],
  ["step 1", "for a in §adult..child { }", "bad-index", "backwards"],
  ["step 1", "for §k in age { }", "duplicate-name", "a parameter"],
  ["step 1", "for a in age { let force = 1; x = §forse }", "unknown-name", "`force`"],
  [
    "step 1",
    "for a in age { let f[a] = 1 }; let §f[adult] = 2",
    "duplicate-name",
    "`f[adult]` is already",
  ],
  ["step 1", 'flows { §S["65+"] -> S["65+"] at 1 }', "bad-flow", '`S["65+"]` appears twice'],
  ["step 1", "for §(i in 1:3) { }", "syntax", "for a in age"],
  ["step 1", "for i in 1§:3 { }", "syntax", "1..6"],
  ["step 1", "x = §x(t - 14)", "unknown-function", "lag(x, 14)"],
  ["step 1", "x = §N.0", "syntax", "N_0"],
  ["step 1", 'x = §as.Date("2020-01-01")', "syntax", 'date("'],
  ["step 1", "deriv§(x) <- 1", "syntax", "flows deterministic"],
  ["step 1", "dx§/dt = 1", "syntax", "x' = "],
  ["step 1", "x = S §%*% S", "syntax", "sum(b in age"],
  ["step 1", 'x = date(§"2020-02-30")', "wrong-arguments", "not a date"],
  ["step 1", "x = lag(x, §k)", "wrong-arguments", "constant"],
  ["step 1", "x = lag(§k, 1)", "wrong-arguments", "Only a state"],
  ["step 1", "x = spline(§S, t, 0, 1)", "wrong-arguments", "4 or more"],
  ["step 1", "flows { E -> I at 1 in 2 stages }; §E = 1", "read-only", "only flows"],
  [
    "step 1",
    "flows { E -> I at 1 in 2 stages; §E -> outside at 1 in 2 stages }",
    "bad-flow",
    "more than one flow",
  ],
  ["step 1", "flows { E -> I at 1 in §k stages }", "bad-flow", "whole number"],
  ["step 1", "flows deterministic { §E -> x at 1 }", "bad-flow", "`real`"],
  ["step 1", "flows { §x' = 1 }", "misplaced", "flows deterministic"],
  ["step 1", "flows deterministic { x -> outside at 1; §x' = 1 }", "bad-flow", "already given"],
  ["step 1", "flows { if §t > 1 { E -> I at 1 } }", "misplaced", "in the rate"],
  ["step 1", "§loglik += 1", "misplaced", "`observe`"],
  ["initial", "x = §lag(x, 1)", "misplaced", "`step`"],
  ["initial", "§on 3 { x = 1 }", "misplaced", "`step`"],
  ["observe", "§round(y) ~ poisson(I)", "syntax", "rounded_normal"],
  ["observe", "y ~ poisson(I); §target += 1", "unknown-name", "loglik +="],
  ["parameters", "real§<lower=0> k;", "syntax", "name: positive = 1"],
  ["parameters", "k[age]: real = §1, 2", "bad-default", "2 defaults for 3 values"],
  ["parameters", "k: between(0, 2) = §3", "bad-default", "from 0 to 2"],
  ["parameters", "k: between(§2, 1) = 3", "bad-default", "lower first"],
  ["states", "I: count; E[§3]: count", "syntax", "groups { stage: 1..3 }"],
  ["states", "I: count; §C: count resets when observed", "never-observed", "never reset"],
  ["derived", "a = b; b = 1 + §a", "circular-definition", "depends on itself"],
])("in %s, %j gives %s", async (block, body, code, words) => {
  const marked = [
    GROUPS,
    ...Object.entries({ ...BLOCKS, [block]: body }).map(([name, own]) => `${name} {\n${own}\n}`),
  ].join("\n");
  const before = marked.slice(0, marked.indexOf("§")).split("\n");
  const problems = await problemsOf(() => read(marked.replace("§", "")));
  const problem = problems.find(
    ({ line, column }) => line === before.length && column === before.at(-1).length + 1,
  );
  expect(problem?.code, JSON.stringify(problems)).toBe(code);
  expect(`${problem.message} ${problem.suggestion}`).toContain(words);
});

test.each([
  ["function f(x) = g(x)\nfunction g(x) = f(x)", "circular-definition"],
  ["function f(x) = x + own\ninitial { let own = 1; let z = f(1) }", "unknown-name"],
  ["groups { g: a, b, a }", "bad-group"],
  ["groups { g: 1..100000 }", "too-complex"],
  ["groups { g: 1..1000 }\ncovariates { c[g, g, g] }", "too-complex"],
  ["initial { for i in 1..1e15 { } }", "too-complex"],
  ["groups { g: 1..1000 }\ninitial { let x = sum(a in g, b in g, c in g: 1) }", "too-complex"],
  [
    `function f(x) = x * x\ninitial { let x = ${"f(".repeat(60)}2${")".repeat(60)} }`,
    "too-complex",
  ],
  ["data { int N; }", "syntax"],
])("%j is refused", async (text, code) => {
  expect(await problemsOf(() => read(`${text}\nobserve { y ~ poisson(1) }`))).toMatchObject([
    { code },
  ]);
});

test("a fault in a run names the member", async () => {
  const model = `${GROUPS}
    states { S[age]: count }
    step 1 { for a in age { let out = a > adult; S[a] -= out } }
    observe { y ~ poisson(1) }`;
  expect(await problemsOf(() => simulated(analysisOf({ model })))).toMatchObject([
    { message: expect.stringMatching(/`S\["65\+"\]` is -1 .* out\["65\+"\] = 1/) },
  ]);
});
