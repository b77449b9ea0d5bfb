import type { SyscallName } from "../../abi/syscall-table";
import { count } from "../fuzz/describe";
import { portablePrograms } from "../fuzz/generate/portable";
import { Schedule } from "../fuzz/schedule";
import { portableFile } from "../programs/portable/file";
import type { Profile } from "../programs/program";
import { InputError } from "../text/input-error";
import { printable } from "../text/printable";
import { checkWritable, isStandardOutput, writeChunks } from "./write-file";

interface Options {
  profile?: Profile;
  seed?: number;
  runs?: number;
  only?: readonly SyscallName[];
}

/** The file is kept and used many times, so unlike a campaign it is the same each time unless a seed is given. */
export async function emitPortable(path: string, { profile = "rfc", seed = 1, runs, only }: Options): Promise<void> {
  if (!isStandardOutput(path)) checkWritable(path);
  const schedule = new Schedule(profile, seed, only);
  let written = 0;
  function* programs(): Generator<string> {
    for (const lines of portablePrograms(schedule, runs)) {
      written++;
      yield lines;
    }
    if (written === 0) throw new InputError("none of these programs is portable: raise --runs, or widen --only");
  }
  function* chunks(): Generator<Uint8Array> {
    for (const text of portableFile(profile, programs())) yield Buffer.from(text);
  }
  await writeChunks(path, chunks());
  if (!isStandardOutput(path)) console.log(`Wrote ${printable(path)}: profile ${profile}, programs ${count(written)}`);
}
