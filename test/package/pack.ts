// Packs the package once for all of its tests. It is built already, and the install from git tests `prepare`.
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { shellIn } from "./processes";

export default async function pack({ provide }) {
  const scratch = mkdtempSync(join(tmpdir(), "zircon-wake-"));
  await shellIn(fileURLToPath(new URL("../..", import.meta.url)))(
    "npm",
    "pack",
    "--ignore-scripts",
    "--pack-destination",
    scratch,
  );
  provide("tarball", join(scratch, readdirSync(scratch)[0]));
  provide("scratch", scratch);
  return () => rmSync(scratch, { recursive: true });
}
