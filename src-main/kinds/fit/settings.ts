import type { Settings } from "../../analysis/analysis.ts";

export interface FitSettings extends Settings {
  /** Present when every start is an earlier run's best estimate, and not a draw from the ranges. */
  continues?: { run: number; point: number[] };
  /** Present when a finished run was given more iterations. `after` has each earlier total. */
  extends?: { run: number; after: number[] };
}
