/** Standard errors, and whether to share a parameter: as tables, and in the report. */

import { html } from "hono/html";
import { nameOfTarget } from "../../methods/parameters/hold.ts";
import { describeIntervals } from "../../methods/errors/reasons.ts";
import { formatInterval, formatterAmong } from "../../common/wording.ts";
import { fitsOf, type RoleFit } from "../../runs/sharing/report.ts";
import type { Gathered } from "./gather.ts";
import { fixed, type Markup, table, warnings } from "./markup.ts";
import type { Sheet } from "./sheets.ts";

export function uncertaintySheets({ fit, sharings }: Gathered): Record<string, Sheet> {
  const { parameters, matrix } = fit.correlations;
  const fields = [
    "parameter",
    "unit",
    "estimate",
    "se",
    "lower",
    "upper",
    "reason",
    "caution",
    "maximum",
  ] as const;
  const ofEach = ["run", "loglik", "se", "parameters", "aic"] as const;
  const ofBoth = [
    "likelihood_ratio",
    "df",
    "p_value",
    "delta_aic",
    "se",
    "preferred",
    "expected_ratio",
  ] as const;
  const uncertainty: Sheet = {
    header: [...fields],
    rows: () => fit.uncertainty.map((row) => fields.map((field) => row[field] ?? null)),
  };
  const correlations: Sheet = {
    header: ["parameter", "other", "correlation"],
    rows: () =>
      parameters.flatMap((name, j) => parameters.map((other, k) => [name, other, matrix[j][k]])),
  };
  const headingsOf = (role: string): string[] => ofEach.map((field) => `${role}_${field}`);
  const cellsOf = (own?: RoleFit): (number | null)[] => ofEach.map((field) => own?.[field] ?? null);
  const sharing: Sheet = {
    header: [
      "parameter",
      ...headingsOf("shared"),
      ...headingsOf("specific"),
      ...ofBoth,
      ...headingsOf("pooled"),
    ],
    rows: () =>
      sharings.map((own) => [
        own.parameters.join(" "),
        ...cellsOf(own.shared),
        ...cellsOf(own.specific),
        ...ofBoth.map((field) => own[field]),
        ...cellsOf(own.pooled),
      ]),
  };
  return {
    ...(fit.uncertainty.length > 0 && { uncertainty }),
    ...(parameters.length > 1 && { correlations }),
    ...(sharings.length > 0 && { sharing }),
  };
}

export function uncertaintySection({
  fit: { uncertainty, correlations, bias },
}: Gathered): Markup | "" {
  if (uncertainty.length === 0) return "";
  const heading = html`<h2>Standard errors</h2>`;
  const reasons = new Set(uncertainty.map(({ reason }) => reason));
  if (
    reasons.size === 1 &&
    !reasons.has(undefined) &&
    !uncertainty.some(({ derived }) => derived)
  ) {
    return html`${heading}
      <p>There are none. ${uncertainty[0].reason}</p>`;
  }
  const rows = uncertainty.map(({ parameter, unit, estimate, se, reason, caution, ...ends }) => [
    nameOfTarget({ parameter, unit: unit ?? undefined }),
    formatterAmong([ends.lower, ends.upper])(estimate),
    se?.toPrecision(3) ?? null,
    reason ?? formatInterval({ mle: estimate, ...ends }) + (caution ? `. ${caution}` : ""),
  ]);
  const { parameters, matrix } = correlations;
  return html`${heading}
    <p>${describeIntervals(uncertainty)} ${bias?.note}</p>
    ${table(["Parameter", "Estimate", "Standard error", "95% interval"], rows)}
    ${
      parameters.length > 1 &&
      table(
        ["Correlation", ...parameters],
        matrix.map((row, j) => [parameters[j], ...row.map(fixed)]),
      )
    }`;
}

export function sharingSection({ sharings }: Gathered): Markup | "" {
  if (sharings.length === 0) return "";
  const answers = sharings.map((own) => {
    const rows = fitsOf(own).map(({ role, run, loglik, se, parameters, aic }) => [
      role,
      run,
      fixed(loglik),
      fixed(se),
      parameters,
      fixed(aic),
    ]);
    const header = [
      own.parameters.join(", "),
      "Run",
      "Log-likelihood",
      "Standard error",
      "Parameters",
      "AIC",
    ];
    return html`<p>${own.answer.replaceAll("`", "")}</p>
      ${table(header, rows)}${warnings(own.problems)}`;
  });
  return html`<h2>Shared, pooled or specific</h2>
    ${answers}`;
}
