import path from "node:path";
import { BrowserWindow, nativeTheme, screen } from "electron";
import { readPreferences } from "../app/preferences.ts";
import { choose } from "./dialogs.ts";
import { PAGE } from "./scheme.ts";

const SIZE = { width: 1280, height: 800 };
/** A page that crashes again sooner than this would be reloaded for ever. */
const CRASH_GAP_MILLISECONDS = 30_000;

/** The page's own background, which the window shows until the page is drawn. */
function background(): string {
  return nativeTheme.shouldUseDarkColors ? "#14171c" : "#f6f7f9";
}

export function createWindow(): BrowserWindow {
  nativeTheme.themeSource = readPreferences().theme;
  const window = new BrowserWindow({
    ...SIZE,
    minWidth: 960,
    minHeight: 600,
    useContentSize: true,
    title: "Panelfit",
    backgroundColor: background(),
    webPreferences: {
      preload: path.join(import.meta.dirname, "preload.cjs"),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      webviewTag: false,
      spellcheck: false,
    },
  });
  const room = screen.getPrimaryDisplay().workAreaSize;
  if (room.width < SIZE.width || room.height < SIZE.height) window.maximize();
  const repaint = (): void => window.setBackgroundColor(background());
  nativeTheme.on("updated", repaint);
  window.on("closed", () => nativeTheme.off("updated", repaint));
  return window;
}

/** Loads the page, and again if it crashes. A search goes on meanwhile. */
export function loadPage(window: BrowserWindow): void {
  const { webContents } = window;
  const load = (): void => {
    // It also rejects if the window is closed meanwhile, which deserves no dialog.
    window.loadURL(PAGE).catch(console.error);
  };
  let lastCrash = -Infinity;

  async function recover(reason: string): Promise<void> {
    const isRepeat = Date.now() - lastCrash < CRASH_GAP_MILLISECONDS;
    const quits =
      isRepeat &&
      (await choose(window, {
        message: "Panelfit's window keeps failing.",
        detail: `What was saved is safe. The system's reason: ${reason}.`,
        buttons: ["Try again", "Quit"],
      })) === 1;
    lastCrash = Date.now();
    if (window.isDestroyed()) return;
    if (quits) window.close();
    // Reloading keeps the hash, and so the project and the screen.
    else if (webContents.getURL()) webContents.reload();
    else load();
  }

  webContents.on("render-process-gone", (_event, { reason }) => {
    if (reason !== "clean-exit") void recover(reason);
  });
  load();
}
