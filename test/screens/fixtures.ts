/** Chromium, on the built app with its real addon and database. */

import { mkdirSync } from "node:fs";
import { test as base, expect } from "@playwright/test";
import { findChromium, NO_CHROMIUM } from "../support/chromium.ts";
import { startServer } from "../support/server.ts";
import { QUESTIONS } from "../../src-renderer/screens/results/questions.ts";

const executablePath = findChromium();

export { expect };

export const test = base.extend({
  launchOptions: [
    { executablePath, args: ["--disable-gpu", "--disable-quic"] },
    { scope: "worker" },
  ],

  browser: [
    async ({ playwright, launchOptions }, use) => {
      const isMissing = !executablePath && !process.env.PANELFIT_REQUIRE_CHROMIUM;
      if (isMissing) console.warn(`Skipped: ${NO_CHROMIUM}`);
      base.skip(isMissing, NO_CHROMIUM);
      const browser = await playwright.chromium.launch(launchOptions);
      await use(browser);
      await browser.close();
    },
    { scope: "worker" },
  ],

  async app({ page }, use, info) {
    const home = info.outputPath("my projects é");
    mkdirSync(home, { recursive: true });
    let server = await startServer(home);

    // Any script error, breach of the content security policy or request to elsewhere fails the test.
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => {
      if (
        message.type() === "error" &&
        !/status of 400|ERR_CONNECTION|ERR_EMPTY/.test(message.text())
      ) {
        faults.push(message.text());
      }
    });
    page.on("request", (request) => {
      if (!request.url().startsWith("http://127.0.0.1:")) faults.push(request.url());
    });

    const press = (name, within = page) =>
      within.getByRole("button", { name, exact: typeof name === "string" }).click();
    const go = async (name) => {
      await page.getByRole("navigation").getByRole("link", { name }).click();
      await expect(page.getByRole("heading", { level: 1 })).toHaveText(name);
    };
    await page.goto(server.url);
    /** On the Search screen. */
    const sizeSearch = async (...sizes) => {
      await page.locator("details").evaluate((details) => (details.open = true));
      const names = [
        "Starts",
        "Iterations",
        "Particles",
        "Evaluation particles",
        "Evaluation replicates",
      ];
      for (const [index, size] of [...sizes, 1000, 4].entries()) {
        await page.getByRole("textbox", { name: names[index], exact: true }).fill(String(size));
      }
    };
    await use({
      home,
      press,
      go,
      async tab(name) {
        const question = Object.keys(QUESTIONS).find((key) => QUESTIONS[key].includes(name));
        const [outer, inner] = [question ?? name, name].map((text) =>
          page.getByRole("tab", { name: text }),
        );
        await outer.or(inner).first().waitFor();
        if (!(await inner.isVisible())) await outer.click();
        await inner.click();
      },
      saved: () => expect(page.getByTestId("save-state")).toHaveText("Saved"),
      async openExample(name = "A small outbreak") {
        await press(new RegExp(`^${name}`), page.getByRole("region", { name: "Examples" }));
        await expect(page.getByRole("heading", { level: 1 })).toHaveText("Data");
      },
      async newProject(name) {
        await press("New project");
        await expect(page.getByLabel("Save as")).toBeFocused();
        await page.keyboard.type(`${name}\n`);
        await expect(page.getByText("Drop a table of cases here")).toBeVisible();
      },
      async pick(button, name, text) {
        const chooser = page.waitForEvent("filechooser");
        await press(button);
        await (await chooser).setFiles({ name, mimeType: "text/csv", buffer: Buffer.from(text) });
      },
      sizeSearch,
      /** A quick search, as far as its results. */
      async fit() {
        await go("Search");
        await sizeSearch(2, 20, 500);
        await press("Start search");
        await page.getByRole("link", { name: "See results" }).click({ timeout: 150_000 });
        await expect(page.getByRole("region", { name: "Units", exact: true })).toBeVisible();
      },
      async restart(signal) {
        await page.goto("about:blank");
        await server.end(signal);
        server = await startServer(home);
        await page.goto(server.url);
      },
    });
    await page.close();
    await server.end();
    expect(faults).toEqual([]);
  },
});

/** What a chart has drawn, once it has drawn something. */
export async function pictureOf(figure) {
  const canvas = figure.locator("canvas");
  const inked = () =>
    canvas.evaluate((element) =>
      element.getContext("2d").getImageData(0, 0, element.width, element.height).data.some(Boolean),
    );
  await expect.poll(inked).toBe(true);
  return canvas.evaluate((element) => element.toDataURL());
}
