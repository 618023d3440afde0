import { inverse, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { sharedChange } from "../../src-main/methods/objective/frame.ts";
import { tabulate, times } from "../../src-main/methods/objective/matrices.ts";
import { whiten } from "../../src-main/methods/objective/whiten.ts";
import { range } from "../support/analyses.ts";
import { seeded } from "../support/runs.ts";

test.each([
  [2, 3],
  [0, 2],
  [3, 0],
])(
  "with %i shared and %i specific numbers, the axes give the dense inverse and Newton step",
  (p, q) => {
    const [random, units] = [seeded(7), range(4)];
    const dense = Matrix.zeros(p + 4 * q, p + 4 * q);
    for (const u of units) {
      const places = [...range(p), ...range(q).map((index) => p + u * q + index)];
      for (let n = 0; n < 9; n++) {
        const score = Matrix.zeros(dense.rows, 1);
        for (const place of places) score.set(place, 0, random() - 0.3);
        dense.add(score.mmul(score.transpose()));
      }
    }
    const gradient = range(dense.rows).map(random);
    const part = (rows, row, columns, column) => ({
      value: tabulate(rows, columns, (j, k) => dense.get(row + j, column + k)),
      variance: Matrix.zeros(rows, columns),
    });
    const block = (size, first) => ({
      gradient: { value: gradient.slice(first, first + size), variance: Array(size).fill(0) },
      information: part(size, first, size, first),
      turns: Matrix.zeros(size, size),
      falls: Array(size).fill(0),
    });
    const { frame, blocks } = whiten(
      {
        shared: Matrix.eye(p),
        units: units.map(() => ({ axes: Matrix.eye(q), coupling: Matrix.zeros(q, p) })),
      },
      {
        shared: block(p, 0),
        units: units.map((u) => ({ ...block(q, p + u * q), cross: part(q, p + u * q, p, 0) })),
      },
      new Float64Array(dense.rows).fill(1e9),
      1,
    );
    const squares = (matrix, row) => Math.hypot(...matrix.getRow(row)) ** 2;
    const variances = [
      ...range(p).map((row) => squares(frame.shared, row)),
      ...frame.units.flatMap(({ axes, coupling }) =>
        range(q).map((row) => squares(axes, row) + squares(coupling, row)),
      ),
    ];
    const near = (values) => values.map((value) => expect.closeTo(value, 9));
    expect(variances).toEqual(near(inverse(dense).diag()));

    const [common, ...own] = blocks.map((axes) => axes.map((axis) => axis.gradient));
    const within = [
      ...Array(p).fill(0),
      ...frame.units.flatMap(({ axes }, u) => times(axes, own[u])),
    ];
    const step = sharedChange(frame, common).map((change, place) => change + within[place]);
    expect(step).toEqual(near(times(inverse(dense), gradient)));
  },
);
