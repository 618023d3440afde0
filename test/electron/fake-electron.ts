/** As much of Electron as the shell uses, with events in the order that its documentation gives. */

import { EventEmitter } from "node:events";
import type { BrowserWindowConstructorOptions, MenuItemConstructorOptions as Item } from "electron";
import { vi } from "vitest";

type IpcHandler = (event: { senderFrame: unknown }, input: unknown) => unknown;

/** Emits an event that can be prevented, and says whether it was. */
export function isPrevented(target: EventEmitter, name: string, details = {}, ...rest: unknown[]) {
  const preventDefault = vi.fn();
  target.emit(name, { ...details, preventDefault }, ...rest);
  return preventDefault.mock.calls.length > 0;
}

export function fakeElectron() {
  const ready = Promise.withResolvers<void>();
  const windows: BrowserWindow[] = [];
  const popups: Item[][] = [];

  const app = Object.assign(new EventEmitter(), {
    whenReady: () => ready.promise,
    isPackaged: true,
    setName: vi.fn(),
    setAppUserModelId: vi.fn(),
    getName: () => "Panelfit",
    setAboutPanelOptions: vi.fn(),
    requestSingleInstanceLock: vi.fn(() => true),
    releaseSingleInstanceLock: vi.fn(),
    addRecentDocument: vi.fn(),
    exit: vi.fn(),
    quit() {
      const open = windows.find((window) => !window.isDestroyed());
      if (open) open.close();
      else if (!isPrevented(app, "will-quit")) app.exit();
    },
  });

  class WebContents extends EventEmitter {
    url = "";
    /** Whether the page prevents `beforeunload`. */
    isSaving = false;
    renderer = new EventEmitter();
    handlers = new Map<string, IpcHandler>();
    ipc = { handle: (name: string, handler: IpcHandler) => this.handlers.set(name, handler) };
    send = (channel: string) => this.renderer.emit(channel);
    getURL = () => this.url;
    reload = vi.fn();
    setWindowOpenHandler = vi.fn();
  }

  class BrowserWindow extends EventEmitter {
    options: BrowserWindowConstructorOptions;
    webContents = new WebContents();
    isGone = false;
    isDestroyed = () => this.isGone;
    isMinimized = vi.fn(() => false);
    restore = vi.fn();
    focus = vi.fn();
    isFocused = vi.fn(() => false);
    flashFrame = vi.fn();
    maximize = vi.fn();
    setBackgroundColor = vi.fn();
    setRepresentedFilename = vi.fn();
    loadURL = vi.fn(async (url: string) => void (this.webContents.url = url));

    constructor(options: BrowserWindowConstructorOptions) {
      super();
      this.options = options;
      windows.push(this);
      app.emit("web-contents-created", {}, this.webContents);
    }

    close() {
      if (this.isGone) throw new Error("Object has been destroyed");
      if (isPrevented(this, "close")) return;
      const { webContents } = this;
      if (!webContents.isSaving || isPrevented(webContents, "will-prevent-unload")) this.destroy();
    }

    destroy() {
      this.isGone = true;
      this.emit("closed");
      if (windows.every((window) => window.isGone)) app.emit("window-all-closed");
    }
  }

  class Notification extends EventEmitter {
    static isSupported = () => true;
    static shown: Notification[] = [];
    options: unknown;
    show = () => Notification.shown.push(this);

    constructor(options: unknown) {
      super();
      this.options = options;
    }
  }

  class NativeTheme extends EventEmitter {
    themeSource = "system";
    get shouldUseDarkColors() {
      return this.themeSource === "dark";
    }
  }

  const electron = {
    app,
    BrowserWindow,
    Notification,
    nativeTheme: new NativeTheme(),
    dialog: {
      showMessageBox: vi.fn(),
      showOpenDialog: vi.fn(),
      showSaveDialog: vi.fn(),
      showErrorBox: vi.fn(),
    },
    Menu: {
      buildFromTemplate: (items: Item[]) => ({ items, popup: () => popups.push(items) }),
      setApplicationMenu: vi.fn<(menu: { items: Item[] }) => void>(),
    },
    powerSaveBlocker: { start: vi.fn(() => 0), stop: vi.fn() },
    protocol: { registerSchemesAsPrivileged: vi.fn(), handle: vi.fn() },
    screen: { getPrimaryDisplay: vi.fn(() => ({ workAreaSize: { width: 1920, height: 1040 } })) },
    session: {
      defaultSession: {
        setPermissionRequestHandler: vi.fn(),
        setPermissionCheckHandler: vi.fn(),
        setSpellCheckerLanguages: vi.fn(),
        setSpellCheckerEnabled: vi.fn(),
      },
    },
  };
  return { electron, windows, popups, becomeReady: ready.resolve };
}
