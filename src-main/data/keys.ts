export * from "./long/keys.ts";
