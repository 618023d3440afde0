import { expect, test } from "vitest";
import { readModel } from "../../src-main/input/language/model.ts";
import { drawFlows } from "../../src-renderer/screens/model/diagram.ts";

const draw = (flows) =>
  drawFlows(
    readModel({
      file: "m",
      text: `states { S, E, I, R: count }\nstep 1 { flows {\n${flows.join("\n")}\n} }\nobserve { y ~ poisson(1) }`,
    }),
  );

test.each([
  [["S -> I at 1", "I -> R at 2", "R -> S at 3"], "SIR"],
  [
    ["I -> R at 2", "S -> E at 1", "E -> I at 4", "S, E -> outside at 5", "outside -> S at 6"],
    "SEIR",
  ],
  [["S -> I at 1", "I -> S at 2"], "SI"],
])("%j is one row, %s, with an arrow for each flow", (flows, order) => {
  const { boxes, arrows, descriptions } = draw(flows);
  expect(
    boxes
      .toSorted((a, b) => a.x - b.x)
      .map(({ name }) => name)
      .join(""),
  ).toBe(order);
  expect(new Set(boxes.map(({ y }) => y)).size).toBe(1);
  const boxAt = ({ x, y }) =>
    boxes.find((box) => Math.abs(box.x - x) <= box.width / 2 + 0.01 && Math.abs(box.y - y) <= 16.01)
      ?.name ?? "outside";
  const drawn = arrows.map(
    ({ points, lines }) => `${boxAt(points[0])} to ${boxAt(points.at(-1))} at ${lines.join("")}`,
  );
  expect(drawn.toSorted()).toEqual(descriptions.toSorted());
});

test("branches get rows of their own, and a model with no flows has no diagram", () => {
  const { boxes } = draw(["S -> E at 1", "S -> I at 1", "E, I -> R at 1"]);
  expect(new Set(boxes.map(({ x, y }) => `${x},${y}`)).size).toBe(4);
  expect(drawFlows(readModel({ file: "m", text: "observe { y ~ poisson(1) }" }))).toBeUndefined();
});

test("an array is one box, and a flow between its members comes back to it", () => {
  const text = `groups { age: 1..9 }\nstates { S[age], I[age]: count }
    function force(a) = I[a] / 10
    step 1 { flows { S[age] -> I[age] at force(age) in 2 stages; for a in 1..8 { I[a] -> I[a + 1] at 3 } } }
    observe { y ~ poisson(1) }`;
  const { boxes, arrows, descriptions } = drawFlows(readModel({ file: "m", text }));
  expect([boxes.map(({ name }) => name), arrows.length]).toEqual([["S[age]", "I[age]"], 2]);
  expect(descriptions).toEqual([
    "S[age] to I[age] at force(age) in 2 stages",
    "I[age] to I[age] at 3",
  ]);
});
