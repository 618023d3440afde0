/** Runs the real main module and preload against the fake Electron and a fake backend. */

import { readFileSync } from "node:fs";
import path from "node:path";
import { setImmediate } from "node:timers/promises";
import { runInNewContext } from "node:vm";
import ts from "typescript";
import { onTestFinished, vi } from "vitest";
import type { Command, Desktop } from "../../src-main/fronts/app/desktop.ts";
import { folderWith, ROOT } from "../support/files.ts";
import { fakeElectron } from "./fake-electron.ts";

export const settled = () => setImmediate();

const PRELOAD = ts.transpileModule(
  readFileSync(path.join(ROOT, "src-main/fronts/electron/preload.cts"), "utf8"),
  { fileName: "preload.cts", compilerOptions: { module: ts.ModuleKind.NodeNext } },
).outputText;

/** The app before it is ready, so that a test can arrange things first. */
export function prepare({ argv = [] as string[], platform = "linux", theme = "system" } = {}) {
  const { electron, windows, popups, becomeReady } = fakeElectron();
  const closing = Promise.withResolvers<void>();
  const backend = {
    fetch: vi.fn(async () => new Response("from the backend")),
    close: vi.fn(() => closing.promise),
  };
  const startBackend = vi.fn<(events: { onSearching: (isOn: boolean) => void }) => unknown>(
    () => backend,
  );

  vi.resetModules();
  vi.doMock("electron", () => electron);
  vi.doMock("../../src-main/fronts/app/backend.ts", () => ({ startBackend }));
  vi.stubEnv("PANELFIT_HOME", folderWith({ "preferences.json": JSON.stringify({ theme }) }));
  const real = { argv: process.argv, platform: process.platform };
  process.argv = ["electron", ".", ...argv];
  Object.defineProperty(process, "platform", { value: platform });
  onTestFinished(() => {
    process.argv = real.argv;
    Object.defineProperty(process, "platform", { value: real.platform });
    vi.unstubAllEnvs();
    vi.useRealTimers();
  });

  async function invoke(channel: string, input: unknown, senderFrame: unknown, index = 0) {
    return windows[index].webContents.handlers.get(channel)?.({ senderFrame }, input);
  }

  return {
    ...electron,
    windows,
    popups,
    backend,
    startBackend,
    invoke,
    finishClosing: closing.resolve,
    setSearching: (isOn: boolean) => startBackend.mock.calls[0][0].onSearching(isOn),
    load: () => import("../../src-main/fronts/electron/main.ts"),
    async ready() {
      becomeReady();
      await settled();
    },
    /** A fresh page, whose preload has only what the sandbox would give it. */
    openPage(index = 0) {
      const { renderer, url } = windows[index].webContents;
      renderer.removeAllListeners();
      const page: Record<string, Desktop> = {};
      const sandboxed = {
        contextBridge: { exposeInMainWorld: (key: string, api: Desktop) => (page[key] = api) },
        ipcRenderer: {
          on: renderer.on.bind(renderer),
          invoke: (channel: string, input: unknown) =>
            invoke(channel, structuredClone(input), { parent: null, url: `${url}#/data` }, index),
        },
      };
      runInNewContext(PRELOAD, {
        exports: {},
        require: (id: string) => ({ electron: sandboxed })[id],
      });
      return page.desktop;
    },
  };
}

export async function launch(options?: Parameters<typeof prepare>[0]) {
  const shell = prepare(options);
  await shell.load();
  await shell.ready();
  return { ...shell, window: shell.windows[0], contents: shell.windows[0].webContents };
}

/** The commands that a page has heard, as a list that grows. */
export async function listen(desktop: Desktop) {
  const heard: Command[] = [];
  desktop.onCommand((command) => heard.push(command));
  await settled();
  return heard;
}
