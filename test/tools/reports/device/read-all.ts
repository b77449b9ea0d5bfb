import { readReports } from "../../../../tools/reports";

export function readAll(files, options = {}) {
  const notices: string[] = [];
  return { reports: [...readReports(files, { ...options, onNotice: (notice) => notices.push(notice) })], notices };
}
