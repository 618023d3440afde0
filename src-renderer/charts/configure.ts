/** A plot's description in Chart.js's terms. */

import {
  Chart,
  type ChartConfiguration,
  type ChartDataset,
  Filler,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
} from "chart.js";
import type { Layer, Plot, Point } from "../../src-main/presentation/figures/description.ts";
import {
  DASHES,
  isCutOff,
  layersToDraw,
  type Palette,
  styleOf,
} from "../../src-main/presentation/figures/style.ts";
import { type Scale, scaleOf } from "./axes.ts";

Chart.register(LineController, LineElement, PointElement, LinearScale, Filler, Tooltip);
Chart.defaults.font.family = '"Inter Variable", system-ui, sans-serif';
Chart.defaults.font.size = 10.5;

export type LineChart = Chart<"line", Point[]>;
type Dataset = ChartDataset<"line", Point[]>;

/** It has no values of its own, and puts everything just above the foot. */
const RUG: Scale = {
  place: () => 0.03,
  describe: () => "",
  options: { type: "linear", axis: "y", display: false, min: 0, max: 1 },
};

export function configure(
  plot: Plot,
  palette: Palette,
): Required<Pick<ChartConfiguration<"line", Point[]>, "type" | "data" | "options">> {
  const scales: Record<string, Scale> = {
    x: scaleOf(plot.x, "bottom", palette),
    y: scaleOf(plot.y, "left", palette),
    ...(plot.right && { right: scaleOf(plot.right, "right", palette) }),
    rug: RUG,
  };
  return {
    type: "line",
    data: { datasets: layersToDraw(plot).flatMap((layer) => datasetsOf(layer, scales, palette)) },
    options: {
      animation: false,
      maintainAspectRatio: false,
      clip: isCutOff(plot) ? undefined : false,
      interaction: { mode: "nearest", intersect: false },
      scales: Object.fromEntries(Object.entries(scales).map(([id, { options }]) => [id, options])),
      plugins: {
        tooltip: {
          displayColors: false,
          filter: ({ dataset }, index) => index === 0 && Boolean(dataset.label),
          callbacks: {
            title: (items) => items.map(({ parsed }) => scales.x.describe(parsed.x ?? NaN)),
            label: ({ dataset: { label, yAxisID = "y" }, parsed }) =>
              [label, scales[yAxisID].describe(parsed.y ?? NaN)].filter(Boolean).join(": "),
          },
        },
      },
    },
  };
}

/** A band is two, with the space between them filled. */
function datasetsOf(layer: Layer, scales: Record<string, Scale>, palette: Palette): Dataset[] {
  const { points, series, tooltips = [series], isRight } = layer;
  const { mark, color, opacity, size } = styleOf(layer, palette);
  const alpha = Math.round(255 * opacity);
  const paint = color + alpha.toString(16).padStart(2, "0");
  const yAxisID = mark === "rug" ? "rug" : isRight ? "right" : "y";
  const isLine = ["line", "dashed", "band"].includes(mark);
  const edge = (key: "y" | "y2", label?: string): Dataset => ({
    label,
    data: points.map(({ x, [key]: y = null }) => ({
      x: scales.x.place(x),
      y: y === null && mark !== "rug" ? null : scales[yAxisID].place(y ?? 0),
    })),
    // Chart.js is quicker on points that it need not parse, but takes them to be in order.
    parsing: points.every(({ x }, n) => n === 0 || x >= points[n - 1].x) ? false : undefined,
    yAxisID,
    borderColor: paint,
    backgroundColor: paint,
    showLine: isLine,
    borderWidth: isLine ? size : 1,
    borderDash: mark === "dashed" ? DASHES : [],
    borderJoinStyle: "round",
    fill: key === "y2" && "-1",
    pointStyle: mark === "rug" ? "triangle" : mark === "cross" ? "crossRot" : "circle",
    pointRadius: isLine ? 0 : size,
    pointHoverRadius: label ? Math.max(size + 1.5, 3.5) : 0,
  });
  return [edge("y", tooltips[0]), ...(mark === "band" ? [edge("y2", tooltips[1])] : [])];
}
