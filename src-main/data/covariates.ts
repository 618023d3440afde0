export type { CovariateTable } from "./long/wanted.ts";
export { addCovariates } from "./read-table.ts";
