import { type Document, parseDocument, type YAMLMap } from "yaml";
import { toYaml } from "../programs/encode";
import type { Program } from "../programs/program";
import type { Trial } from "./failure";

const documentOf = (program: Program, comment = ""): Document<YAMLMap> =>
  parseDocument<YAMLMap>(toYaml(program, comment), { intAsBigInt: true });

/** A trial as a scenario. The earlier programs go under `earlier`, where one that repeats is written once. */
export function toReplay({ earlier, program }: Trial, comment: string): string {
  if (earlier.length === 0) return toYaml(program, comment);
  const repeated: { program: Program; times: number }[] = [];
  for (const each of earlier) {
    const last = repeated.at(-1);
    if (last?.program === each) last.times++;
    else repeated.push({ program: each, times: 1 });
  }
  const entries = repeated.map(({ program: each, times }) => {
    const entry = documentOf(each);
    return { times: times > 1 ? times : undefined, kernel: entry.get("kernel"), steps: entry.get("steps") };
  });
  const document = documentOf(program, comment);
  document.set("earlier", document.createNode(entries));
  return document.toString({ lineWidth: 120 });
}
