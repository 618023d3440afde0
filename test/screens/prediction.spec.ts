import { readFileSync } from "node:fs";
import path from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { expect, pictureOf, test } from "./fixtures.ts";

test("a fit leads on to a forecast with a scenario, hidden states and a backtest", async ({
  app,
  page,
}, info) => {
  const look = async (name, title) => {
    const region = page.getByRole("region", { name: title });
    await expect(region.getByRole("figure").first()).toBeVisible({ timeout: 120_000 });
    await pictureOf(region.getByRole("figure").first());
    const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
    expect(violations.filter(({ impact }) => ["serious", "critical"].includes(impact))).toEqual([]);
    await page.screenshot({ path: info.outputPath(`${name}.png`) });
    return region;
  };
  await page.setViewportSize({ width: 1280, height: 1300 });
  await app.openExample();
  await app.fit();

  await app.tab("Forecast");
  await page.getByLabel("Chance of passing").fill("5");
  await app.press("Add a scenario");
  await page.getByRole("textbox", { name: "From" }).fill("2025-01-16");
  await page.getByRole("textbox", { name: "New value of R0" }).fill("0.5 * R00");
  await app.press("Forecast");
  await expect(page.getByRole("form", { name: "Forecast" })).toContainText(/R00.* is not declared/);
  await page.getByRole("textbox", { name: "New value of R0" }).fill("0.5 * R0");
  await app.press("Forecast");
  const forecast = await look("forecast", /^Forecast/);
  await expect(forecast.getByRole("row", { name: /all units cases scenario 1/ })).toContainText(
    /[\d,]+\s*\(.+ to .+\).*5: /,
  );
  await expect(forecast).toContainText("depends on that pairing");
  await expect(forecast.getByRole("table", { name: /by date/ }).getByRole("row")).toHaveText([
    /^Date\s*Scenario\s*all units/,
    ...["07", "09", "11", "13"].flatMap((day) => Array(3).fill(new RegExp(`^2025-03-${day}`))),
  ]);

  await app.tab("Hidden states");
  await app.press("Estimate hidden states");
  await expect(await look("states", /^Hidden states/)).toContainText(
    /rests on [\d,]+ different paths/,
  );

  await app.tab("Backtest");
  await page.getByLabel("Periods ahead").fill("2");
  await page.getByLabel("Refit at each origin").uncheck();
  await app.press("Backtest");
  await expect(await look("backtest", /^Backtest/)).toContainText("the scores flatter the model");

  await app.go("History");
  await page.getByRole("article").first().getByRole("link", { name: "Open" }).click();
  await look("alone", /^Backtest/);
});

test("newer data are forecast from the stored estimate, with future covariates, and refitted", async ({
  app,
  page,
}) => {
  await app.openExample();
  await app.fit();
  await app.go("Data");
  const cases = readFileSync(
    path.join(import.meta.dirname, "../../examples/sir/cases.csv"),
    "utf8",
  );
  await app.pick(/^Replace/, "cases.csv", `${cases.trim()}\nWest,2025-03-07,1\n`);
  await expect(page.getByText("2025-01-06 to 2025-03-07")).toBeVisible();
  await app.saved();
  await app.go("Results");
  await app.tab("Forecast");
  await expect(page.getByLabel("The data have changed since this fit")).toBeChecked();
  await page.getByText("Details", { exact: true }).click();
  await page.getByLabel("Include the parameters' uncertainty").uncheck();
  await app.pick(
    "Future values of covariates…",
    "later.csv",
    "date,pop\n2025-03-07,9000\n2025-03-09,9000",
  );
  await expect(page.getByRole("button", { name: "Leave out later.csv" })).toBeVisible();
  await app.press("Forecast");
  const forecast = page.getByRole("region", { name: /^Forecast/ });
  await expect(forecast.getByRole("row", { name: /^all units/ })).toContainText("(2025-03-09 to", {
    timeout: 120_000,
  });
  await expect(forecast).toContainText(/pop covers .* to 2025-03-09/);

  await app.press("Refit from this estimate");
  await expect(page.getByRole("link", { name: "See results" })).toBeVisible({ timeout: 120_000 });
});
