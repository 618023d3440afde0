import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, pictureOf, test } from "./fixtures.ts";

// An estimate is followed by its interval, in brackets.
const numberIn = async (cell) =>
  Number((await cell.innerText()).split("(")[0].replace("−", "-").replaceAll(",", ""));

test("an example is fitted on its defaults, and its results are shown", async ({ app, page }) => {
  await expect(page.getByText("Simulated by Panelfit")).toHaveCount(7);
  await app.openExample();
  await expect(page.getByText("2025-01-06 to 2025-03-05, usually 2 days apart")).toBeVisible();
  await app.go("Search");
  await expect(page.getByRole("radio", { name: /^Automatic/ })).toBeChecked();
  await expect(page.getByText(/Up to about\s+\d+ \w+, and .*MB of\s+memory/)).toBeVisible();
  await app.press("Start search");
  await page.getByRole("link", { name: "See results" }).click({ timeout: 120_000 });
  await expect(page.getByText("The search has settled")).toBeVisible();

  // The data were simulated with 60% of infections reported.
  const towns = page.getByRole("region", { name: "Units", exact: true }).locator("tbody tr");
  await expect(towns).toHaveCount(4);
  for (const town of await towns.all()) {
    expect(Math.abs((await numberIn(town.getByRole("cell").last())) - 0.6)).toBeLessThan(0.1);
  }
  await expect(
    page.getByRole("region", { name: "Shared estimates" }).getByRole("row", { name: /^R0/ }),
  ).toContainText(/\d\.\d{3}/);

  await expect(page.getByRole("region", { name: "Simulations" }).getByRole("figure")).toHaveCount(
    3,
  );

  await app.tab("Search details");
  const starts = page.getByRole("region", { name: "Starts" }).locator("tbody tr");
  await expect(starts.getByRole("rowheader")).toHaveText([
    "Combined",
    ...Array(8).fill(/Start \d/),
  ]);
  const logliks = await Promise.all(
    (await starts.all()).slice(1).map((row) => numberIn(row.getByRole("cell").first())),
  );
  expect(logliks).toEqual(logliks.toSorted((a, b) => b - a));
  for (const [tab, count] of [
    ["Simulations", 4],
    ["Search details", 4],
    ["Likelihood", 3],
  ]) {
    await app.tab(tab);
    await expect(page.getByRole("figure")).toHaveCount(count);
    const pictures = await Promise.all((await page.getByRole("figure").all()).map(pictureOf));
    expect(new Set(pictures).size).toBe(count);
  }
});

test("a spreadsheet becomes a fitted model, with its names shown as text", async ({
  app,
  page,
}) => {
  const unit = "<img src=x onerror=alert(1)>";
  const rows = readFileSync(path.join(import.meta.dirname, "../../examples/sir/cases.csv"), "utf8")
    .replace("town,date,cases", "Ward,Reported on,New cases")
    .replaceAll("East", unit)
    .replace(/(North,2025-01-10),\d+/, "$1,");
  await app.newProject("Flu");
  await app.pick("Choose a file…", "flu.xlsx", "PK\x03\x04\0\0");
  await expect(page.getByText("This file is damaged or cut short")).toBeVisible();
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "flu.csv"));
    return transfer;
  }, rows);
  await page.getByText("Drop a table of cases here").dispatchEvent("drop", { dataTransfer });

  await expect(
    page.getByText(/flu\.csv, line 32, column 2.*Line 2 is already for this unit/),
  ).toBeVisible();
  await page.getByLabel("Unit column").selectOption("Ward");
  await expect(page.getByRole("figure").filter({ hasText: "North" })).toContainText("1 missing");
  await expect(page.getByRole("figure").first()).toHaveText(unit);
  await page.getByLabel("Use West").uncheck();
  // A corrected table keeps the choice of units.
  await app.pick("Replace…", "flu 2.csv", rows);
  await expect(page.getByRole("tab", { name: "flu 2.csv" })).toBeVisible();
  await app.pick(
    "Add covariates",
    "wards.csv",
    `Ward,Residents\n${unit},3000\nNorth,12000\nSouth,6000\n`,
  );
  await expect(page.getByRole("tab", { name: "wards.csv" })).toHaveAttribute(
    "aria-selected",
    "true",
  );

  await app.go("Model");
  await app.press(/^SEIR/);
  await expect(
    page.getByRole("img", { name: "Flows: S to E at force; E to I at sigma; I to R at gamma" }),
  ).toBeVisible();
  await page.getByLabel("cases is read from").selectOption("New cases");
  await page.getByLabel("pop is read from").selectOption({ label: "Residents, in wards.csv" });
  await app.press("See simulations");
  const before = await pictureOf(page.getByRole("figure").first());
  await page.getByRole("slider", { name: "R0" }).fill("1");
  await expect(page.getByLabel("Value of R0")).toHaveValue("5");
  await expect.poll(() => pictureOf(page.getByRole("figure").first())).not.toBe(before);
  await app.press("Search from these values");

  await app.go("Parameters");
  await expect(page.getByLabel("Highest start of R0")).toHaveValue("10");
  await page.getByLabel("Highest start of rho").fill("1.5");
  await expect(page.getByText("The starts of rho must be from 0 to 1.")).toBeVisible();
  await page.getByLabel("Highest start of rho").fill("9 / 10");
  await page.keyboard.press("Tab");
  await expect(page.getByLabel("Highest start of rho")).toHaveValue("0.9");
  await page.getByLabel("Role of I_0").selectOption("formula");
  await page.getByLabel("Formula of I_0").fill("10 * exp(k)");
  await app.press("Add k");
  await expect(page.getByRole("row", { name: /^k / })).toContainText(
    "Nudged ±0.12 at each iteration",
  );

  await app.fit();
  await expect(
    page.getByRole("region", { name: "Units", exact: true }).getByRole("rowheader"),
  ).toHaveText([unit, "North", "South"]);
  await expect(page.locator("main img")).toHaveCount(0);
});

test("a search shows its traces as it goes, leaves the app usable, and pauses", async ({
  app,
  page,
}) => {
  await app.openExample();
  await app.go("Search");
  await page.getByText("Details").click();
  await page.getByRole("textbox", { name: "Starts" }).fill("1000");
  await app.press("Start search");
  const trace = page.getByRole("figure").first();
  const early = await pictureOf(trace);
  await expect.poll(() => pictureOf(trace)).not.toBe(early);
  await expect(page.getByRole("main").getByText(/\d+%, up to .* left/)).toBeVisible();
  await expect(page.getByRole("main").getByText(/Best so far, roughly\s+−\d+/)).toBeVisible();

  await app.go("Parameters");
  await page.getByLabel("Walk of R0").fill("0.05");
  await app.saved();
  await page.getByRole("link", { name: "Run 1 is running" }).click();
  await app.press("Pause");
  await expect(page.getByRole("region", { name: "Status" })).toContainText("Paused");
  await app.go("Results");
  await pictureOf(page.getByRole("figure").first());
});

test("2,500 units are paged and searched", async ({ app, page }) => {
  const rows = Array.from(
    { length: 2500 * 3 },
    (_, row) => `farm ${Math.floor(row / 3) + 1},${(row % 3) + 1},${1 + (row % 5) / 10}`,
  );
  await app.newProject("Farms");
  await app.pick("Choose a file…", "farms.csv", `farm,time,Y\n${rows.join("\n")}`);
  await expect(page.getByText("1–12 of 2,500")).toBeVisible();
  await expect(page.getByRole("figure")).toHaveCount(12);
  await page.getByLabel("Find a unit").fill("2499");
  await expect(page.getByRole("figure")).toHaveText(["farm 2499"]);
  await app.go("Model");
  await app.press(/^Gompertz/);
  await app.fit();
  const units = page.getByRole("region", { name: "Units", exact: true });
  await expect(units.getByRole("rowheader")).toHaveCount(25);
  await app.press("Next units", units);
  await expect(units.getByRole("rowheader").first()).toHaveText("farm 26");
});
