import type { Draft } from "../../src-main/input/analysis/draft.ts";
import { type Problem, ProblemError, problemsIn } from "../../src-main/common/problem.ts";
import type { SavedDraft } from "../../src-main/project/drafts.ts";
import { call } from "./api.ts";

/** Holds the draft, and saves each edit at once. Edits made during a save go together in the next. */
export class Saver {
  readonly project: string;
  draft: Draft;
  /** What the project holds, and so what the handler's answers are about. */
  saved: Draft;
  /** Why the last save failed. */
  problems = $state.raw<Problem[]>([]);
  readonly isUnsaved: boolean;
  private revision: number;
  private saves = Promise.resolve();

  constructor(project: string, { draft, revision }: SavedDraft) {
    this.project = project;
    this.draft = $state(draft);
    this.saved = $state.raw(structuredClone(draft));
    this.revision = revision;
    this.isUnsaved = $derived(JSON.stringify(this.draft) !== JSON.stringify(this.saved));
    $effect(() => {
      $state.snapshot(this.draft);
      void this.save();
    });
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
        this.problems = [];
      } catch (thrown) {
        this.problems = problemsIn(thrown);
      }
    }));
  }
}
