/** The project file's format. `docs/project-file.md` explains each table. */

import { MIGRATIONS } from "./migrations/migrations.ts";

/** "PnFt", which marks an SQLite file as a project. */
export const APPLICATION_ID = 0x506e4674;

/** Any change to the tables, or to the JSON that they hold, takes a migration. A new key of an analysis does not. */
export const FORMAT_VERSION = 1 + MIGRATIONS.length;

/** Format 1. A new project is made in it, and then migrated as an old one is. */
export const FIRST_SCHEMA = `
  CREATE TABLE draft (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    revision INTEGER NOT NULL,
    content TEXT NOT NULL
  ) STRICT;

  CREATE TABLE files (
    digest TEXT PRIMARY KEY,
    bytes BLOB NOT NULL
  ) STRICT;

  CREATE TABLE models (
    id INTEGER PRIMARY KEY,
    digest TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    text TEXT NOT NULL
  ) STRICT;

  CREATE TABLE datasets (
    id INTEGER PRIMARY KEY,
    digest TEXT NOT NULL UNIQUE,
    panel TEXT NOT NULL
  ) STRICT;

  CREATE TABLE runs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    kind TEXT NOT NULL,
    status TEXT NOT NULL,
    created TEXT NOT NULL,
    ended TEXT,
    version TEXT NOT NULL,
    instruction_set TEXT NOT NULL,
    model INTEGER NOT NULL REFERENCES models,
    dataset INTEGER NOT NULL REFERENCES datasets,
    settings TEXT NOT NULL,
    search_seconds REAL,
    failure TEXT,
    host TEXT NOT NULL,
    process INTEGER NOT NULL,
    name TEXT NOT NULL DEFAULT '',
    note TEXT NOT NULL DEFAULT ''
  ) STRICT;

  CREATE TABLE starts (
    run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    start INTEGER NOT NULL,
    point BLOB NOT NULL,
    failure TEXT,
    PRIMARY KEY (run, start)
  ) STRICT;

  CREATE TABLE traces (
    run INTEGER NOT NULL,
    start INTEGER NOT NULL,
    iteration INTEGER NOT NULL,
    unit_logliks BLOB NOT NULL,
    means BLOB NOT NULL,
    PRIMARY KEY (run, start, iteration),
    FOREIGN KEY (run, start) REFERENCES starts ON DELETE CASCADE
  ) STRICT;

  CREATE TABLE evaluations (
    run INTEGER NOT NULL,
    start INTEGER NOT NULL,
    iteration INTEGER NOT NULL,
    loglik REAL,
    se REAL,
    replicates BLOB,
    problems TEXT NOT NULL,
    PRIMARY KEY (run, start, iteration),
    FOREIGN KEY (run, start, iteration) REFERENCES traces ON DELETE CASCADE
  ) STRICT;
`;
