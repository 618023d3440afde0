/** One HTML page that needs no other file. The `html` template escapes all that is put in it. */

import { html, raw } from "hono/html";
import {
  countOf,
  formatEstimate,
  formatInterval,
  formatNumber,
  formatPercent,
  formatRange,
  runName,
} from "../../common/wording.ts";
import { type Analysis, describePrior } from "../../input/analysis/analysis.ts";
import { describeClock } from "../../input/data/panel.ts";
import { describeTime } from "../../input/data/time.ts";
import { rank } from "../../project/estimates.ts";
import { commonSettings } from "../../runs/kind.ts";
import { wordMisfits } from "../views/misfits.ts";
import type { Gathered } from "./gather.ts";
import { captioned, fixed, type Markup, table, warnings } from "./markup.ts";
import { describeMethods } from "./methods.ts";
import { sharingSection, uncertaintySection } from "./uncertainty.ts";

const STYLE = `
  body { max-width: 920px; margin: 40px auto; padding: 0 20px; font: 15px/1.5 system-ui, sans-serif; color: #1a212b; }
  h2 { margin-top: 2em; border-bottom: 1px solid #c2c9d3; font-size: 1.15em; }
  div { overflow-x: auto; } table { margin: 1em 0; border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
  th, td { padding: 3px 10px; border-bottom: 1px solid #e0e4ea; text-align: right; } th:first-child, td:first-child { text-align: left; }
  figure { margin: 2em 0; break-inside: avoid; } img { max-width: 100%; } figcaption { color: #566170; font-size: 13px; }
  pre { padding: 12px; background: #f6f7f9; font-size: 12px; white-space: pre-wrap; } .warning { padding: 6px 10px; background: #fdf3dc; }`;

function estimates({ analysis: { panel, settings }, values, fit }: Gathered): Markup {
  const named = (...roles: string[]): string[] =>
    settings.parameters.filter(({ role }) => roles.includes(role)).map(({ name }) => name);
  const valueOf = (name: string, u: number): string => formatEstimate(values.get(name)?.[u] ?? NaN);
  const [shared, own] = [named("shared"), named("pooled", "specific", "formula")];
  return html`${fit.bias?.corrected && html`<p>These are at the likelihood's maximum, which is biased. Report the corrected estimates, which are with the standard errors below.</p>`}
  ${
    shared.length > 0 &&
    table(
      ["Shared parameter", "Estimate"],
      shared.map((name) => [name, valueOf(name, 0)]),
    )
  }
  ${
    own.length > 0 &&
    table(
      ["Unit", ...own],
      panel.units.map(({ name: unit }, u) => [unit, ...own.map((name) => valueOf(name, u))]),
    )
  }`;
}

function intervals({ profiles }: Gathered): Markup | "" {
  if (profiles.length === 0) return "";
  const rows = profiles.map(({ report }) => [
    report.target,
    report.mle === null ? null : formatEstimate(report.mle),
    formatPercent(report.level),
    formatInterval(report),
    report.points.length,
  ]);
  const problems = profiles.flatMap(({ report }) =>
    report.problems.map((problem) => ({
      ...problem,
      message: `${report.target}: ${problem.message}`,
    })),
  );
  return html`<h2>Intervals</h2>
    <p>
      These come from profiles of the
      likelihood.${profiles.some(({ report }) => report.uncorrected) && " They are corrected for bias, as the fit's estimates are."}
    </p>
    ${table(["Parameter", "Estimate", "Level", "Interval", "Points"], rows)}${warnings(problems)}`;
}

function data({ panel }: Analysis): Markup {
  const rows = panel.units.map(({ name, times, observations }) => {
    const missing = observations.flat().filter((value) => value === null).length;
    return [
      name,
      ...[times[0], times[times.length - 1]].map((time) =>
        describeTime(time, panel.calendar, true),
      ),
      times.length * observations.length - missing,
      missing,
    ];
  });
  const covariates =
    panel.covariates.map(({ name, interpolate }) => `${name} (${interpolate})`).join(", ") ||
    "none";
  return html`<p>
      Observed: ${panel.columns.join(", ")}, in ${countOf(panel.units.length, "unit")}. Covariates:
      ${covariates}.
    </p>
    ${table(["Unit", "From", "To", "Observations", "Missing"], rows)}`;
}

function settings({ analysis, description, fit, values }: Gathered): Markup {
  const rows = commonSettings(analysis.settings).parameters.map((parameter) => {
    const { name, role } = parameter;
    if (role === "formula") return [name, role, parameter.formula, null];
    if (role === "fixed") return [name, role, formatNumber(values.get(name)?.[0] ?? NaN), null];
    return [
      name,
      role,
      formatRange(parameter.start) + describePrior(parameter),
      formatNumber(parameter.walk, 3),
    ];
  });
  return html`<p>
      ${description.size} · seed ${fit.seed} · Panelfit ${fit.version}, with ${fit.instruction_set}
    </p>
    ${table(["Parameter", "Role", "Start, value or formula", "Walk"], rows)}`;
}

export interface Picture {
  caption: string;
  svg: string;
}

function picturesOf(figures: Picture[]): Markup[] {
  return figures.map(
    ({ caption, svg }) =>
      html`<figure>
        <img
          alt="${caption}"
          src="data:image/svg+xml;base64,${Buffer.from(svg).toString("base64")}"
        />
        <figcaption>${caption}</figcaption>
      </figure>`,
  );
}

async function writePage(title: string, body: Markup): Promise<string> {
  const page = await html`<!doctype html>
    <html lang="en">
      <meta charset="utf-8" />
      <meta
        http-equiv="Content-Security-Policy"
        content="default-src 'none'; img-src data:; style-src 'unsafe-inline'"
      />
      <title>${title}</title>
      <style>
        ${raw(STYLE)}
      </style>
      <h1>${title}</h1>
      ${body}
    </html>`;
  return page.toString();
}

/** For a run that has no estimate of its own. */
export function writePredictionReport(
  analysis: Analysis,
  sections: Markup[],
  figures: Picture[],
): Promise<string> {
  return writePage(
    analysis.settings.title,
    html`${sections}
      <h2>Figures</h2>
      ${picturesOf(figures)}
      <h2>Data</h2>
      ${data(analysis)}
      <h2>Model</h2>
      <pre>${analysis.model.source.text}</pre>`,
  );
}

export function writeReport(
  gathered: Gathered,
  sections: Markup[],
  figures: Picture[],
): Promise<string> {
  const { fit, analysis, comparison, filter } = gathered;
  const methods = describeMethods(gathered);
  return writePage(
    fit.title,
    html`<p>
        ${runName({ id: fit.run, name: fit.name })}, of ${fit.created.slice(0, 10)}. ${fit.note}
      </p>
      <p>
        Log-likelihood <strong>${fixed(fit.loglik)}</strong>, with a Monte Carlo standard error of
        ${fixed(fit.se) ?? "unknown size"}.
        ${fit.log_prior === undefined ? "" : `The log prior is ${String(fixed(fit.log_prior))}.`}
        ${fit.verdict}
      </p>
      ${warnings(fit.doubts)}
      <h2>Estimates</h2>
      <p>${describeClock(analysis.panel)}</p>
      ${estimates(gathered)} ${uncertaintySection(gathered)} ${intervals(gathered)}
      ${sharingSection(gathered)}
      <h2>Checks</h2>
      ${table(
        ["Model", "Log-likelihood", "Parameters", "AIC"],
        comparison.models.map(({ name, loglik, parameters, aic }) => [
          name,
          fixed(loglik),
          parameters,
          fixed(aic),
        ]),
      )}
      ${warnings([...comparison.problems, ...filter.problems.slice(0, 5), ...gathered.omissions])}
      ${
        fit.kind === "fit" &&
        table(
          ["Start", "Log-likelihood", "Standard error"],
          rank(fit.starts).map(({ start, loglik, se }) => [start, fixed(loglik), fixed(se)]),
        )
      }
      ${wordMisfits(filter.worst, filter.worst_units, filter.particles).map(captioned)} ${sections}
      <h2>Figures</h2>
      ${picturesOf(figures)}
      <h2>Methods</h2>
      <p>${methods.text}</p>
      <ol>
        ${methods.sources.map((source) => html`<li>${source}</li>`)}
      </ol>
      <h2>Data</h2>
      ${data(analysis)}
      <h2>Model</h2>
      <pre>${analysis.model.source.text}</pre>
      <h2>Settings</h2>
      ${settings(gathered)}`,
  );
}
