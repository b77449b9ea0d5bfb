// What the browser runs. It posts what it saw, or the error, back to the test.
async function observe() {
  const { Client, decodeReport, encodeReport } = await import("/dist/index.js");
  const { checkReports, formatReports, readReports } = await import("/dist/reports.js");
  const { explore } = await import("/dist/testing.js");
  const client = new Client();
  client.createSource({ irq: 32 }).triggerAfter(2_000_000_000n);
  const report = decodeReport(encodeReport(client.suspend()));
  const reports = readReports(formatReports([report], "capture"));
  const explored = await explore(async (sim) => {
    sim.client.createSource({ irq: 45 });
    await sim.client.suspend({ timeout: 1_000_000_000n });
    if (sim.signals.length > 0) throw new Error("a signal came");
  }).catch((error) => `${error.name}: ${error.message}`);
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
    explored,
  };
}

const result = await observe().catch((error) => ({ error: String(error.stack) }));
await fetch("/result", { method: "POST", body: JSON.stringify(result) });
