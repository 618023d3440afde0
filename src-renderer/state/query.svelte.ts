import { untrack } from "svelte";
import { type Problem, problemsIn } from "../../src-main/common/problem.ts";
import { call, type Input, type Name, type Output } from "./api.ts";

interface Options {
  /** Whatever else the answer depends on. */
  key?: () => unknown;
  /** Milliseconds to wait for further changes. The first question is never kept waiting. */
  delay?: number;
}

/**
 * An answer that follows its input, for as long as the component that made it lives. One request is out
 * at a time, and the last answer stays on show until the next arrives. With no input, nothing is asked.
 */
export class Query<Of extends Name> {
  value = $state.raw<Output<Of>>();
  problems = $state.raw<Problem[]>([]);
  private answered = $state<string>();
  private readonly wanted: string | undefined;
  private readonly name: Of;
  private refreshes = $state(0);
  private isAsking = false;
  private isOver = false;

  constructor(name: Of, input: () => Input<Of> | undefined, { key, delay = 0 }: Options = {}) {
    this.name = name;
    this.wanted = $derived.by(() => {
      const given = input();
      return given && JSON.stringify([given, key?.(), this.refreshes]);
    });
    $effect(() => {
      if (this.wanted === undefined) return;
      const timer = setTimeout(() => void this.ask(), untrack(() => this.answered) ? delay : 0);
      return () => clearTimeout(timer);
    });
    $effect(() => () => (this.isOver = true));
  }

  get isLoading(): boolean {
    return this.wanted !== undefined && this.wanted !== this.answered;
  }

  /** Asks again, though the input is the same. */
  refresh(): void {
    this.refreshes++;
  }

  private async ask(): Promise<void> {
    if (this.isAsking) return;
    this.isAsking = true;
    while (!this.isOver && this.wanted !== undefined && this.isLoading) {
      const question = this.wanted;
      try {
        this.value = await call(this.name, (JSON.parse(question) as [Input<Of>])[0]);
        this.problems = [];
      } catch (thrown) {
        this.problems = problemsIn(thrown);
      }
      this.answered = question;
    }
    this.isAsking = false;
  }
}
