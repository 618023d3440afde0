import { expect, test } from "vitest";
import { isInsideDomain } from "../../src-main/input/language/domain.ts";
import { changeRole } from "../../src-renderer/screens/parameters/roles.ts";
import { describeWalk, startRangeAround } from "../../src-renderer/screens/parameters/scale.ts";

test.each([
  [0.02, "positive", false, "Nudged 2% at each observation"],
  [0.24, "simplex", true, "Nudged 27% at each iteration"],
  [0.01, "fraction", false, "Nudged 1% in odds at each observation"],
  [1, "positive", true, "Nudged ×2.7 at each iteration"],
  [0.08, "real", false, "Nudged ±0.08 at each observation"],
  [0, "real", false, "Stays where it starts"],
])("a walk of %f for a %s parameter is put in words", (walk, domain, isInitial, words) => {
  expect(describeWalk(walk, domain, isInitial)).toBe(words);
});

test.each([
  [0, "positive"],
  [1e-9, "positive"],
  [0, "fraction"],
  [1, "fraction"],
  [0.99999, "fraction"],
  [0, "real"],
  [-3, "real"],
])("the start range around %f lies inside the %s domain", (centre, domain) => {
  const [low, high] = startRangeAround(centre, domain).start;
  expect(low).toBeLessThan(high);
  expect([low, high].map((end) => isInsideDomain(end, domain))).toEqual([true, true]);
});

test("a simplex's members change role together, but one may be fixed alone", () => {
  const simplex = ["a", "b", "c"];
  const declared = simplex.map((name) => ({ name, domain: "simplex", default: 1 / 3, simplex }));
  const entries = {};
  const rolesAfter = (index, role) => {
    changeRole(entries, declared[index], role, declared);
    return simplex.map((name) => entries[name].role);
  };
  expect(rolesAfter(0, "shared")).toEqual(["shared", "shared", "shared"]);
  expect(rolesAfter(2, "fixed")).toEqual(["shared", "shared", "fixed"]);
  expect(rolesAfter(1, "specific")).toEqual(["specific", "specific", "fixed"]);
});
