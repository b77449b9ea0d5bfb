export {
  checkReports,
  explainReports,
  type Explanation,
  type FormatOptions,
  formatReports,
  type Reports,
  streamReports,
  summarizeReports,
} from "./api";
export { CaptureView } from "./capture-view";
export type { Finding } from "./check/check";
export type { ExactReport } from "./exact-report";
export type { Summary } from "./explain/summary";
export type { SourceSummary } from "./explain/tally";
export { type ReadOptions, readReports, type ReportFile } from "./read/read-reports";
export { InputError } from "../text/input-error";
export type { Format } from "./write/format-names";
