/** Real downloads, prepared by clicking. What the saved draft then gives is held to their README. */

import { existsSync, globSync, readFileSync } from "node:fs";
import path from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { dateOf } from "../../src-main/input/data/time.ts";
import { findDraft } from "../../src-main/project/drafts.ts";
import { withProject } from "../../src-main/project/open.ts";
import { previewPanel } from "../../src-main/workspace/preview.ts";
import { summaryOf, WANTED } from "../data/surveillance-files.ts";
import { expect, pictureOf, test } from "./fixtures.ts";

const FOLDER = path.join(import.meta.dirname, "../../../shared/data/surveillance");

test.skip(!existsSync(FOLDER) && !process.env.PANELFIT_REQUIRE_SHARED, "needs ../shared");

const CLICKS = {
  nyt: ({ press }) => press("Turn totals into new cases"),
  async jhu({ press }) {
    await press("Name units by Country/Region too");
    await press("Turn totals into new cases");
  },
  async survstat({ press, year }) {
    await press("Blanks are 0");
    await year("2020");
    await press("ISO weeks");
  },
  async flusight({ press, choose }) {
    await choose("Unit column", "location_name");
    await press("Leave it out");
  },
  ilinet: () => undefined,
  async ebola({ press }) {
    await press("Count them by week");
    await press("Date of symptom onset");
  },
  async tycho({ choose, keep }) {
    await choose("Unit column", "Admin1Name");
    await choose("Time column", "PeriodStartDate");
    await keep("PartOfCumulativeCountSeries", "0");
  },
  async ecdc({ press, choose, keep }) {
    await choose("Unit column", "countryname");
    await press("ISO weeks");
    await keep("pathogentype", "Influenza");
    await keep("pathogensubtype", "total");
    await press("Keep indicator = detections");
  },
  async tabnet({ press, year }) {
    await press("Leave them out");
    await press("Blanks are 0");
    await year("2020");
    await press("MMWR weeks");
  },
  tracking: ({ step }) => step("Add up by", "Week"),
  async spain({ press, choose }) {
    await choose("Unit column", "community");
    await press("Stata weeks");
  },
};

async function open(app, page, file) {
  await app.newProject("Download");
  await app.pick("Choose a file…", file, readFileSync(path.join(FOLDER, file)));
  const preparation = page.getByRole("region", { name: "Preparation" });
  const unfold = () => preparation.locator("details").evaluate((details) => (details.open = true));
  const choose = async (label, option) => {
    await page
      .getByRole("combobox", { name: new RegExp(`^${label}`) })
      .selectOption({ label: option });
    await app.saved();
  };
  return {
    press: app.press,
    choose,
    step: (label, option) => unfold().then(() => choose(label, option)),
    async year(text) {
      await unfold();
      await page.getByRole("spinbutton", { name: /^Year of/ }).fill(text);
      await page.keyboard.press("Enter");
    },
    async keep(heading, value) {
      await unfold();
      await choose("Column", heading);
      await choose("Value", value);
      await app.press("Add");
      await expect(preparation.getByRole("list")).toContainText(heading);
    },
  };
}

const inDraft = (app, use) =>
  withProject(
    path.join(app.home, globSync("**/*.panelfit", { cwd: app.home })[0]),
    "read",
    (project) => use(project, findDraft(project).draft),
  );

for (const [name, wanted] of Object.entries(WANTED)) {
  test(`${wanted.file} is prepared by clicking`, async ({ app, page }, info) => {
    await CLICKS[name](await open(app, page, wanted.file));
    const summary = () =>
      inDraft(app, (project, draft) => {
        const { units, calendar } = previewPanel(project, draft, wanted.column).panel;
        const rows = units.flatMap((unit) =>
          unit.times.map((time, n) => [unit.name, dateOf(time, calendar), unit.observations[0][n]]),
        );
        return summaryOf(rows, wanted);
      }).catch(String);
    await expect.poll(summary).toEqual({ size: wanted.size, spots: wanted.spots });
    await expect(page.getByRole("heading", { name: `${wanted.size.units} units` })).toBeVisible();
    await pictureOf(page.getByRole("figure").first());
    await page.screenshot({ path: info.outputPath(`${name}.png`) });
  });
}

test("a matrix with no header keeps its first row, and a population its bands", async ({
  app,
  page,
}) => {
  await open(app, page, WANTED.ilinet.file);
  for (const [file, first] of [
    ["uk-contact-matrix.csv", "2.95985"],
    ["uk-population-by-age.csv", "3924490"],
  ]) {
    await app.pick("Add covariates", file, readFileSync(path.join(FOLDER, file)));
    await expect(
      page.getByRole("region", { name: "First rows" }).getByRole("row").nth(1),
    ).toContainText(first);
    await expect(page.getByText("Covariates, 16 rows")).toBeVisible();
  }
});

test("a line list shows its steps, and can be replaced by its counts", async ({
  app,
  page,
}, info) => {
  await CLICKS.ebola(await open(app, page, WANTED.ebola.file));
  const preparation = page.getByRole("region", { name: "Preparation" });
  await expect(preparation.getByRole("listitem")).toHaveText([
    /line list.*3,545 rows/,
    /by week, from Monday/,
  ]);
  await expect(preparation).toContainText("This project keeps a copy of the line list");
  await preparation.getByRole("combobox", { name: "Shown for" }).selectOption("Western Urban");
  await pictureOf(
    preparation
      .getByRole("figure")
      .filter({ has: page.getByRole("img", { name: /^After.*Western Urban/ }) }),
  );
  await preparation.scrollIntoViewIfNeeded();
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
  expect(violations.filter(({ impact }) => ["serious", "critical"].includes(impact))).toEqual([]);
  await page.screenshot({ path: info.outputPath("steps.png") });

  await app.press("Keep only the counts…");
  await app.press("Keep only the counts");
  await expect(page.getByText("Cases, 966 rows")).toBeVisible();
  await app.saved();
  expect(
    await inDraft(app, (project) => readFileSync(project.name).includes("Bombali Sebora")),
  ).toBe(false);
});
