import { SvelteMap } from "svelte/reactivity";
import type { Draft } from "../../src-main/input/analysis/draft.ts";
import { type Problem, ProblemError, problemsIn } from "../../src-main/common/problem.ts";
import type { SavedDraft } from "../../src-main/project/drafts.ts";
import { call } from "./api.ts";
import { ask } from "./dialogs.svelte.ts";

export interface Labels {
  name?: string;
  note?: string;
}

/** The project that this window has open, for the menus and the address. */
export const editing: { saver?: Saver } = {};

/** Holds the draft, and saves each edit at once. Edits made during a save go together in the next. */
export class Saver {
  readonly project: string;
  draft: Draft;
  /** What the project holds, and so what the handler's answers are about. */
  saved: Draft;
  /** Why the last save failed. */
  problems = $state.raw<Problem[]>([]);
  /** What has been typed about each run, and is not saved yet. */
  readonly labels = new SvelteMap<number, Labels>();
  /** The draft as it was before the last change that replaced much of it. */
  undoable = $state.raw<{ change: string; draft: Draft; isUndone: boolean }>();
  readonly isUnsaved: boolean;
  private revision: number;
  private saves = Promise.resolve();

  constructor(project: string, { draft, revision }: SavedDraft) {
    this.project = project;
    this.draft = $state(draft);
    this.saved = $state.raw(structuredClone(draft));
    this.revision = revision;
    this.isUnsaved = $derived(
      this.labels.size > 0 || JSON.stringify(this.draft) !== JSON.stringify(this.saved),
    );
    $effect(() => {
      $state.snapshot(this.draft);
      void this.save();
    });
    $effect(() => {
      editing.saver = this;
      return () => {
        if (editing.saver === this) editing.saver = undefined;
      };
    });
  }

  /** Only what is given is written, so another window's edit of the rest stands. */
  label(run: number, change: Labels): Promise<void> {
    this.labels.set(run, { ...this.labels.get(run), ...change });
    return this.save();
  }

  /** To be called just before the change. */
  allowUndo(change: string): void {
    this.undoable = { change, draft: $state.snapshot(this.draft), isUndone: false };
  }

  /** Doing it again brings back the change, with every edit since. */
  undo(): void {
    if (!this.undoable) return;
    const { change, draft, isUndone } = this.undoable;
    this.undoable = { change, draft: $state.snapshot(this.draft), isUndone: !isUndone };
    this.draft = draft;
  }

  async mayLeave(): Promise<boolean> {
    await this.save();
    if (this.problems.length === 0) return true;
    const answer = await ask({
      title: "Leave without saving?",
      text: `Your latest edits will be lost. ${this.problems[0].message}`,
      choices: ["Leave"],
    });
    return answer !== null;
  }

  /** For work that must see every edit. */
  async flush(): Promise<void> {
    await this.save();
    if (this.problems.length > 0) throw new ProblemError(this.problems);
  }

  /** Settles a clash with another window's edits. */
  async keep(whose: "these" | "theirs"): Promise<void> {
    const { draft, revision } = await call("openDraft", { project: this.project });
    this.revision = revision;
    this.saved = structuredClone(draft);
    if (whose === "theirs") this.draft = draft;
    await this.save();
  }

  private save(): Promise<void> {
    return (this.saves = this.saves.then(async () => {
      const draft = $state.snapshot(this.draft);
      try {
        if (JSON.stringify(draft) !== JSON.stringify(this.saved)) {
          const { project, revision } = this;
          this.revision = await call("storeDraft", { project, draft, revision });
          this.saved = draft;
        }
        for (const [run, labels] of this.labels) {
          await call("labelRun", { project: this.project, run, ...labels });
          if (this.labels.get(run) === labels) this.labels.delete(run);
        }
        this.problems = [];
      } catch (thrown) {
        this.problems = problemsIn(thrown);
      }
    }));
  }
}
