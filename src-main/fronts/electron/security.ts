/** What the page may not do. Its content security policy comes from the handler. */

import { session, type WebContents } from "electron";
import { isPage } from "./scheme.ts";

export function confineSession(): void {
  const { defaultSession } = session;
  defaultSession.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  defaultSession.setPermissionCheckHandler(() => false);
  // Chromium downloads a dictionary for each language listed, even with spell checking off.
  defaultSession.setSpellCheckerLanguages([]);
  defaultSession.setSpellCheckerEnabled(false);
}

export function confineContents(contents: WebContents): void {
  contents.on("will-frame-navigate", (event) => {
    // The page may reload itself.
    if (!event.isMainFrame || !isPage(event.url)) event.preventDefault();
  });
  contents.on("will-attach-webview", (event) => event.preventDefault());
  contents.setWindowOpenHandler(() => ({ action: "deny" }));
}
