export * from "./long/numbers.ts";
