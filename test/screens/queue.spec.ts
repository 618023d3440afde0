import path from "node:path";
import { readManifest } from "../../src-main/runs/cluster/folder.ts";
import { runElement } from "../../src-main/runs/cluster/task.ts";
import { expect, test } from "./fixtures.ts";

test("runs are queued, moved, paused and cancelled, and are there after a restart", async ({
  app,
  page,
}) => {
  const run = (number) => page.getByRole("article", { name: `Run ${number}` });
  await app.openExample();
  await app.go("Search");
  await app.sizeSearch(16, 200, 5000);
  await app.press("Start search");
  await expect(page.getByRole("link", { name: "Run 1 is running" })).toBeVisible();
  for (const number of [2, 3]) {
    await app.go("Search");
    await page.getByRole("radio", { name: /^Quick/ }).check();
    await app.press("Add to the queue");
    await expect(run(number)).toContainText(/Queued.*up to 1 min|up to 1 min.*Queued/s);
  }
  await app.press("Move up", run(3));
  await expect(page.getByRole("heading", { level: 2 })).toHaveText(["Run 1", "Run 3", "Run 2"]);

  await app.restart("SIGINT");
  await app.press(/^A simulated outbreak/, page.getByRole("list", { name: "Recent projects" }));
  await expect(run(1)).toContainText("Paused");
  for (const number of [1, 2]) {
    await app.press("Cancel run", run(number));
    await app.press("End the run");
  }
  await app.press("Resume all");
  await expect(page.getByRole("alert")).toContainText(/Run 3 has finished.*Best log-likelihood/);
  await expect(page.getByText("Nothing is waiting")).toBeVisible();
});

test("a fit goes to a cluster and back, gets more iterations, and is evaluated again", async ({
  app,
  page,
}) => {
  await app.openExample();
  await app.go("Search");
  await app.sizeSearch(2, 20, 500);
  await app.press("Run on a cluster…");
  await app.press("Make the folder");
  await expect(page.getByText("On a cluster", { exact: true })).toBeVisible();
  const folder = path.join(app.home, "A small outbreak-run-1");
  await runElement(folder, 1, 2, {});
  await app.press("Collect");
  await expect(page.getByText("Still missing: task 1 of stage 1")).toBeVisible();
  for (const [index, { tasks }] of readManifest(folder).stages.entries()) {
    for (let task = 1; task <= tasks; task++) await runElement(folder, index + 1, task, {});
  }
  await app.press("Collect");
  await expect(page.getByText("Nothing is waiting")).toBeVisible();

  await app.go("Results");
  for (const [action, size] of [
    ["More iterations", "2 starts · 40 iterations"],
    ["Evaluate again", "Evaluation · 4 replicates · 4,000 particles"],
  ]) {
    await app.tab("Search details");
    await app.press(action);
    await app.press("Start");
    await page.getByRole("link", { name: "See results" }).click();
    await expect(page.getByRole("region", { name: "Units", exact: true })).toBeVisible();
    await expect(page.getByText(size)).toBeVisible();
  }
});
