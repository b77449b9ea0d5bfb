import * as r from "restructure";
import { type Converter, describeValue, type IntegerLayout } from "./c-type";

export type IntegerType<Value extends number | bigint = number | bigint> = IntegerLayout & Converter<Value>;

function integer<Value extends number | bigint>(name: string, signed: boolean, codec: r.Codec): IntegerType<Value> {
  const size = codec.size();
  const expected = size === 8 ? "bigint" : "number";
  const end = 1n << BigInt(8 * size - (signed ? 1 : 0));
  const min = signed ? -end : 0n;
  return {
    kind: "integer",
    name,
    size,
    alignment: size,
    signed,
    codec,
    check(value, place) {
      if (typeof value !== expected) throw new TypeError(`${place} must be a ${expected}, not ${describeValue(value)}`);
      const given = value as Value;
      if (given >= min && given < end && (typeof given === "bigint" || Number.isInteger(given))) return;
      throw new RangeError(`${place} is ${given}, but ${name} holds the integers from ${min} to ${end - 1n}`);
    },
  };
}

// restructure has no 64-bit integers.
function wideCodec(signed: boolean): r.Codec {
  const size = 8;
  return {
    size: () => size,
    decode(stream) {
      const bits = stream.view.getBigUint64(stream.pos, true);
      stream.pos += size;
      return signed ? BigInt.asIntN(64, bits) : bits;
    },
    encode(stream, value) {
      stream.view.setBigUint64(stream.pos, value as bigint, true);
      stream.pos += size;
    },
  };
}

function typedef<Value extends number | bigint>(name: string, aliasOf: IntegerType<Value>): IntegerType<Value> {
  return { ...aliasOf, name, aliasOf };
}

export const uint8_t = integer<number>("uint8_t", false, r.uint8);
export const uint16_t = integer<number>("uint16_t", false, r.uint16le);
export const uint32_t = integer<number>("uint32_t", false, r.uint32le);
const int32_t = integer<number>("int32_t", true, r.int32le);
export const uint64_t = integer<bigint>("uint64_t", false, wideCodec(false));
export const int64_t = integer<bigint>("int64_t", true, wideCodec(true));
export const size_t = integer<bigint>("size_t", false, uint64_t.codec);

export const zx_status_t = typedef("zx_status_t", int32_t);
export const zx_handle_t = typedef("zx_handle_t", uint32_t);
export const zx_rights_t = typedef("zx_rights_t", uint32_t);
export const zx_signals_t = typedef("zx_signals_t", uint32_t);
export const zx_obj_type_t = typedef("zx_obj_type_t", uint32_t);
export const zx_koid_t = typedef("zx_koid_t", uint64_t);
export const zx_time_t = typedef("zx_time_t", int64_t);
export const zx_duration_t = typedef("zx_duration_t", int64_t);
export const zx_instant_boot_t = typedef("zx_instant_boot_t", int64_t);
export const zx_instant_mono_t = typedef("zx_instant_mono_t", int64_t);
export const zx_ticks_t = typedef("zx_ticks_t", int64_t);
export const zx_clock_t = typedef("zx_clock_t", uint32_t);
export const zx_packet_type_t = typedef("zx_packet_type_t", uint32_t);
export const zx_object_info_topic_t = typedef("zx_object_info_topic_t", uint32_t);
export const zx_rsrc_flags_t = typedef("zx_rsrc_flags_t", uint32_t);
export const zx_rsrc_system_base_t = typedef("zx_rsrc_system_base_t", uint64_t);
export const zx_system_suspend_option_t = typedef("zx_system_suspend_option_t", uint64_t);
export const zx_system_wake_report_entry_flag_t = typedef("zx_system_wake_report_entry_flag_t", uint32_t);
