import { type BrowserWindow, Menu, type MenuItemConstructorOptions as Item } from "electron";
import { type Command, SCREENS } from "../app/desktop.ts";
import type { Windows } from "./windows.ts";

const LINE: Item = { type: "separator" };

export function setMenus(windows: Windows): void {
  const { hasProject } = windows;
  const isMac = process.platform === "darwin";
  const onMac = (...items: Item[]): Item[] => (isMac ? items : []);
  const elsewhere = (...items: Item[]): Item[] => (isMac ? [] : items);
  const item = (label: string, key: string, command: Command, enabled = true): Item => ({
    label,
    accelerator: `CmdOrCtrl+${key}`,
    enabled,
    click: () => windows.give(command),
  });

  const file: Item[] = [
    item("New project…", "N", { kind: "new" }),
    { label: "New window", accelerator: "CmdOrCtrl+Shift+N", click: () => windows.open() },
    item("Open…", "O", { kind: "choose" }),
    ...onMac({ role: "recentDocuments", submenu: [{ role: "clearRecentDocuments" }] }),
    LINE,
    item("Export analysis…", "E", { kind: "export" }, hasProject),
    LINE,
    item("Close project", "W", { kind: "close" }, hasProject),
    isMac ? { role: "close", accelerator: "Shift+Cmd+W" } : { role: "quit" },
  ];
  const view: Item[] = [
    { role: "resetZoom" },
    { role: "zoomIn" },
    // On many keyboards the role's own key, plus, needs Shift.
    { role: "zoomIn", accelerator: "CmdOrCtrl+=", visible: false },
    { role: "zoomOut" },
    LINE,
    { role: "togglefullscreen" },
    { role: "toggleDevTools" },
  ];
  const go = SCREENS.map((screen, index) => {
    const label = screen.charAt(0).toUpperCase() + screen.slice(1);
    return item(label, String(index + 1), { kind: "screen", screen }, hasProject);
  });

  // The letter after & opens the menu with Alt.
  const title = (name: string): string => (isMac ? name : `&${name}`);
  Menu.setApplicationMenu(
    Menu.buildFromTemplate([
      ...onMac({ role: "appMenu" }),
      { label: title("File"), submenu: file },
      // A key reaches a menu only if the page has left it alone, so the editor keeps its own undo.
      { label: title("Edit"), role: "editMenu" },
      { label: title("View"), submenu: view },
      { label: title("Go"), submenu: go },
      ...onMac({ role: "windowMenu" }),
      ...elsewhere({ label: title("Help"), submenu: [{ role: "about" }] }),
    ]),
  );
}

export function addContextMenu(window: BrowserWindow): void {
  window.webContents.on("context-menu", (_event, { isEditable, selectionText, editFlags }) => {
    if (!isEditable && !selectionText) return;
    const copy: Item = { role: "copy", enabled: editFlags.canCopy };
    const editing: Item[] = [
      { role: "cut", enabled: editFlags.canCut },
      copy,
      { role: "paste", enabled: editFlags.canPaste },
      LINE,
      { role: "selectAll", enabled: editFlags.canSelectAll },
    ];
    Menu.buildFromTemplate(isEditable ? editing : [copy]).popup({ window });
  });
}
