/** What a search asks of the app: to keep the computer awake, to outlive its windows, and to tell of its end. */

import { app, Notification, powerSaveBlocker } from "electron";
import type { Ending } from "../../presentation/views/queue.ts";
import type { Windows } from "./windows.ts";

/** A notification can be clicked only while the app lives. */
const LINGER_MILLISECONDS = 60_000;

export class Background {
  /** Whether the user chose to let searches go on without a window. */
  isWanted = false;
  private readonly windows: Windows;
  private blocker?: number;
  /** One that is garbage-collected no longer answers a click. */
  private notification?: Notification;

  constructor(windows: Windows) {
    this.windows = windows;
  }

  /** Whether closing a window now would end a search. */
  get isInQuestion(): boolean {
    return this.isSearching && this.windows.count === 1;
  }

  private get isSearching(): boolean {
    return this.blocker !== undefined;
  }

  readonly onSearching = (isSearching: boolean): void => {
    if (isSearching) {
      // The screen may still sleep.
      this.blocker ??= powerSaveBlocker.start("prevent-app-suspension");
    } else if (this.blocker !== undefined) {
      powerSaveBlocker.stop(this.blocker);
      this.blocker = undefined;
      setTimeout(this.quitIfIdle, LINGER_MILLISECONDS);
    }
  };

  readonly onEnding = ({ title, text }: Ending): void => {
    if (!Notification.isSupported()) {
      this.windows.callAttention();
      return;
    }
    this.notification = new Notification({ title, body: text });
    // macOS refuses those of an app that is not signed.
    this.notification.on("failed", () => this.windows.callAttention());
    this.notification.on("click", () => this.windows.bringForward()).show();
  };

  readonly quitIfIdle = (): void => {
    if (this.windows.count === 0 && !(this.isWanted && this.isSearching)) app.quit();
  };
}
