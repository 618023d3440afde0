/** How a description looks, wherever it is drawn. */

import type { Axis, Layer, Plot } from "./description.ts";

/** Okabe and Ito's colours, which stay distinct under each common kind of colour blindness. */
export const LIGHT = {
  paper: "#ffffff",
  ink: "#1a212b",
  muted: "#566170",
  grid: "#eceff3",
  faint: "#a9b2bf",
  model: "#0072b2",
  missing: "#d55e00",
  covariate: "#009e73",
  series: ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#1a212b"],
};

export const DARK: Palette = {
  paper: "#1b1f26",
  ink: "#e5e9ef",
  muted: "#9ea9b8",
  grid: "#272d37",
  faint: "#626d7d",
  model: "#56b4e9",
  missing: "#f07f2a",
  covariate: "#22b98d",
  series: ["#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#f0e442", "#d55e00", "#e5e9ef"],
};

export type Palette = typeof LIGHT;

export const DASHES = [5, 4];

const SIZES = { line: 1.25, dashed: 1.25, band: 0, points: 3.5, cloud: 1.25, cross: 4, rug: 4 };

export interface Style {
  mark: Layer["mark"];
  color: string;
  opacity: number;
  size: number;
}

export function styleOf({ mark, color = "model", opacity, size }: Layer, palette: Palette): Style {
  const { series } = palette;
  return {
    mark,
    color: typeof color === "number" ? series[color % series.length] : palette[color],
    opacity: opacity ?? (mark === "band" ? 0.2 : 1),
    size: size ?? SIZES[mark],
  };
}

/** Each series that has points, in the style of its first layer. Numbered colours come in order. */
export function legendOf(plots: Plot[], palette: Palette): (Style & { name: string })[] {
  const named = plots
    .flatMap(({ layers }) => layers)
    .filter(({ series, points }) => series && points.length > 0);
  const placeOf = ({ color }: Layer): number => (typeof color === "number" ? color : -1);
  return [...Map.groupBy(named, ({ series, color }) => JSON.stringify([series, color])).values()]
    .map(([first]) => first)
    .sort((a, b) => placeOf(a) - placeOf(b))
    .map((layer) => ({ ...styleOf(layer, palette), name: layer.series ?? "" }));
}

/** From the top down. Nothing hides a rug, and a value between two gaps, which has no line, gets a dot. */
export function layersToDraw({ layers }: Plot): Layer[] {
  return layers
    .toSorted((a, b) => Number(b.mark === "rug") - Number(a.mark === "rug"))
    .flatMap((layer): Layer[] => {
      const { mark, points } = layer;
      if (mark !== "line" && mark !== "dashed") return [layer];
      const isKnown = (n: number): boolean => n in points && points[n].y !== null;
      const alone = points.filter((_, n) => isKnown(n) && !isKnown(n - 1) && !isKnown(n + 1));
      return [{ ...layer, mark: "points", size: 1.75, points: alone }, layer];
    })
    .filter(({ points }) => points.length > 0);
}

/** Where the renderer is not to choose them. Those out of range are its to drop. */
export function ticksOf({ ticks, names, scale }: Axis): number[] | undefined {
  const powers = Array.from({ length: 16 }, (_, power) => 10 ** power);
  const symmetric = [...powers.map((value) => -value).reverse(), 0, ...powers];
  return ticks ?? names?.map((_, place) => place) ?? (scale === "symlog" ? symmetric : undefined);
}

export function isCutOff({ x, y }: Plot): boolean {
  return (x.min ?? x.max ?? y.min ?? y.max) !== undefined;
}
