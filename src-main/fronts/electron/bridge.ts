/** The main process's side of `window.desktop`. */

import { app, type BrowserWindow, nativeTheme } from "electron";
import { z } from "zod";
import { THEMES } from "../app/desktop.ts";
import type { Question } from "./channels.ts";
import type { Windows } from "./windows.ts";
import { choosePath } from "./dialogs.ts";
import { setMenus } from "./menus.ts";
import { isPage } from "./scheme.ts";

const pathText = z.string().refine((text) => !text.includes("\0"));
const pathRequest = z.object({
  purpose: z.enum(["new", "open", "export", "results"]),
  defaultPath: pathText,
});

export function connectPage(window: BrowserWindow, windows: Windows): void {
  function answer<Input>(
    question: Question,
    schema: z.ZodType<Input>,
    reply: (input: Input) => unknown,
  ): void {
    // Unlike `ipcMain`, this hears from no other window.
    window.webContents.ipc.handle(question, ({ senderFrame }, input: unknown) => {
      if (senderFrame?.parent !== null || !isPage(senderFrame.url)) {
        throw new Error("Only Panelfit's own page may ask this.");
      }
      return reply(schema.parse(input));
    });
  }

  answer("take-commands", z.undefined(), () => windows.take(window));
  answer("choose-path", pathRequest, (request) => choosePath(window, request));
  answer("set-theme", z.enum(THEMES), (theme) => {
    nativeTheme.themeSource = theme;
  });
  answer("show-project", pathText.nullable(), (file) => {
    if (file) app.addRecentDocument(file);
    if (process.platform === "darwin") window.setRepresentedFilename(file ?? "");
    windows.setProject(window, file);
    setMenus(windows);
  });
}
