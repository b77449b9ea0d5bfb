// Native fuzz targets: a program that holds somebody's wake-source and suspend code, driven through the raw API.
import type { KernelOptions } from "../../../kernel/kernel";
import { bindSyscalls, startSyscall } from "../../../syscalls/raw-api";
import { describeEnding, type LoadedTarget } from "../../programs/loaded-target";
import { Channel } from "./channel";
import { HostedKernel } from "./hosted-kernel";

/** One process of the program at `path`. It serves each kernel in turn, with a reset between them. */
export async function startNativeTarget(path: string): Promise<LoadedTarget> {
  const channel = await Channel.open(path);
  let current: HostedKernel | undefined;
  class Kernel extends HostedKernel {
    constructor(options: KernelOptions) {
      super(channel, options);
      // eslint-disable-next-line @typescript-eslint/no-this-alias
      current = this;
    }
  }
  return {
    api: { Kernel, bindSyscalls, startSyscall },
    process: {
      async endProgram() {
        try {
          current?.cancelSleep();
        } catch (error) {
          if (!channel.broken) throw error;
        }
        if (!channel.broken) return undefined;
        const { misuse } = channel.broken;
        const ending = await (misuse ? channel.kill() : channel.close());
        return misuse ?? `${describeEnding(ending)} in ${channel.running ?? "main"}`;
      },
      async close() {
        const ending = await channel.close();
        return ending === 0 ? undefined : describeEnding(ending);
      },
    },
  };
}
