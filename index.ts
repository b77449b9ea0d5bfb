export * from "./abi/constants";
export { decodeReport, encodeReport, type Report } from "./abi/report-codec";
export {
  type ReportEntry,
  type ReportHeader,
  zx_info_handle_basic_t,
  zx_port_packet_t,
  zx_wake_source_report_entry_t,
  zx_wake_source_report_header_t,
} from "./abi/structs";
export type { Bytes } from "./abi/bytes";
export type { SyscallName } from "./abi/syscall-table";
export type { Fault } from "./kernel/memory/injected-faults";
export { Kernel, type KernelOptions } from "./kernel/kernel";
export type { Process } from "./kernel/process";
export * from "./kernel/time/duration";
export type { UserMemory } from "./kernel/memory/user-memory";
export { bindSyscalls, DeadlockError, startSyscall } from "./syscalls/raw-api";
export type { Syscalls } from "./syscalls/signatures";
export { formatCall, type SyscallTracer, type TracedCall, traceSyscalls } from "./syscalls/trace";
export { bindWasm, type WasmSyscalls } from "./syscalls/wasm";
export { Client } from "./syscalls/client/client";
export type { ReportOptions, SuspendOptions } from "./syscalls/client/report-calls";
export type { Drained, DrainOptions } from "./syscalls/client/drain";
export type { Source, SourceOptions } from "./syscalls/client/source";
export { ZxError } from "./syscalls/client/zx-error";
