/** Up to format 4, a grid with no range stored null for the values that its pilot points were to place. */

import type { Database } from "better-sqlite3";

interface Settings {
  parameters: { name: string; role: string }[];
  profile: {
    parameter: string;
    unit?: string;
    values: (number | null)[];
    scouts: number;
    points: number;
  };
}

interface Found {
  start: number;
  loglik: number | null;
  point: Buffer;
}

/** The log units below the top at which such a grid ended. */
const DEPTH = 6;

/** A value that was reached is read from its estimate. The rest are spread evenly over the range that the pilots show. */
export function placeGridValues(project: Database): void {
  const runs = project.prepare<[], { id: number; settings: string; panel: string }>(`
    SELECT runs.id, settings, panel FROM runs JOIN datasets ON datasets.id = dataset
    WHERE settings ->> '$.profile.scouts' > 0`);
  const estimates = project.prepare<[number], Found>(
    "SELECT start, loglik, point FROM estimates WHERE run = ? AND purpose = 'start'",
  );
  for (const run of runs.all()) {
    const settings = JSON.parse(run.settings) as Settings;
    const { values, scouts, points } = settings.profile;
    const [found, place] = [estimates.all(run.id), placeOf(settings, run.panel)];
    const [low, high] = rangeOf(values.slice(0, scouts).map(Number), found);
    settings.profile.values = values.map((value, index) => {
      const order = (index - scouts) % points;
      const same = found.find(
        ({ start }) => start > scouts && (start - 1 - scouts) % points === order,
      );
      // The two ends came first.
      const share = order < 2 ? order : (order - 1) / (points - 1);
      return value ?? same?.point.readDoubleLE(8 * place) ?? low + share * (high - low);
    });
    project
      .prepare("UPDATE runs SET settings = ? WHERE id = ?")
      .run(JSON.stringify(settings), run.id);
  }
}

function placeOf({ parameters, profile }: Settings, panel: string): number {
  const [shared, specific] = ["shared", "specific"].map((role) =>
    parameters.filter((one) => one.role === role).map(({ name }) => name),
  );
  if (shared.includes(profile.parameter)) return shared.indexOf(profile.parameter);
  const { units } = JSON.parse(panel) as { units: { name: string }[] };
  const unit = Math.max(
    units.findIndex(({ name }) => name === profile.unit?.normalize()),
    0,
  );
  return shared.length + unit * specific.length + specific.indexOf(profile.parameter);
}

/** Under a parabola, the root of the drop is in proportion to the distance from the first pilot, which is the estimate. */
function rangeOf(pilots: number[], found: Found[]): number[] {
  const loglikOf = (index: number): number =>
    found.find(({ start }) => start === index + 1)?.loglik ?? NaN;
  return [-1, 1].map((side) => {
    const outwards = [...pilots.keys()].filter((index) => side * (pilots[index] - pilots[0]) > 0);
    const beyond = outwards.find((index) => loglikOf(0) - loglikOf(index) > DEPTH);
    if (beyond === undefined) return pilots[outwards[outwards.length - 1]];
    return (
      pilots[0] + (pilots[beyond] - pilots[0]) * Math.sqrt(DEPTH / (loglikOf(0) - loglikOf(beyond)))
    );
  });
}
