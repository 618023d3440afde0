/**
 * The built app in the real Electron, wherever its binary has been downloaded already; or the packed
 * program that `PANELFIT_PACKED_APP` names, in which case the test never skips.
 */

import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { _electron, expect, test } from "@playwright/test";

const ROOT = path.join(import.meta.dirname, "../..");
const PACKED = process.env.PANELFIT_PACKED_APP;

/** Asking the package `electron` would start a download. */
function hasBinary(): boolean {
  const folder = path.join(ROOT, "node_modules/electron");
  const record = path.join(folder, "path.txt");
  const name = existsSync(record) ? readFileSync(record, "utf8") : undefined;
  const override = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  if (override) return existsSync(path.join(override, name ?? "electron"));
  return name !== undefined && existsSync(path.join(folder, "dist", name));
}

function whyNot(): string | undefined {
  if (PACKED) return undefined;
  if (!hasBinary()) return "Electron's binary is not here. `npx install-electron` downloads it.";
  const hasDisplay = process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  return process.platform === "linux" && !hasDisplay ? "There is no display." : undefined;
}

// eslint-disable-next-line no-empty-pattern -- Playwright requires the pattern.
test("the desktop app is confined, and fits an example", async ({}, info) => {
  const reason = whyNot();
  if (reason) console.warn(`The Electron smoke test was skipped: ${reason}`);
  test.skip(reason !== undefined, reason);
  test.setTimeout(180_000);

  const env: Record<string, string> = { PANELFIT_HOME: info.outputPath("home") };
  for (const [name, value = ""] of Object.entries(process.env)) {
    if (name !== "ELECTRON_RUN_AS_NODE") env[name] ??= value;
  }
  const app = await _electron.launch({
    args: [`--user-data-dir=${info.outputPath("user-data")}`, ...(PACKED ? [] : [ROOT])],
    executablePath: PACKED && path.resolve(PACKED),
    env,
    // Otherwise Playwright switches the sandbox off on Linux.
    chromiumSandbox: true,
  });
  try {
    // If a step fails during the search, nobody is there to answer the question on closing.
    await app.evaluate(({ dialog }) => {
      dialog.showMessageBox = async () => ({ response: 1, checkboxChecked: false });
    });
    const page = await app.firstWindow();
    const example = page.getByRole("button", { name: /^A small outbreak An SIR/ });
    await expect(example).toBeVisible({ timeout: 30_000 });

    await test.step("the page has the bridge, and nothing else", async () => {
      expect(page.url()).toMatch(/^panelfit:\/\/app\//);
      const seen = await page.evaluate(async () => ({
        node: ["require", "process", "Buffer"].filter((name) => name in window),
        bridge: Object.keys(Reflect.get(window, "desktop")).sort(),
        policy: (await fetch("./")).headers.get("Content-Security-Policy"),
        permission: await Notification.requestPermission(),
        hasOpenedWindow: window.open("about:blank") !== null,
      }));
      expect(seen).toEqual({
        node: [],
        bridge: ["choosePath", "onCommand", "setTheme", "showProject"],
        policy: expect.stringContaining("default-src 'none'"),
        permission: "denied",
        hasOpenedWindow: false,
      });
    });

    await test.step("the window is sandboxed and isolated", async () => {
      const preferences = await app.evaluate(({ BrowserWindow }) => {
        // Electron's own tests use this method. There is no public one.
        const contents = BrowserWindow.getAllWindows()[0].webContents as unknown as {
          getLastWebPreferences: () => unknown;
        };
        return contents.getLastWebPreferences();
      });
      expect(preferences).toMatchObject({
        contextIsolation: true,
        sandbox: true,
        nodeIntegration: false,
      });
    });

    await test.step("an example is fitted", async () => {
      await example.click();
      await page.getByRole("navigation").getByRole("link", { name: "Search" }).click();
      await page.getByRole("button", { name: "Start search" }).click();
      const results = page.getByRole("link", { name: "See results" });
      await expect(results).toBeVisible({ timeout: 120_000 });
      await results.click();
      await expect(page.getByRole("heading", { name: "Shared estimates" })).toBeVisible();
    });

    // Last, since Playwright goes on waiting for a navigation that Electron has refused.
    await test.step("the page cannot be left", async () => {
      const isRefused = await app.evaluate(
        ({ BrowserWindow }) =>
          new Promise((resolve) => {
            const { webContents } = BrowserWindow.getAllWindows()[0];
            webContents.once("will-frame-navigate", (event) => resolve(event.defaultPrevented));
            void webContents.executeJavaScript(`location.href = "panelfit://elsewhere/"`);
          }),
      );
      expect(isRefused).toBe(true);
    });
  } finally {
    await app.close();
  }
});
