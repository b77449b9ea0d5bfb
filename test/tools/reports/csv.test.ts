import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { formatReports } from "../../../tools/reports";
import { needTools } from "../../support/tools";
import { NEVER, raw, signaled } from "./samples";

const PARSE = "import csv, json, sys; print(json.dumps(list(csv.DictReader(sys.stdin))))";
const rowsOf = (reports) =>
  JSON.parse(String(execFileSync("python3", ["-X", "utf8", "-c", PARSE], { input: formatReports(reports, "csv") })));

test("a row for each entry, with exact values", (context) => {
  needTools(context, "python3");
  const reports = [raw(1n, 2n, []), raw(NEVER, 9n, [signaled(1, -3n, { koid: 2n ** 64n - 1n }), signaled(2, 4n)])];
  expect(rowsOf(reports)).toMatchObject([
    { report: "2", suspend: "", koid: "18446744073709551615", initial_signal_time: "-3", role: "pending" },
    { report_time: "9", suspend_start_time: "9223372036854775807", name: "IRQ 2", flags: "1", name_hex: "" },
  ]);
});

test("a name stays text, and name_hex has its bytes if that changed it", (context) => {
  needTools(context, "python3");
  const cells = {
    'a,"b";c é': 'a,"b";c é',
    "2 wires": "2 wires",
    "=1+1": "'=1+1",
    " @SUM(A1)": "' @SUM(A1)",
    "-2": "'-2",
    "1e5": "'1e5",
    TRUE: "'TRUE",
    "\t=1\n\x1b[2J": "'\\x09=1\\x0a\\x1b[2J",
  };
  const rows = rowsOf(Object.keys(cells).map((name) => raw(0n, 1n, [signaled(1, 1n, { name })])));
  expect(rows.map(({ name, name_hex }) => [name, name_hex])).toEqual(
    Object.entries(cells).map(([name, cell]) => [
      cell,
      name === cell ? "" : Buffer.from(name).toString("hex").padEnd(64, "0"),
    ]),
  );
});
