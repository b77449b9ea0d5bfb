# Suspends once with IRQ 32 armed, and prints what the report and the port say.
from ctypes import byref, c_uint32, sizeof
from abi import *

zx = load_syscalls("./libzircon_host.so")
port, rtc, cpu, count = zx_handle_t(), zx_handle_t(), zx_handle_t(), c_uint32()
assert zx.zx_port_create(ZX_PORT_BIND_TO_INTERRUPT, port) == ZX_OK
assert zx.zx_interrupt_create(zx.zx_host_resource(ZX_RSRC_KIND_IRQ), 32, ZX_INTERRUPT_WAKE_VECTOR, rtc) == ZX_OK
assert zx.zx_interrupt_bind(rtc, port, 2**64 - 1, ZX_INTERRUPT_BIND) == ZX_OK

system = zx.zx_host_resource(ZX_RSRC_KIND_SYSTEM)
assert zx.zx_resource_create(system, ZX_RSRC_KIND_SYSTEM, ZX_RSRC_SYSTEM_CPU_BASE, 1, b"cpu", 3, cpu) == ZX_OK
header, entries = zx_wake_source_report_header_t(), (zx_wake_source_report_entry_t * 4)()
assert zx.zx_system_suspend_enter(cpu, ZX_TIME_INFINITE, 0, header, entries, 4, count) == ZX_OK

packet, info = zx_port_packet_t(), zx_info_handle_basic_t()
assert zx.zx_port_wait(port, ZX_TIME_INFINITE, packet) == ZX_OK
assert zx.zx_object_get_info(rtc, ZX_INFO_HANDLE_BASIC, byref(info), sizeof(info), None, None) == ZX_OK
assert info.koid == entries[0].koid
assert zx.zx_clock_get_boot() >= header.report_time

print(f"{count.value} entry: {entries[0].name.decode()} at {entries[0].last_signal_time}, key {packet.key}")
