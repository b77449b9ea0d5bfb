// The contender of command.js: a capture as CSV, with no checks and no roles.
// It is CommonJS, like the command, because that starts faster.
const { argv } = module.require("node:process");
const { readFileSync, writeSync } = module.require("node:fs");

const bytes = readFileSync(argv[2]);
const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
let text =
  "report,report_time,suspend_start_time,total_wake_sources,unreported_wake_report_entries," +
  "koid,name,initial_signal_time,last_signal_time,last_ack_time,signal_count,flags\n";
for (let at = 16, report = 1; at < bytes.length; report++) {
  const times = `${view.getBigInt64(at, true)},${view.getBigInt64(at + 8, true)}`;
  const prefix = `${report},${times},${view.getUint32(at + 16, true)},${view.getUint32(at + 20, true)}`;
  let count = view.getUint32(at + 24, true);
  for (at += 32; count > 0; count--, at += 72) {
    let end = at + 8;
    while (end < at + 40 && bytes[end] !== 0) end++;
    text +=
      `${prefix},${view.getBigUint64(at, true)},${bytes.latin1Slice(at + 8, end)},${view.getBigInt64(at + 40, true)},` +
      `${view.getBigInt64(at + 48, true)},${view.getBigInt64(at + 56, true)},` +
      `${view.getUint32(at + 64, true)},${view.getUint32(at + 68, true)}\n`;
  }
  if (text.length < 65536) continue;
  writeSync(1, text, null, "latin1");
  text = "";
}
writeSync(1, text, null, "latin1");
