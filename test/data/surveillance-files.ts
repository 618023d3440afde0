/** What a user wants from each file of `../shared/data/surveillance`, as its README gives it. */

export const WANTED = {
  nyt: {
    file: "nyt-covid-us-states-cumulative.csv",
    column: "cases",
    size: { rows: 8979, units: 8, total: 19_798_172, missing: 0 },
    spots: [
      ["Washington", "2020-01-21", 1],
      ["Georgia", "2021-01-08", 12_979],
      ["Florida", "2021-06-04", -40_527],
    ],
  },
  jhu: {
    file: "jhu-covid-global-cumulative-wide.csv",
    column: "cases",
    size: { rows: 49_742, units: 266, total: 16_252_541, missing: 0 },
    spots: [
      ["Hubei / China", "2020-02-13", 14_840],
      ["Italy", "2020-03-21", 6557],
      ["Spain", "2020-04-24", -10_034],
    ],
  },
  survstat: {
    file: "survstat-campylobacter-counties-2020.csv",
    column: "cases",
    size: { rows: 21_836, units: 412, total: 46_678, missing: 0 },
    spots: [
      ["Lörrach County", "2019-12-30", 3],
      ["Breisgau-Hochschwarzwald County", "2019-12-30", 0],
      ["City of Hamburg", "2020-12-28", 14],
    ],
  },
  flusight: {
    file: "flusight-hospital-admissions.csv",
    column: "value",
    size: { rows: 7592, units: 52, total: 551_307, missing: 36 },
    spots: [
      ["California", "2023-12-30", 1810],
      ["Alaska", "2024-11-16", 7],
      ["Massachusetts", "2024-05-18", null],
    ],
  },
  ilinet: {
    file: "ilinet-census-regions.csv",
    column: "ILITOTAL",
    size: { rows: 4080, units: 3, total: 4_468_607, missing: 0 },
    spots: [
      ["New England", "2014-12-28", 688],
      ["Mountain", "2015-01-04", 3077],
      ["Pacific", "2020-12-27", 1533],
    ],
  },
  ebola: {
    file: "ebola-sierra-leone-suspected-line-list.csv",
    column: "cases",
    size: { rows: 966, units: 14, total: 3545, missing: 0 },
    spots: [
      ["Kailahun", "2014-05-26", 12],
      ["Western Urban", "2015-03-23", 57],
      ["Bo", "2014-05-19", 0],
    ],
  },
  tycho: {
    file: "tycho-west-nile-us-states.csv",
    column: "CountValue",
    size: { rows: 50, units: 3, total: 111, missing: 0 },
    spots: [
      ["TEXAS", "2017-09-03", 9],
      ["CALIFORNIA", "2013-09-22", 6],
      ["SOUTH DAKOTA", "2007-07-15", 2],
    ],
  },
  ecdc: {
    file: "ecdc-sari-tests-detections.csv",
    column: "value",
    size: { rows: 413, units: 2, total: 19_442, missing: 0 },
    spots: [
      ["Germany", "2025-02-03", 582],
      ["Ireland", "2024-12-30", 60],
    ],
  },
  tabnet: {
    file: "tabnet-dengue-minas-gerais-2020.csv",
    column: "cases",
    size: { rows: 40_121, units: 757, total: 148_092, missing: 0 },
    spots: [
      ["BELO HORIZONTE", "2020-03-08", 1377],
      ["ALFENAS", "2020-04-12", 194],
      ["AREADO", "2019-12-29", 0],
    ],
  },
  tracking: {
    file: "covid-tracking-daily-batches.csv",
    column: "positiveIncrease",
    size: { rows: 328, units: 6, total: 2_144_344, missing: 5 },
    spots: [
      ["CT", "2020-11-16", 12_824],
      ["KS", "2020-11-16", 19_026],
      ["MI", "2021-03-01", 10_522],
    ],
  },
  spain: {
    file: "spain-weekly-deaths.dta",
    column: "cases",
    size: { rows: 8840, units: 17, total: 2_421_418, missing: 0 },
    spots: [
      ["1", "2000-01-01", 1147],
      ["2", "2003-08-13", 246],
      ["17", "2009-12-24", 90],
    ],
  },
};

/** `rows` are `[unit, date, value]`. */
export function summaryOf(rows, { spots }) {
  return {
    size: {
      rows: rows.length,
      units: new Set(rows.map(([unit]) => unit)).size,
      total: rows.reduce((total, [, , value]) => total + value, 0),
      missing: rows.filter(([, , value]) => value === null).length,
    },
    spots: spots.map(([unit, date]) => rows.find((row) => row[0] === unit && row[1] === date)),
  };
}
