import { existsSync } from "node:fs";
import path from "node:path";
import { type BrowserWindow, dialog, type OpenDialogOptions } from "electron";
import type { PathRequest } from "../app/desktop.ts";

const TO_FOLDER: OpenDialogOptions = {
  buttonLabel: "Export",
  properties: ["openDirectory", "createDirectory"],
};

const OPEN_DIALOGS: Record<Exclude<PathRequest["purpose"], "new">, OpenDialogOptions> = {
  open: {
    title: "Open a project or an analysis",
    filters: [{ name: "Projects and analyses", extensions: ["panelfit", "toml"] }],
    properties: ["openFile"],
  },
  export: { title: "Export the analysis to a folder", ...TO_FOLDER },
  results: { title: "Export the results to a folder", ...TO_FOLDER },
};

export async function choosePath(
  window: BrowserWindow,
  { purpose, defaultPath }: PathRequest,
): Promise<string | null> {
  if (purpose === "new") return chooseNewProject(window, defaultPath);
  const options = { ...OPEN_DIALOGS[purpose], defaultPath };
  const { canceled, filePaths } = await dialog.showOpenDialog(window, options);
  return canceled ? null : (filePaths.at(0) ?? null);
}

async function chooseNewProject(
  window: BrowserWindow,
  defaultPath: string,
): Promise<string | null> {
  const { canceled, filePath } = await dialog.showSaveDialog(window, {
    title: "New project",
    buttonLabel: "Create",
    defaultPath,
    filters: [{ name: "Panelfit projects", extensions: ["panelfit"] }],
    properties: ["createDirectory"],
  });
  if (canceled || !filePath) return null;
  // Linux's dialogs do not add the ending.
  const file = /\.panelfit$/i.test(filePath) ? filePath : `${filePath}.panelfit`;
  if (!existsSync(file)) return file;
  // The system's offer to replace a file cannot be switched off.
  await dialog.showMessageBox(window, {
    type: "info",
    message: `${path.basename(file)} already exists.`,
    detail: "Panelfit never replaces a project. Choose another name or folder.",
  });
  return chooseNewProject(window, file);
}

export interface Choice {
  message: string;
  detail: string;
  /** Escape chooses the first, and so does Enter. */
  buttons: string[];
}

/** Gives the index of the button that was pressed. */
export async function choose(window: BrowserWindow, choice: Choice): Promise<number> {
  const options = { type: "warning", ...choice, defaultId: 0, cancelId: 0, noLink: true } as const;
  return (await dialog.showMessageBox(window, options)).response;
}
