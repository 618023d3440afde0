/** Closing must not lose a search or an edit unawares. Quitting closes the window, so comes here too. */

import type { BrowserWindow } from "electron";
import type { Background } from "./background.ts";
import { type Choice, choose } from "./dialogs.ts";

const RETRY_MILLISECONDS = 200;
const MOST_RETRIES = 25;

const SEARCHING: Choice = {
  message: "A search is running.",
  detail:
    "If you pause it, it is saved, and you can resume it later. In the background it carries on, and Panelfit tells you when it ends.",
  buttons: ["Keep open", "Pause and quit", "Carry on in the background"],
};

const UNSAVED: Choice = {
  message: "Your latest edit has not been saved.",
  detail: "It may be lost if you close the window now.",
  buttons: ["Keep open", "Close anyway"],
};

export function guardClosing(window: BrowserWindow, background: Background): void {
  let state: "open" | "asking" | "closing" = "open";
  let retries = 0;

  const close = (): void => {
    if (state === "closing" && !window.isDestroyed()) window.close();
  };
  const ask = async (choice: Choice): Promise<number> => {
    state = "asking";
    retries = 0;
    // The question belongs to the window, and would be hidden with it.
    if (window.isMinimized()) window.restore();
    const button = await choose(window, choice);
    state = button > 0 ? "closing" : "open";
    return button;
  };

  window.on("close", (event) => {
    if (state === "open" && background.isInQuestion) {
      void ask(SEARCHING).then((button) => {
        background.isWanted = button === 2;
        close();
      });
    }
    if (state === "asking") event.preventDefault();
    else state = "closing";
  });

  // The page objects only while it is saving. Left alone, Electron would silently stay open.
  window.webContents.on("will-prevent-unload", () => {
    if (state !== "closing") return;
    if (retries++ < MOST_RETRIES) {
      setTimeout(close, RETRY_MILLISECONDS);
    } else {
      void ask(UNSAVED).then((button) => {
        if (button > 0) window.destroy();
      });
    }
  });
}
