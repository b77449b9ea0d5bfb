import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { verifyHeader } from "../../../tools/bindings/verify";
import { differencesOf } from "../../../tools/bindings/verify/verdict-text";
import { scratchFolder } from "../../support/cli";

export const HEADER = `typedef struct {
  int64_t report_time;
  int64_t suspend_start_time;
  uint32_t total_wake_sources;
  uint32_t unreported_wake_report_entries;
} zx_wake_source_report_header_t;
`;
export const ENTRY = `struct zx_wake_source_report_entry {
  uint64_t koid;
  char name[32];
  int64_t initial_signal_time, last_signal_time, last_ack_time;
  uint32_t signal_count;
  uint32_t flags;
};
`;
export const SUSPEND = `int32_t zx_system_suspend_enter(uint32_t resource, int64_t deadline, uint64_t options,
  zx_wake_source_report_header_t* header, void* entries, uint32_t room, uint32_t* actual);
`;

export function verify(text: string | Buffer) {
  const path = join(scratchFolder(), "my wake.h");
  writeFileSync(path, text);
  const verdict = verifyHeader(path, Buffer.from(text));
  return { ...verdict, differences: differencesOf(verdict).map((line) => line.replace(/^zx_wake_source_report_/, "")) };
}
