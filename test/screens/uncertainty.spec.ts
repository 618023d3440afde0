import AxeBuilder from "@axe-core/playwright";
import { expect, pictureOf, test } from "./fixtures.ts";

test("estimates come with intervals, and one action asks about sharing or profiles all", async ({
  app,
  page,
}, info) => {
  const region = (name) => page.getByRole("region", { name, exact: true });
  const look = async (name, part) => {
    await part.scrollIntoViewIfNeeded();
    await pictureOf(part.getByRole("figure").first());
    const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
    expect(violations.filter(({ impact }) => ["serious", "critical"].includes(impact))).toEqual([]);
    await page.screenshot({ path: info.outputPath(`${name}.png`) });
  };
  await app.openExample();
  await app.fit();

  await expect(region("Shared estimates").getByRole("row", { name: /R0/ })).toContainText(
    /2\.\d+ to [34]\.\d+/,
  );
  await expect(page.getByText("These intervals are a quadratic approximation")).toBeVisible();
  await expect(region("Units").getByRole("row", { name: /North/ })).toContainText(
    /\(0\.\d+ to 0\.\d+\)/,
  );
  await expect(region("Correlations").getByRole("row", { name: /^gamma/ })).toContainText("−0.9");
  await page.screenshot({ path: info.outputPath("estimates.png") });
  await look("forest", region("Units compared"));
  await page.getByRole("combobox", { name: "Arrangement" }).selectOption("Against pop");
  await expect(page.getByRole("img", { name: /^Estimates of rho against mean pop/ })).toBeVisible();

  await app.press("Refit with one value for all");
  await expect(region("Sharing")).toContainText(
    /likelihood ratio statistic is \d+\.\d on 3 degrees/,
    {
      timeout: 240_000,
    },
  );
  await app.press("Dismiss");
  await look("sharing", region("Units compared"));

  await app.tab("Intervals");
  await app.press("Profile all shared");
  for (const name of ["R0", "gamma"]) {
    await expect(region(`Profile of ${name}`).getByTestId("interval")).toHaveText(
      /95% interval\s+[\d.]+ to [\d.]+\s*$/,
      { timeout: 120_000 },
    );
  }
  await app.press("Dismiss");
  await look("profiles", region("Profile of gamma"));
});
