// Built for wasm32 against the SDK's headers. Each function takes the address that the kernel is to write to.
#include <zircon/syscalls-next.h>
#include <zircon/syscalls.h>

typedef struct {
  zx_wake_source_report_header_t header;
  zx_wake_source_report_entry_t entries[2];
  uint32_t actual;
} report_t;

zx_status_t suspend(zx_handle_t cpu, zx_instant_boot_t deadline, report_t* out) {
  return zx_system_suspend_enter(cpu, deadline, 0, &out->header, out->entries, 2, &out->actual);
}

zx_status_t suspend_with_no_report(zx_handle_t cpu) { return zx_system_suspend_enter(cpu, 0, 0, NULL, NULL, 0, NULL); }

zx_instant_boot_t first_signal(const report_t* report) { return report->entries[0].initial_signal_time; }

zx_status_t create_source(zx_handle_t irqs, zx_handle_t* out) {
  return zx_interrupt_create(irqs, 32, ZX_INTERRUPT_WAKE_VECTOR, out);
}

zx_status_t get_info(zx_handle_t handle, void* buffer, size_t size, size_t* actual, size_t* avail) {
  return zx_object_get_info(handle, ZX_INFO_HANDLE_BASIC, buffer, size, actual, avail);
}

// The key that comes back through a port.
uint64_t echo(uint64_t key, zx_port_packet_t* scratch) {
  zx_handle_t port;
  zx_port_create(0, &port);
  scratch[0].key = key;
  zx_port_queue(port, &scratch[0]);
  zx_port_wait(port, zx_deadline_after(1000), &scratch[1]);
  return scratch[1].key;
}
