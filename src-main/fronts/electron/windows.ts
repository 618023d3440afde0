import type { BrowserWindow } from "electron";
import type { Command } from "../app/desktop.ts";
import type { Notice } from "./channels.ts";

interface Page {
  window: BrowserWindow;
  /** Held until the page takes them, so that none is lost while it loads or reloads. */
  commands: Command[];
  project: string | null;
}

/** The app's windows. Commands go to the one that had the focus last. */
export class Windows {
  /** The one in front is last. */
  private pages: Page[] = [];
  /** For the next window to open. */
  private waiting: Command[] = [];
  private lastProject: string | null = null;
  private create?: () => BrowserWindow;

  get count(): number {
    return this.pages.length;
  }

  get hasProject(): boolean {
    return Boolean(this.pages.at(-1)?.project);
  }

  /** Opens the first. Until then, commands are kept. */
  begin(create: () => BrowserWindow): void {
    this.create = create;
    this.open();
  }

  open(): void {
    if (!this.create) return;
    const page: Page = { window: this.create(), commands: this.waiting, project: null };
    this.waiting = [];
    const others = (): Page[] => this.pages.filter((other) => other !== page);
    this.pages.push(page);
    page.window.prependListener("focus", () => (this.pages = [...others(), page]));
    page.window.prependListener("closed", () => {
      this.pages = others();
      this.lastProject = page.project;
    });
  }

  give(command: Command): void {
    const page = this.pages.at(-1);
    (page?.commands ?? this.waiting).push(command);
    if (page) page.window.webContents.send("commands-waiting" satisfies Notice);
    else this.open();
  }

  take(window: BrowserWindow): Command[] {
    return this.pageOf(window)?.commands.splice(0) ?? [];
  }

  setProject(window: BrowserWindow, project: string | null): void {
    const page = this.pageOf(window);
    if (page) page.project = project;
  }

  /** With no window left, it opens the project that the last one showed. */
  bringForward(): void {
    const window = this.pages.at(-1)?.window;
    if (window?.isMinimized()) window.restore();
    if (window) window.focus();
    else if (this.lastProject) this.give({ kind: "open", path: this.lastProject });
    else this.open();
  }

  /** Flashes the taskbar's button or bounces the Dock's icon. With no window left, it opens one. */
  callAttention(): void {
    const window = this.pages.at(-1)?.window;
    if (!window) this.bringForward();
    else if (!window.isFocused()) {
      window.flashFrame(true);
      window.once("focus", () => window.flashFrame(false));
    }
  }

  private pageOf(window: BrowserWindow): Page | undefined {
    return this.pages.find((page) => page.window === window);
  }
}
