/** The normal distribution's 97.5% point. */
export const NORMAL_95 = 1.959963984540054;

export function sum(values: number[] | Float64Array): number {
  let total = 0;
  for (let index = 0; index < values.length; index++) total += values[index];
  return total;
}

export function mean(values: number[] | Float64Array): number {
  return sum(values) / values.length;
}

/** Of a sample. */
export function variance(values: number[]): number {
  const centre = mean(values);
  return sum(values.map((value) => (value - centre) ** 2)) / (values.length - 1);
}

export function within(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}
