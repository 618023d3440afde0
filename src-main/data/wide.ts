export type { Keys } from "./long/keys.ts";
export { inLongForm } from "./read-table.ts";
