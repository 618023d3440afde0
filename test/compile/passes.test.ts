/** Each pass of the compiler: this model text in, that listing out. `listings.ts` declares the names. */

import { describe, expect, test } from "vitest";
import { listing, observe, step } from "./listings.ts";

describe("lowering", () => {
  test("an `if` becomes guards and selections", () => {
    expect(step("if x > 0 { x ~ normal(x, y) } else { y = x }")).toMatchInlineSnapshot(`
  "step:
    $1 = 0 < x
    check $1: number  # line 1: condition
    $2 = $1 == 0
    check x: number where $1  # line 1: mean of normal
    check y: non_negative where $1  # line 1: sd of normal
    $3 ~ normal(x, y) where $1
    check $3: number where $1  # line 1: x
    $3 = if $1 then $3 else x
    check $3: number where $2  # line 1: y
    $2 = if $2 then $3 else y
    x = move $3
    y = move $2"
`);
  });

  test("a draw within two `if`s has both conditions in its guard", () => {
    expect(step("if x > 0 { if y > 0 { A ~ poisson(y) } }")).toMatchInlineSnapshot(`
  "step:
    $1 = 0 < x
    check $1: number  # line 1: condition
    $2 = 0 < y
    check $2: number where $1  # line 1: condition
    $2 = if $1 then $2 else 0
    check y: non_negative where $2  # line 1: mean of poisson
    $1 ~ poisson(y) where $2
    check $1: count where $2  # line 1: count A
    $1 = if $2 then $1 else A
    A = move $1"
`);
  });

  test("`and` is a choice, so that its right side may be NaN", () => {
    expect(step("x = x > 0 and log(x) < 1")).toMatchInlineSnapshot(`
  "step:
    $2 = 0 < x
    $3 = log(x)
    $3 = $3 < 1
    $3 = if $2 then $3 else 0
    check $3: number  # line 1: x
    x = move $3"
`);
  });

  test("a flow is a binomial draw", () => {
    expect(step("flows { A -> B at x }")).toMatchInlineSnapshot(`
      "step:
        check x: non_negative  # line 1: rate of A -> B
        $1 = chance(x, dt)
        $1 ~ binomial(A, $1)
        $2 = A - $1
        $1 = B + $1
        A = move $2
        B = move $1"
    `);
  });

  test("competing flows share out one draw of those who leave", () => {
    expect(step("flows { A -> B at x \n A -> outside at y }")).toMatchInlineSnapshot(`
      "step:
        check x: non_negative  # line 1: rate of A -> B
        check y: non_negative  # line 2: rate of A -> outside
        $1 = y + x
        $2 = chance($1, dt)
        $2 ~ binomial(A, $2)
        $1 = share(x, $1)
        $1 ~ binomial($2, $1)
        $2 = A - $2
        $1 = B + $1
        A = move $2
        B = move $1"
    `);
  });

  test("arrivals are a Poisson draw, and the count that they raise is checked", () => {
    expect(step("flows { outside -> A at z }")).toMatchInlineSnapshot(`
  "step:
    $1 = z(t)
    check $1: non_negative  # line 1: rate of outside -> A
    $2 = $1 * dt
    $2 ~ poisson($2)
    $2 = A + $2
    check $2: count  # line 1: compartment A
    A = move $2"
`);
  });

  test("a distribution's arguments are checked, and so is the width of `uniform`", () => {
    expect(step("x ~ uniform(x, y)")).toMatchInlineSnapshot(`
  "step:
    check x: finite  # line 1: low of uniform
    check y: finite  # line 1: high of uniform
    $0 = y - x
    check $0: non_negative  # line 1: high - low of uniform
    $0 ~ uniform(x, y)
    check $0: number  # line 1: x
    x = move $0"
`);
  });

  test("`gamma_noise` is given the step's length", () => {
    expect(step("x ~ gamma_noise(p)")).toMatchInlineSnapshot(`
  "interval:
    check p: non_negative  # line 1: sigma of gamma_noise
  step:
    $1 ~ gamma_noise(p, dt)
    check $1: number  # line 1: x
    x = move $1"
`);
  });

  test("an observation is a density to weigh and a draw to emit", () => {
    expect(observe("seen ~ poisson(x) tolerance 0.01")).toMatchInlineSnapshot(`
  "weigh:
    check x: non_negative  # line 1: mean of poisson
    $0 = log_density(seen ~ poisson(x))
    check $0: log_density  # line 1: density of seen
    check 0.01: non_negative  # line 1: tolerance
    $1 = log(0.01)
    $1 = log_add($0, $1)
    return $1
  emit:
    check x: non_negative  # line 1: mean of poisson
    $0 ~ poisson(x)
    check $0: number  # line 1: seen
    return $0"
`);
  });

  test("one of several columns counts only where it is observed", () => {
    expect(observe("a ~ poisson(x) \n b ~ poisson(y)")).toMatchInlineSnapshot(`
  "weigh:
    check x: non_negative where is_observed(a)  # line 1: mean of poisson
    $1 = log_density(a ~ poisson(x))
    check $1: log_density where is_observed(a)  # line 1: density of a
    $1 = if is_observed(a) then $1 else 0
    check y: non_negative where is_observed(b)  # line 2: mean of poisson
    $3 = log_density(b ~ poisson(y))
    check $3: log_density where is_observed(b)  # line 2: density of b
    $3 = if is_observed(b) then $3 else 0
    $3 = $1 + $3
    return $3
  emit:
    check x: non_negative where is_observed(a)  # line 1: mean of poisson
    $1 ~ poisson(x) where is_observed(a)
    check $1: number where is_observed(a)  # line 1: a
    check y: non_negative where is_observed(b)  # line 2: mean of poisson
    $2 ~ poisson(y) where is_observed(b)
    check $2: number where is_observed(b)  # line 2: b
    return $1, $2"
`);
  });

  test("states are all read before any is written", () => {
    expect(step("let old = x \n x = y \n y = old")).toMatchInlineSnapshot(`
  "step:
    check x: number  # line 1: old
    check y: number  # line 2: x
    $0 = y
    $1 = x
    x = move $0
    y = move $1"
`);
  });
});

describe("folding", () => {
  test("constants are folded, and a fixed power of 1 vanishes", () => {
    expect(step("x = x^one * (2 + 3 * one) / one + 0")).toMatchInlineSnapshot(`
  "step:
    $2 = x * 5
    check $2: number  # line 1: x
    x = move $2"
`);
  });

  test("squares and roots need no `pow`", () => {
    expect(step("x = x^2 + y^0.5")).toMatchInlineSnapshot(`
  "step:
    $0 = x * x
    $1 = sqrt(y)
    $1 = $0 + $1
    check $1: number  # line 1: x
    x = move $1"
`);
  });

  test("`exp` is left to the engine, and `0 * x` may be NaN", () => {
    expect(step("x = 0 * x + exp(2)")).toMatchInlineSnapshot(`
  "interval:
    $1 = exp(2)
  step:
    $2 = 0 * x
    $2 = $2 + $1
    check $2: number  # line 1: x
    x = move $2"
`);
  });

  test("a fixed parameter keeps its name, if it can be told from the other constants", () => {
    expect(step("x = x * (0 + k)")).toMatchInlineSnapshot(`
  "step:
    $1 = x * k
    check $1: number  # line 1: x
    x = move $1"
`);
  });

  test("a fixed parameter is one value with an equal number", () => {
    expect(step("x = x * k + 7")).toMatchInlineSnapshot(`
  "step:
    $1 = x * 7
    $1 = $1 + 7
    check $1: number  # line 1: x
    x = move $1"
`);
  });
});

describe("sharing", () => {
  test("a repeated expression is computed once, but each draw is its own", () => {
    expect(step("let a ~ normal(exp(x), 1) \n let b ~ normal(exp(x), 1) \n x = a - b"))
      .toMatchInlineSnapshot(`
  "interval:
    check 1: non_negative  # line 1: sd of normal
  step:
    $1 = exp(x)
    check $1: number  # line 1: mean of normal
    $2 ~ normal($1, 1)
    check $2: number  # line 1: a
    $1 ~ normal($1, 1)
    check $1: number  # line 2: b
    $3 = $2 - $1
    check $3: number  # line 3: x
    x = move $3"
`);
  });

  test("a covariate is read once for each time, and a value is checked once", () => {
    expect(step("x = z + z(t) + z(0) \n y = x")).toMatchInlineSnapshot(`
  "interval:
    $0 = z(0)
  step:
    $1 = z(t)
    $2 = $1 + $1
    $2 = $2 + $0
    check $2: number  # line 1: x
    x = $2
    y = move $2"
`);
  });
});

describe("hoisting", () => {
  test("what depends only on parameters and dt is computed once for each interval", () => {
    expect(step("x = x * exp(-p * dt) + sin(t)")).toMatchInlineSnapshot(`
  "interval:
    $0 = -p
    $0 = $0 * dt
    $0 = exp($0)
  step:
    $3 = x * $0
    $2 = sin(t)
    $2 = $3 + $2
    check $2: number  # line 1: x
    x = move $2"
`);
  });

  test("a draw stays in the step, though its arguments leave", () => {
    expect(step("x ~ exponential(exp(p))")).toMatchInlineSnapshot(`
  "interval:
    $0 = exp(p)
    check $0: non_negative  # line 1: rate of exponential
  step:
    $1 ~ exponential($0)
    check $1: number  # line 1: x
    x = move $1"
`);
  });

  test("what a loop does not change is computed before it", () => {
    expect(step("let rise = x \n while x < 9 { x = x + exp(rise) }")).toMatchInlineSnapshot(`
  "step:
    check x: number  # line 1: rise
    $3 = 1
    $4 = x
    $5 = exp(x)
    loop:  # line 2: while
      $6 = $4 < 9
      check $6: number where $3  # line 2: condition
      $6 = if $3 then $6 else 0
      leave unless any $6
      $7 = $4 + $5
      check $7: number where $6  # line 2: x
      $7 = if $6 then $7 else $4
      $3 = $6
      $4 = move $7
    $4 = $4
    x = move $4"
`);
  });
});

describe("pruning", () => {
  test("a branch that can never run leaves nothing", () => {
    expect(step("if one > 2 { x ~ gamma(exp(x), 1) }")).toMatchInlineSnapshot(`""`);
  });

  test("the side of a choice that is never taken is dropped", () => {
    expect(step("x = if one then sin(x) else cos(x)")).toMatchInlineSnapshot(`
  "step:
    $1 = sin(x)
    check $1: number  # line 1: x
    x = move $1"
`);
  });

  test("a local that nothing reads stays for its check", () => {
    expect(step("let unused = log(x)")).toMatchInlineSnapshot(`
  "step:
    $0 = log(x)
    check $0: number  # line 1: unused"
`);
  });
});

describe("registers", () => {
  test("a result takes the register of an operand that is finished with", () => {
    expect(step("x = exp(sin(x) + cos(x)) * tanh(y)")).toMatchInlineSnapshot(`
  "step:
    $0 = sin(x)
    $1 = cos(x)
    $1 = $0 + $1
    $1 = exp($1)
    $0 = tanh(y)
    $0 = $1 * $0
    check $0: number  # line 1: x
    x = move $0"
`);
  });

  test("a register from the interval is kept through every step", () => {
    expect(step("x = sin(x + exp(p)) + cos(x)")).toMatchInlineSnapshot(`
  "interval:
    $0 = exp(p)
  step:
    $1 = x + $0
    $1 = sin($1)
    $2 = cos(x)
    $2 = $1 + $2
    check $2: number  # line 1: x
    x = move $2"
`);
  });

  test.each([3, 200])("a step of %i lines needs the same few", (count) => {
    const lines = "x = sin(x) + cos(x)\n".repeat(count);
    expect(listing(`step 1 { ${lines} }\nobserve { seen ~ normal(x, 1) }`)).toContain(
      "\nregisters  8\n",
    );
  });
});
