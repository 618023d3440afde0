import { expect, test } from "vitest";
import { writeAnalysis } from "../support/analyses.ts";
import { panelfit, panelfitJson } from "../support/command.ts";
import { ROOT } from "../support/files.ts";

const model = `parameters { m, scale: positive = 2 \n q: fraction = 0.5 }
observe { y ~ poisson(m * scale * q) }`;

test("`check --program` lists the search's program, with parameters by name", async () => {
  const toml = `[parameters]
    m = { role = "formula", formula = "exp(a)" }
    a = { role = "shared", domain = "real", start = [0, 1] }
    q = { role = "specific", start = [0.1, 0.9] }`;
  const file = writeAnalysis({ model, toml });
  const { program, ...others } = await panelfitJson(ROOT, "check", file, "--program");
  expect(program).toMatchInlineSnapshot(`
    "# The program that the search runs.
    shared     a
    specific   logit.q
    fixed      scale = 2
    registers  7

    weigh:                                      # the observations' log density
      m = exp(a)
      check m: non_negative                     # formula for m
      q = inv_logit(logit.q)
      $3 = m * scale * q
      check $3: non_negative                    # line 3: mean of poisson
      $4 = log_density(y ~ poisson($3))
      check $4: log_density                     # line 3: density of y
      return $4

    emit:                                       # a draw of each observed column
      m = exp(a)
      check m: non_negative                     # formula for m
      q = inv_logit(logit.q)
      $3 = m * scale * q
      check $3: non_negative                    # line 3: mean of poisson
      $3 ~ poisson($3)
      check $3: number                          # line 3: y
      return $3

    natural:                                    # the estimates on their own scales
      q = inv_logit(logit.q)
      return a, q"
  `);
  expect((await panelfit(ROOT, "check", file, "--program")).stdout).toContain(`\n\n${program}\n\n`);
  expect(await panelfitJson(ROOT, "check", file)).toEqual(others);
});

test("with nothing estimated, it lists the likelihood's", async () => {
  const { program } = await panelfitJson(ROOT, "check", writeAnalysis({ model }), "--program");
  expect(program).toMatchInlineSnapshot(`
    "# The program that the likelihood runs, since nothing is estimated.
    fixed      m = 2, q = 0.5, scale = 2
    registers  3

    weigh:                                      # the observations' log density
      check 2: non_negative                     # line 3: mean of poisson
      $2 = log_density(y ~ poisson(2))
      check $2: log_density                     # line 3: density of y
      return $2

    emit:                                       # a draw of each observed column
      check 2: non_negative                     # line 3: mean of poisson
      $2 ~ poisson(2)
      check $2: number                          # line 3: y
      return $2"
  `);
});
