import { expect, test } from "vitest";
import { plotToSvg, toSvg } from "../../src-main/presentation/exports/draw.ts";
import { filterPlot } from "../../src-main/presentation/figures/filter.ts";
import { seriesPlots } from "../../src-main/presentation/figures/series.ts";
import { DARK, legendOf, LIGHT } from "../../src-main/presentation/figures/style.ts";
import { tracePlots } from "../../src-main/presentation/figures/traces.ts";
import { configure } from "../../src-renderer/charts/configure.ts";
import { range } from "../support/analyses.ts";
import { startApp } from "../support/app.ts";

/** The outline of each mark of one kind. */
function pathsIn(svg, kind) {
  const groups = svg.match(new RegExp(`<g class="mark-${kind} role-mark.*?</g>`, "g")) ?? [];
  return groups.flatMap((group) => [...group.matchAll(/ d="([^"]*)"/g)].map(([, path]) => path));
}

/** How many points each unbroken stretch of a line joins. */
const stretchesOf = (path) =>
  path
    .split("M")
    .map((stretch) => stretch.split("L").length)
    .filter((count) => count > 1);

const textsIn = (svg) => [...svg.matchAll(/>([^<]+)<\/text>/g)].map(([, text]) => text);

const onScreen = (plot) =>
  configure(plot, LIGHT).data.datasets.map(({ label, showLine, data }) => ({
    label,
    showLine,
    points: data.map(({ x, y }) => [x, y]),
  }));

test("the filter's line breaks where nothing was observed, and a value between gaps is a dot", async () => {
  const plot = filterPlot("loglik", {
    unit: "a",
    times: range(8),
    is_observed: [true, true, true, false, true, false, true, true],
    loglik: [-1, -2, -3, 0, -4, 0, -5, -6],
  });
  const [dots, line] = onScreen(plot);
  expect(dots).toMatchObject({ showLine: false, points: [[4, -4]] });
  expect(line.points.map(([, y]) => y)).toEqual([-1, -2, -3, null, -4, null, -5, -6]);

  const svg = await toSvg({ plots: [plot] });
  expect(pathsIn(svg, "line").map(stretchesOf)).toEqual([[3, 2]]);
  expect(pathsIn(svg, "symbol")).toHaveLength(1);
});

test("a unit with nothing observed keeps its title and axes", async () => {
  const filtered = { unit: "a", times: [1, 2], is_observed: [false, false], loglik: [0, 0] };
  const series = [{ unit: "b", times: [1, 2], values: [null, null] }];
  const plots = [
    filterPlot("loglik", filtered),
    ...seriesPlots({ column: "cases", series }),
    { ...byUnit, layers: [] },
  ];
  for (const plot of plots) {
    expect(textsIn(await toSvg({ plots: [plot] }))).toEqual(
      expect.arrayContaining([plot.title, plot.x.label, plot.y.label]),
    );
  }
});

test("missing observations break a series and are marked, and a covariate has its own axis", async () => {
  const times = range(100);
  const values = times.map((time) => ([10, 11, 99].includes(time) ? null : time % 7));
  const covariate = times.map((time) => 500 + time);
  const set = { column: "cases", series: [{ unit: "a", times, values, covariate }] };
  const [plot] = seriesPlots(set, { covariate: "births" });
  const [marks, line] = onScreen(plot);
  expect([marks.label, ...marks.points.map(([x]) => x)]).toEqual(["Missing", 10, 11, 99]);
  expect(line.points.map(([, y]) => y)).toEqual(values);

  const svg = await toSvg({ plots: [plot] });
  expect(pathsIn(svg, "line").map(stretchesOf)).toEqual([[10, 87], [100]]);
  expect(svg.match(/<path transform="translate\([\d.]+,215\)"/g)).toHaveLength(3);
  expect(textsIn(svg)).toEqual(expect.arrayContaining(["6", "600"]));
  expect(textsIn(svg).slice(-3)).toEqual(["Observed", "births", "Missing"]);
});

test("traces keep the highlighted start, the best of the rest, and each one's last iteration", async () => {
  const starts = range(50).map((n) => ({ start: n + 1, loglik: -n }));
  const points = starts.flatMap(({ start }) =>
    range(400).map((n) => ({ start, iteration: n + 1, loglik: n - start, values: [] })),
  );
  const search = { columns: [], starts, settings: { search: { starts: 50, iterations: 400 } } };
  const [plot] = tracePlots(search, points, { highlighted: 50 });
  const lines = onScreen(plot);
  expect(lines.map(({ label }) => label)).toEqual(
    [50, ...range(39).map((n) => n + 1)].map((start) => `Start ${start}`),
  );
  expect(lines[0].points.at(-1)).toEqual([400, 349]);
  expect(legendOf([plot], LIGHT).map(({ name }) => name)).toEqual(["Start 50", "Other starts"]);
  expect(pathsIn(await toSvg({ plots: [plot] }), "line").map(stretchesOf)).toEqual(
    range(40).map(() => [201]),
  );
});

const byUnit = {
  title: "rho",
  x: { label: "rho" },
  y: { label: "Unit", names: ['"North"', "<South>"], ends: "loose" },
  layers: [
    {
      mark: "points",
      series: "Estimate",
      points: [
        { x: 0.7, y: 0 },
        { x: 0.5, y: 1 },
      ],
    },
  ],
};

test("an axis may be of names", async () => {
  expect(textsIn(await plotToSvg(byUnit, LIGHT))).toEqual(
    expect.arrayContaining(['"North"', "&lt;South&gt;"]),
  );
  expect([0, 1].map(configure(byUnit, LIGHT).options.scales.y.ticks.callback)).toEqual(
    byUnit.y.names,
  );
});

test("the app's plots are saved in its theme, and one that cannot be drawn is refused", async () => {
  const { call } = startApp();
  const save = async (format, plot = byUnit) =>
    Buffer.from((await call("drawPlot", { plot, format, isDark: true })).base64, "base64");
  expect(String(await save("svg"))).toContain(`height="360" fill="${DARK.paper}"`);
  const png = await save("png");
  expect([png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual([2000, 1125]);
  await expect(save("svg", { ...byUnit, layers: [{ mark: "pie", points: [] }] })).rejects.toThrow(
    "plot.layers[0].mark",
  );
  await expect(save("svg", { ...byUnit, x: { label: "x", format: "nonsense" } })).rejects.toThrow(
    "invalid format: nonsense",
  );
});

test("an axis with no values says so, where it would give a range of Infinity", async () => {
  const unit = { unit: "Silent", times: [1, 2, 3], values: [null, null, null], missing: 3 };
  const set = { column: "cases", series: [unit] };
  const filtered = { ...unit, ess: [9, 9, 9], is_observed: [false, false, false] };
  const empty = { title: "", x: { label: "Date", scale: "date" }, y: { label: "y" }, layers: [] };
  for (const plot of [
    ...seriesPlots(set),
    ...seriesPlots(set, { isLog: true }),
    filterPlot("ess", filtered),
    empty,
  ]) {
    const svg = await plotToSvg(plot, LIGHT);
    expect(svg).not.toMatch(/Infinity|NaN/);
    expect(svg).toContain(`${plot.y.label}: no values`);
  }
  const [known] = seriesPlots({ ...set, series: [{ ...unit, values: [null, 4, 6] }] });
  expect(await plotToSvg(known, LIGHT)).not.toContain("no values");
});
