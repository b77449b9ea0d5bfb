// What the tracer, the fuzzer and the bindings read from the declarations. The expected text follows Zircon's headers.
import { describe, expect, test } from "vitest";
import { constantGroups as groups, nameOf, statusName } from "../../abi/constant-groups";
import * as integers from "../../abi/integers";
import * as structs from "../../abi/structs";
import { elementSize, syscallTable } from "../../abi/syscall-table";

test("each integer type has its C name, width and sign", () => {
  const byShape = {};
  for (const [exported, type] of Object.entries(integers)) {
    expect(type).toMatchObject({ kind: "integer", name: exported, alignment: type.size });
    const shape = `${type.signed ? "i" : "u"}${8 * type.size}${type.aliasOf ? ` as ${type.aliasOf.name}` : ""}`;
    (byShape[shape] ??= []).push(exported.replace(/^zx_|_t$/g, ""));
  }
  expect(Object.fromEntries(Object.entries(byShape).map(([shape, names]) => [shape, names.sort().join(" ")]))).toEqual({
    u8: "uint8",
    u16: "uint16",
    u32: "uint32",
    u64: "size uint64",
    i64: "int64",
    "i32 as int32_t": "status",
    "u32 as uint32_t":
      "clock handle obj_type object_info_topic packet_type rights rsrc_flags signals system_wake_report_entry_flag",
    "u64 as uint64_t": "koid rsrc_system_base system_suspend_option",
    "i64 as int64_t": "duration instant_boot instant_mono ticks time",
  });
});

test("each struct has its C name, size and alignment", () => {
  const shapes = Object.entries(structs).map(([exported, { name, kind, size, alignment }]) => {
    expect(name).toBe(exported);
    return `${kind} ${name} ${size} ${alignment}`;
  });
  expect(shapes.sort()).toEqual([
    "struct zx_info_handle_basic_t 32 8",
    "struct zx_info_interrupt_t 4 4",
    "struct zx_info_resource_t 56 8",
    "struct zx_packet_interrupt_t 32 8",
    "struct zx_packet_signal_t 32 8",
    "struct zx_port_packet_t 48 8",
    "struct zx_wake_source_report_entry_t 72 8",
    "struct zx_wake_source_report_header_t 24 8",
  ]);
});

test("unions, arrays and names describe themselves, and an anonymous union has no offset by name", () => {
  const { fields, offsets } = structs.zx_port_packet_t;
  expect(offsets).toStrictEqual({ key: 0, type: 8, status: 12 });
  expect(fields[3]).toMatchObject({ name: "", offset: 16, type: { kind: "union", name: "", size: 32 } });
  const [user] = fields[3].type.fields;
  expect(user).toMatchObject({ name: "user", offset: 0, type: { kind: "union", name: "zx_packet_user_t" } });
  expect(user.type.fields[2].type).toMatchObject({ kind: "array", name: "uint16_t", length: 16, alignment: 2 });
  expect(structs.zx_info_resource_t.fields[4].type).toMatchObject({ kind: "text", name: "char", size: 32 });
});

describe("the syscall table", () => {
  /** As in C, with `[count]` or `[count<=limit]` after a buffer, and `:group` after a value that has names. */
  function spell(argument) {
    if (argument.kind === "value") {
      const group = Object.keys(groups).find((name) => groups[name] === argument.constants);
      return `${argument.type.name} ${argument.name}${group ? `:${group}` : ""}`;
    }
    const { kind, direction, pointee, name, count, maxCount } = argument;
    const extent = count ? `[${count}${maxCount ? `<=${maxCount}` : ""}]` : "";
    return `${{ in: "const ", out: "" }[direction]}${pointee.name ?? pointee}${{ pointer: "*" }[kind]} ${name}${extent}`;
  }

  // The order gives each call its number, which programs built with a released SDK depend on.
  test("has Zircon's prototypes, with the newer calls last", () => {
    const rows = Object.entries(syscallTable).map(
      ([name, { returns, args }]) => `${returns.name} ${name}(${args.map(spell).join(", ")})`,
    );
    expect(rows).toEqual([
      "zx_status_t zx_system_suspend_enter(zx_handle_t resource, zx_instant_boot_t resume_deadline:time, uint64_t options:suspendOptions, zx_wake_source_report_header_t* out_header, zx_wake_source_report_entry_t* out_entries[num_entries], uint32_t num_entries, uint32_t* actual_entries)",
      "zx_status_t zx_interrupt_create(zx_handle_t resource, uint32_t vector, uint32_t options:interruptOptions, zx_handle_t* out)",
      "zx_status_t zx_interrupt_bind(zx_handle_t handle, zx_handle_t port, uint64_t key, uint32_t options:bindOptions)",
      "zx_status_t zx_interrupt_trigger(zx_handle_t handle, uint32_t options, zx_time_t timestamp:time)",
      "zx_status_t zx_interrupt_ack(zx_handle_t handle)",
      "zx_status_t zx_interrupt_wait(zx_handle_t handle, zx_time_t* timestamp)",
      "zx_status_t zx_interrupt_destroy(zx_handle_t handle)",
      "zx_status_t zx_port_create(uint32_t options:portOptions, zx_handle_t* out)",
      "zx_status_t zx_port_wait(zx_handle_t handle, zx_instant_mono_t deadline:time, zx_port_packet_t* packet)",
      "zx_status_t zx_port_queue(zx_handle_t handle, const zx_port_packet_t* packet)",
      "zx_status_t zx_resource_create(zx_handle_t parent, uint32_t options:resourceOptions, uint64_t base, size_t size, const char* name[name_size<=31], size_t name_size, zx_handle_t* out)",
      "zx_status_t zx_handle_close(zx_handle_t handle)",
      "zx_status_t zx_handle_duplicate(zx_handle_t handle, zx_rights_t rights:rights, zx_handle_t* out)",
      "zx_status_t zx_object_get_info(zx_handle_t handle, uint32_t topic:infoTopic, void* buffer[size<=56], size_t size, size_t* actual, size_t* avail)",
      "zx_status_t zx_object_wait_one(zx_handle_t handle, zx_signals_t signals:signals, zx_instant_mono_t deadline:time, zx_signals_t* observed)",
      "zx_status_t zx_nanosleep(zx_instant_mono_t deadline:time)",
      "zx_instant_mono_t zx_deadline_after(zx_duration_t duration:time)",
      "zx_instant_boot_t zx_clock_get_boot()",
      "zx_instant_mono_t zx_clock_get_monotonic()",
      "zx_status_t zx_event_create(uint32_t options, zx_handle_t* out)",
      "zx_status_t zx_object_signal(zx_handle_t handle, zx_signals_t clear:signals, zx_signals_t set:signals)",
      "zx_status_t zx_object_wait_async(zx_handle_t handle, zx_handle_t port, uint64_t key, zx_signals_t signals:signals, uint32_t options:waitOptions)",
      "zx_status_t zx_port_cancel(zx_handle_t port, zx_handle_t source, uint64_t key)",
      "zx_status_t zx_port_cancel_key(zx_handle_t port, uint32_t options, uint64_t key)",
      "zx_status_t zx_timer_create(uint32_t options:timerOptions, zx_clock_t clock:clock, zx_handle_t* out)",
      "zx_status_t zx_timer_set(zx_handle_t handle, zx_time_t deadline:time, zx_duration_t slack:time)",
      "zx_status_t zx_timer_cancel(zx_handle_t handle)",
      "zx_status_t zx_handle_replace(zx_handle_t handle, zx_rights_t rights:rights, zx_handle_t* out)",
    ]);
  });

  test("counts a buffer of structs in structs, and any other in bytes", () => {
    const { zx_system_suspend_enter: suspend, zx_object_get_info: info, zx_resource_create: create } = syscallTable;
    expect([suspend.args[4], info.args[2], create.args[4]].map(elementSize)).toEqual([72, 1, 1]);
  });
});

describe("a value by name", () => {
  test.each([
    ["status", 0, "ZX_OK"],
    ["status", -21, "ZX_ERR_TIMED_OUT"],
    ["status", -99, "-99"],
    ["time", 2n ** 63n - 1n, "ZX_TIME_INFINITE"],
    ["time", 1000n, "1000"],
    ["time", 0n, "0"],
    ["rights", 0, "0"],
    ["rights", 0x8000_4004, "ZX_RIGHT_READ|ZX_RIGHT_WAIT|ZX_RIGHT_SAME_RIGHTS"],
    ["rights", 0x4000_0004, "ZX_RIGHT_READ|0x40000000"],
    ["waitOptions", 0x10, "0x10"],
    ["interruptOptions", 0, "0"],
    ["interruptOptions", 0x26, "ZX_INTERRUPT_MODE_LEVEL_LOW|ZX_INTERRUPT_WAKE_VECTOR"],
    ["interruptOptions", 0x1e, "ZX_INTERRUPT_VIRTUAL|0xe"],
    ["resourceOptions", 0x10000, "ZX_RSRC_KIND_MMIO|ZX_RSRC_FLAG_EXCLUSIVE"],
    ["signals", 0x100_0010, "ZX_VIRTUAL_INTERRUPT_UNTRIGGERED|ZX_USER_SIGNAL_0"],
    ["signals", 8, "ZX_EVENT_SIGNALED"],
    ["defaultRights", 0xd003, "ZX_DEFAULT_EVENT_RIGHTS"],
  ])("in %s, %s is %s", (group, value, name) => {
    expect(nameOf(value, groups[group])).toBe(name);
  });

  test("a status has a name of its own", () => {
    expect(statusName(-10)).toBe("ZX_ERR_INVALID_ARGS");
  });

  test("a group lists its members by distance from 0", () => {
    expect(groups.status.members.slice(0, 6).map(({ value }) => value)).toEqual([0, -1, -2, -3, -4, -6]);
  });
});
