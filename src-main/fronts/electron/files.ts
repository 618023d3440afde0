/** Files that the desktop or a command line asks the app to open. */

import path from "node:path";
import { app } from "electron";
import type { Windows } from "./windows.ts";

/** Gives false if the app is running already, in which case that instance has been told. */
export function receiveFiles(windows: Windows): boolean {
  const open = (file: string | undefined): void => {
    if (file) windows.give({ kind: "open", path: file });
    windows.bringForward();
  };
  // On macOS, this comes before the app is ready if the file is what launched it.
  app.on("open-file", (event, file) => {
    event.preventDefault();
    open(file);
  });
  app.on("second-instance", (_event, argv, folder) => open(fileIn(argv, folder)));
  app.on("activate", () => windows.bringForward());
  open(fileIn(process.argv, process.cwd()));
  return app.requestSingleInstanceLock();
}

/** Known by its ending, since Chromium adds arguments and reorders them. */
function fileIn(argv: string[], folder: string): string | undefined {
  const file = argv.slice(1).find((word) => /^(?!-).*\.(panelfit|toml)$/i.test(word));
  return file && path.resolve(folder, file);
}
