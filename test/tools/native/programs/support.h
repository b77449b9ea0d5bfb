// Shared by the test programs. Each holds several cases, and runs the one that its argument names.
#define _GNU_SOURCE
#include <errno.h>
#include <inttypes.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zircon/host.h>
#include <zircon/status.h>
#include <zircon/syscalls-next.h>

#define SIGNALED ZX_SYSTEM_WAKE_REPORT_ENTRY_FLAG_SIGNALED
#define SEEN ZX_SYSTEM_WAKE_REPORT_ENTRY_FLAG_PREVIOUSLY_REPORTED
#define DISCARD ZX_SYSTEM_SUSPEND_OPTION_DISCARD
#define REPORT_ONLY ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY
#define NEVER ZX_TIME_INFINITE

typedef zx_wake_source_report_header_t header_t;
typedef zx_wake_source_report_entry_t entry_t;

static inline void equal(int64_t actual, int64_t expected, const char* text, int line) {
  if (actual == expected) return;
  fprintf(stderr, "line %d: %s is %" PRId64 ", expected %" PRId64 "\n", line, text, actual, expected);
  exit(1);
}
#define EQUAL(actual, expected) equal((int64_t)(actual), (int64_t)(expected), #actual, __LINE__)
#define TRUE(condition) EQUAL(!!(condition), 1)
#define OK(call) EQUAL(call, ZX_OK)
#define INVALID(call) EQUAL(call, ZX_ERR_INVALID_ARGS)

static zx_handle_t cpu, irqs, port;
static header_t header;
static entry_t entries[16];
static uint32_t actual;

static inline zx_status_t enter(zx_instant_boot_t deadline, uint64_t options, uint32_t capacity) {
  return zx_system_suspend_enter(cpu, deadline, options, &header, entries, capacity, &actual);
}
static inline zx_status_t suspend_for(zx_duration_t duration) { return enter(zx_clock_get_boot() + duration, 0, 16); }
static inline zx_status_t report(void) { return enter(0, REPORT_ONLY, 16); }

static inline zx_handle_t wake_source(uint32_t vector, uint32_t options) {
  zx_handle_t source;
  OK(zx_interrupt_create(irqs, vector, ZX_INTERRUPT_WAKE_VECTOR | options, &source));
  return source;
}

static inline zx_handle_t bound(zx_handle_t source) {
  OK(zx_interrupt_bind(source, port, source, ZX_INTERRUPT_BIND));
  return source;
}

static inline zx_handle_t virtual_source(void) { return bound(wake_source(0, ZX_INTERRUPT_VIRTUAL)); }

// Triggers a bound source, and takes its packet.
static inline zx_instant_boot_t trigger(zx_handle_t source) {
  zx_port_packet_t packet;
  zx_instant_boot_t now = zx_clock_get_boot();
  OK(zx_interrupt_trigger(source, 0, now));
  zx_port_wait(port, 0, &packet);
  return now;
}

static inline pthread_t start(void* (*body)(void*), void* argument) {
  pthread_t thread;
  EQUAL(pthread_create(&thread, NULL, body, argument), 0);
  return thread;
}

static const char* chosen;
static int was_found;
static void run_if_chosen(const char* name, void (*body)(void)) {
  if (strcmp(name, chosen) != 0 && strcmp(chosen, "all") != 0) return;
  was_found = 1;
  body();
}
#define CASE(name) run_if_chosen(#name, name)

static void cases(void);

int main(int argc, char** argv) {
  chosen = argc > 1 ? argv[1] : "all";
  cpu = zx_host_resource(ZX_RSRC_KIND_SYSTEM);
  irqs = zx_host_resource(ZX_RSRC_KIND_IRQ);
  OK(zx_port_create(ZX_PORT_BIND_TO_INTERRUPT, &port));
  cases();
  TRUE(was_found);
  puts("passed");
  return 0;
}
