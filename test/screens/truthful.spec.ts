/** What a screen shows is what is used. */

import { expect, test } from "./fixtures.ts";

test("Results opens on the finished fit, and Resume starts the run that it is on", async ({
  app,
  page,
}) => {
  await app.openExample();
  await app.fit();
  for (const run of [2, 3]) {
    await app.go("Queue");
    await app.go("Search");
    await app.sizeSearch(2, 100_000, 500);
    await app.press("Start search");
    await expect(page.getByRole("region", { name: "Status" })).toContainText(`Run ${run}`);
    await page.getByRole("figure").first().waitFor();
    await app.press("Pause");
    await expect(page.getByRole("region", { name: "Status" })).toContainText("Paused");
  }
  await app.go("Results");
  await expect(page.getByLabel("Run", { exact: true })).toHaveValue("1");
  await page.getByLabel("Run", { exact: true }).selectOption("2");
  await app.press("Resume");
  await expect(page.getByRole("link", { name: "Run 2 is running" })).toBeVisible();
  await expect(page.getByText("Failed")).toHaveCount(0);
});

test("a range, a slider and a preset show the values that will be used", async ({ app, page }) => {
  await app.openExample();
  await app.go("Parameters");
  await page.getByLabel("Highest start of R0").fill("1,000");
  await page.getByLabel("Lowest start of R0").fill("");
  await expect(page.getByLabel("Lowest start of R0")).toHaveAttribute("placeholder", "1000");
  await page.getByLabel("Role of gamma").selectOption("formula");
  await page.getByLabel("Formula of gamma").fill("log(-1)");
  await expect(page.getByLabel("Formula of gamma")).toHaveAttribute("aria-invalid", "true");
  await page.getByLabel("Formula of gamma").fill("1 / 4");

  await app.go("Model");
  await page.getByLabel("Value of rho").fill("2");
  await expect(page.getByRole("button", { name: "Search from these values" })).toBeDisabled();
  await expect(page.getByRole("slider", { name: "gamma" })).toHaveCount(0);

  await app.go("Search");
  await app.sizeSearch(2, 20, 500);
  await page.getByRole("radio", { name: /^Quick/ }).check();
  await page.locator("details").evaluate((details) => (details.open = true));
  await expect(page.getByRole("textbox", { name: "Evaluation particles" })).toHaveValue("1000");
});
