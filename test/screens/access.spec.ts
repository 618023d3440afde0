import AxeBuilder from "@axe-core/playwright";
import { expect, pictureOf, test } from "./fixtures.ts";

test("no screen has a serious axe finding, in either theme", async ({ app, page }, info) => {
  const findings = [];
  /** It also leaves a picture of each screen in `test-results`, to be looked at. */
  const inspect = async (name, ready) => {
    await (ready ? expect(ready).toBeVisible() : pictureOf(page.getByRole("figure").last()));
    for (const colorScheme of ["dark", "light"]) {
      await page.emulateMedia({ colorScheme });
      const axe = new AxeBuilder({ page }).setLegacyMode();
      // The themes differ in their colours alone.
      if (colorScheme === "dark") axe.withRules(["color-contrast", "link-in-text-block"]);
      const { violations } = await axe.analyze();
      for (const { id, impact, nodes } of violations) {
        if (["serious", "critical"].includes(impact)) {
          findings.push(`${name}, ${colorScheme}: ${id} at ${nodes[0].html}`);
        }
      }
      await page.screenshot({ path: info.outputPath(`${name}-${colorScheme}.png`) });
    }
  };

  await inspect("start", page.getByText("Gompertz growth"));
  await app.press("Open…");
  await inspect("open", page.getByText("No folders"));
  await app.press("Cancel");
  await app.newProject("Empty");
  await inspect("no-data", page.getByText("Drop a table"));
  await app.go("Model");
  await inspect("no-model", page.getByText("With waning immunity"));
  await page.getByRole("link", { name: "All projects" }).click();

  await app.openExample();
  await inspect("data");
  await app.go("Model");
  await inspect("model");
  await app.press("Language reference");
  await inspect("reference", page.getByRole("heading", { name: "Overview" }));
  await app.go("Search");
  await page.getByText("Details").click();
  await inspect("search", page.getByText("of memory"));
  await page.getByRole("textbox", { name: "Iterations" }).fill("5000");
  await app.press("Start search");
  await inspect("running");
  await app.go("Search");
  await app.press("Add to the queue");
  await app.press("Send to a cluster…");
  await inspect("cluster", page.getByText("Cores for each task"));
  await app.press("Make the folder");
  await inspect("queue", page.getByRole("list", { name: "Stages" }));
  await app.press("Pause all");
  await expect(page.getByText("Paused")).toBeVisible();
  await app.fit();
  await inspect("estimates", page.getByRole("region", { name: "Units", exact: true }));
  for (const tab of ["Simulations", "Search details", "Likelihood"]) {
    await app.tab(tab);
    await inspect(tab.toLowerCase());
  }
  await app.tab("Set-up");
  await inspect("set-up", page.getByText("Made by"));
  await app.go("Parameters");
  await page.getByLabel("Lowest start of gamma").fill("9");
  await inspect("parameters", page.getByText("runs backwards"));
  await app.go("Model");
  await page.getByRole("textbox", { name: "Model" }).pressSequentially("x ");
  await inspect("model-error", page.getByRole("button", { name: "Show" }));
  await app.go("History");
  await inspect("history", page.getByText("Model edited since").first());
  expect(findings).toEqual([]);
});

test("the keyboard alone gets from an example to its results", async ({ app, page }) => {
  const reach = async (role, name) => {
    const target = page.getByRole(role, { name, exact: true }).last();
    await expect(target).toBeEnabled();
    for (
      let presses = 0;
      presses < 60 && !(await target.evaluate((element) => element === document.activeElement));
      presses++
    ) {
      await page.keyboard.press("Tab");
    }
    await expect(target).toBeFocused();
  };
  const activate = async (role, name) => {
    await reach(role, name);
    await page.keyboard.press("Enter");
  };
  await activate("button", /^A small outbreak/);
  await expect(page.getByRole("heading", { name: "Data" })).toBeFocused();
  await activate("link", "Model");
  // Past the editor, which must not keep the focus.
  await reach("slider", "rho");
  await page.keyboard.press("ArrowRight");
  await expect(page.getByLabel("Value of rho")).toHaveValue("0.608");
  await activate("link", "Search");
  await activate("button", "Start search");
  await page.getByRole("link", { name: "See results" }).waitFor({ timeout: 120_000 });
  await activate("link", "See results");
  await reach("tab", "Estimates");
  await page.keyboard.press("ArrowRight");
  await expect(page.getByRole("figure")).toHaveCount(4);
  await app.saved();
});
