import type { Parameter } from "../../input/analysis/analysis.ts";
import type { Resized } from "../kind.ts";
import type { Budget } from "./automatic/budget.ts";

export interface FitSettings extends Resized {
  /**
   * Present when the run begins at an earlier one's best estimate. With given sizes every start does, and
   * otherwise the first does.
   */
  continues?: { run: number; point: number[] };
  /** Present when a finished run was given more iterations. `after` has each earlier total. */
  extends?: { run: number; after: number[] };
  /** Present when the search chose its own sizes. */
  budget?: Budget;
  /** Present when it ends by measuring standard errors: the most passes for that. */
  uncertainty?: { work: number };
  /** Present when it is an earlier fit again, with one parameter's role changed. */
  contrast?: Contrast;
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
}
