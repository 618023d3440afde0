import type { ScaleOptions } from "chart.js";
import { utcDay, utcTickInterval } from "d3-time";
import { MILLISECONDS_PER_DAY } from "../../src-main/input/data/time.ts";
import type { Axis } from "../../src-main/presentation/figures/description.ts";
import { type Palette, ticksOf } from "../../src-main/presentation/figures/style.ts";

/** How one direction of a chart is placed, labelled and read back. */
export interface Scale {
  place: (value: number) => number;
  /** Of a placed value, for a tooltip. */
  describe: (placed: number) => string;
  options: ScaleOptions<"linear">;
}

const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 6 });

/** The ticks of one axis, which it is `among`, are all short or all whole. */
function formatTick(value: number, among = [value]): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e15)) {
    return Number(value.toPrecision(6)).toExponential();
  }
  const isShort =
    among.some((other) => Math.abs(other) >= 1e4) &&
    among.every((other) => COMPACT.format(Math.abs(other)).length <= 5);
  const whole = value.toLocaleString("en", { maximumSignificantDigits: 8, useGrouping: "min2" });
  return (isShort ? COMPACT.format(value) : whole).replace("-", "−");
}

/** To a place on Chart.js's linear scale, and back. */
const TRANSFORMS: Record<"linear" | NonNullable<Axis["scale"]>, ((value: number) => number)[]> = {
  linear: [Number, Number],
  date: [Number, Number],
  log: [Math.log, Math.exp],
  symlog: [Math.asinh, Math.sinh],
};

export function scaleOf(
  axis: Axis,
  position: "bottom" | "left" | "right",
  { muted, grid }: Palette,
): Scale {
  const { label, scale, min, max, ends, isWhole, names } = axis;
  const [place, valueAt] = TRANSFORMS[scale ?? "linear"];
  const describe = (placed: number): string =>
    names?.[placed] ?? formatTick(Number(valueAt(placed).toPrecision(7)));
  const given = ticksOf(axis)?.map((value) => ({ value: place(value) })) ?? [];
  const options: Scale["options"] = {
    type: "linear",
    position,
    axis: position === "bottom" ? "x" : "y",
    min: min === undefined ? min : place(min),
    max: max === undefined ? max : place(max),
    bounds: ends === "tight" ? "data" : "ticks",
    grace: ends === "loose" ? "5%" : 0,
    title: { display: true, text: label, color: muted, padding: 1 },
    grid: { display: position !== "right", color: grid, tickLength: 4 },
    border: { color: grid },
    afterBuildTicks: (built) => {
      const within = given.filter(({ value }) => value >= built.min && value <= built.max);
      if (within.length > (names ? 0 : 1)) built.ticks = within;
    },
    ticks: {
      color: muted,
      maxTicksLimit: names?.length ?? (position === "bottom" ? 8 : 5),
      maxRotation: 0,
      autoSkipPadding: position === "bottom" ? 12 : 3,
      includeBounds: false,
      precision: isWhole || names ? 0 : undefined,
      callback: (placed, _, ticks) =>
        scale || names
          ? describe(Number(placed))
          : formatTick(
              Number(placed) + 0,
              ticks.map(({ value }) => value),
            ),
    },
  };
  return scale === "date" ? byDate(options) : { place, describe, options };
}

function byDate(base: Scale["options"]): Scale {
  const format = (moment: number, parts: Intl.DateTimeFormatOptions): string =>
    new Date(moment).toLocaleDateString("en-GB", { ...parts, timeZone: "UTC" });
  const options: Scale["options"] = {
    ...base,
    afterBuildTicks: (scale) => {
      const [first, last] = [new Date(scale.min), new Date(scale.max)];
      const dates = (
        utcTickInterval(first, last, 8)?.range(first, new Date(+last + 1)) ?? []
      ).filter((date) => +utcDay(date) === +date);
      const stride = Math.ceil(dates.length / Math.max((scale.chart.width - 50) / 62, 2));
      scale.ticks = dates
        .filter((_, index) => index % stride === 0)
        .map((date) => ({ value: +date }));
    },
    ticks: {
      ...base.ticks,
      autoSkip: false,
      callback(moment, index) {
        const days = (this.max - this.min) / MILLISECONDS_PER_DAY;
        if (days > 2000) return format(Number(moment), { year: "numeric" });
        if (days > 125) return format(Number(moment), { month: "short", year: "numeric" });
        return format(Number(moment), {
          day: "numeric",
          month: "short",
          year: index === 0 ? "numeric" : undefined,
        });
      },
    },
  };
  return { place: Number, describe: (moment) => format(moment, { dateStyle: "medium" }), options };
}
