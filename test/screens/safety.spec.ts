/** Nothing that the user has made is lost, or begun twice. */

import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "./fixtures.ts";

const CASES = readFileSync(path.join(import.meta.dirname, "../../examples/sir/cases.csv"), "utf8");

test("restoring a run of some units keeps the tables, and can be undone", async ({ app, page }) => {
  await app.openExample();
  await page.getByLabel("Use West").uncheck();
  await app.fit();
  await app.go("Data");
  await page.getByLabel("Use West").check();
  await app.go("History");
  await app.press("Restore set-up");
  await app.press("Replace");
  await app.go("Data");
  await expect(page.getByRole("tab")).toHaveText(["cases.csv", "towns.csv"]);
  await expect(page.getByLabel("Use West")).not.toBeChecked();
  await app.press("Undo restoring");
  await expect(page.getByLabel("Use West")).toBeChecked();
});

test("a new download is read as the last was, says what differs, and can be undone", async ({
  app,
  page,
}) => {
  await app.openExample();
  await page.getByText("How it is read").click();
  await page.getByLabel("Also missing").fill("9999");
  await page.keyboard.press("Tab");
  await app.saved();
  const later = `${CASES.replaceAll(/^West.*\n/gm, "").trim()}\nEast,2025-03-07,9999\n`;
  await app.pick("Replace…", "later.csv", later);
  await expect(page.getByRole("alert")).toContainText(
    /covers 2025-01-06 to 2025-03-07, where .* lacks 1 unit:\s+West.*Missing values are written\s+9999/s,
  );
  await expect(page.getByRole("figure").filter({ hasText: "East" })).toContainText("1 missing");

  await app.press("Undo replacing");
  await app.saved();
  await page.reload();
  await expect(page.getByRole("tab")).toHaveText(["cases.csv", "towns.csv"]);
  await expect(page.getByRole("figure")).toHaveCount(4);
});

test("a name and a note from two windows both stand, and what is not saved says so", async ({
  app,
  page,
  context,
}) => {
  await app.openExample();
  await app.fit();
  await app.go("History");
  const other = await context.newPage();
  await other.goto(page.url());
  await expect(other.getByLabel("Note")).toHaveValue("");
  await page.getByLabel("Note").fill("Mine");
  await app.saved();
  await other.getByLabel("Name").fill("Theirs");
  await expect(other.getByTestId("save-state")).toHaveText("Saved");
  await page.reload();
  await expect(page.getByRole("article", { name: "Theirs" }).getByLabel("Note")).toHaveValue(
    "Mine",
  );

  await page.route("**/api/labelRun", (route) => route.fulfill({ status: 400, body: "" }));
  await page.getByLabel("Note").fill("Mine, and more");
  await expect(page.getByTestId("save-state")).toHaveText("Not saved");
  await app.press("Export analysis…");
  await expect(page.getByRole("alert")).toContainText("not answering");
  await page.getByRole("link", { name: "All projects" }).click();
  await app.press("Cancel", page.getByRole("dialog", { name: "Leave without saving?" }));
  await page.unroute("**/api/labelRun");
  await app.press("Try again");
  await app.saved();
  await page.reload();
  await expect(page.getByLabel("Note")).toHaveValue("Mine, and more");
});

test("a view and its scenarios outlast a reload, and a double click makes one forecast", async ({
  app,
  page,
}) => {
  await app.openExample();
  await app.fit();
  await app.tab("Forecast");
  await app.press("Add a scenario");
  await expect(page.getByLabel("What changes").getByRole("option", { name: "I_0" })).toHaveCount(0);
  await app.saved();
  await page.reload();
  await expect(page.getByRole("checkbox", { name: "Compare" })).toBeChecked();
  await page.getByRole("button", { name: "Forecast", exact: true }).dblclick({ delay: 150 });
  await expect(page.getByRole("table", { name: /by date/ })).toContainText("scenario 1");
  await app.go("History");
  await expect(page.getByRole("article")).toHaveCount(2);
  await app.press("Delete", page.getByRole("article", { name: "Run 1" }));
  await expect(page.getByRole("dialog")).toContainText(/made from it.*Run 2/);
});

test("one action profiles what is shared, and exports it", async ({ app, page }) => {
  await app.openExample();
  await app.go("Search");
  await app.press("Start search");
  await page.getByRole("link", { name: "See results" }).click({ timeout: 120_000 });
  await app.press("Intervals for publication…");
  await app.press("Export");
  await expect(page.getByRole("alert")).toContainText("The report, workbook", { timeout: 150_000 });
  await expect(page.getByTestId("interval")).toHaveCount(2);
  const intervals = path.join(app.home, "A small outbreak-results-1/intervals.csv");
  expect(readFileSync(intervals, "utf8")).toMatch(/\bR0\b[^]*\bgamma\b/);
});

test("a template waits over a reload for populations, which are pasted with their heading", async ({
  app,
  page,
}) => {
  await app.newProject("Flu");
  await app.pick("Choose a file…", "flu.csv", CASES);
  await app.go("Model");
  await app.press(/^SEIR/);
  await app.saved();
  await page.reload();
  await app.press("Type the values…");
  const fields = page.getByRole("dialog").getByRole("textbox");
  await fields.first().evaluate((input) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", "Population\n1,000\n2000\n3000\n4000");
    input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  });
  await app.press("Use");
  await expect(page.getByRole("alert")).toContainText("R0");
  await app.press("Type again…");
  for (const index of [0, 1, 2, 3]) {
    await expect(fields.nth(index)).toHaveValue(String(1000 * (index + 1)));
  }
});
