import { bindSyscalls, seconds } from "zircon-wake";
import { explainReports } from "zircon-wake/reports";
import { simulate } from "zircon-wake/testing";

export const result: Promise<string> = simulate(async ({ client, proc }) => {
  client.createSource({ irq: 32 }).triggerAfter(seconds(2));
  const [explanation] = explainReports([await client.suspend()]);
  const status: number = bindSyscalls(proc).zx_handle_close(0);
  return [explanation?.culprits[0]?.name, status].join();
});
