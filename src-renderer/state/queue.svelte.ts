import { on } from "svelte/events";
import type { Request } from "../../src-main/project/runs.ts";
import type { QueueEntry } from "../../src-main/presentation/views/queue.ts";
import { call } from "./api.ts";
import { desktop } from "./dialogs.svelte.ts";
import { mention } from "./notices.svelte.ts";
import { Query } from "./query.svelte.ts";
import { currentRoute } from "./route.svelte.ts";

/** It is slower when idle, and then only watches for what another window or the command line does. */
const POLL_MILLISECONDS = { busy: 300, idle: 2000 };

/** A project's unfinished runs, kept up to date. */
export class QueueWatch extends Query<"queue"> {
  readonly runs: QueueEntry[];
  readonly running: QueueEntry | undefined;
  /** Whether a run that is queued will be taken up without being asked for again. */
  readonly isAtWork: boolean;
  /** It changes when any run's status does. */
  readonly phase: string;
  private readonly project: string;

  constructor(project: string) {
    super("queue", () => ({ project }));
    this.project = project;
    this.runs = $derived(this.value?.runs ?? []);
    this.running = $derived(this.runs.find(({ status }) => status === "running"));
    this.isAtWork = $derived(Boolean(this.running ?? this.value?.hasWorker));
    this.phase = $derived(
      JSON.stringify([this.value?.lastRun, this.runs.map(({ id, status }) => [id, status])]),
    );
    $effect(() => {
      if (this.isLoading) return;
      const wait = POLL_MILLISECONDS[this.isAtWork ? "busy" : "idle"];
      const timer = setTimeout(() => this.refresh(), wait);
      return () => clearTimeout(timer);
    });
    $effect(() => on(window, "focus", () => this.refresh()));
    let before: QueueEntry[] = [];
    $effect(() => {
      for (const { id } of before) if (!this.find(id)) void this.announce(id);
      before = this.runs;
    });
  }

  find(run: number): QueueEntry | undefined {
    return this.runs.find(({ id }) => id === run);
  }

  /** Whether it needs the user's word to go on. */
  isHalted({ status }: QueueEntry): boolean {
    return status === "queued" ? !this.isAtWork : status === "paused" || status === "interrupted";
  }

  async request(runs: { id: number }[], status: Request): Promise<void> {
    await call("requestRuns", { project: this.project, runs: runs.map(({ id }) => id), status });
    this.refresh();
  }

  private async announce(run: number): Promise<void> {
    // A run that was deleted has no ending.
    const ending = await call("ending", { project: this.project, run }).catch(() => undefined);
    if (!ending) return;
    const route = currentRoute();
    if (route.kind !== "project" || route.run !== run) {
      mention(`${ending.title}: ${ending.text}`);
    }
    // Electron's main process gives its own, with or without a window.
    if (!desktop && !document.hasFocus() && Notification.permission === "granted") {
      new Notification(ending.title, { body: ending.text, tag: `${this.project} ${run}` });
    }
  }
}
