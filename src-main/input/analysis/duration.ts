/** How long a search may take, as users write it. */

const SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600 };

/** Over a year. */
const MOST_SECONDS = 10_000 * SECONDS.h;

/** It completes the sentence "x must be …". */
export const TIME_FORM = 'a time such as "90s", "30m" or "2.5h"';

export function secondsIn(time: string): number | undefined {
  const [, amount, unit = ""] = /^\s*(\d+\.?\d*|\.\d+)\s*([smh])\s*$/i.exec(time) ?? [];
  const seconds = Number(amount) * SECONDS[unit.toLowerCase()];
  return seconds > 0 && seconds <= MOST_SECONDS ? seconds : undefined;
}
