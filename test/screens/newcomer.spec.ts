/** From an agency's download to a forecast, with no text typed into the model. */

import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { expect, pictureOf, test } from "./fixtures.ts";

const FILE = "flusight-hospital-admissions.csv";
const POPULATIONS = { Alabama: "5,108,468", Colorado: "5877610", Ohio: "11785935" };

test("a season of influenza in three states reaches intervals and a forecast", async ({
  app,
  page,
}, info) => {
  const file = path.join(import.meta.dirname, "../../../shared/data/surveillance", FILE);
  test.skip(!existsSync(file) && !process.env.PANELFIT_REQUIRE_SHARED, "needs ../shared");
  const look = async (name) => {
    const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
    expect(violations.filter(({ impact }) => ["serious", "critical"].includes(impact))).toEqual([]);
    await page.screenshot({ path: info.outputPath(`${name}.png`) });
  };
  await page.setViewportSize({ width: 1280, height: 720 });
  await app.newProject("Influenza");
  await app.pick("Choose a file…", FILE, readFileSync(file));
  await app.press("Name units by location_name");
  await page.getByLabel("Use times from").fill("2023-09-01");
  await page.getByLabel("Up to").fill("2024-05-01");
  await app.press("Choose units…");
  const dialog = page.getByRole("dialog");
  for (const state of Object.keys(POPULATIONS)) {
    await dialog.getByLabel(state, { exact: true }).check();
  }
  await look("units");
  await app.press("Use 3 units");
  await expect(page.getByRole("heading", { name: "3 of 53 units" })).toBeVisible();
  await expect(page.getByText("looks like a sum")).toBeHidden();
  await expect(page.getByRole("figure").nth(2)).toContainText("Ohio");
  await page.getByLabel("Find a unit").fill("US");
  await page.getByLabel("Use US").check();
  await app.press("Leave it out");
  await expect(page.getByRole("heading", { name: "3 of 52 units" })).toBeVisible();
  await page.getByLabel("Find a unit").fill("");
  await look("data");

  await app.go("Model");
  await app.press(/^SIR One/);
  await app.press("Type the values…");
  await dialog.getByLabel("Alabama").evaluate((input, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", text);
    input.dispatchEvent(
      new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }),
    );
  }, Object.values(POPULATIONS).join("\n"));
  await expect(dialog.getByLabel("Ohio")).toHaveValue(POPULATIONS.Ohio);
  await look("populations");
  await app.press("Use");
  await expect(page.getByRole("alert")).toContainText("set from your counts");
  await app.press("See simulations");
  await pictureOf(page.getByRole("figure").last());
  await look("model");

  // The default search, since a quick one ends on a lower hill for about one seed in five.
  await app.go("Search");
  await app.press("Start search");
  await page.getByRole("link", { name: "See results" }).click({ timeout: 150_000 });
  await app.tab("Intervals");
  const intervals = page.getByRole("region", { name: "Approximate intervals" });
  // The season's growth, at the template's rate of recovery.
  await expect(intervals.getByRole("row", { name: /^R0/ })).toContainText(/1\.[12]\d+/);
  await look("intervals");
  await app.tab("Forecast");
  await expect(page.getByLabel("Weeks ahead")).toHaveValue("4");
  await app.press("Forecast");
  const forecast = page.getByRole("region", { name: /^Forecast/ });
  await expect(forecast.getByRole("figure").first()).toBeVisible({ timeout: 120_000 });
  await expect(forecast.getByText("Observed later")).toBeInViewport();
  await look("forecast");
});
