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

  await app.tab("Hidden states");
  await app.press("Estimate hidden states");
  await expect(await look("states", /^Hidden states/)).toContainText(
    /rests on [\d,]+ different paths/,
  );

  await app.tab("Backtest");
  await page.getByLabel("Periods ahead").fill("2");
  await app.press("Backtest");
  await expect(await look("backtest", /^Backtest/)).toContainText("the scores flatter the model");

  await app.go("History");
  await page.getByRole("article").first().getByRole("link", { name: "Open" }).click();
  await look("alone", /^Backtest/);
});
