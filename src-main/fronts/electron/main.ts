/** The desktop app: windows on the handler that `panelfit serve` gives to a browser. */

import { app, dialog } from "electron";
import { startBackend } from "../app/backend.ts";
import { messageOf } from "../../common/problem.ts";
import { VERSION } from "../../project/version.ts";
import { Background } from "./background.ts";
import { connectPage } from "./bridge.ts";
import { guardClosing } from "./closing.ts";
import { receiveFiles } from "./files.ts";
import { APP_ID } from "./identity.ts";
import { addContextMenu, setMenus } from "./menus.ts";
import { registerScheme, serveScheme } from "./scheme.ts";
import { confineContents, confineSession } from "./security.ts";
import { createWindow, loadPage } from "./window.ts";
import { Windows } from "./windows.ts";

function open(windows: Windows): void {
  confineSession();
  const background = new Background(windows);
  const backend = startBackend(background);
  serveScheme(backend);
  app.on("window-all-closed", background.quitIfIdle);
  app.on("will-quit", (event) => {
    event.preventDefault();
    // With the window gone, a new instance must not hand its file to this one.
    app.releaseSingleInstanceLock();
    // A second `quit` can be ignored while the first is unwinding.
    void backend.close().finally(() => app.exit());
  });

  // Linux shows nothing that is not set here.
  app.setAboutPanelOptions({ applicationName: app.getName(), applicationVersion: VERSION });
  setMenus(windows);
  windows.begin(() => {
    const window = createWindow();
    connectPage(window, windows);
    addContextMenu(window);
    guardClosing(window, background);
    window.on("focus", () => setMenus(windows));
    loadPage(window);
    return window;
  });
}

app.setName("Panelfit");
// Windows shows notifications only for the id of a Start menu shortcut. A checkout's is its program.
if (process.platform === "win32") app.setAppUserModelId(app.isPackaged ? APP_ID : process.execPath);
const windows = new Windows();
if (receiveFiles(windows)) {
  registerScheme();
  app.on("web-contents-created", (_event, contents) => confineContents(contents));
  // Not awaited: Electron is not ready until this module has finished.
  app
    .whenReady()
    .then(() => open(windows))
    .catch((thrown: unknown) => {
      dialog.showErrorBox("Panelfit could not start", messageOf(thrown));
      app.exit(1);
    });
} else {
  app.quit();
}
