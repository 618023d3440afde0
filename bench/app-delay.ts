/**
 * Drives the app in Chromium on two large panels. For each action it gives the wait for its result, and
 * the longest that the window could not answer a click or a key.
 */

import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { Locator } from "playwright-core";
import { formatTable } from "../src-main/runs/report/text.ts";
import { openApp } from "./browser.ts";
import { districtsInLongForm, shared } from "./shared.ts";

const TARGET_MILLISECONDS = 500;

const PANELS = [
  {
    name: "2,500 units",
    cases: readFileSync(shared("data/gompertz/u2500.csv")),
    template: /^Gompertz/,
    unit: "2499",
  },
  {
    name: "954 series",
    cases: Buffer.from(districtsInLongForm()),
    covariates: readFileSync(shared("data/uk-measles-954/demography.csv")),
    template: /^Measles/,
    unit: "Yeovil",
  },
];

await using app = await openApp();
const { page, url, home, button, go } = app;

let blocked = 0;
await page.exposeFunction("report", (duration: number) => (blocked = Math.max(blocked, duration)));
await page.addInitScript(
  `new PerformanceObserver((tasks) => tasks.getEntries().forEach(({ duration }) => report(duration)))
    .observe({ type: "longtask" })`,
);

async function pick(label: string, name: string, buffer: Buffer): Promise<void> {
  const chooser = page.waitForEvent("filechooser");
  await button(label).click();
  // By path, since Playwright would unpack a buffer on the page's own thread.
  writeFileSync(path.join(home, name), buffer);
  await (await chooser).setFiles(path.join(home, name));
}

const rows: { panel: string; action: string; wait: number; blocked: number }[] = [];
for (const { name, cases, covariates, template, unit } of PANELS) {
  const time = async (
    action: string,
    act: () => Promise<unknown>,
    result: Locator,
  ): Promise<void> => {
    blocked = 0;
    const began = performance.now();
    await act();
    await result.first().waitFor();
    const wait = performance.now() - began;
    // Charts are drawn after their frames appear.
    await page.waitForTimeout(1000);
    rows.push({ panel: name, action, wait, blocked });
  };
  const find = (): Promise<void> => page.getByLabel("Find a unit").fill(unit);
  const found = page.getByRole("figure").filter({ hasText: unit });

  await page.goto(url);
  await button("New project").click();
  await page.getByLabel("Save as").press("Enter");
  await time(
    "import and draw",
    () => pick("Choose a file…", "cases.csv", cases),
    page.getByRole("figure"),
  );
  await time("find a unit", find, found);
  if (covariates) await pick("Add covariates", "demography.csv", covariates);
  await go("Model");
  await time(
    "take a template and simulate",
    () => button(template).click(),
    page.getByRole("figure"),
  );
  await time("estimate the cost", () => go("Search"), page.getByText("of memory"));
  await time("start a search", () => button("Start search").click(), page.getByText("is running"));
  await time("searching: open Data", () => go("Data"), page.getByRole("figure"));
  await time("searching: find a unit", find, found);
  await time("searching: simulate", () => go("Model"), page.getByRole("figure"));
  await go("Queue");
  await time("pause", () => button("Pause all").click(), page.getByText("Paused"));
}

console.log(
  formatTable(rows, [
    { heading: "panel", cell: ({ panel }) => panel, isText: true },
    { heading: "action", cell: ({ action }) => action, isText: true },
    { heading: "wait, s", cell: ({ wait }) => (wait / 1000).toFixed(2) },
    {
      heading: "longest block, ms",
      cell: (row) => (row.blocked > 0 ? row.blocked.toFixed(0) : "under 50"),
    },
  ]),
);
if (rows.some((row) => row.blocked > TARGET_MILLISECONDS)) process.exitCode = 1;
