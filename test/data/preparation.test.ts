/** Each step of preparation, and the offers that lead to it, on small tables. */

import { expect, test } from "vitest";
import { dateOf } from "../../src-main/input/data/time.ts";
import { load, problemsOf, range } from "../support/analyses.ts";

const COUNTS = "states { C: count resets } initial { C = 1 }\nobserve { cases ~ poisson(C) }";
const lines = (text) => text.replaceAll(" / ", "\n");

function prepared(data, toml = "", { model = COUNTS, files } = {}) {
  const { analysis, warnings } = load({
    model,
    data: lines(data),
    toml: `time_unit = "day"\n${toml}`,
    files,
  });
  const { units, calendar } = analysis.panel;
  const series = Object.fromEntries(units.map(({ name, observations }) => [name, observations[0]]));
  const dates = units[0].times.map((time) => dateOf(time, calendar) ?? time);
  return { series, dates, units, warnings, codes: warnings.map(({ code }) => code), analysis };
}

const refusal = async (...args) => (await problemsOf(() => prepared(...args)))[0];
const daily = (values, first = 1) =>
  `date,cases / ${values.map((value, n) => `${new Date(Date.UTC(2021, 2, first + n)).toISOString().slice(0, 10)},${value}`).join(" / ")}`;

test("running totals are warned of, and become increments with the first in full", () => {
  const data = daily([1, 3, 6, 10, 15, 14, 21, 28]);
  expect(prepared(data).warnings).toMatchObject([
    {
      code: "running-totals",
      choices: [{ read: { cumulative: ["cases"] } }, { read: { cumulative: false } }],
    },
  ]);
  expect(prepared(data, "read.cumulative = false").codes).toEqual([]);
  expect(prepared(daily([1, 3, 6, 10, 9, 5, 2, 1])).codes).toEqual([]);
  const autumn = [120, 135, 128, 160, 210, 205, 290, 400, 610, 900, 1500, 2400, 3100];
  expect(prepared(daily(autumn)).codes).toEqual([]);
  const prevalence = "states { I: count } initial { I = 1 }\nobserve { cases ~ poisson(I) }";
  expect(prepared(data, "", { model: prevalence }).codes).toEqual([]);
  const settled = (how) =>
    prepared(data, `read = { cumulative = ["cases"], negative = "${how}" }`).series.unit1;
  expect(settled("earlier")).toEqual([1, 2, 3, 4, 4, 0, 7, 7]);
  expect(settled("zero")).toEqual([1, 2, 3, 4, 5, 0, 7, 7]);
  expect(settled("missing")).toEqual([1, 2, 3, 4, 5, null, 7, 7]);
});

test("a negative count is taken for a correction, at its place", async () => {
  expect(await refusal(daily([5, 9, 7]), "read.cumulative = true")).toMatchObject({
    code: "bad-count",
    line: 4,
    message: expect.stringContaining("`-2`"),
    suggestion: expect.stringContaining("usually a correction"),
    choices: ["earlier", "zero", "missing"].map((negative) => ({ read: { negative } })),
  });
  expect(prepared(daily([2, "NA", 1, -5, 4]), 'read.negative = "earlier"').series.unit1).toEqual([
    0,
    null,
    0,
    0,
    2,
  ]);
});

test("a blank total is missing, and so is the increment that would span it", () => {
  const read = 'read = { cumulative = true, blank = "zero" }';
  expect(prepared(daily(["", 2, 5, "", 9, 10]), read).series.unit1).toEqual([
    null,
    2,
    3,
    null,
    null,
    1,
  ]);
  const gap = "time,cases / 1,1 / 2,3 / 4,9 / 5,10";
  expect(prepared(gap, 'read = { cumulative = true, gaps = "fill" }').series.unit1).toEqual([
    1,
    2,
    null,
    null,
    1,
  ]);
});

test("each province's totals are a series of their own, whatever a remark says", () => {
  const data =
    "country,province,note,time,cases / X,a,,1,1 / X,b,,2,10 / X,a,revised,2,3 / X,a,,3,6 / X,b,,3,11 / Y,,,1,4 / Y,,late,2,4 / Y,,,3,5";
  const toml = 'unit = "country"\nread = { cumulative = true, sum = true }';
  expect(prepared(data, toml).series).toEqual({ X: [1, 12, 4], Y: [4, 0, 1] });
  expect(prepared(data, 'unit = ["province", "country"]\nread.cumulative = true').series).toEqual({
    "a / X": [1, 2, 3],
    "b / X": [10, 1],
    Y: [4, 0, 1],
  });
  const seasons = "season,time,cases / first,1,2 / first,2,5 / second,3,1 / second,4,4";
  expect(prepared(seasons, "unit = false\nread.cumulative = true").series.unit1).toEqual([
    2, 3, 1, 3,
  ]);
});

test("common blanks with never a 0 are asked about", () => {
  const data = daily([2, "", 1, "-", "NA", 1]);
  expect(prepared(data).warnings).toMatchObject([{ code: "blank-counts", line: 3 }]);
  expect(prepared(data, 'read.blank = "zero"')).toMatchObject({
    series: { unit1: [2, 0, 1, 0, null, 1] },
    codes: [],
  });
  expect(prepared(data, 'read.blank = "missing"').codes).toEqual([]);
  expect(prepared(daily([2, "", 0, "", 1])).codes).toEqual([]);
});

test("days with no cases that are left out are noticed, though no two rows are consecutive", () => {
  const data = `date,cases / ${["01", "03", "06", "08", "11"].map((day) => `2021-03-${day},${(day % 3) + 1}`).join(" / ")}`;
  expect(prepared(data).warnings).toMatchObject([
    { code: "missing-rows", message: expect.stringContaining("2021-03-02") },
  ]);
  expect(prepared(data, 'read.gaps = "zero"').series.unit1).toEqual([
    2, 0, 1, 0, 0, 1, 0, 3, 0, 0, 3,
  ]);
  const late = "date,cases / 2021-03-01,1 / 2021-03-08,0 / 2021-03-16,1 / 2021-03-22,1";
  expect(prepared(late, 'read.gaps = "fill"').dates).toHaveLength(4);
});

test("rows are kept and dropped by value, and what is dropped may hold anything", async () => {
  const data =
    "unit,kind,code,time,cases / A,tests,06,soon,n/k / A,found,06,1,3 / B,Found,07,1,4 / C,found,US,1,7 / A,found,06,2,1";
  expect(
    prepared(data, 'read = { where = { kind = ["found", "Found"] }, except = { code = "US" } }')
      .series,
  ).toEqual({ A: [3, 1], B: [4] });
  expect(prepared(data, 'read.where = { kind = "found", code = 6 }').series).toEqual({ A: [3, 1] });
  expect(await refusal(data, 'read.where.kind = "fuond"')).toMatchObject({
    code: "unknown-value",
    suggestion: "Did you mean `found`?",
  });
  expect(await refusal(data, 'read.where.unit = "A"')).toMatchObject({ code: "bad-time", line: 2 });
});

test("a value that is spelt almost as a chosen one is not dropped in silence", () => {
  const { series, warnings } = prepared(
    "kind,time,cases / found,1,3 / Found.,2,1 / tests,2,9",
    'read.where.kind = "found"',
  );
  expect(series.unit1).toEqual([3]);
  expect(warnings).toMatchObject([
    { code: "near-value", line: 3, choices: [{ read: { where: { kind: ["found", "Found."] } } }] },
  ]);
});

test("repeated rows are explained by the column that tells them apart", async () => {
  const data =
    "unit,time,age,source,cases / A,1,young,lab,1 / A,1,old,lab,2 / A,2,young,gp,3 / A,2,old,gp,NA";
  const { message, suggestion, choices } = await refusal(data);
  expect(message).toContain("differ in `age`.");
  expect(suggestion).not.toContain("keep one");
  expect(choices).toMatchObject([
    { read: { where: { age: ["young"] } } },
    { read: { where: { age: ["old"] } } },
    { data: { unit: "unit + age" } },
    { read: { sum: true } },
    { read: { repeats: true } },
  ]);
  expect(prepared(data, "read.sum = true").series.A).toEqual([3, null]);
});

test("a wide table with two columns of names has rows that repeat", async () => {
  const data = "country,province,lat,2020-01-01,2020-01-02 / X,a,1.5,1,2 / X,b,2.5,3,4";
  expect(await refusal(data)).toMatchObject({
    line: 3,
    message: expect.stringMatching(/^Line 2 .*`province`/),
  });
  expect(prepared(data, "read.sum = true").series).toEqual({ X: [4, 6] });
  expect(prepared(data, 'read.where.province = "b"').series).toEqual({ X: [3, 4] });
});

const LINE_LIST =
  "id,name,district,onset / 1,Ann,East,2021-03-03 / 2,Bo,East,2021-03-03 14:30 / 3,Cy,West,2021-03-07 / 4,Di,East,2021-03-16";

test("a line list is counted over its whole span, in every unit", () => {
  const days = prepared(LINE_LIST, 'read.count = "cases"\nunits = ["West"]');
  expect(days.series.West).toEqual(range(14).map((n) => Number(n === 4)));
  expect(prepared(LINE_LIST, 'read = { count = "cases", per = "week" }')).toMatchObject({
    series: { East: [2, 0, 1], West: [1, 0, 0] },
    dates: ["2021-03-01", "2021-03-08", "2021-03-15"],
  });
  expect(
    prepared(LINE_LIST, 'read = { count = "cases", per = "week", weeks = "mmwr" }'),
  ).toMatchObject({
    series: { East: [2, 0, 1], West: [0, 1, 0] },
    dates: ["2021-02-28", "2021-03-07", "2021-03-14"],
  });
  const byWeek = "week,town / 2020-W52,A / 2021-W02,A / 2020-W52,A";
  expect(prepared(byWeek, 'read = { count = "cases", weeks = "iso" }').series.A).toEqual([
    2, 0, 0, 1,
  ]);
});

const casesOn = (days) =>
  `id,district,onset,tested / ${days
    .map((day, id) => {
      const date = new Date(Date.UTC(2021, 2, day)).toISOString().slice(0, 10);
      return `${id},East,${date},${date}`;
    })
    .join(" / ")}`;

test("a line list's part weeks are warned of, until they are left out", () => {
  // Two cases a day, from a Thursday to a Tuesday.
  const data = casesOn(range(68).map((n) => 4 + Math.floor(n / 2)));
  const toml = 'time = "onset"\nread = { count = "cases", per = "week" }\n';
  const { series, warnings } = prepared(data, toml);
  expect(series.East).toEqual([8, 14, 14, 14, 14, 4]);
  expect(warnings).toMatchObject([
    { code: "part-period", choices: [{ data: { from: "2021-03-08" } }] },
    { code: "part-period", choices: [{ data: { to: "2021-03-29" } }] },
  ]);
  expect(prepared(data, `${toml}from = 2021-03-08\nto = 2021-03-29`)).toMatchObject({
    series: { East: [14, 14, 14, 14] },
    codes: [],
  });
  const [few, weekly] = [[4, 12, 20, 27, 30], range(60).map((n) => 4 + 7 * Math.floor(n / 10))];
  for (const days of [few, weekly]) {
    expect(prepared(casesOn(days), toml).codes).not.toContain("part-period");
  }
});

test("days are added into whole periods only", async () => {
  const values = range(24).map((n) => (n === 13 ? "NA" : 1));
  expect(prepared(daily(values, 5), 'read.per = "week"')).toMatchObject({
    series: { unit1: [null, 7, null, 7] },
    dates: ["2021-03-01", "2021-03-08", "2021-03-15", "2021-03-22"],
  });
  expect(prepared(daily(Array(65).fill(1)), 'read.per = "month"').series.unit1).toEqual([
    31,
    30,
    null,
  ]);
  const months = `date,cases / ${range(14)
    .map((n) => `${2020 + Math.floor(n / 12)}-${(n % 12) + 1},2`)
    .join(" / ")}`;
  expect(prepared(months, 'read.per = "year"').series.unit1).toEqual([24, null]);
  const sparse = "date,cases / 2021-03-01,1 / 2021-03-04,2 / 2021-03-14,3";
  expect(prepared(sparse, 'read.per = "week"').series.unit1).toEqual([null, null]);
  expect(prepared(sparse, 'read = { per = "week", gaps = "zero" }').series.unit1).toEqual([3, 3]);
  expect(await refusal(months, 'read.per = "week"')).toMatchObject({ code: "bad-time" });
  expect(await refusal("time,cases / 1,1 / 2,1", 'read.per = "week"')).toMatchObject({
    code: "bad-time",
  });
});

test("a unit that is nearly the sum of the others is warned of, and so are subtotals", () => {
  const table = (rows) => `town,2019,2020,2021 / ${rows.join(" / ")}`;
  const excepted = (rows) =>
    prepared(table(rows)).warnings.map(({ choices }) => choices[0].read.except.town);
  expect(excepted(["A,100,300,200", "US,601,750,499", "B,200,150,100", "C,300,300,200"])).toEqual([
    ["US"],
  ]);
  expect(excepted(["A,100,300,200", "US,661,700,489", "B,200,150,100", "C,300,300,200"])).toEqual(
    [],
  );
  const regions = [
    "North,11,22,9",
    "... a,5,20,1",
    "... b,6,2,8",
    "Isle,1,0,2",
    "... c,1,0,2",
    "South,30,9,7",
    "... d,10,4,7",
    "... e,20,5,0",
  ];
  const named = regions.map((row) => row.replace(/^(\.\.\. \w)/, "$1x"));
  expect(excepted(named)).toEqual([["North", "Isle", "South"]]);
  expect(
    Object.keys(prepared(table(named), 'read.except.town = ["North", "Isle", "South"]').series),
  ).toEqual(["ax", "bx", "cx", "dx", "ex"]);
});

test.each(["Semana 0#", "Week #", "KW 0#", "W#"])(
  "`%s` is a week, in a column or as a heading",
  (form) => {
    const [first, second] = [5, 6].map((week) => form.replace("#", week));
    for (const data of [
      `town,period,cases / A,${first},3 / A,${second},1`,
      `town,${first},${second},Total / A,3,1,4`,
    ]) {
      expect(prepared(data)).toMatchObject({ series: { A: [3, 1] }, dates: [5, 6] });
      expect(prepared(data, "read.year = 2020").dates).toEqual(["2020-01-27", "2020-02-03"]);
    }
  },
);

test("a year dates a table's months, and a season's weeks pass into the next", () => {
  expect(prepared("month,cases / Feb,1 / Mar,0", "read.year = 2021").dates).toEqual([
    "2021-02-01",
    "2021-03-01",
  ]);
  const season = "week,cases / 51,1 / 52,0 / 1,2";
  expect(prepared(season, 'read.gaps = "keep"').codes).toContain("doubtful-times");
  expect(prepared(season, 'read = { year = 2021, weeks = "iso" }').dates).toEqual([
    "2021-12-20",
    "2021-12-27",
    "2022-01-03",
  ]);
});

test.each([
  ["below a header of two rows", "Week of report,County, / ,Ash,Elm / 01,3,0 / 02,1,2"],
  ["with no heading at all", ",Ash,Elm / 01,3,0 / 02,1,2"],
])("week numbers %s are the time", (_, data) => {
  expect(prepared(data)).toMatchObject({ series: { Ash: [3, 1], Elm: [0, 2] }, dates: [1, 2] });
});

test("a table with no header keeps its first row, and a first row of words does not move the header", async () => {
  const columns = 'unit = "column 1"\ntime = "column 2"\nobserved.cases = "column 3"';
  expect(prepared("A,1,5 / A,2,0", columns)).toMatchObject({
    series: { A: [5, 0] },
    codes: ["no-header"],
  });
  expect(prepared("A,1,5 / A,2,0", `${columns}\nread.header = false`).codes).toEqual([]);
  expect(await refusal("unit,time,cases / A,one,x / A,2,5 / A,3,1")).toMatchObject({
    code: "bad-time",
    line: 2,
  });
  expect((await refusal("unit,time,cases / A,1,5 / A,2,5,7")).suggestion).not.toContain("header");
  const titled = "Made by,hand / 1,2 / unit,time,cases / A,1,5 / A,2,1";
  expect(await refusal(titled)).toMatchObject({
    code: "bad-table",
    choices: [{ read: { header: 3 } }],
  });
});

test("a stray point is no unit, and dates may be R's row names", async () => {
  expect(await refusal("unit,time,cases / A,1,5 / .,1,2")).toMatchObject({
    code: "missing-unit",
    line: 3,
    choices: [{ read: { except: { unit: ["."] } } }],
  });
  for (const data of [
    '"cases" / "2021-03-01" 4 / "2021-03-02" 0',
    '"pop","cases" / "2021-03-01",9,4 / "2021-03-02",9,0',
    '"","cases" / "2021-03-01",4 / "2021-03-02",0',
  ]) {
    expect(prepared(data)).toMatchObject({
      series: { unit1: [4, 0] },
      dates: ["2021-03-01", "2021-03-02"],
    });
  }
});

const WEEKLY = "date,cases,tests / 2021-03-01,3,10 / 2021-03-08,1,20 / 2021-03-15,2,30";
const beside = (name) => ({
  model: `covariates { ${name} }\n${COUNTS.replace("poisson(C)", `poisson(C * ${name})`)}`,
  files: { "c.csv": lines("date,rain / 2021-02-01,1 / 2021-03-08,2 / 2021-04-01,3") },
});
const RAIN = '[[covariates]]\nfile = "c.csv"';

test("which end of its period a date names is asked beside dated covariates, and moves the counts against them", () => {
  expect(prepared(WEEKLY).codes).toEqual([]);
  const usual = prepared(WEEKLY, RAIN, beside("rain"));
  expect(usual.warnings).toMatchObject([
    { code: "dates-mark", choices: [{ data: { dates_mark: "start" } }, {}] },
  ]);
  expect(usual.units[0]).toMatchObject({
    t0: -7,
    times: [0, 7, 14],
    covariates: [{ times: [-28, 7, 31] }],
  });
  const marked = prepared(WEEKLY, `dates_mark = "start"\n${RAIN}`, beside("rain"));
  expect(marked.units[0]).toMatchObject({
    t0: 0,
    times: [7, 14, 21],
    covariates: [{ times: [-28, 7, 31] }],
  });
  expect([marked.dates, marked.codes]).toEqual([usual.dates, []]);
  const own = prepared(
    WEEKLY,
    'dates_mark = "start"\n[[covariates]]\nfile = "data.csv"',
    beside("tests"),
  );
  expect(own.units[0].covariates[0].times).toEqual([7, 14, 21]);
  const months = prepared("date,cases / 2021-01,1 / 2021-02,0 / 2021-03,1", 'dates_mark = "start"');
  expect(months).toMatchObject({
    dates: ["2021-01-01", "2021-02-01", "2021-03-01"],
    units: [{ t0: 0, times: [31, 59, 90] }],
  });
});

test("weeks of an unnamed system are warned of where their dates matter", () => {
  const data = "year,week,cases / 2021,9,1 / 2021,10,0 / 2021,11,2";
  const codes = (toml) =>
    prepared(data, `dates_mark = "start"\n${toml}\n${RAIN}`, beside("rain")).codes;
  expect([prepared(data).codes, codes(""), codes('read.weeks = "mmwr"')]).toEqual([
    [],
    ["assumed-weeks"],
    [],
  ]);
});

test("a population beside running totals is added over provinces, and is no total itself", () => {
  const data =
    "country,province,time,cases,pop / X,a,1,1,10 / X,b,1,1,30 / X,a,2,2,10 / X,b,2,4,30";
  const toml =
    'unit = "country"\nread = { cumulative = true, sum = true }\n[[covariates]]\nfile = "data.csv"';
  expect(prepared(data, toml, beside("pop")).units[0]).toMatchObject({
    observations: [[2, 4]],
    covariates: [{ values: [40] }],
  });
  expect(prepared(data.replaceAll(",30", ",10"), toml, beside("pop")).codes).toEqual([
    "summed-covariate",
  ]);
});

test("a table of covariates is prepared as it asks", async () => {
  const files = { "c.csv": lines("time,rain / 0,1 / 1,3 / 2,7") };
  const { units } = prepared("time,cases / 1,1 / 2,0", `${RAIN}\nread.cumulative = true`, {
    ...beside("rain"),
    files,
  });
  expect(units[0].covariates[0].values).toEqual([1, 2, 4]);
  const untimed = `${RAIN}\ntime = false\nread = { sum = true, per = "week" }`;
  expect(await refusal("time,cases / 1,1", untimed, { ...beside("rain"), files })).toMatchObject({
    code: "missing-column",
  });
});
