import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { expect, pictureOf, test } from "./fixtures.ts";

test("a fit goes on to an interval, checks, a comparison and exports", async ({
  app,
  page,
}, info) => {
  const look = async (name) => {
    await pictureOf(page.getByRole("figure").last());
    const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
    expect(violations.filter(({ impact }) => ["serious", "critical"].includes(impact))).toEqual([]);
    await page.screenshot({ path: info.outputPath(`${name}.png`) });
  };
  await app.openExample();
  await app.fit();
  await app.go("Search");
  await page.getByRole("radio", { name: /^PIF/ }).check();
  await app.fit();

  await app.tab("Intervals");
  await page.getByRole("combobox", { name: "Parameter" }).selectOption("rho");
  await page.getByRole("combobox", { name: /^In/ }).selectOption("North");
  await page.getByRole("spinbutton", { name: "From" }).fill("0.56");
  await page.getByRole("spinbutton", { name: "To", exact: true }).fill("0.76");
  await page.getByRole("spinbutton", { name: "Points" }).fill("11");
  await app.press("Find the interval");
  const profile = page.getByRole("region", { name: "Profile of rho[North]" });
  await expect(profile).toContainText("The interval is open: it goes on below 0.5600");
  await app.press("Add points…");
  await page.getByRole("dialog").getByLabel("From").fill("0.46");
  await app.press("Add");
  await expect(profile.getByTestId("interval")).toHaveText(/95% interval\s+0\.5\d+ to 0\.6\d+\s*$/);
  await app.press("Dismiss");
  await look("intervals");

  for (const format of ["PNG", "SVG"]) {
    const download = page.waitForEvent("download");
    await app.press(new RegExp(`^Save as ${format}`));
    await (await download).saveAs(info.outputPath(`chart.${format.toLowerCase()}`));
  }
  expect(readFileSync(info.outputPath("chart.png")).readUInt32BE(16)).toBe(2000);
  expect(readFileSync(info.outputPath("chart.svg"), "utf8")).toMatch(
    />rho\[North\]<\/text>[^]*"mark-symbol role-mark[^>]*><path [^]*>Best at each value</,
  );

  await app.tab("Checks");
  await expect(page.getByRole("figure")).toHaveCount(7);
  await page
    .getByRole("region", { name: "Worst fits" })
    .getByRole("button", { name: "South" })
    .first()
    .click();
  await expect(page.getByRole("img", { name: "Effective sample size in South" })).toBeVisible();
  await look("checks");

  await app.tab("Compare");
  await page.getByRole("checkbox", { name: /^Run 1/ }).check();
  await expect(page.getByRole("region", { name: "Ranking" }).getByRole("rowheader")).toHaveText([
    /Run/,
    /Run/,
    /log-ARMA/,
    /Negative binomial/,
  ]);
  await look("compare");

  await app.press("Export results…");
  await app.press("Export");
  await expect(page.getByRole("alert")).toContainText("The report, workbook");
  expect(readdirSync(path.join(app.home, "A small outbreak-results-2"))).toEqual(
    expect.arrayContaining(["report.html", "intervals.csv"]),
  );
});
