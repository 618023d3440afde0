import { readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "./fixtures.ts";

test("edits, runs and the theme are there after closing and reopening", async ({ app, page }) => {
  await app.openExample();
  await app.fit();
  const estimates = await page.getByRole("region", { name: "Shared estimates" }).innerText();
  await app.press("Dark theme");
  await page.getByLabel("Project title").fill("My outbreak");
  await app.go("Model");
  await page.getByRole("textbox", { name: "Model" }).press("Control+End");
  await page.keyboard.type("unfinished");
  await app.saved();

  await app.restart("SIGKILL");
  await expect(page.locator("html")).toHaveAttribute("data-theme", "dark");
  await app.press(/^My outbreak/);
  const run = page.getByRole("article", { name: "Run 1" });
  await expect(run).toContainText("Model edited since");
  await run.getByRole("link", { name: "Open" }).click();
  await expect(page.getByRole("region", { name: "Shared estimates" })).toHaveText(estimates, {
    useInnerText: true,
  });
  await app.tab("Set-up");
  await page.getByRole("textbox", { name: "The run's model" }).press("Control+End");
  await expect(page.getByRole("textbox", { name: "The run's model" })).toContainText(
    "negative_binomial",
  );
  await expect(page.getByRole("textbox", { name: "The run's model" })).not.toContainText(
    "unfinished",
  );
  await app.go("Model");
  await page.getByRole("textbox", { name: "Model" }).press("Control+End");
  await expect(page.getByRole("textbox", { name: "Model" })).toContainText("unfinished");
});

test("runs are renamed, annotated, repeated, continued, restored and deleted", async ({
  app,
  page,
}) => {
  await app.openExample();
  await app.fit();
  await app.go("Data");
  await page.getByLabel("Use West").uncheck();
  await app.go("History");
  await page.getByLabel("Note").fill("<i>First try</i>");
  await page.getByLabel("Name").fill("<b>Base</b>");
  const base = page.getByRole("article", { name: "<b>Base</b>" });
  await expect(base).toContainText("Data edited since");

  const backToHistory = async () => {
    await expect(page.getByRole("link", { name: "See results" })).toBeVisible();
    await app.go("History");
  };
  await app.press("Run again", base);
  await app.press("Same seed");
  await backToHistory();
  await expect(page.getByRole("article", { name: "Run 2" }).locator("strong")).toHaveText(
    await base.locator("strong").innerText(),
  );
  await app.press("Continue from best", base);
  await backToHistory();
  await expect(page.getByRole("article", { name: "Run 3" })).toContainText(
    "from the best of no. 1",
  );

  await app.press("Delete", page.getByRole("article", { name: "Run 2" }));
  await page.keyboard.press("Escape");
  await app.press("Delete", page.getByRole("article", { name: "Run 3" }));
  await app.press("Delete", page.getByRole("dialog"));
  await expect(page.getByRole("article")).toHaveCount(2);
  await app.press("Restore set-up", base);
  await app.press("Replace");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Model");
  await app.saved();
  await app.go("History");
  await page.reload();
  await expect(base.getByLabel("Note")).toHaveValue("<i>First try</i>");
  await expect(page.getByText("edited since")).toHaveCount(0);
});

test("two windows do not write over each other's edits unasked", async ({ app, page, context }) => {
  await app.openExample();
  const other = await context.newPage();
  await other.goto(page.url());
  await other.getByLabel("Project title").fill("Theirs");
  await expect(other.getByTestId("save-state")).toHaveText("Saved");
  await page.getByLabel("Project title").fill("Ours");
  await expect(page.getByText("edited in another window")).toBeVisible();
  await app.press("Load the other window's");
  await expect(page.getByLabel("Project title")).toHaveValue("Theirs");
  await app.saved();
});

test("an analysis is exported and opened again, and a file that is no project is refused", async ({
  app,
  page,
}) => {
  writeFileSync(
    path.join(app.home, "notes.panelfit"),
    "Only some notes, and long enough to be read.",
  );
  await app.openExample();
  await app.press("Export analysis…");
  await app.press("Export");
  await expect(page.getByRole("alert")).toContainText("A small outbreak.toml");
  expect(readdirSync(path.join(app.home, "A small outbreak analysis"))).toEqual([
    "A small outbreak.toml",
    "cases.csv",
    "sir.model",
    "towns.csv",
  ]);

  await page.getByRole("link", { name: "All projects" }).click();
  await app.press("Open…");
  await app.press("notes.panelfit");
  await expect(page.getByRole("alert")).toContainText("This is not a Panelfit project.");
  await app.press("Open…");
  await app.press("A small outbreak analysis");
  await app.press("A small outbreak.toml");
  await expect(page.getByRole("figure")).toHaveCount(4);
});

test("on the desktop, the page uses the system's dialogs and obeys its menus", async ({
  app,
  page,
}) => {
  const file = path.join(app.home, "From the menu.panelfit");
  await page.addInitScript((chosen) => {
    window.desktop = {
      choosePath: async () => chosen,
      onCommand: (listener) => (window.command = listener),
      showProject: (shown) => (window.shown = shown),
      setTheme: () => undefined,
    };
  }, file);
  await page.reload();
  const heading = page.getByRole("heading", { level: 1 });
  await expect(heading).toHaveText("Panelfit");
  for (const [command, title, shown] of [
    [{ kind: "new" }, "Data", file],
    [{ kind: "screen", screen: "history" }, "History", file],
    [{ kind: "close" }, "Panelfit", null],
    [{ kind: "open", path: file }, "Data", file],
  ]) {
    await page.evaluate((given) => window.command(given), command);
    await expect(heading).toHaveText(title);
    expect(await page.evaluate(() => window.shown)).toBe(shown);
  }
});
