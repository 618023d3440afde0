/** The part of jStat that is used. It ships no types. */
declare module "jstat" {
  const jStat: {
    gammaln: (x: number) => number;
    ibeta: (x: number, a: number, b: number) => number;
    gamma: { cdf: (x: number, shape: number, scale: number) => number };
    normal: Record<"inv" | "cdf", (x: number, mean: number, sd: number) => number>;
  };
  export default jStat;
}
