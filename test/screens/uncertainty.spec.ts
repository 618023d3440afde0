import { writeFileSync } from "node:fs";
import path from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { panelfitJson } from "../support/command.ts";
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
  await expect(page.getByText(/are a quadratic approximation/)).toBeVisible();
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

test("a prior is checked as it is typed, and the results say what rests on it", async ({
  app,
  page,
}, info) => {
  await app.openExample();
  await app.go("Parameters");
  await app.press("Add a prior for gamma");
  await page.getByLabel("Lower end of the prior for gamma").fill("0.26");
  await page.getByLabel("Upper end of the prior for gamma").fill("0.24");
  await expect(page.getByText("The prior of gamma runs backwards.")).toBeVisible();
  await page.getByLabel("Lower end of the prior for gamma").fill("0.22");
  await expect(page.getByText("runs backwards")).toHaveCount(0);
  await page.screenshot({ path: info.outputPath("prior.png") });

  await app.fit();
  await expect(page.getByRole("row", { name: /^gamma Rate/ })).toContainText(
    /0\.2[12]\d* to 0\.2[34]\d*, but see note/,
  );
  await expect(page.getByText("It rests more on the prior for gamma")).toBeVisible();
  await expect(page.getByText(/Log prior \d/)).toBeVisible();
  await page.screenshot({ path: info.outputPath("estimates.png") });
  await app.tab("Set-up");
  await expect(page.getByText("with a prior of 0.22 to 0.24")).toBeVisible();

  await app.go("Parameters");
  await app.press("Remove the prior for gamma");
  await expect(page.getByRole("button", { name: "Add a prior for gamma" })).toBeVisible();
});

test("a pooled parameter has a median, a spread, and each unit beside their distribution", async ({
  app,
  page,
}, info) => {
  const region = (name) => page.getByRole("region", { name, exact: true });
  await app.openExample();
  await app.go("Parameters");
  await page.getByLabel("Role of rho").selectOption("Pooled");
  await page.getByLabel("Median of rho").fill("1.5");
  await expect(page.getByText("The median of rho must lie inside its domain")).toBeVisible();
  await page.getByLabel("Median of rho").fill("");
  await expect(page.getByText("2 shared, 1 pooled, and 0 specific")).toBeVisible();
  await expect(page.getByText("inside its domain")).toHaveCount(0);
  await page.screenshot({ path: info.outputPath("pooled.png") });

  await app.fit();
  const shared = region("Shared estimates");
  await expect(shared.getByRole("row", { name: /^rho\.median/ })).toContainText(/0\.[56]\d+/);
  await expect(shared.getByRole("row", { name: /^rho\.spread/ })).toContainText("among units");
  await page.screenshot({ path: info.outputPath("pooled-estimates.png") });
  await region("Units compared").scrollIntoViewIfNeeded();
  await expect(region("Units compared")).toContainText("95% of units");
  await pictureOf(region("Units compared").getByRole("figure").first());
  await page.screenshot({ path: info.outputPath("pooled-forest.png") });
});

test("on many short series, estimates and profiles are corrected for bias, and say so", async ({
  app,
  page,
}, info) => {
  const region = (name) => page.getByRole("region", { name, exact: true });
  const rows = Array.from({ length: 160 }, (_, n) => {
    const [farm, week] = [n >> 2, n % 4];
    return `farm ${farm},${week + 1},${Math.floor(Math.exp((farm % 8) / 2 - 1 + 1.3 * Math.sin(n * n)))}`;
  });
  const files = {
    "m.model": `parameters { rate: positive = 1 "Cases a week"; size: positive = 1 "Dispersion" }
      observe { y ~ negative_binomial(rate, size) }`,
    "d.csv": ["unit,time,y", ...rows].join("\n"),
    "farms.toml": `model = "m.model"\n[data]\nfile = "d.csv"\n[parameters]
      rate = { role = "specific", start = [0.5, 10] }\nsize = { role = "shared", start = [0.5, 10] }`,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(app.home, name), text);
  await panelfitJson(app.home, "fit", "farms.toml");
  await app.press("Open…");
  await app.press("farms.panelfit");
  await app.go("Results");

  await expect(region("Shared estimates")).toContainText("Uncorrected");
  await expect(page.getByText(/biases the maximum likelihood estimate of size by/)).toBeVisible();
  await page.screenshot({ path: info.outputPath("corrected.png") });
  await region("Units compared").scrollIntoViewIfNeeded();
  await pictureOf(region("Units compared").getByRole("figure").first());
  await page.screenshot({ path: info.outputPath("one-sided.png") });

  await app.tab("Intervals");
  await app.press("Find the interval");
  const profile = region("Profile of size");
  await expect(profile).toContainText("are corrected for the bias", { timeout: 120_000 });
  await expect(profile).toContainText("Interval corrected for bias");
  await pictureOf(profile.getByRole("figure").first());
  await page.screenshot({ path: info.outputPath("corrected-profile.png") });
});
