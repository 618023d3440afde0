export { spreadsheets } from "./split/workbook.ts";
