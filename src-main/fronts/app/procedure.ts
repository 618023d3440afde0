/** The form of one thing that the renderer can ask for. */

import { homedir } from "node:os";
import { z } from "zod";
import { type Access, type Project, withProject } from "../../project/open.ts";
import type { Workers } from "./workers.ts";

export const path = z
  .string()
  .min(1)
  .overwrite((typed) => typed.replace(/^~(?=$|[\\/])/, homedir));
export const id = z.int().positive();
export const start = z.int().nonnegative();

export interface Procedure<Input, Output> {
  /** `run` takes what this lets through. */
  schema: z.ZodType;
  run(input: Input, workers: Workers): Output | Promise<Output>;
}

type InputOf<Shape extends z.ZodRawShape> = keyof Shape extends never
  ? object
  : z.output<z.ZodObject<Shape>>;

export function procedure<Shape extends z.ZodRawShape, Output>(
  shape: Shape,
  run: (input: InputOf<Shape>, workers: Workers) => Output | Promise<Output>,
): Procedure<InputOf<Shape>, Output> {
  return { schema: z.object(shape), run };
}

/** Its input also has `project`, a path. The file is open only for as long as the answer takes. */
export function inProject<Shape extends z.ZodRawShape, Output>(
  shape: Shape,
  run: (project: Project, input: InputOf<Shape>, workers: Workers) => Output | Promise<Output>,
  access: Access = "write",
): Procedure<InputOf<Shape> & { project: string }, Output> {
  return {
    schema: z.object(shape).and(z.object({ project: path })),
    run: (input, workers) =>
      withProject(input.project, access, (project) => run(project, input, workers)),
  };
}
