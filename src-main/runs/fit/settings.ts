import type { Parameter } from "../../input/analysis/analysis.ts";
import type { IntervalWork } from "../errors/work.ts";
import type { Resized } from "../kind.ts";

export interface FitSettings extends Resized {
  /**
   * Present when the run begins at an earlier one's best estimate, or at values from a table. With given sizes
   * every start does, and otherwise the first does.
   */
  continues?: {
    run?: number;
    point: number[];
    /** The work of the search that a line of refits began with. */
    fitted?: number;
  };
  /** Present when a finished run was given more iterations. `after` has each earlier total. */
  extends?: { run: number; after: number[] };
  /** Present when the search chose its own sizes. */
  budget?: Budget;
  /** Present when it ends by measuring standard errors: the most passes for that. */
  uncertainty?: IntervalWork;
  /** Present when it is an earlier fit again, with one parameter's role changed. */
  contrast?: Contrast;
}

/** Work is in passes. */
export interface Budget {
  /** The most that the search may take, its evaluations included. */
  work: number;
  /** The iterations that every start gets, with the settings' particles. */
  exploring: number;
  /** For the starts that go on. */
  searching: { work: number; iterations: number; starts: number };
  /** For the best of those, and then for the best of all, which has what they leave. */
  climbing: { work: number; starts: number };
  /** Present for a model with no random draws, which explores by evaluating many points at once. */
  isDirect?: true;
}

export interface Contrast {
  /** The one that was asked about. The rest of its simplex changes with it. */
  parameter: string;
  /** The earlier fit, with its parameters and estimate. */
  run: number;
  parameters: Parameter[];
  point: number[];
  /** The passes in which that estimate may climb further. One that had settled has none. */
  work: number;
  /** Present if the series are short: the passes for calibrating the test. */
  calibration?: number;
}
