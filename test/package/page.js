// What the browser runs. It posts what it saw, or the error, back to the test.
async function observe() {
  const { Client, decodeReport, encodeReport } = await import("/dist/index.js");
  const { checkReports, formatReports, readReports } = await import("/dist/reports.js");
  const client = new Client();
  client.createSource({ irq: 32 }).triggerAfter(2_000_000_000n);
  const report = decodeReport(encodeReport(client.suspend()));
  const reports = readReports(formatReports([report], "capture"));
  let evalIsForbidden = false;
  try {
    globalThis.eval("1");
  } catch {
    evalIsForbidden = true;
  }
  return {
    evalIsForbidden,
    sharedArrayBuffer: typeof SharedArrayBuffer,
    text: formatReports(reports, "text"),
    svg: formatReports(reports, "svg"),
    findings: checkReports(reports),
  };
}

const result = await observe().catch((error) => ({ error: String(error.stack) }));
await fetch("/result", { method: "POST", body: JSON.stringify(result) });
