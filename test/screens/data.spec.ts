import { workbook } from "../data/tables.ts";
import { expect, pictureOf, test } from "./fixtures.ts";

test("a workbook's sheet, dates, suppressed counts and gaps are settled with a click each", async ({
  app,
  page,
}, info) => {
  const cases = [
    ["Weekly cases"],
    ["Week of", "Leeds", "York"],
    ["01/02/2021", 1, 2],
    ["08/02/2021", "tbc", 4],
    ["01/03/2021", 5, 6],
  ];
  await app.newProject("Flu");
  await app.pick(
    "Choose a file…",
    "flu.xlsx",
    workbook({
      Towns: [
        ["town", "pop"],
        ["Leeds", 9],
      ],
      Cases: cases,
    }),
  );
  await page.getByRole("combobox", { name: /^Sheet/ }).selectOption("Cases");
  await expect(page.getByText("header on row 2")).toBeVisible();
  await page.getByRole("combobox", { name: /^Layout/ }).selectOption("wide");
  await expect(page.getByText("flu.xlsx, sheet Cases, row 3, column A")).toBeVisible();
  await app.press("Day first");
  await app.press("Read tbc as missing");
  await pictureOf(page.getByRole("figure").first());
  await page.screenshot({ path: info.outputPath("choices.png") });
  await app.press("Fill in as missing");
  await expect(page.getByRole("figure")).toHaveText([
    /Before/,
    /After/,
    /Leeds\s*3 missing/,
    /York\s*2 missing/,
  ]);
  await app.saved();
  await page.reload();
  await expect(page.getByText("2021-02-01 to 2021-03-01, usually 7 days apart")).toBeVisible();
  await expect(page.getByRole("status")).toHaveCount(0);
});

test("a covariate keeps its settings while its table is replaced, removed and added again", async ({
  app,
  page,
}) => {
  const census = "date,pop,people\n2020-01-01,1,5000\n2030-01-01,1,6000\n";
  const source = page.getByLabel("pop is read from");
  const expectSource = async (label, delay) => {
    await app.go("Model");
    await app.tab("Inputs");
    await expect(source.locator("option:checked")).toHaveText(label);
    if (delay) await expect(page.getByLabel("Delay")).toHaveValue(delay);
    await app.go("Data");
  };
  await app.openExample();
  await app.pick("Add covariates", "census.csv", census);
  await app.go("Model");
  await source.selectOption({ label: "people, in census.csv" });
  await page.getByLabel("Delay").fill("3");

  await app.go("Data");
  await app.tab("census.csv");
  await app.pick("Replace…", "new.csv", census);
  await expect(page.getByRole("tab")).toHaveText(["cases.csv", "towns.csv", "new.csv"]);
  await expectSource("people, in new.csv", "3");

  await app.tab("new.csv");
  await app.press("Remove");
  await app.press("Remove", page.getByRole("dialog"));
  await expectSource("pop, in towns.csv");

  await app.pick("Add covariates", "new.csv", census);
  await expect(page.getByRole("tab")).toHaveText(["cases.csv", "towns.csv", "new.csv"]);
  await expectSource("people, in new.csv", "3");
});

test("versions of a report give way to the latest, and a column gives each unit its start", async ({
  app,
  page,
}, info) => {
  const rows = [
    "A,2024-01-06,2024-01-17,10",
    "A,2024-01-06,2024-01-24,11",
    "A,2024-01-13,2024-01-24,7",
  ];
  const table = ["town,date,as_of,cases,opened", ...rows.map((row) => `${row},2024-01-01`)];
  await app.newProject("Hub");
  await app.pick("Choose a file…", "hub.csv", Buffer.from(table.join("\n")));
  await app.press("Keep the latest version");
  await expect(page.getByText(/the version with the latest/)).toBeVisible();
  const start = page.getByLabel("Process starts at");
  await start.fill("closed");
  await expect(page.getByText(/There is no column/)).toBeVisible();
  await start.fill("opened");
  await expect(page.getByText(/There is no column/)).toHaveCount(0);
  await expect(page.getByText("2024-01-06 to 2024-01-13")).toBeVisible();
  await page.screenshot({ path: info.outputPath("latest.png") });
});
