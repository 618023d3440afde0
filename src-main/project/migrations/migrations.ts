/**
 * Each takes a project from one format to the next. None may change once it has been released, so each has
 * its own types and values, and this folder imports nothing from the rest of the source.
 */

import { toFormat2 } from "./to-format-2.ts";
import { toFormat3 } from "./to-format-3.ts";
import { toFormat4 } from "./to-format-4.ts";
import { toFormat5 } from "./to-format-5.ts";

export const MIGRATIONS = [toFormat2, toFormat3, toFormat4, toFormat5];
