import { readFileSync } from "node:fs";
import { expect, pictureOf, test } from "./fixtures.ts";

const SIR_MODEL = new URL("../../examples/sir/sir.model", import.meta.url);

test.beforeEach(async ({ app, page }) => {
  await app.openExample();
  await app.go("Model");
  await page.locator(".cm-line", { hasText: "I -> outside" }).click();
  await page.keyboard.press("End");
});

test("an error is shown as it is typed, bars the search, and clears when it is mended", async ({
  app,
  page,
}) => {
  await page.keyboard.type(" * rhoo");
  const message = /line 27, column 29: rhoo is not declared\. Did you mean rho\?/;
  await expect(page.getByText(message)).toBeVisible();
  await expect(page.locator(".cm-lintRange-error")).toHaveText("rhoo");

  await app.go("Search");
  await expect(page.getByText(message)).toBeVisible();
  await expect(page.getByRole("button", { name: "Start search" })).toBeDisabled();
  await page.getByRole("link", { name: "Go to Model" }).click();
  await app.press("Show");
  await page.keyboard.type("siz");
  await expect(page.getByRole("option", { name: /^size/ })).toContainText("Dispersion of reports");
  await page.getByRole("option", { name: /^size/ }).click();
  await expect(page.getByText("No errors")).toBeVisible();
  await expect(page.getByRole("img", { name: /I to outside at gamma \* size/ })).toBeVisible();
  await app.go("Search");
  await expect(page.getByRole("button", { name: "Start search" })).toBeEnabled();
});

test("a count that never resets is warned of beside the editor", async ({ page }, info) => {
  await page.getByText("resets", { exact: true }).dblclick();
  await page.keyboard.press("Backspace");
  await expect(page.getByText("only grows")).toBeVisible();
  await expect(page.locator(".cm-lintRange-warning")).toHaveText("C");
  await page.screenshot({ path: info.outputPath("never-reset.png") });
});

test("a model that goes wrong in running names its line, unit and time", async ({ app, page }) => {
  await page.keyboard.type(" - 1");
  const fault = page.getByRole("status").filter({ hasText: "sir.model, line 27" });
  await expect(fault).toContainText(/East.*2025-01-04/);
  await app.go("Search");
  await expect(fault).toContainText("A brief trial failed");
  await app.press("Start search");
  await expect(page.getByRole("region", { name: "Status" })).toContainText("Failed");
  await expect(fault).toContainText(/East.*2025-01-04/);
});

test("a renamed parameter is not fixed unnoticed, and takes over its settings", async ({
  app,
  page,
}) => {
  const editor = page.getByRole("textbox", { name: "Model" });
  await editor.press("ControlOrMeta+a");
  await editor.evaluate(
    (element, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    },
    readFileSync(SIR_MODEL, "utf8").replaceAll("R0", "Rzero"),
  );
  await app.go("Parameters");
  await expect(page.getByText("Rzero is fixed at the model's default")).toBeVisible();
  await app.press("It was R0", page.getByRole("rowgroup").filter({ hasText: "Rzero" }));
  await expect(page.getByLabel("Role of Rzero")).toHaveValue("shared");
  await expect(page.getByLabel("Highest start of Rzero")).toHaveValue("4");
  await expect(page.getByRole("status")).toHaveCount(0);
});

test("the language reference opens beside the editor, which stays in use", async ({
  app,
  page,
}) => {
  await app.press("Language reference");
  const reference = page.getByRole("region", { name: "Language reference" });
  await app.press("Distributions", reference);
  await expect(reference.getByRole("cell", { name: "beta_binomial(n, p, size)" })).toBeInViewport();
  await expect(reference.getByRole("link")).toHaveCount(0);

  await page.locator(".cm-line", { hasText: "Time is in days" }).click();
  await page.keyboard.press("ControlOrMeta+End");
  await page.keyboard.type("\n# A note");
  await app.saved();
  await expect(page.getByText("No errors")).toBeVisible();
  await app.press("Close the reference");
  await expect(page.getByRole("tab", { name: "Simulations" })).toBeVisible();
});

test("the preview shows the start ranges, until a slider is moved", async ({ app, page }, info) => {
  const [from, figure] = [
    page.getByRole("combobox", { name: "From" }),
    page.getByRole("figure").first(),
  ];
  await expect(from).toHaveValue("Start ranges");
  const atFirst = await pictureOf(figure);
  await page.screenshot({ path: info.outputPath("start-ranges.png") });
  await page.getByRole("slider", { name: "R0" }).fill("1");
  await expect(from).toHaveValue("Sliders");
  await expect.poll(() => pictureOf(figure)).not.toBe(atFirst);
  const atSliders = await pictureOf(figure);

  await app.press("Search from these values");
  await expect(from).toHaveValue("Start ranges");
  await expect.poll(async () => [atFirst, atSliders].includes(await pictureOf(figure))).toBe(false);
  await page.emulateMedia({ colorScheme: "dark" });
  await page.screenshot({ path: info.outputPath("start-ranges-dark.png") });

  await app.go("Parameters");
  await page.getByLabel("Highest start of rho").fill("1.5");
  await app.go("Model");
  await expect(from).toBeHidden();
  await pictureOf(figure);
});

test("bands that dwarf the data turn the scale to log, unless the user has chosen", async ({
  app,
  page,
}) => {
  const [log, figure] = [page.getByLabel("Log scale"), page.getByRole("figure").first()];
  const multiplyReports = async () => {
    const before = await pictureOf(figure);
    await page.locator(".cm-line", { hasText: "C = C + infection" }).click();
    await page.keyboard.press("End");
    await page.keyboard.insertText(" * 100");
    await app.saved();
    await expect.poll(() => pictureOf(figure)).not.toBe(before);
  };
  await pictureOf(figure);
  await expect(log).not.toBeChecked();
  await multiplyReports();
  await expect(log).toBeChecked();

  await log.uncheck();
  await multiplyReports();
  await expect(log).not.toBeChecked();
});
