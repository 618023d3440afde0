/** Lays out a model's flows: compartments from left to right, arrivals from above and departures below. */

import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel } from "@dagrejs/dagre";
import { arraysByElement, nameOfElement } from "../../../src-main/input/language/groups.ts";
import type { Model } from "../../../src-main/input/language/model.ts";
import { type Flow, OUTSIDE } from "../../../src-main/input/language/syntax.ts";
import { splitLines } from "../../../src-main/input/language/tokens.ts";
import { allFlows } from "../../../src-main/input/language/walk.ts";
import { countOf } from "../../../src-main/common/wording.ts";

const CHARACTER = 6.4;
export const LINE = 13;
export const BOX_HEIGHT = 32;
const STUB = 22;
const LONGEST_LINE = 16;
const MOST_LINES = 3;

/** Above and below. */
const SIDES = [-1, 1] as const;
type Side = (typeof SIDES)[number];

type Point = { x: number; y: number };

export interface Box extends Point {
  name: string;
  width: number;
}

export interface Arrow {
  points: Point[];
  /** The middle of the label's first line. */
  label: Point;
  lines: string[];
}

export interface Drawing {
  boxes: Box[];
  arrows: Arrow[];
  view: Point & { width: number; height: number };
  /** Each flow in words, with its whole rate. */
  descriptions: string[];
}

interface Link {
  from: string;
  to: string;
  rate: string;
}

/** Undefined for a model with no flows. */
export function drawFlows(model: Model): Drawing | undefined {
  const links = linksOf(model);
  if (links.length === 0) return undefined;
  const ratesOf = (from: string, to: string): string[] =>
    links.filter((link) => link.from === from && link.to === to).flatMap(({ rate }) => wrap(rate));
  const outsideRates = (name: string, side: Side): string[] =>
    side < 0 ? ratesOf(OUTSIDE, name) : ratesOf(name, OUTSIDE);
  const names = [...new Set(links.flatMap(({ from, to }) => [from, to]))].filter(
    (name) => name !== OUTSIDE,
  );
  const pairs: string[][] = [];
  const returns: { from: string; to: string; side: Side }[] = [];
  for (const [from, to] of names.flatMap((from) => names.map((to) => [from, to]))) {
    if (ratesOf(from, to).length === 0) continue;
    // A flow that closes a circle goes round the side, if one is free, so that the rest stay in a row.
    const side = SIDES.find(
      (side) =>
        [from, to].every((name) => outsideRates(name, side).length === 0) &&
        !returns.some((other) => other.side === side),
    );
    if (from === to) returns.push({ from, to, side: side ?? -1 });
    else if (side && leadsTo(pairs, to, from)) returns.push({ from, to, side });
    else pairs.push([from, to]);
  }

  // By number, since the library keeps its nodes as an object's keys.
  const key = (name: string): string => `n${names.indexOf(name)}`;
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>().setGraph({
    rankdir: "LR",
    ranksep: 22,
    edgesep: 26,
    nodesep: 2 * (STUB + 2 * LINE),
  });
  for (const name of names) {
    graph.setNode(key(name), { width: Math.max(38, 8.5 * name.length + 16), height: BOX_HEIGHT });
  }
  for (const [from, to] of pairs) {
    graph.setEdge(key(from), key(to), {
      width: Math.max(widthOf(ratesOf(from, to)), 44),
      height: LINE,
      labelpos: "c",
    });
  }
  layout(graph);

  const boxes = names.map((name) => {
    const { x = 0, y = 0, width } = graph.node(key(name));
    return { name, x, y, width };
  });
  const arrows = [
    ...pairs.map(([from, to]): Arrow => {
      const { points = [], x = 0, y = 0 } = graph.edge(key(from), key(to));
      const lines = ratesOf(from, to);
      return { points, lines, label: labelBeside({ x, y }, lines, -1) };
    }),
    ...boxes.flatMap((box) =>
      SIDES.flatMap((side) => stub(box, outsideRates(box.name, side), side)),
    ),
  ];
  for (const { from, to, side } of returns) {
    const ends = [from, to].map((name) => boxes[names.indexOf(name)]);
    arrows.push(detour(ends, ratesOf(from, to), side, boundsOf(boxes, arrows)));
  }
  return {
    boxes,
    arrows,
    view: boundsOf(boxes, arrows),
    descriptions: links.map(({ from, to, rate }) => `${from} to ${to} at ${rate}`),
  };
}

/** An array is one box, and a flow of each member one arrow. */
function linksOf({ source, step, arrays }: Model): Link[] {
  const lines = splitLines(source.text);
  const elements = arraysByElement(arrays, "state");
  const boxOf = (name: string): string => {
    const array = elements.get(name)?.array;
    return array
      ? nameOfElement(
          array.name,
          array.groups.map((group) => group.name),
        )
      : name;
  };
  const rateOf = ({ span, stages }: Flow): string =>
    lines[span.line - 1].slice(span.column - 1, span.column - 1 + span.length) +
    (stages ? ` in ${countOf(stages, "stage")}` : "");
  const links = allFlows(step?.body ?? []).flatMap((flow) =>
    flow.sources.map(
      ({ name, span }) =>
        [
          JSON.stringify(span),
          { from: boxOf(name), to: boxOf(flow.target.name), rate: rateOf(flow) },
        ] as const,
    ),
  );
  return [...new Map(links).values()];
}

/** An arrow between a box and the outside: into its top if `side` is -1, and out of its bottom if 1. */
function stub({ x, y }: Box, lines: string[], side: Side): Arrow[] {
  if (lines.length === 0) return [];
  const [near, far] = [0, STUB].map((length) => ({ x, y: y + side * (BOX_HEIGHT / 2 + length) }));
  return [
    { points: side > 0 ? [near, far] : [far, near], lines, label: labelBeside(far, lines, side) },
  ];
}

function leadsTo(pairs: string[][], start: string, goal: string): boolean {
  const reached = new Set([start]);
  for (const name of reached) for (const [from, to] of pairs) if (from === name) reached.add(to);
  return start !== goal && reached.has(goal);
}

/** An arrow from one box to another, clear of all that has been drawn. */
function detour(
  [from, to]: Box[],
  lines: string[],
  side: Side,
  { y, height }: Drawing["view"],
): Arrow {
  const level = side < 0 ? y - STUB / 2 : y + height + STUB / 2;
  // From one member to another, it comes back to the same box.
  const apart = from === to ? from.width / 3 : 0;
  const edge = (box: Box, aside: number): Point => ({
    x: box.x + aside,
    y: box.y + (side * BOX_HEIGHT) / 2,
  });
  const [start, end] = [edge(from, -apart), edge(to, apart)];
  const points = [start, { x: start.x, y: level }, { x: end.x, y: level }, end];
  return { points, lines, label: labelBeside({ x: (from.x + to.x) / 2, y: level }, lines, side) };
}

function labelBeside({ x, y }: Point, lines: string[], side: Side): Point {
  return { x, y: y + LINE * (side > 0 ? 0.7 : 0.3 - lines.length) };
}

function wrap(rate: string): string[] {
  const lines: string[] = [];
  for (const word of rate
    .replace(/\s*\*\s*/g, "·")
    .replace(/\s*([/+-])\s*/g, "$1")
    .split(/(?<=[·/+ ])/)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length <= LONGEST_LINE) {
      lines[lines.length - 1] += word;
    } else lines.push(word);
  }
  return lines.length > MOST_LINES
    ? [...lines.slice(0, MOST_LINES - 1), `${lines[MOST_LINES - 1]}…`]
    : lines;
}

function widthOf(lines: string[]): number {
  return CHARACTER * Math.max(...lines.map(({ length }) => length));
}

function boundsOf(boxes: Box[], arrows: Arrow[]): Drawing["view"] {
  const corners = [-0.5, 0.5].flatMap((side) => [
    ...boxes.map(({ x, y, width }) => ({ x: x + side * width, y: y + side * BOX_HEIGHT })),
    ...arrows.flatMap(({ points, label, lines }) => [
      ...points,
      {
        x: label.x + side * widthOf(lines),
        y: label.y + LINE * (side < 0 ? side : lines.length - side),
      },
    ]),
  ]);
  const [xs, ys] = [corners.map(({ x }) => x), corners.map(({ y }) => y)];
  const [x, y] = [Math.min(...xs) - 2, Math.min(...ys) - 2];
  return { x, y, width: Math.max(...xs) + 2 - x, height: Math.max(...ys) + 2 - y };
}
