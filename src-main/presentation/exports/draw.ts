/** Makes every SVG and PNG, with Vega-Lite and resvg, which need no browser. */

import { createRequire } from "node:module";
import type { Spec } from "vega";
import type { TopLevelSpec } from "vega-lite";
import type { Axis, Figure, Layer, Plot } from "../figures/description.ts";
import {
  DASHES,
  isCutOff,
  layersToDraw,
  legendOf,
  LIGHT,
  type Palette,
  type Style,
  styleOf,
  ticksOf,
} from "../figures/style.ts";

const SHAPES = {
  line: "stroke",
  dashed: "M-1,0H-0.3M0.3,0H1",
  band: "square",
  points: "circle",
  cloud: "circle",
  cross: "M-1,-1L1,1M-1,1L1,-1",
  rug: "triangle-up",
};

/** Text is not measured but guessed, generously, so a long title or label leaves a gap. */
export function toSvg({ plots, columns, width = 260, height = 220 }: Figure): Promise<string> {
  const across = Math.min(columns ?? Infinity, plots.length);
  const concat = plots.map((plot) => specify(plot, width, height, LIGHT));
  return render({ columns: across, concat }, legend(plots, across * (width + 60), LIGHT), LIGHT);
}

/** One plot that stands alone, on a page of 640 by 360. */
export function plotToSvg(plot: Plot, palette: Palette): Promise<string> {
  const page = {
    ...specify({ ...plot, title: plot.description ?? plot.title }, 640, 360, palette),
    autosize: { type: "fit", contains: "padding" },
  };
  return render(page, legend([plot], 560, palette), palette);
}

/** At 300 dots to the inch. */
export async function toPng(svg: string): Promise<Buffer> {
  const { renderAsync } = await import("@resvg/resvg-js");
  // A server may have no fonts at all. The renderer cannot look inside the app's archive, so its fonts lie beside it.
  const fontFiles = ["DejaVuSans", "DejaVuSans-Bold"].map((name) =>
    createRequire(import.meta.url)
      .resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`)
      .replace("app.asar", "app.asar.unpacked"),
  );
  const options = { fitTo: { mode: "zoom", value: 300 / 96 }, font: { fontFiles } } as const;
  return (await renderAsync(svg, options)).asPng();
}

async function render(page: object, key: Required<Legend>, palette: Palette): Promise<string> {
  // Both are slow to load.
  const [{ parse, View }, { compile }] = await Promise.all([import("vega"), import("vega-lite")]);
  const { paper, ink, muted, grid } = palette;
  const config = {
    font: "Helvetica, Arial, Liberation Sans, DejaVu Sans, sans-serif",
    view: { stroke: grid },
    title: { anchor: "start", frame: "group", fontSize: 12, color: ink },
    axis: {
      gridColor: grid,
      domainColor: muted,
      tickColor: muted,
      labelColor: ink,
      labelFontSize: 11,
      titleColor: ink,
      titleFontSize: 12,
      titleFontWeight: 400,
    },
    legend: { labelColor: ink, labelFontSize: 12, labelLimit: 0, columnPadding: 16 },
  };
  const { spec } = compile({ ...page, background: paper, padding: 12, config } as TopLevelSpec);
  const whole = { ...spec, legends: key.legends, scales: [...(spec.scales ?? []), ...key.scales] };
  // By itself, Vega would log a failure and give a blank page.
  const failures: unknown[] = [];
  const view = new View(parse(whole), { renderer: "none" });
  await Object.assign(view, { error: (thrown: unknown) => failures.push(thrown) }).runAsync();
  if (failures.length > 0) throw failures[0];
  // XML can hold none of these, even escaped, and a name may have any.
  const svg = (await view.toSVG()).replace(/(?![\t\n\r])\p{Cc}|\p{Cs}|[\uFFFE\uFFFF]/gu, "\uFFFD");
  // Hundredths of a pixel cannot be seen, and long decimals would be most of the file.
  return svg.replace(/ (?:d|transform)="[^"]*"/g, (attribute) =>
    attribute.replace(/\d+\.\d{3,}/g, (number) => String(Number(Number(number).toFixed(2)))),
  );
}

type Legend = Pick<Spec, "scales" | "legends">;

/** In Vega's own terms, since Vega-Lite gives all the entries of a legend one kind of symbol. */
function legend(plots: Plot[], width: number, palette: Palette): Required<Legend> {
  const keys = legendOf(plots, palette);
  const widest = Math.max(...keys.map(({ name }) => 30 + 7 * name.length));
  const ranges = {
    name: keys.map(({ name }) => name),
    color: keys.map(({ color }) => color),
    opacity: keys.map(({ opacity }) => opacity),
    shape: keys.map(({ mark }) => SHAPES[mark]),
    outline: keys.map(({ mark }) => (["line", "dashed", "cross"].includes(mark) ? 2 : 0)),
  };
  const domain = [...keys.keys()];
  return {
    scales: Object.entries(ranges).map(([name, range]) => ({
      name,
      type: "ordinal",
      domain,
      range,
    })),
    legends: [
      {
        fill: "color",
        stroke: "color",
        opacity: "opacity",
        shape: "shape",
        strokeWidth: "outline",
        encode: { labels: { update: { text: { scale: "name", field: "value" } } } },
        aria: false,
        orient: "bottom",
        direction: "horizontal",
        columns: Math.max(Math.floor(width / widest), 1),
      },
    ],
  };
}

function specify(plot: Plot, width: number, height: number, palette: Palette): object {
  const layersOn = (y: Axis, isRight: boolean): object => {
    const own = layersToDraw(plot).filter((layer) => Boolean(layer.isRight) === isRight);
    const hasXs = plot.layers.some(({ points }) => points.length > 0);
    const hasYs = own.some(
      ({ mark, points }) => mark !== "rug" && points.some((point) => point.y !== null),
    );
    const across = { field: "x", ...scaleAndAxis(plot.x, width / 80, spoken(plot.x, hasXs)) };
    const up = {
      field: "y",
      ...scaleAndAxis(y, 5, {
        ...spoken(y, hasYs),
        ...(isRight && { orient: "right", grid: false }),
      }),
    };
    // Vega-Lite is slow to compile hundreds of layers, so those that look alike become one.
    const alike = Map.groupBy(own, (layer) => JSON.stringify(styleOf(layer, palette)));
    const layer = [...alike.values()].reverse().map((layers) => {
      const style = styleOf(layers[0], palette);
      return {
        data: { values: layers.flatMap((each, part) => rowsOf(each, part, plot.x, y)) },
        mark: { ...markOf(style, isCutOff(plot)), aria: false },
        encoding: {
          x: across,
          y: style.mark === "rug" ? { value: "height" } : up,
          detail: { field: "part" },
          ...(style.mark === "band"
            ? { y2: { field: "y2" } }
            : { order: { field: "order", type: "quantitative" } }),
        },
      };
    });
    // It keeps the axes of a plot that has no values.
    const frame = { data: { values: [] }, mark: "rule", encoding: { x: across, y: up } };
    return { layer: [frame, ...layer] };
  };
  return {
    title: plot.title,
    width,
    height,
    layer: [layersOn(plot.y, false), ...(plot.right ? [layersOn(plot.right, true)] : [])],
    resolve: { scale: { y: plot.right ? "independent" : "shared" } },
  };
}

/** Vega would tell a screen reader that an empty axis runs from Infinity to −Infinity. */
function spoken({ label }: Axis, hasValues: boolean): object {
  return hasValues ? {} : { description: `${label}: no values` };
}

function markOf({ mark, color, opacity, size }: Style, clip: boolean): object {
  const path = { color, opacity, clip, invalid: "break-paths-show-domains" };
  const line = { ...path, type: "line", strokeWidth: size, strokeJoin: "round" };
  const symbol = { color, opacity, type: "point", shape: SHAPES[mark], size: (2 * size) ** 2 };
  return {
    line,
    dashed: { ...line, strokeDash: DASHES },
    band: { ...path, type: "area" },
    points: { ...symbol, filled: true },
    // One path broken after every point is a tenth the size of as many circles.
    cloud: { ...line, strokeWidth: 2 * size, strokeCap: "round" },
    cross: symbol,
    rug: { ...symbol, filled: true, yOffset: -5 },
  }[mark];
}

function rowsOf({ mark, points }: Layer, part: number, across: Axis, up: Axis): object[] {
  const isOn = ({ min = -Infinity, max = Infinity }: Axis, value: number | null): boolean =>
    value !== null && value >= min && value <= max;
  // Symbols are left out whole, where clipping would halve those at the edge.
  const shown = ["points", "cross"].includes(mark)
    ? points.filter(({ x, y }) => isOn(across, x) && isOn(up, y))
    : points;
  const rows = mark === "cloud" ? shown.flatMap((point) => [point, { x: null, y: null }]) : shown;
  return rows.map((row, order) => ({ ...row, order, part }));
}

function scaleAndAxis(axis: Axis, count: number, more: object = {}): object {
  const { label, scale, min, max, ends, isWhole, names, format } = axis;
  const isDate = scale === "date";
  const values = ticksOf(axis);
  // Rounding would move an end that was given, unless that is 0.
  const isRounded = !ends && !min && max === undefined && scale !== "symlog";
  return {
    type: isDate ? "temporal" : "quantitative",
    scale: {
      type: isDate ? "utc" : scale,
      ...(scale !== "log" && !isDate && { zero: false }),
      domainMin: min,
      domainMax: max,
      nice: isRounded,
      padding: isRounded || ends === "tight" || max !== undefined ? 0 : 8,
    },
    axis: {
      title: label,
      values,
      format: format ?? (isDate ? "%Y-%m-%d" : undefined),
      tickCount: values?.length ?? (isDate ? Math.round(count) : 5),
      tickMinStep: isWhole ? 1 : undefined,
      labelExpr: names && `${JSON.stringify(names)}[datum.value]`,
      ...more,
    },
  };
}
