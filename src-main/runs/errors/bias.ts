/** Measures the bias that specific parameters give a run's best estimate, and takes it out if it matters. */

import { measureBias, type Simulate } from "../../methods/bias/bias.ts";
import { directionsAt, type Framed, withoutBias } from "../../methods/bias/corrected.ts";
import { correlationOf, type Errors } from "../../methods/errors/errors.ts";
import {
  type Direction,
  lengthOf,
  restoreFrame,
  storeFrame,
} from "../../methods/objective/frame.ts";
import { dot } from "../../methods/objective/matrices.ts";
import { portionOf } from "../../methods/objective/objective.ts";
import { derivedAt } from "../../methods/parameters/derived.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import { normalsOf, withPriorsRedrawn, withPulls } from "../../methods/parameters/priors.ts";
import { TUNING } from "../../methods/tuning.ts";
import { findBest } from "../../project/estimates.ts";
import { saveNote } from "../../project/notes.ts";
import { commit } from "../stages/answers.ts";
import { naturalPoint, scaledPoint, STREAMS } from "../stages/objective.ts";
import { simulationsIn, unlessFaulty } from "../stages/simulations.ts";
import type { Context } from "../stages/stage.ts";
import { findAxes, findErrors, type StoredBias } from "./stored.ts";

export async function correctBias(context: Context, work: number, allowed: number): Promise<void> {
  const { project, run, analysis } = context;
  const best = findBest(project, run, analysis.settings.search.iterations);
  const [errors, axes] = [findErrors(project, run), findAxes(project, run)];
  if (!best || !errors || !axes || errors.bias !== undefined) return;
  const fitted = {
    point: scaledPoint(context, best),
    frame: restoreFrame(layoutOf(analysis), axes),
  };
  const found = await unlessFaulty(findBias(context, fitted, errors, work, allowed));
  commit(project, () => {
    saveNote(project, run, "errors", "bias", found?.bias ?? null);
    if (found?.at) saveNote(project, run, "axes", "corrected", storeFrame(found.at.frame));
  });
}

async function findBias(
  context: Context,
  fitted: Framed,
  { errors }: Errors,
  work: number,
  allowed: number,
): Promise<{ bias: StoredBias; at?: Framed } | undefined> {
  const [{ analysis }, layout] = [context, layoutOf(context.analysis)];
  const { matters, clearErrors, realShare } = TUNING.bias;
  // Only a number at the top of a hill has a bias to speak of.
  const known = [...layout.shared.keys()].filter(
    (column) => typeof errors[column] === "number" || errors[column] === "noisy",
  );
  if (known.length === 0) return undefined;
  const { likelihoodOf, panelAt, left } = simulationsIn(context, STREAMS.bias, work, allowed);
  const real = withPulls(likelihoodOf(analysis), analysis, normalsOf(analysis.settings.parameters));
  const simulate: Simulate = async (point, copies) => {
    const { simulated, truth } = await panelAt(analysis, point, copies);
    return { objective: withPriorsRedrawn(likelihoodOf(simulated), analysis, truth), truth };
  };
  const found = await measureBias(
    real,
    fitted.point,
    fitted.frame,
    simulate,
    portionOf(left, 1 - realShare),
  );
  if (!found) return undefined;

  const directionsOf = (framed: Framed): Direction[] =>
    directionsAt(layout, framed, derivedAt(analysis, naturalPoint(context, framed.point)));
  const before = directionsOf(fitted);
  const sizes = known.map((j) => Math.abs(dot(before[j].shared, found.step)) / lengthOf(before[j]));
  const size = Math.max(...sizes);
  const bias = { column: known[sizes.indexOf(size)], size, error: found.error };
  const isClear =
    Math.hypot(...found.step) > (Math.sqrt(found.step.length) + clearErrors) * found.error;
  if (size <= matters || !isClear) return { bias };

  const at = await withoutBias(real, fitted, found, left);
  const after = directionsOf(at);
  const shared = after.slice(0, layout.shared.length);
  const corrected = {
    point: [...naturalPoint(context, at.point)],
    widening: after.map((one, place) => lengthOf(one) / lengthOf(before[place] ?? one) || 1),
    correlations: shared.map((a) => shared.map((b) => correlationOf(a, b))),
  };
  return { bias: { ...bias, corrected }, at };
}
