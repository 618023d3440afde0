/** Slips in any file of an analysis give an analysis that runs, or problems that name a file. */

import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { secondsIn } from "../../src-main/input/analysis/duration.ts";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { ProblemError } from "../../src-main/common/problem.ts";
import { simulated } from "../support/analyses.ts";
import { sized } from "../support/effort.ts";
import { folderWith, ROOT } from "../support/files.ts";

const example = (name) => readFileSync(path.join(ROOT, "examples/ages", name), "utf8");

const FILES = {
  ...Object.fromEntries(
    ["ages.model", "contacts.csv", "towns.csv"].map((name) => [name, example(name)]),
  ),
  "cases.csv": example("cases.csv").split("\n").slice(0, 16).join("\n"),
  "later.csv":
    "unit,date,age,pop\nAshby,2024-03-01,child,1\nAshby,2024-03-01,adult,2\nAshby,2024-03-01,65+,3\n",
  "ages.toml": `${example("ages.toml").replace(/#.*/g, "").replace('time_unit = "day"', '$&\nread = { where = { unit = ["Ashby"] }, per = "week", negative = "zero" }\ngroups = { age = "age" }')}
    [search]
    time = "1.5h"
    [scenarios.closure]
    from = 2024-01-16
    units = ["Ashby"]
    set = { q = "0.5 * q * exp(-t / 30)", "pop[child]" = 10 }
    [scenarios.influx]
    covariates = "later.csv"`,
};

const ODD = [
  ...[
    "__proto__",
    "constructor",
    "1e999",
    "nan",
    "-1",
    "0",
    "",
    "NA",
    "é",
    "\0",
    '"',
    "\n",
    ",",
    "[",
    "]",
  ],
  ...[
    "true",
    "false",
    "[]",
    "{}",
    "2024-02-30",
    "9999-12-31",
    "lag(q,2)",
    "sum(",
    'date("x")',
    "S",
    "dt",
  ],
];

const wordsOf = (text) => text.match(/[\w.+-]+|\s+|[^\w]/g);

test.each(Object.keys(FILES).filter((name) => name !== "ages.model"))(
  "slips in %s",
  async (name) => {
    const folder = folderWith(FILES);
    loadAnalysis(path.join(folder, "ages.toml"));
    const original = wordsOf(FILES[name]);
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom(...ODD, ...original)), {
      minLength: 1,
      maxLength: 2,
    });
    const counts = { read: 0, refused: 0 };
    const property = fc.asyncProperty(edits, async (changes) => {
      const words = [...original];
      for (const [place, removed, word] of changes) {
        words.splice(place % words.length, removed, word);
      }
      writeFileSync(path.join(folder, name), words.join(""));
      let analysis;
      try {
        ({ analysis } = loadAnalysis(path.join(folder, "ages.toml")));
      } catch (thrown) {
        if (!(thrown instanceof ProblemError)) throw thrown;
        for (const { file, message } of thrown.problems) {
          expect(file, message).toBeDefined();
          expect(message).not.toMatch(/undefined|\[object|NaN/);
        }
        counts.refused++;
        return;
      }
      counts.read++;
      for (const { times, covariates } of analysis.panel.units) {
        expect(
          [...times, ...covariates.flatMap(({ values }) => values)].every(Number.isFinite),
        ).toBe(true);
      }
      if (analysis.panel.units.every(({ t0, times }) => times.at(-1) - t0 < 1000)) {
        await simulated(analysis, 1, { threads: 1 }).catch((thrown) =>
          expect(thrown).toBeInstanceOf(ProblemError),
        );
      }
    });
    await fc.assert(property, { seed: 19, numRuns: sized(150, 300) });
    expect(Math.min(counts.read, counts.refused)).toBeGreaterThan(3);
  },
);

test("any text is a positive time, or no time", async () => {
  const pieces = fc.constantFrom(..."1 0 2.5 . - e 9 h m s d min hours : , NaN".split(" "), " ");
  const property = fc.property(fc.array(pieces, { maxLength: 6 }), (parts) => {
    const seconds = secondsIn(parts.join(""));
    expect(seconds === undefined || (seconds > 0 && seconds < Infinity)).toBe(true);
  });
  await fc.assert(property, { seed: 19, numRuns: 5000 });
});
