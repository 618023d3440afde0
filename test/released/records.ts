/** Holds answers to what the release gave. README.md explains the checks. */

import { hash } from "node:crypto";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { format } from "prettier";
import { afterAll, expect } from "vitest";

const { PANELFIT_RECORD, PANELFIT_RENEW } = process.env;
const LONGEST_LIST = 60;

/** Which of these a run gets depends on its numbers, and only some have a place or a suggestion. */
const PROBLEM_DETAIL = /\.(problems|doubts|warnings)\[\]\.(?!(code|severity|message)$)/;

export const digestOf = (value) => hash("sha256", JSON.stringify(value)).slice(0, 16);

/** A long list becomes its first items, and a digest of the whole. */
function shorten(value) {
  return JSON.parse(JSON.stringify(value), (_, part) =>
    Array.isArray(part) && part.length > LONGEST_LIST
      ? [...part.slice(0, 2), `… ${part.length} in all: ${digestOf(part)}`]
      : part,
  );
}

/** Each place in a value with its type, as `[".starts[].loglik", "number"]`. */
function fieldsOf(value, place = "") {
  if (Array.isArray(value)) {
    return [[place, "list"], ...value.flatMap((item) => fieldsOf(item, `${place}[]`))];
  }
  if (typeof value === "string" && value.startsWith("… ")) return [];
  if (value === null) return [[place, "null"]];
  const parts = typeof value === "object" ? Object.entries(value) : [];
  return [
    [place, typeof value],
    ...parts.flatMap(([key, part]) => fieldsOf(part, `${place}.${key}`)),
  ];
}

/** What was null may have a value now, and the warnings of a success may have gone. */
function lostFields(released, answer) {
  const present = new Set(
    fieldsOf(answer).flatMap(([place, type]) => [place, `${place}: ${type}`]),
  );
  const isExcused = (place) => {
    const list = /^.*?\.(problems|doubts|warnings|restarts|stderr)\[\]/.exec(place)?.[0];
    return (
      [0, 200].includes(released.status) &&
      list &&
      (!present.has(list) || PROBLEM_DETAIL.test(place))
    );
  };
  const required = fieldsOf(released)
    .filter(([place]) => !isExcused(place))
    .map(([place, type]) => (type === "null" ? place : `${place}: ${type}`));
  return [...new Set(required)].filter((field) => !present.has(field));
}

export function recordsOf(group) {
  const [released, renewed] = [`${group}.json`, `${group}.renewed.json`].map((name) => {
    const file = path.join(import.meta.dirname, "records", name);
    return { file, cases: existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {} };
  });
  afterAll(async () => {
    if (PANELFIT_RECORD) await save(released);
    if (PANELFIT_RENEW) await save(renewed);
  });

  /** `stored` picks the part of the answer that is only read from a project, and is never renewed. */
  return function check(name, given, stored) {
    const answer = shorten(given);
    if (PANELFIT_RECORD) released.cases[name] ??= answer;
    const original = released.cases[name];
    expect(original, `${name}: no record`).toBeDefined();
    expect.soft(lostFields(original, answer), `${name}: released fields are lost`).toEqual([]);
    if (stored) {
      expect.soft(stored(answer), `${name}: stored values differ`).toMatchObject(stored(original));
    }
    if (PANELFIT_RENEW) {
      if (JSON.stringify(answer) === JSON.stringify(original)) delete renewed.cases[name];
      else renewed.cases[name] = answer;
    }
    expect.soft(answer, `${name}: values differ`).toMatchObject(renewed.cases[name] ?? original);
  };
}

async function save({ file, cases }) {
  if (Object.keys(cases).length === 0) return rmSync(file, { force: true });
  writeFileSync(file, await format(JSON.stringify(cases), { parser: "json", printWidth: 200 }));
}
