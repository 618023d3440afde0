/** A plot as plain data. Chart.js draws it on screen, and `exports/draw.ts` in files. */

import { z } from "zod";

const point = z.object({
  x: z.number(),
  /** A line breaks at null. */
  y: z.number().nullable(),
  /** The other edge of a band. */
  y2: z.number().nullable().optional(),
});

const layer = z.object({
  /** A cloud is small points, in numbers. A rug marks each x at the foot of the plot. */
  mark: z.enum(["line", "dashed", "band", "points", "cloud", "cross", "rug"]),
  /** A line joins them in this order, so it may be a closed curve or an error bar. */
  points: z.array(point),
  /** Its name in the legend. */
  series: z.string().optional(),
  /** Its name in a tooltip, if that is not `series`. A band has one for each edge. */
  tooltips: z.array(z.string()).optional(),
  /** A colour of the palette, by default `model`, or a place among its `series`. */
  color: z
    .enum(["ink", "faint", "model", "missing", "covariate"])
    .or(z.int().nonnegative())
    .optional(),
  opacity: z.number().min(0).max(1).optional(),
  /** A line's width or a point's radius, in pixels. */
  size: z.number().positive().optional(),
  /** It is read against the plot's `right` axis. */
  isRight: z.boolean().optional(),
});

const axis = z.object({
  label: z.string(),
  /** `symlog` is linear around 0, so that a count of 0 has a place. Dates are milliseconds since 1970. */
  scale: z.enum(["log", "symlog", "date"]).optional(),
  /** What lies outside is cut off. */
  min: z.number().optional(),
  max: z.number().optional(),
  /** At the outermost points, or clear of them. By default, at round numbers. */
  ends: z.enum(["tight", "loose"]).optional(),
  /** Ticks are at whole numbers only. */
  isWhole: z.boolean().optional(),
  ticks: z.array(z.number()).optional(),
  /** What 0, 1, 2 and so on stand for, such as units. */
  names: z.array(z.string()).optional(),
  /** Of the ticks in a file, as in d3-format. */
  format: z.string().optional(),
});

export const plotSchema = z.object({
  /** What sets it apart from its neighbours in a figure. */
  title: z.string(),
  /** Says what it is with no neighbour or caption: to those who cannot see it, and when it is saved. */
  description: z.string().optional(),
  x: axis,
  y: axis,
  right: axis.optional(),
  /** The first is drawn on top, and leads the legend. */
  layers: z.array(layer),
});

export type Point = z.infer<typeof point>;
export type Layer = z.infer<typeof layer>;
export type Axis = z.infer<typeof axis>;
export type Plot = z.infer<typeof plotSchema>;

/** Plots on one page, with one legend. */
export interface Figure {
  plots: Plot[];
  /** Plots in a row. By default, all. */
  columns?: number;
  /** Of each plot, in pixels. */
  width?: number;
  height?: number;
}
