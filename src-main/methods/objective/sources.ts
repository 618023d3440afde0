/** The engine's two ways to give each observation's log-likelihood: exactly, or by particle filters. */

import { TILE } from "../../engine/addon.ts";
import type { Prepared } from "../../engine/prepare.ts";
import { type Analysis, heldValue } from "../../input/analysis/analysis.ts";
import { observedState } from "../../input/language/traits.ts";
import { bindSwarm, bindValues } from "../parameters/bind.ts";
import { layoutOf, pointLength, toUnitValues } from "../parameters/layout.ts";
import { toNaturalColumns } from "../parameters/scales.ts";
import { explainedByEither, withoutBias } from "./halves.ts";
import type { Halves, Question } from "./objective.ts";

/** A question as the engine is to answer it. */
export interface Task extends Omit<Question<never>, "answer"> {
  /** Whether each point has a guide of its own, or follows the first's. Absent for the plain filter. */
  ownGuides?: boolean[];
}

export interface Source {
  compiled: Prepared;
  job: "exact" | "conditionals";
  particlesFor: (points: number, particles: number) => number;
  requestOf: (tasks: Task[], stream: number[]) => object;
  /** Where a guide would be learned for a task's first point. Absent if there can be none. */
  siteOf?: (task: Task, stream: number[]) => object;
  /** One point's parts and conditionals, from the `next` series of the engine's result. */
  read: (next: () => Float64Array, task: Task) => [Halves, Halves];
}

/** The points fill the vector lanes that particles would. */
export function exactly(analysis: Analysis): Source {
  return {
    compiled: bindSwarm(analysis, layoutOf(analysis)),
    job: "exact",
    particlesFor: (points) => TILE * Math.ceil(points / TILE),
    requestOf: (tasks) => ({ tasks: tasks.map(({ unit, points }) => ({ unit, points })) }),
    read(next) {
      const only = next();
      return twice([only, only]);
    },
  };
}

export function byFilters(analysis: Analysis): Source {
  const [{ settings }, layout] = [analysis, layoutOf(analysis)];
  const example = new Float64Array(pointLength(layout)).fill(0.5);
  const compiled = bindValues(analysis, toUnitValues(layout, example));
  const readers = compiled.inputs.map((parameter) => {
    const column = layout.columns.findIndex(({ name }) => name === parameter.name);
    return (values: number[]) => heldValue(parameter) ?? values[column];
  });
  const inputsAt = (point: number[]): number[] => {
    const values = toNaturalColumns(settings, layout.columns, point);
    return readers.map((read) => read(values));
  };
  return {
    compiled,
    job: "conditionals",
    particlesFor: (points, particles) => 2 * points * particles,
    siteOf: ({ unit, points }, stream) => ({ unit, inputs: inputsAt(points[0]), stream }),
    requestOf(tasks, stream) {
      const guides: object[] = [];
      const filters = tasks.flatMap(({ unit, particles, points, ownGuides }) => {
        const first = guides.length;
        return points.map(inputsAt).flatMap((inputs, place) => {
          if (ownGuides?.[place]) guides.push({ unit, inputs, stream });
          const guide = ownGuides && (ownGuides[place] ? guides.length - 1 : first);
          return [0, 1].map((half) => ({
            unit,
            particles,
            inputs,
            stream: [...stream, half],
            guide,
          }));
        });
      });
      return { seed: settings.seed, order: observedState(analysis.model), guides, filters };
    },
    read(next, { ownGuides }) {
      if (!ownGuides) return twice(withoutBias([next(), next()]));
      const [a, ofA, b, ofB] = [next(), next(), next(), next()];
      return [withoutBias([lookingAhead(a, ofA), lookingAhead(b, ofB)]), explainedByEither([a, b])];
    },
  };
}

function twice(halves: Halves): [Halves, Halves] {
  return [halves, halves];
}

/** A guided filter's conditionals have errors that later ones make up for. With the rise in its level, they have few. */
function lookingAhead(conditionals: Float64Array, levels: Float64Array): Float64Array {
  return conditionals.map((loglik, n) => loglik + levels[n] - (levels[n - 1] ?? 0));
}
