export { readObservations } from "./read-table.ts";
export type { Observations } from "./to-panel/observations.ts";
