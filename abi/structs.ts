import { array, struct, type StructType, union } from "./aggregates";
import type { InputOf, ValueOf } from "./c-type";
import { ZX_PKT_TYPE_SIGNAL_ONE } from "./constants";
import * as c from "./integers";
import { nameField } from "./name";

/** The struct that opens every wake report. */
export const zx_wake_source_report_header_t = struct("zx_wake_source_report_header_t", {
  report_time: c.zx_instant_boot_t,
  suspend_start_time: c.zx_instant_boot_t,
  total_wake_sources: c.uint32_t,
  unreported_wake_report_entries: c.uint32_t,
});

/** The struct that tells what one wake source has done since it was last reported. */
export const zx_wake_source_report_entry_t = struct("zx_wake_source_report_entry_t", {
  koid: c.zx_koid_t,
  name: nameField,
  initial_signal_time: c.zx_instant_boot_t,
  last_signal_time: c.zx_instant_boot_t,
  last_ack_time: c.zx_instant_boot_t,
  signal_count: c.uint32_t,
  flags: c.uint32_t,
});

export const zx_packet_interrupt_t = struct("zx_packet_interrupt_t", {
  timestamp: c.zx_time_t,
  reserved0: c.uint64_t,
  reserved1: c.uint64_t,
  reserved2: c.uint64_t,
});

export const zx_packet_signal_t = struct("zx_packet_signal_t", {
  trigger: c.zx_signals_t,
  observed: c.zx_signals_t,
  count: c.uint64_t,
  timestamp: c.zx_time_t,
  reserved1: c.uint64_t,
});

const zx_packet_user_t = union("zx_packet_user_t", {
  u64: array(c.uint64_t, 4),
  u32: array(c.uint32_t, 8),
  u16: array(c.uint16_t, 16),
  c8: array(c.uint8_t, 32),
});

const anyPacket = struct(
  "zx_port_packet_t",
  { key: c.uint64_t, type: c.uint32_t, status: c.zx_status_t },
  union("", { user: zx_packet_user_t, interrupt: zx_packet_interrupt_t, signal: zx_packet_signal_t }),
);

type PortPacket = Omit<ValueOf<typeof anyPacket>, "signal"> & { signal?: ValueOf<typeof zx_packet_signal_t> };

/**
 * The struct that a port carries. It decodes to `user` and `interrupt` and, if its type is `ZX_PKT_TYPE_SIGNAL_ONE`,
 * to `signal`. It encodes from any one of them.
 */
export const zx_port_packet_t: StructType<PortPacket, InputOf<typeof anyPacket>, typeof anyPacket.offsets> = {
  ...anyPacket,
  decode(bytes) {
    // Programs edit `user`, drop `interrupt` and encode again, which a stale `signal` would contradict.
    const { signal, ...packet } = anyPacket.decode(bytes);
    return packet.type === ZX_PKT_TYPE_SIGNAL_ONE ? { ...packet, signal } : packet;
  },
};

/** The struct that `zx_object_get_info` writes for `ZX_INFO_HANDLE_BASIC`. */
export const zx_info_handle_basic_t = struct("zx_info_handle_basic_t", {
  koid: c.zx_koid_t,
  rights: c.zx_rights_t,
  type: c.zx_obj_type_t,
  related_koid: c.zx_koid_t,
  reserved: c.uint32_t,
  padding1: array(c.uint8_t, 4),
});

/** The struct that `zx_object_get_info` writes for `ZX_INFO_INTERRUPT`. */
export const zx_info_interrupt_t = struct("zx_info_interrupt_t", { options: c.uint32_t });

/** The struct that `zx_object_get_info` writes for `ZX_INFO_RESOURCE`. */
export const zx_info_resource_t = struct("zx_info_resource_t", {
  kind: c.uint32_t,
  flags: c.uint32_t,
  base: c.uint64_t,
  size: c.uint64_t,
  name: nameField,
});

/** A decoded `zx_wake_source_report_header_t`. */
export type ReportHeader = ValueOf<typeof zx_wake_source_report_header_t>;
/** A decoded `zx_wake_source_report_entry_t`. */
export type ReportEntry = ValueOf<typeof zx_wake_source_report_entry_t>;
