/** Fan charts of forecasts and hidden states, and a backtest's forecasts against what came. */

import type { Trial } from "../../methods/prediction/backtest.ts";
import type { Spread } from "../../methods/prediction/summary.ts";
import type { Chart } from "../views/prediction.ts";
import type { Subject } from "../views/subjects.ts";
import type { Layer, Plot } from "./description.ts";
import { overTime, pair } from "./parts.ts";
import { MOST_DOTS } from "./series.ts";

type Row = Spread & { time: number };

export function predictionPlot(chart: Chart): Plot {
  if ("paths" in chart) return pathsPlot(chart, chart.paths);
  const plot =
    "fans" in chart
      ? fanPlot(chart, chart.what, chart.fans, chart.scenarios)
      : backtestPlot(chart, chart.trials);
  const { times = [], values = [] } = ("later" in chart && chart.later) || {};
  const later = observed({ ...chart, times, values }).map((layer): Layer => ({
    ...layer,
    series: "Observed later",
    color: "fans" in chart ? Math.max(chart.scenarios.length, 1) : 1,
    size: 2.5,
  }));
  return { ...plot, layers: [...plot.layers.map(visible), ...later] };
}

/** A band at one time has no width, so it becomes a bar. */
function visible(layer: Layer): Layer {
  if (layer.mark !== "band" || layer.points.length !== 1) return layer;
  const [{ x, y, y2 = null }] = layer.points;
  return {
    ...layer,
    mark: "line",
    size: 6,
    opacity: Math.max(layer.opacity ?? 1, 0.25),
    points: [
      { x, y },
      { x, y: y2 },
    ],
  };
}

function observed({ times, values, calendar }: Subject): Layer[] {
  const points = pair(overTime(times, calendar).xs, values);
  const look =
    times.length <= MOST_DOTS
      ? ({ mark: "points", size: 1.75 } as const)
      : ({ mark: "line", size: 1 } as const);
  return times.length > 0 ? [{ series: "Observed", color: "ink", points, ...look }] : [];
}

function band(rows: Row[], xs: number[], low: number, high: number): Layer {
  return {
    mark: "band",
    tooltips: [low, high].map((p) => `${100 * p}%`),
    points: rows.map(({ quantiles }, n) => ({ x: xs[n], y: quantiles[low], y2: quantiles[high] })),
  };
}

/** One fan has bands of 50% and 95%. Several have only the outer one, each in the colour of its place in `names`. */
function fanPlot(subject: Subject, what: string, fans: [string, Row[]][], names: string[]): Plot {
  const { title, name, calendar } = subject;
  const layers = fans.flatMap(([series, rows]): Layer[] => {
    const { xs } = overTime(
      rows.map(({ time }) => time),
      calendar,
    );
    const median: Layer = {
      mark: rows.length > 1 ? "line" : "points",
      points: pair(
        xs,
        rows.map(({ quantiles }) => quantiles[0.5]),
      ),
    };
    const outer = { ...band(rows, xs, 0.025, 0.975), opacity: 0.18 };
    const color = names.indexOf(series);
    return names.length > 1
      ? [
          { ...median, series, color },
          { ...outer, color },
        ]
      : [
          { ...median, series: "Median" },
          { ...band(rows, xs, 0.25, 0.75), series: "50%", opacity: 0.36 },
          { ...outer, series: "95%" },
        ];
  });
  return {
    title,
    description: `${what} of ${name} in ${title}`,
    x: overTime([], calendar).x,
    y: { label: name },
    layers: [...observed(subject), ...layers],
  };
}

function backtestPlot(subject: Subject, trials: Trial[]): Plot {
  const { title, name, calendar } = subject;
  const layers = [...Map.groupBy(trials, ({ origin }) => origin).values()].flatMap(
    (own): Layer[] => {
      const { xs } = overTime(
        own.map(({ time }) => time),
        calendar,
      );
      const edges = own.map(({ lower_95, upper_95 }, n) => ({
        x: xs[n],
        y: lower_95,
        y2: upper_95,
      }));
      return [
        {
          series: "Median from each origin",
          mark: own.length > 1 ? "line" : "points",
          points: pair(
            xs,
            own.map(({ median }) => median),
          ),
        },
        { series: "95%", tooltips: ["2.5%", "97.5%"], mark: "band", opacity: 0.08, points: edges },
      ];
    },
  );
  return {
    title,
    description: `Backtest of ${name} in ${title}`,
    x: overTime([], calendar).x,
    y: { label: name },
    layers: [...observed(subject), ...layers],
  };
}

function pathsPlot({ title, calendar }: Subject, rows: { time: number; paths: number }[]): Plot {
  const { x, xs } = overTime(
    rows.map(({ time }) => time),
    calendar,
  );
  return {
    title,
    description: `Different paths at each time in ${title}`,
    x,
    y: { label: "Paths", min: 0 },
    layers: [
      {
        tooltips: ["Paths"],
        mark: "line",
        size: 1,
        points: pair(
          xs,
          rows.map(({ paths }) => paths),
        ),
      },
    ],
  };
}
