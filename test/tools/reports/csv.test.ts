import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { formatReports } from "../../../tools/reports";
import { needTools } from "../../support/tools";
import { acked, NEVER, raw, S, signaled } from "./samples";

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
    ...Object.fromEntries(
      ["1-Jan", "Jan-1", "SEPT2", "march 5, 2020", "1 PM", "12:30am", "2020-01-02T03:04", "€5", "#N/A"].map((name) => [
        name,
        `'${name}`,
      ]),
    ),
    ...Object.fromEntries(["may", "mars 2", "janitor-1", "IRQ 1", "e1000", "st7789"].map((name) => [name, name])),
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

test("blame tells a certain culprit from the likeliest and the possible", (context) => {
  needTools(context, "python3");
  const sure = raw(S, 3n * S, [acked(9, 0n, 1n), signaled(1, 2n * S)]);
  const tie = raw(4n * S, 6n * S, [signaled(2, 5n * S), signaled(3, 5n * S), signaled(4, 5n * S + 1n)]);
  expect(rowsOf([sure, tie]).map(({ blame }) => blame)).toEqual(["", "certain", "likeliest", "possible", ""]);
});
