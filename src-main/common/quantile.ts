/** Of sorted values, by linear interpolation, as R does by default. */
export function quantile(sorted: ArrayLike<number>, probability: number): number {
  const place = probability * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  const weight = place - Math.floor(place);
  return below === above ? below : below * (1 - weight) + above * weight;
}

export function median(values: number[]): number | undefined {
  return values.length > 0 ? quantile(Float64Array.from(values).sort(), 0.5) : undefined;
}
