import { createContext, untrack } from "svelte";
import { SvelteMap, SvelteSet } from "svelte/reactivity";
import { dataOf } from "../../src-main/input/analysis/draft-sources.ts";
import type { Screen } from "../../src-main/fronts/app/desktop.ts";
import { type Calendar, clockOf } from "../../src-main/input/data/time.ts";
import type { Smoothing } from "../../src-main/methods/profile/mcap.ts";
import { type Model, readModel } from "../../src-main/input/language/model.ts";
import { attempt, type Problem } from "../../src-main/common/problem.ts";
import type { SavedDraft } from "../../src-main/project/drafts.ts";
import type { Step } from "../../src-main/workspace/review.ts";
import { callOnce } from "./api.ts";
import { act } from "./notices.svelte.ts";
import { exportInto } from "./projects.ts";
import { Query } from "./query.svelte.ts";
import { QueueWatch } from "./queue.svelte.ts";
import { go, hrefOf } from "./route.svelte.ts";
import { Saver } from "./saver.svelte.ts";

/** An open project: its draft, and what every screen needs to know about it. */
export class Workspace extends Saver {
  /** The model as it is being typed. It is absent while there are errors. */
  readonly parsed: { model?: Model; problems: Problem[] };
  /** The last model that had none. */
  readonly model: Model | undefined;
  /** It changes when the saved data, or the way that they are read, does. */
  readonly dataKey: string;
  readonly review: Query<"review">;
  readonly outline: Query<"outlineData">;
  readonly queue: QueueWatch;
  readonly history: Query<"history">;
  /** The sliders that have been moved. They are for trying things out, and are not saved. */
  readonly sliders = new SvelteMap<string, number>();

  /** The scenarios that the next forecast leaves out. */
  readonly unticked = new SvelteSet<string>();

  /** An export that waits for these profiles of a fit. */
  publishing = $state.raw<{ fit: number; profiles: number[]; folder: string }>();

  /** How intervals are drawn and exported, where that differs from each profile's own choice. */
  readonly smoothing = $state<Partial<Smoothing>>({});

  constructor(project: string, opened: SavedDraft) {
    super(project, opened);
    const input = (): { project: string } => ({ project });
    this.review = new Query("review", input, { key: () => this.saved, delay: 250 });
    // As text, so that each new review does not have the model read again.
    const calendar = $derived(JSON.stringify(this.review.value?.calendar ?? null));
    this.parsed = $derived.by(() => {
      const known = JSON.parse(calendar) as Calendar | null;
      const problems: Problem[] = [];
      const { file, text } = this.draft.model;
      return {
        model: text.trim()
          ? attempt(problems, () => readModel({ file, text }, known ? clockOf(known) : undefined))
          : undefined,
        problems,
      };
    });
    let sound: Model | undefined;
    this.model = $derived.by(
      () => (sound = this.parsed.problems.length > 0 ? sound : this.parsed.model),
    );
    this.dataKey = $derived(JSON.stringify(dataOf(this.saved)));
    // Rows that are told apart by the model's groups are no repeats.
    const groups = $derived(/\bgroups\s*\{/.test(this.saved.model.text) && this.saved.model.text);
    this.outline = new Query("outlineData", input, {
      key: () => [this.dataKey, groups],
      delay: 150,
    });
    this.queue = new QueueWatch(project);
    this.history = new Query("history", input, {
      key: () => [this.dataKey, this.saved.model, this.queue.phase],
      // An edit's simulation goes first.
      delay: 150,
    });
    $effect(() => {
      const { publishing, history, smoothing } = this;
      const ended = history.value?.filter((run) => run.ended).map(({ id }) => id);
      if (!publishing?.profiles.every((id) => ended?.includes(id))) return;
      this.publishing = undefined;
      untrack(() => act(() => exportInto(publishing.folder, project, publishing.fit, smoothing)));
    });
  }

  /** The units that the analysis uses. */
  get units(): string[] {
    // eslint-disable-next-line svelte/prefer-svelte-reactivity -- It is never changed.
    const chosen = this.saved.data.units && new Set(this.saved.data.units);
    return (this.outline.value?.panel?.units ?? []).filter((name) => chosen?.has(name) ?? true);
  }

  problemsOf(step: Step): Problem[] {
    return this.review.value?.problems[step] ?? [];
  }

  href(screen: Screen, run?: number, view?: string): string {
    return hrefOf(this.project, screen, run, view);
  }

  /** Begins a search from a run's best estimate, and shows it. */
  async continueFrom(run: number): Promise<void> {
    this.show(await callOnce("repeatRun", { project: this.project, run, how: "continue" }));
  }

  /** Shows a run that has just been queued: itself if it is first, and else its place. */
  show(run: number): void {
    const isBehind = this.queue.running !== undefined && this.queue.running.id !== run;
    this.queue.refresh();
    go(isBehind ? this.href("queue") : this.href("search", run));
  }
}

export const [useWorkspace, provideWorkspace] = createContext<Workspace>();

/** The problems that lie at a setting, or under it. */
export function problemsAt(problems: Problem[], ...keys: string[]): Problem[] {
  return problems.filter(({ setting }) => keys.every((key, depth) => setting?.[depth] === key));
}

export function hasError(problems: Problem[]): boolean {
  return problems.some(({ severity }) => severity === "error");
}
