/** What the report's sections are made of. */

import { html } from "hono/html";
import type { Problem } from "../../common/problem.ts";

export type Markup = ReturnType<typeof html>;
type Cell = string | number | null;

const MOST_ROWS = 200;

export function table(header: string[], rows: Cell[][]): Markup {
  const row = (cells: Cell[]): Markup =>
    html`<tr>
      ${cells.map((cell) => html`<td>${cell ?? "–"}</td>`)}
    </tr>`;
  const more =
    rows.length > MOST_ROWS
      ? html`<p>The other ${rows.length - MOST_ROWS} rows are in the exported tables.</p>`
      : "";
  return html`<div>
      <table>
        <tr>
          ${header.map((heading) => html`<th>${heading}</th>`)}
        </tr>
        ${rows.slice(0, MOST_ROWS).map(row)}
      </table>
    </div>
    ${more}`;
}

export function captioned(one: { caption: string; header: string[]; rows: Cell[][] }): Markup {
  return html`<p>${one.caption}</p>
    ${table(one.header, one.rows)}`;
}

export function warnings(problems: Problem[]): Markup[] {
  return problems.map(
    ({ message, suggestion }) =>
      html`<p class="warning">${`${message} ${suggestion ?? ""}`.replaceAll("`", "")}</p>`,
  );
}

export function fixed(value: number | null): string | null {
  return value?.toFixed(2) ?? null;
}
