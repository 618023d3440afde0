export { readTimes } from "./long/times.ts";
