/** Real downloads, on the command line. `test/screens/surveillance.spec.ts` does the same by clicking. */

import { expect } from "vitest";
import { panelfitJson } from "../support/command.ts";
import { shared, sharedTest } from "../support/files.ts";
import { total } from "../support/statistics.ts";
import { summaryOf, WANTED } from "./surveillance-files.ts";

const data = (file, ...flags) => panelfitJson(shared("data/surveillance"), "data", file, ...flags);
const read = (...choices) => choices.flatMap((choice) => ["--read", choice]);

const FLAGS = {
  nyt: () => read("cumulative=true"),
  jhu: () => ["--unit", "Province/State", "--unit", "Country/Region", ...read("cumulative=true")],
  survstat: () => read("blank=zero", "year=2020"),
  flusight: () => ["--unit", "location_name", "--except", "location=US"],
  ilinet: () => [],
  ebola: () => ["--time", "Date of symptom onset", ...read("count=cases", "per=week")],
  tycho: () =>
    "--unit Admin1Name --time PeriodStartDate --where PartOfCumulativeCountSeries=0".split(" "),
  ecdc: () =>
    "--unit countryname --read weeks=iso --where pathogentype=Influenza --where pathogensubtype=total --where indicator=detections".split(
      " ",
    ),
  async tabnet() {
    const { problems } = await data(WANTED.tabnet.file);
    const [[heading, sums]] = Object.entries(
      problems.find(({ code }) => code === "total-row").choices[0].read.except,
    );
    return [
      ...read("blank=zero", "year=2020", "weeks=mmwr"),
      ...sums.flatMap((name) => ["--except", `${heading}=${name}`]),
    ];
  },
  tracking: () => read("per=week"),
  spain: () => ["--unit", "community", ...read("weeks=stata")],
};

for (const [name, wanted] of Object.entries(WANTED)) {
  sharedTest(`${wanted.file} gives the wanted table`, async () => {
    const { rows, problems } = await data(wanted.file, ...(await FLAGS[name]()));
    const found = summaryOf(
      rows.map((row) => [row.unit, row.date, row[wanted.column]]),
      wanted,
    );
    expect(found).toEqual({ size: wanted.size, spots: wanted.spots });
    expect(problems.map(({ code }) => code)).not.toContain("total-row");
  });
}

sharedTest(
  "a contact matrix with no header keeps all its rows, and a population its bands",
  async () => {
    const matrix = (await data("uk-contact-matrix.csv")).rows.map(Object.values);
    expect([matrix.flat().length, total(matrix.flat())]).toEqual([
      256,
      expect.closeTo(194.3598, 3),
    ]);
    expect([matrix[0][0], matrix[0][6], matrix[6][0]]).toEqual([2.95985, 1.17577, 0.76707]);
    const { rows } = await data("uk-population-by-age.csv", "--unit", "age_band");
    expect([rows[0], rows[15], total(rows.map(({ population }) => population))]).toEqual([
      { unit: "0-4", population: 3_924_490 },
      { unit: "75+", population: 5_892_763 },
      67_886_004,
    ]);
  },
);

sharedTest("what each file probably needs is offered, and not done", async () => {
  const offered = {
    nyt: "running-totals",
    survstat: "blank-counts",
    flusight: "total-row",
    tabnet: "total-row",
  };
  for (const [name, code] of Object.entries(offered)) {
    const { problems, steps } = await data(WANTED[name].file);
    expect([problems.map((problem) => problem.code), steps]).toEqual([
      expect.arrayContaining([code]),
      [],
    ]);
  }
});
