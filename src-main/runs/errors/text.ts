/** Standard errors and correlations, for the terminal. */

import { formatEstimate, formatInterval, formatterAmong } from "../../common/wording.ts";
import { nameOfScale } from "../../input/language/domain.ts";
import {
  explainNoIntervals,
  isWorthMeasuring,
  notesOn,
  describeIntervals,
} from "../../methods/errors/reasons.ts";
import { nameOfTarget } from "../../methods/parameters/hold.ts";
import type { RunReport } from "../report/report.ts";
import { formatTable } from "../report/text.ts";
import type { Uncertain } from "./report.ts";

/** Whether there is more to say than one reason for having no intervals. */
export function isTabulated({ uncertainty }: Pick<RunReport, "uncertainty">): boolean {
  return (
    uncertainty.some(({ reason, derived }) => reason === undefined || derived) ||
    notesOn(uncertainty).length > 1
  );
}

export function formatUncertainty(
  { run, uncertainty, correlations, bias, settings }: RunReport,
  file: string,
): string[] {
  const reasons = notesOn(uncertainty);
  const advice =
    isWorthMeasuring(uncertainty) || bias?.measurable
      ? [`To measure standard errors: panelfit uncertainty "${file}" ${run}`]
      : [];
  if (!isTabulated({ uncertainty })) {
    return [
      [...(reasons.length > 0 ? [explainNoIntervals(uncertainty)] : []), ...advice].join("\n"),
    ];
  }
  const isAlone = new Set(uncertainty.flatMap(({ unit }) => unit ?? [])).size === 1;
  const scales = new Map(
    settings.parameters.map(({ name, domain }) => [name, nameOfScale(domain)]),
  );
  const noteOf = ({ reason, caution }: Uncertain): string =>
    `see ${reasons.indexOf(reason ?? caution ?? "") + 1}`;
  const table = formatTable(uncertainty, [
    {
      heading: "parameter",
      cell: ({ parameter, unit }) =>
        nameOfTarget({ parameter, unit: isAlone ? undefined : (unit ?? undefined) }),
      isText: true,
    },
    {
      heading: "estimate",
      cell: ({ estimate, lower, upper }) => formatterAmong([lower, upper])(estimate),
    },
    ...(bias?.corrected
      ? [
          {
            heading: "uncorrected",
            cell: ({ maximum }: Uncertain) => formatEstimate(maximum ?? NaN),
          },
        ]
      : []),
    { heading: "s.e.", cell: (row) => row.se?.toPrecision(3) ?? (row.reason ? noteOf(row) : "") },
    {
      heading: "of",
      cell: ({ parameter, se }) => (se === null ? "" : (scales.get(parameter) ?? "")),
      isText: true,
    },
    {
      heading: "95% interval",
      cell: (row) =>
        row.reason
          ? ""
          : formatInterval({ ...row, mle: row.estimate }) +
            (row.caution ? `, but ${noteOf(row)}` : ""),
      isText: true,
    },
  ]);
  const { parameters, matrix } = correlations;
  const pairs = formatTable([...parameters.keys()].slice(1), [
    { heading: "correlation", cell: (j) => parameters[j], isText: true },
    ...parameters.slice(0, -1).map((heading, k) => ({
      heading,
      cell: (j: number) => (k < j ? matrix[j][k].toFixed(2) : ""),
    })),
  ]);
  return [
    [
      table,
      ...reasons.map((reason, index) => `${index + 1}. ${reason}`),
      ...advice,
      describeIntervals(uncertainty),
      ...(bias ? [bias.note] : []),
    ].join("\n"),
    parameters.length > 1 ? pairs : "",
  ];
}
