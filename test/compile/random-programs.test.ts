/** Random programs, run by the compiler and the engine, against the same programs run as JavaScript. */

import { expect, test } from "vitest";
import { analysisOf, range, simulated } from "../support/analyses.ts";

const STATES = ["a", "b", "c", "w[1]", "w[2]", "w[3]"];

function generator(seed) {
  let state = seed * 7919 + 1;
  const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
  const pick = (options) => options[below(options.length)];
  let locals = 0;

  // Each piece is a pair: the model language, and JavaScript. Whole numbers keep both exact.
  function expression(names, depth) {
    if (depth === 0 || below(5) === 0) {
      return Array(2).fill(below(4) === 0 ? String(below(4)) : pick(names));
    }
    const [[x, X], [y, Y], [z, Z]] = range(3).map(() => expression(names, depth - 1));
    const [arithmetic, comparison] = [
      pick(["+", "-", "*"]),
      pick(["<", "<=", ">", ">=", "==", "!="]),
    ];
    return pick([
      ...Array(3).fill([`(${x} ${arithmetic} ${y})`, `(${X} ${arithmetic} ${Y})`]),
      [`(${x} ${comparison} ${y})`, `Number(${X} ${comparison} ${Y})`],
      [`(${x} and ${y})`, `Number(Boolean(${X} && ${Y}))`],
      [`(${x} or not ${y})`, `Number(Boolean(${X} || !${Y}))`],
      [`(if ${x} then ${y} else ${z})`, `(${X} ? ${Y} : ${Z})`],
      [`max(${x}, ${y}, -${z})`, `Math.max(${X}, ${Y}, -${Z})`],
      [`gap(${x}, ${y})`, `Math.abs(${X} - ${Y})`],
      [`(${x} + sum(w))`, `(${X} + w[1] + w[2] + w[3])`],
      [`sum(i${++locals} in 2..3: w[i${locals} - 1] * ${x})`, `((w[1] + w[2]) * ${X})`],
      [`(${x} in ${y}..${z})`, `Number(${X} >= ${Y} && ${X} <= ${Z})`],
      [`lag(a, 2, ${x})`, `(t < 2 ? ${X} : first)`],
      [`between(${x}, ${y}, ${z})`, `Number(${X} >= ${Y} && ${X} <= ${Z})`],
    ]);
  }

  function block(readable, writable, depth) {
    const lines = range(1 + below(4)).map(() => {
      const [raw, RAW] = expression(readable, 2);
      const [value, VALUE] =
        below(4) === 0 ? Array(2).fill(pick(writable)) : [`mod(${raw}, 7)`, `mod(${RAW}, 7)`];
      const [name, target] = [`v${locals++}`, pick(writable)];
      const kind = below(depth > 0 ? 8 : 4);
      if (kind === 0) {
        [readable, writable] = [
          [...readable, name],
          [...writable, name],
        ];
        return [`let ${name} = ${value}`, `let ${name} = ${VALUE};`];
      }
      if (kind === 1) return [`${target} ~ binomial(${value}, 1)`, `${target} = ${VALUE};`];
      if (kind === 2) return [`${target} -= ${target} - ${value}`, `${target} = ${VALUE};`];
      if (kind === 6) {
        const [body, BODY] = block(
          [...readable, name, `w[${name}]`],
          [...writable, `w[${name}]`],
          depth - 1,
        );
        return [`for ${name} in g {\n${body}\n}`, `for (const ${name} of [1, 2, 3]) {${BODY}}`];
      }
      if (kind === 7) {
        const [body, BODY] = block(readable, writable, depth - 1);
        return [
          `on mod(${raw}, 4) / 2 {\n${body}\n}`,
          `if (Math.floor(mod(${RAW}, 4) / 2) === t) {${BODY}}`,
        ];
      }
      if (kind < 4) return [`${target} = ${value}`, `${target} = ${VALUE};`];
      const [[yes, YES], [no, NO]] = range(2).map(() =>
        block(kind === 4 ? readable : [...readable, name], writable, depth - 1),
      );
      if (kind === 4) {
        return [`if ${raw} {\n${yes}\n} else {\n${no}\n}`, `if (${RAW}) {${YES}} else {${NO}}`];
      }
      return [
        `let ${name} = 0\nwhile ${name} < mod(${raw}, 4) {\n${yes}\n${name} = ${name} + 1\n}`,
        `for (let ${name} = 0; ${name} < mod(${RAW}, 4); ${name}++) {${YES}}`,
      ];
    });
    return [0, 1].map((side) => lines.map((line) => line[side]).join("\n"));
  }

  return block([...STATES, "t", "dt", "k"], STATES, 3);
}

test("400 seeded programs of branches, loops, arrays, events, lags, locals and draws", async () => {
  const mod = (x, divisor) => x - divisor * Math.floor(x / divisor) + 0;
  for (const seed of range(400)) {
    const [body, javascript] = generator(seed);
    const model = `parameters { k: real = 2 }\nstates { a, b, c, w[g]: real }
      groups { g: 1..3 }\nfunction gap(x, y) = abs(x - y)
      initial { a ~ binomial(6, 0.5) \n b ~ binomial(6, 0.3) \n c = 1; w[g] ~ binomial(g, 0.5) }
      step 1 {\n${body}\n}\nobserve { y ~ poisson(1) }`;
    const step = new Function(
      "{ a, b, c, ...rest }",
      "t",
      "dt",
      "k",
      "mod",
      "first",
      `const w = [0, rest["w[1]"], rest["w[2]"], rest["w[3]"]];
      ${javascript};
      return { a, b, c, "w[1]": w[1], "w[2]": w[2], "w[3]": w[3] };`,
    );
    const rows = await simulated(
      analysisOf({ model, data: "time,y\n0,0\n3,0\n", toml: "t0 = 0" }),
      20,
      { threads: 1 },
    );
    for (const replicate of range(20)) {
      const expected = range(3).reduce(
        (states, t) => step(states, t, 1, 2, mod, rows[2 * replicate].a),
        rows[2 * replicate],
      );
      const found = rows[2 * replicate + 1];
      expect(
        STATES.map((name) => found[name] + 0),
        body,
      ).toEqual(STATES.map((name) => expected[name] + 0));
    }
  }
});
