// `decode FILE...`, which has no flags to parse and only text to write.
import { writeSync } from "node:fs";
import { Recording } from "../reports/explain/recording";
import { inChunks } from "../reports/write/formats";
import { writeText } from "../reports/write/text";
import { claimInputs, withReports } from "./input";
import { runCommand, watchOutput } from "./program";
import { writeChunks } from "./write-file";

/** Setting up `process.stdout` takes longer than decoding a report. Returns how many bytes were written without it. */
function writeDirectly(chunk: Uint8Array): number {
  // A Windows console does not take UTF-8.
  if (process.platform === "win32") return 0;
  try {
    return writeSync(1, chunk);
  } catch {
    // The stream will wait for a full pipe, or meet the same fault and report it.
    return 0;
  }
}

async function print(chunks: Generator<Uint8Array>, beforeWrite: () => void): Promise<void> {
  for (const chunk of chunks) {
    beforeWrite();
    const written = writeDirectly(chunk);
    if (written === chunk.length) continue;
    watchOutput();
    const rest = function* (): Generator<Uint8Array> {
      yield chunk.subarray(written);
      yield* chunks;
    };
    await writeChunks("-", rest(), { beforeWrite });
  }
}

const paths = process.argv.slice(3);

void runCommand(() => {
  claimInputs(...paths);
  return withReports(paths, {}, (reports, beforeWrite) =>
    print(inChunks(writeText(new Recording(reports), { summary: "first" })), beforeWrite),
  );
});
