import { readFileSync } from "node:fs";
import AxeBuilder from "@axe-core/playwright";
import { expect, pictureOf, test } from "./fixtures.ts";

const example = (file) =>
  readFileSync(new URL(`../../examples/ages/${file}`, import.meta.url), "utf8");

async function look(page, info, name) {
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
  expect(violations.filter(({ impact }) => ["serious", "critical"].includes(impact))).toEqual([]);
  await page.screenshot({ path: info.outputPath(`${name}.png`) });
}

test("a model by age is joined to its tables, set by array or member, and shown either way", async ({
  app,
  page,
}, info) => {
  await app.newProject("Ages");
  await app.pick("Choose a file…", "cases.csv", example("cases.csv").replace(",age,", ",band,"));
  await expect(page.getByText("observe them by a group in the model")).toBeVisible();
  await app.pick("Add covariates", "towns.csv", example("towns.csv"));
  await app.pick("Add covariates", "mixing.csv", "9,6,0.8\n2,8,1\n0.8,3,2\n");
  await app.go("Model");
  await app.press(/^Age groups/);
  await app.tab("Inputs");
  await page.getByLabel("age is named in").first().selectOption("band");
  await page.getByLabel("contacts is read from").selectOption("All of mixing.csv, as a matrix");
  await expect(page.getByRole("button", { name: "See simulations" })).toBeVisible();
  await look(page, info, "inputs");
  await app.press("See simulations");
  await expect(page.getByRole("img", { name: /^sum\(cases\) in Ashby/ })).toBeVisible();
  await expect(
    page.getByRole("img", { name: /S\[age\] to E\[age\] at q \* met \+ seeding/ }),
  ).toBeVisible();
  await page.getByLabel("Show").selectOption("attack[65+]");
  await expect(page.getByRole("img", { name: /^attack\[65\+\] in Ashby/ })).toBeVisible();
  await page.getByRole("slider", { name: "rho", exact: true }).fill("1");
  await app.press("Members of rho");
  await expect(page.getByLabel("Value of rho[65+]")).toHaveValue("0.667");
  await look(page, info, "model");

  await page.locator(".cm-content").hover();
  await page.mouse.wheel(0, 500);
  await page.locator(".cm-line", { hasText: "I[a] -> R[a]" }).click();
  await page.keyboard.press("End");
  await page.keyboard.type(" * rho[a + 1]");
  await expect(page.getByText(/past the last member of age/)).toBeVisible();
  for (let key = 0; key < "a + 1]".length; key++) await page.keyboard.press("Backspace");
  await page.keyboard.type("ch");
  await page.getByRole("option", { name: /^child/ }).click();
  await page.keyboard.type("] / rho[child]");
  await expect(page.getByText("No errors")).toBeVisible();

  await app.go("Data");
  await expect(page.getByRole("figure")).toHaveText([/Ashby/, /Brook/]);
  await app.go("Parameters");
  await expect(page.getByText("6 shared, and 0 specific")).toBeVisible();
  await app.press("rho[age]");
  await page.getByLabel("Role of rho[adult]").selectOption("Fixed");
  await expect(page.getByText("5 shared, and 0 specific")).toBeVisible();
  await look(page, info, "parameters");
  await app.press("rho[age]");
  await expect(page.getByLabel(/^Role of rho/)).toHaveCount(2);

  await app.fit();
  await expect(
    page.getByRole("region", { name: "Shared estimates" }).getByRole("rowheader", { name: /^rho/ }),
  ).toHaveText([/rho\[child\]/, /rho\[65\+\]/]);
  await app.tab("Checks");
  await expect(page.getByRole("figure").filter({ hasText: "infectious" })).toBeVisible();
  await page.getByLabel("Members").selectOption("adult");
  await pictureOf(page.getByRole("figure").filter({ hasText: "attack[adult]" }));
  await look(page, info, "checks");
});

test("an ODE is fitted at once, and its derived value has both kinds of interval", async ({
  app,
  page,
}, info) => {
  await page.screenshot({ path: info.outputPath("start.png") });
  await app.openExample("Mosquito-borne");
  await app.go("Search");
  await app.press("Start search");
  await page.getByRole("link", { name: "See results" }).click({ timeout: 120_000 });
  await expect(
    page.getByRole("region", { name: "Derived values" }).getByRole("row", { name: /R0/ }),
  ).toContainText(/2\.3\d+ to 2\.[34]\d+/);
  await look(page, info, "estimates");
  await app.tab("Intervals");
  await page.getByRole("combobox", { name: "Parameter" }).selectOption("R0");
  await app.press("Find the interval");
  await expect(
    page.getByRole("region", { name: "Profile of R0" }).getByTestId("interval"),
  ).toHaveText(/2\.3\d+ to 2\.[34]\d+/, { timeout: 120_000 });
});
