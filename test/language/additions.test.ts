/** Flows, events, delays and splines, each against a closed form. */

import { expect, test } from "vitest";
import {
  analysisOf,
  likelihoodOf,
  load,
  problemsOf,
  range,
  simulated,
} from "../support/analyses.ts";
import { total } from "../support/statistics.ts";

const at = (times, values = times.map(() => 0)) =>
  `time,y\n${times.map((time, n) => `${time},${values[n]}`).join("\n")}`;
const parts = (model, times, more = {}) => ({
  model: `${model}\nobserve { y ~ normal(0, 1) }`,
  data: at(times),
  toml: "t0 = 0",
  ...more,
});
const run = (model, times, replicates = 1, more = {}) =>
  simulated(analysisOf(parts(model, times, more)), replicates);
const factorial = (n) => (n > 1 ? n * factorial(n - 1) : 1);
const poisson = (k, mean) => (Math.exp(-mean) * mean ** k) / factorial(k);

test("an ODE has the error of a fourth-order method, with time read afresh at each stage", async () => {
  const errorAt = async (step) => {
    const [{ x, z, A, gone }] = await run(
      `states { x, z, A, gone: real }
      initial { x = 0.1; A = 3 }
      step ${step} {
        flows deterministic {
          let room = 1 - x
          x' = 1.5 * x * room
          z' = cos(t)
          left: A -> outside at t
          outside -> A at 0
        }
        gone += left
      }`,
      [2],
    );
    expect(A + gone).toBeCloseTo(3, 12);
    return [x - 1 / (1 + 9 * Math.exp(-3)), z - Math.sin(2), A - 3 * Math.exp(-2)].map(Math.abs);
  };
  const [coarse, fine] = [await errorAt(0.05), await errorAt(0.025)];
  for (const [index, error] of fine.entries()) {
    expect(error).toBeLessThan(1e-7);
    expect(Math.abs(Math.log2(coarse[index] / error) - 4)).toBeLessThan(0.2);
  }
});

test("a deterministic SEIR in stages ends where the final-size equation says", async () => {
  const [{ S, R }] = await run(
    `states { S, E, I, R: real }
    initial { S = 0.999; E = 0.001 }
    step 0.1 {
      flows deterministic { S -> E at 0.5 * I; E -> I at 1 in 2 stages; I -> R at 0.2 in 3 stages }
    }`,
    [400],
  );
  expect(Math.log(S / 0.999)).toBeCloseTo(-2.5 * R, 7);
  expect(S + R).toBeCloseTo(1, 9);
});

test("exact flows follow a small chain's master equation, however long the step", async () => {
  const [people, replicates] = [4, 40_000];
  const rows = await run(
    `states { I, S, cured: count }
    initial { I = 1; S = 3 }
    step 1.5 {
      flows exact {
        let force = 0.6 * I + 0.1
        S -> I at force
        cure: I -> S at 1
      }
      cured += cure
    }`,
    [1.5],
    replicates,
  );
  const [up, down] = [(i) => (0.6 * i + 0.1) * (people - i), (i) => i];
  let [chances, cures] = [range(people + 1).map((i) => Number(i === 1)), 0];
  for (let step = 0; step < 150_000; step++) {
    cures += 1e-5 * total(chances.map((p, i) => p * down(i)));
    chances = chances.map(
      (p, i, all) =>
        p +
        1e-5 *
          ((all[i - 1] ?? 0) * up(i - 1) + (all[i + 1] ?? 0) * down(i + 1) - p * (up(i) + down(i))),
    );
  }
  for (const [i, p] of chances.entries()) {
    const share = rows.filter(({ I }) => I === i).length / replicates;
    expect(Math.abs(share - p)).toBeLessThan(4 * Math.sqrt((p * (1 - p)) / replicates));
  }
  expect(rows.every(({ S, I }) => S + I === people)).toBe(true);
  expect(Math.abs(total(rows.map(({ cured }) => cured)) / replicates - cures)).toBeLessThan(0.03);
});

test.each([
  ["", "count", 0.002, 0.006],
  ["exact", "count", 1, 0.006],
  ["deterministic", "real", 0.02, 1e-7],
])(
  "in flows %j, stages give an Erlang wait, and other exits act on each",
  async (method, type, step, within) => {
    const replicates = type === "real" ? 1 : 100;
    const rows = await run(
      `states { A, B, D, done: ${type} }
    initial { A = 1000 }
    step ${step} {
      flows ${method} { out: A -> B at 0.5 in 3 stages; A -> D at 0.2 }
      done += out
    }`,
      [1, 3],
      replicates,
    );
    for (const time of [1, 3]) {
      const own = rows.filter((row) => row.time === time);
      const waiting = Math.exp(-0.2 * time) * total(range(3).map((k) => poisson(k, 1.5 * time)));
      expect(Math.abs(total(own.map(({ A }) => A)) / replicates / 1000 - waiting)).toBeLessThan(
        within,
      );
      for (const { A, B, D, done } of own) {
        expect([A + B + D, done]).toEqual([expect.closeTo(1000, 8), expect.closeTo(B, 8)]);
      }
    }
  },
);

test.each(["day", "week", "year"])(
  "in %ss, an event happens once, in the step that begins on its date",
  async (unit) => {
    const day = { day: "1", week: "1 / 7", year: "1 / 365.25" }[unit];
    const dates = range(9).map((n) =>
      new Date(Date.UTC(2020, 1, 3 + 7 * n)).toISOString().slice(0, 10),
    );
    for (const date of range(14).map((n) => `2020-03-${String(n + 2).padStart(2, "0")}`)) {
      const rows = await simulated(
        analysisOf({
          model: `states { fired, since, after: count }
          step ${day} {
            on date("${date}") { fired += 1 }
            if fired { since += 1 }
            if t >= date("${date}") { after += 1 }
          }
          observe { y ~ poisson(1) }`,
          data: `date,y\n${dates.map((one) => `${one},0`).join("\n")}`,
          toml: `time_unit = "${unit}"`,
        }),
      );
      const days = (Date.parse(dates.at(-1)) - Date.parse(date)) / 86_400_000;
      expect(rows.at(-1)).toMatchObject({ fired: 1, since: days, after: days });
    }
  },
);

test("an event's time may lie within a step, and be a unit's own", async () => {
  const rows = await simulated(
    analysisOf({
      model:
        "covariates { when }\nstates { x: real }\nstep 1 { on when { x += t } }\nobserve { y ~ poisson(1) }",
      data: "unit,time,y,when\nA,9,0,2.99\nB,9,0,7\nC,9,0,40",
      toml: 't0 = 0\n[[covariates]]\nfile = "data.csv"',
    }),
  );
  expect(rows.map(({ x }) => x)).toEqual([2, 7, 0]);
});

test("a lag is the state at the start of the step that long ago, also where steps are uneven", async () => {
  const times = [0.5, 1, 2.25, 2.5, 4, 7, 7.5, 9];
  const rows = await run(
    `states { clock, seen: real }
    initial { clock = 100 }
    step 1 { seen = lag(clock, 2.5); clock += dt }
    derived { early = lag(clock, 3, -t) }`,
    times,
  );
  const starts = times.flatMap((end, n) => {
    const begin = times[n - 1] ?? 0;
    const steps = Math.ceil(end - begin);
    return range(steps).map((step) => begin + (step * (end - begin)) / steps);
  });
  const startAt = (time) => starts.findLast((start) => start <= time + 1e-9) ?? 0;
  for (const { time, seen, early } of rows) {
    expect(seen).toBeCloseTo(100 + startAt(startAt(time - 1e-6) - 2.5), 9);
    expect(early).toBeCloseTo(time < 3 ? -time : 100 + startAt(time - 3), 9);
  }
});

test("a spline is that of de Boor's recursion on even knots, and level outside its range", async () => {
  const c = [3, -1, 4, 1, -5, 9];
  const basis = (j, degree, z) =>
    degree === 0
      ? Number(j <= z && z < j + 1)
      : ((z - j) * basis(j, degree - 1, z) + (j + degree + 1 - z) * basis(j + 1, degree - 1, z)) /
        degree;
  const rows = await run(
    `groups { knot: 1..6; three: 1..3 }
    parameters { c[knot]: real = ${c.join(", ")}; d[three]: real = 3, -1, 4 }
    derived { open = spline(c, t, 2, 8); round3 = periodic_spline(d, t, 6) }`,
    range(37).map((n) => 0.25 * n + 0.1),
  );
  for (const { time, open, round3 } of rows) {
    const z = (Math.min(Math.max(time, 2), 8) - 2) / 2;
    expect(open).toBeCloseTo(total(c.map((value, j) => value * basis(j - 3, 3, z))), 11);
    expect(round3).toBeCloseTo(
      total(range(15).map((j) => c[j % 3] * basis(j - 5, 3, time / 2))),
      11,
    );
  }
});

test("a covariate's slope, and the normal distribution function", async () => {
  const rows = await run(
    "covariates { z }\nderived { rise = slope(z); back = slope(z(t - 2)); p = normal_cdf(t - 3) }",
    [1, 3, 4.96],
    1,
    {
      toml: 't0 = 0\n[[covariates]]\nfile = "z.csv"',
      files: { "z.csv": "time,z\n-2,0\n2,8\n6,4" },
    },
  );
  expect(rows.map(({ rise, back }) => [rise, back])).toEqual([
    [2, 2],
    [-1, 2],
    [-1, -1],
  ]);
  [0.0227501319, 0.5, 0.9750021049].forEach((p, n) => expect(rows[n].p).toBeCloseTo(p, 9));
});

test("a term is added at every time, observed or not", async () => {
  const { loglik } = await likelihoodOf(
    analysisOf({
      model: "observe {\ny ~ poisson(2)\nloglik += -t\nif t == 2 { loglik -= 10 }\n}",
      data: at([1, 2, 3], [1, "NA", 4]),
    }),
  );
  expect(loglik).toBeCloseTo(Math.log(poisson(1, 2) * poisson(4, 2)) - 16, 10);
});

test("a term that rules out every particle is named", async () => {
  const analysis = analysisOf({
    model: "observe {\ny ~ poisson(2)\nloglik += log(2 - t)\n}",
    data: at([1, 2], [1, "NA"]),
  });
  expect(await problemsOf(() => likelihoodOf(analysis))).toMatchObject([
    { code: "impossible-observation", line: 3 },
  ]);
});

test("a count that is published in batches adds up until its own column is observed", async () => {
  const { analysis, warnings } = load({
    model: `states { C: real resets when observed; D: real resets }
      step 1 { C += 2; D += 2 }
      observe { let mean = C / 2; y ~ poisson(mean); z ~ poisson(D) }`,
    data: "time,y,z\n1,NA,2\n2,NA,2\n3,5,2\n4,1,NA\n5,NA,2\n6,0,2",
  });
  expect(warnings).toEqual([]);
  const expected = poisson(5, 3) * poisson(1, 1) * poisson(0, 2) * poisson(2, 2) ** 5;
  expect((await likelihoodOf(analysis)).loglik).toBeCloseTo(Math.log(expected), 10);
  const rows = await simulated(analysis);
  expect(rows.map(({ C }) => C)).toEqual([2, 4, 6, 2, 2, 4]);
  expect(rows.map(({ y }) => Number.isNaN(y))).toEqual([true, true, false, false, true, false]);
});

test("a released model keeps its meaning where it uses the new words as names", async () => {
  const rows = await simulated(
    analysisOf({
      model: `parameters { sum, date, in, stages, function, groups, derived, exact, between, when: real = 2 }
        covariates { lag, normal_cdf }
        states { for, on, loglik, spline: real; slope: count }
        initial { slope = 5 }
        step.5 {
          for = for + sum * date
          on = on + lag(t - 1) + normal_cdf(0)
          on ~ normal(on, 0)
          flows {
            deterministic: slope -> spline at 1e9 * in
          }
          loglik = loglik + deterministic + between(stages, 1, 3)
        }
        observe { y ~ poisson(groups) }`,
      data: "time,y,lag,normal_cdf\n1,0,3,4",
      toml: 't0 = 0\n[[covariates]]\nfile = "data.csv"',
    }),
  );
  expect(rows).toMatchObject([{ for: 8, on: 14, loglik: 7, spline: 5, slope: 0 }]);
});

test.each([
  ["on t == 5 { x = 1 }", /`on 5 { }`/],
  ["on t > 5 and t < 9 { x = 1 }", /`if t > 5 { }`/],
  ["on 2021-01-05 { x = 1 }", /date\("2021-01-05"\)/],
  ["if t > 2021-01-05 { x = 1 }", /date\("2021-01-05"\)/],
  ["flows deterministic { deriv(x) <- 1 }", /`S' = …`/],
  ["flows deterministic { dx = 1 }", /`x' = …`/],
  ["flows deterministic { V'[age] = 1 }", /after the brackets/],
  ["V[kid][0] = 1", /`V\[a, b\]`/],
  ["x = sum(V[kid, ])", /Name the group/],
  ["x = V[65+]", /"65\+"/],
])("`%s` is refused, with our way to write it", async (statement, suggestion) => {
  const model = `groups { age: kid, "65+" }\nstates { x, V[age]: real }\nstep 1 { ${statement} }`;
  const [problem] = await problemsOf(() => run(model, [1, 2]));
  expect(problem.suggestion).toMatch(suggestion);
});

test("an array that only a formula brings is sent to the model", async () => {
  const toml =
    '[parameters]\nb = { role = "formula", formula = "level[kid]" }\n"level[kid]" = { role = "shared", domain = "real", start = 1 }';
  const [problem] = await problemsOf(() =>
    run("groups { age: kid, adult }\nparameters { b: real = 1 }", [1, 2], 1, { toml }),
  );
  expect(problem.message).toMatch(/no array `level`/);
});
