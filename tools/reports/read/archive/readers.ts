// This folder unpacks gzip and zip. It is kept apart so that the command loads their library only for an archive.
import type { Reader } from "../reader";
import { gzipReader } from "./gzip";
import { snapshotReader } from "./snapshot";

export const ARCHIVE_READERS: readonly Reader[] = [gzipReader, snapshotReader];
