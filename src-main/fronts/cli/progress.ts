import type { Prospects } from "../../runs/stored.ts";
import { formatDuration } from "../../common/wording.ts";
import { forecaster } from "../../common/time-left.ts";

const BAR_WIDTH = 24;
const CLEAR_LINE = "\r\x1b[K";

/** Work that ends sooner shows no progress at all. */
const FIRST_SHOWN_SECONDS = 0.5;

export interface Screen {
  isTTY?: boolean;
  columns?: number;
  write: (text: string) => unknown;
}

/** A bar that redraws itself on a terminal. In a log, it is a line for each tenth of the work. */
export class ProgressBar {
  private readonly label: string;
  private readonly screen: Screen;
  private readonly began = performance.now();
  private readonly forecast = forecaster();
  private tenthsShown = -1;

  constructor(label: string, screen: Screen) {
    this.label = label;
    this.screen = screen;
  }

  update(done: number, prospects?: Prospects): void {
    const elapsed = (performance.now() - this.began) / 1000;
    const secondsLeft = this.forecast(done);
    const tenths = Math.floor(done * 10);
    if (
      elapsed < FIRST_SHOWN_SECONDS ||
      done >= 1 ||
      (!this.screen.isTTY && tenths === this.tenthsShown)
    ) {
      return;
    }
    this.tenthsShown = tenths;
    const bar = "#".repeat(Math.floor(done * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
    const left =
      secondsLeft === null
        ? ""
        : `, ${prospects?.mayEndEarly ? "up to" : "about"} ${formatDuration(secondsLeft)} left`;
    const best = prospects?.bestSoFar?.toFixed(1);
    const line = `${this.label} [${bar}] ${Math.floor(done * 100)}%${left}${best ? `, best ${best}` : ""}`;
    // A line that wraps cannot be redrawn.
    const width = this.screen.columns ? this.screen.columns - 1 : undefined;
    this.screen.write(this.screen.isTTY ? CLEAR_LINE + line.slice(0, width) : `${line}\n`);
  }

  clear(): void {
    if (this.screen.isTTY && this.tenthsShown >= 0) this.screen.write(CLEAR_LINE);
  }
}
