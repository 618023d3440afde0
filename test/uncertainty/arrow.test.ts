import { inverse, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { inFrame, tabulate, whitening } from "../../src-main/methods/errors/arrow.ts";
import { range } from "../support/analyses.ts";
import { seeded } from "../support/runs.ts";

test.each([
  [2, 3],
  [0, 2],
  [3, 0],
])("with %i shared and %i specific numbers, the axes give the dense inverse", (p, q) => {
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
  const arrowOf = (entry) => ({
    shared: tabulate(p, p, entry),
    units: units.map((u) => ({
      own: tabulate(q, q, (j, k) => entry(p + u * q + j, p + u * q + k)),
      cross: tabulate(q, p, (j, k) => entry(p + u * q + j, k)),
    })),
  });
  const information = arrowOf((j, k) => dense.get(j, k));
  const frame = whitening(
    information,
    arrowOf(() => 0),
  );
  const squares = (matrix, row) => Math.hypot(...matrix.getRow(row)) ** 2;
  const variances = [
    ...range(p).map((row) => squares(frame.shared.axes, row)),
    ...frame.units.flatMap(({ axes, coupling }) =>
      range(q).map((row) => squares(axes, row) + squares(coupling, row)),
    ),
  ];
  expect(variances).toEqual(
    inverse(dense)
      .diag()
      .map((value) => expect.closeTo(value, 9)),
  );
  const entries = ({ shared, units }) =>
    [shared, ...units.flatMap(({ own, cross }) => [own, cross])].flatMap((block) =>
      block.to1DArray(),
    );
  expect(entries(inFrame(information, frame))).toEqual(
    entries(arrowOf((j, k) => Number(j === k))).map((value) => expect.closeTo(value, 9)),
  );
});
