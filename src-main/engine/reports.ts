import { type Checkpoint, type Job, loadAddon, type Reports } from "./addon.ts";

let buffer: Float64Array | undefined;

/** Hands over whatever a search has reported. It then no longer waits for its checkpoints to be read. */
export function passReports(job: Job, onReports?: (reports: Reports) => void): void {
  const { traces, losses, checkpoints } = job.takeReports();
  if (traces.length + losses.length + checkpoints.length === 0) return;
  onReports?.({
    traces,
    losses,
    checkpoints: checkpoints.map((heading) => ({ ...heading, parts: partsOf(job, heading.start) })),
  });
  job.dropParts();
}

export function checkpointOf(start: number, iteration: number, values: Float64Array): Checkpoint {
  return { start, iteration, length: values.length, parts: [values] };
}

/** A swarm's columns in turn, each only until the next. */
export function* columnsOf({ parts }: Checkpoint, particles: number): Generator<Float64Array> {
  const column = new Float64Array(particles);
  let filled = 0;
  for (const part of parts) {
    for (const value of part) {
      column[filled++] = value;
      if (filled < particles) continue;
      filled = 0;
      yield column;
    }
  }
}

function* partsOf(job: Job, start: number): Generator<Float64Array> {
  buffer ??= new Float64Array(loadAddon().NUMBERS_PER_PART);
  for (let length; (length = job.readPart(start, buffer)) > 0;) yield buffer.subarray(0, length);
}
