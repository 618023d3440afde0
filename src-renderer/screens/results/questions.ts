/** The views of a run, under the question that each answers. */
export const QUESTIONS: Record<string, string[]> = {
  "What was found?": ["Estimates", "Profile", "Search details", "Set-up"],
  "Does it fit?": ["Simulations", "Checks", "Compare"],
  "How sure?": ["Intervals", "Likelihood"],
  "What next?": ["Forecast", "Hidden states", "Backtest"],
};

/** Those questions that have any of these views, with them. */
export function questionsWith(views: string[]): Map<string, string[]> {
  const all = Object.entries(QUESTIONS).map(
    ([question, own]) => [question, own.filter((view) => views.includes(view))] as const,
  );
  return new Map(all.filter(([, own]) => own.length > 0));
}
