/** The queue, checkpoints, and estimates of several kinds. Every search so far was the paper's. */

import type { Database } from "better-sqlite3";

export function toFormat2(project: Database): void {
  project.exec(`
    UPDATE runs SET settings = json_set(settings, '$.search.algorithm', 'paper');
    UPDATE draft SET content = json_set(content, '$.search.algorithm', 'paper');

    UPDATE runs SET status = 'paused' WHERE status = 'stopped';
    ALTER TABLE runs DROP COLUMN host;
    ALTER TABLE runs DROP COLUMN process;
    ALTER TABLE runs ADD COLUMN position INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE runs ADD COLUMN request TEXT;
    ALTER TABLE runs ADD COLUMN done REAL NOT NULL DEFAULT 0;
    ALTER TABLE runs ADD COLUMN seconds_left REAL;
    ALTER TABLE runs ADD COLUMN warnings TEXT NOT NULL DEFAULT '[]';
    ALTER TABLE runs ADD COLUMN folder TEXT;

    CREATE TABLE queue (cores INTEGER) STRICT;
    INSERT INTO queue VALUES (NULL);

    ALTER TABLE traces ADD COLUMN averages BLOB NOT NULL DEFAULT x'';

    CREATE TABLE estimates (
      run INTEGER NOT NULL,
      start INTEGER NOT NULL,
      purpose TEXT NOT NULL,
      iteration INTEGER NOT NULL,
      kind TEXT NOT NULL,
      loglik REAL,
      se REAL,
      problems TEXT NOT NULL,
      point BLOB NOT NULL,
      replicates BLOB,
      PRIMARY KEY (run, purpose, start, iteration, kind),
      FOREIGN KEY (run, start) REFERENCES starts ON DELETE CASCADE
    ) STRICT;
    INSERT INTO estimates
      SELECT run, start, 'start', iteration, 'final', loglik, se, problems, means, replicates
      FROM evaluations JOIN traces USING (run, start, iteration);
    DROP TABLE evaluations;

    CREATE TABLE restarts (
      run INTEGER NOT NULL,
      start INTEGER NOT NULL,
      iteration INTEGER NOT NULL,
      leader INTEGER NOT NULL,
      PRIMARY KEY (run, start, iteration),
      FOREIGN KEY (run, start) REFERENCES starts ON DELETE CASCADE
    ) STRICT;

    CREATE TABLE checkpoints (
      run INTEGER NOT NULL,
      start INTEGER NOT NULL,
      part INTEGER NOT NULL,
      iteration INTEGER NOT NULL,
      numbers BLOB NOT NULL,
      PRIMARY KEY (run, start, part),
      FOREIGN KEY (run, start) REFERENCES starts ON DELETE CASCADE
    ) STRICT;
  `);
}
