/** pandas stores a period as its count from 1970. Here it gets the label that it would have in a CSV. */

import { dayText } from "../typed.ts";

const WEEK_ENDS = ["SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"];

export function periodText(count: number, frequency: string): string {
  const inYears = (parts: number): [number, number] => {
    const years = Math.floor(count / parts);
    return [1970 + years, count - years * parts + 1];
  };
  const weekday = WEEK_ENDS.findIndex((day) => frequency === `W-${day}`);
  if (weekday >= 0) {
    const last = 7 * count + weekday - 4;
    return `${dayText(last - 6)}/${dayText(last)}`;
  }
  if (frequency === "D") return dayText(count);
  if (frequency === "M") {
    return inYears(12)
      .map((part) => String(part).padStart(2, "0"))
      .join("-");
  }
  if (frequency === "Q-DEC") return inYears(4).join("Q");
  // Any other, such as a fiscal quarter, must not pass for a number.
  return /^[AY]-DEC$/.test(frequency) ? String(1970 + count) : "#PERIOD";
}
