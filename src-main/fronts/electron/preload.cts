/** Offers the page `window.desktop`. In the sandbox, it must be CommonJS and load only Electron. */

import type { Command, Desktop } from "../app/desktop.ts";
import type { Notice, Question } from "./channels.ts";

// eslint-disable-next-line @typescript-eslint/no-require-imports
const { contextBridge, ipcRenderer } = require("electron") as typeof import("electron");

function ask<Answer>(question: Question, input?: unknown): Promise<Answer> {
  return ipcRenderer.invoke(question, input) as Promise<Answer>;
}

const listeners: ((command: Command) => void)[] = [];

async function takeCommands(): Promise<void> {
  if (listeners.length === 0) return;
  for (const command of await ask<Command[]>("take-commands")) {
    for (const listener of listeners) listener(command);
  }
}

ipcRenderer.on("commands-waiting" satisfies Notice, () => void takeCommands());

contextBridge.exposeInMainWorld("desktop", {
  choosePath: (request) => ask("choose-path", request),
  onCommand(listener) {
    listeners.push(listener);
    void takeCommands();
  },
  showProject: (path) => void ask("show-project", path),
  setTheme: (theme) => void ask("set-theme", theme),
} satisfies Desktop);
