// Prints the median time of one operation, in nanoseconds. `bare` sends a request's worth of bytes on descriptor 3 and
// waits for a reply's worth; the others make a Zircon syscall.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>
#include <zircon/host.h>
#include <zircon/syscalls-next.h>

enum { WARM_UP = 10000, SAMPLES = 5000, SOURCES = 16 };

static zx_handle_t cpu, port, back;
static zx_wake_source_report_header_t header;
static zx_wake_source_report_entry_t entries[SOURCES];
static uint32_t actual;

static void require(int condition) {
  if (!condition) abort();
}

static void bare(void) {
  char message[160] = {0};
  require(write(3, message, sizeof message) == sizeof message && read(3, message, sizeof message) == 16);
}

static void clock_call(void) { require(zx_clock_get_boot() > 0); }

static void report(void) {
  zx_system_suspend_enter(cpu, 0, ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY, &header, entries, SOURCES, &actual);
  require(actual == SOURCES);
}

static void suspend(void) {
  zx_system_suspend_enter(cpu, header.report_time + ZX_SEC(1), 0, &header, entries, SOURCES, &actual);
  require(actual == 1 && header.report_time > header.suspend_start_time);
}

static zx_port_packet_t packet;
static void ping(void) { require(!zx_port_queue(port, &packet) && !zx_port_wait(back, ZX_TIME_INFINITE, &packet)); }

static void* pong(void* unused) {
  for (zx_port_packet_t own; zx_port_wait(port, ZX_TIME_INFINITE, &own) == ZX_OK;) zx_port_queue(back, &own);
  return unused;
}

static int64_t now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return ZX_SEC(time.tv_sec) + time.tv_nsec;
}

static int ascending(const void* a, const void* b) { return (*(int64_t*)a > *(int64_t*)b) - (*(int64_t*)a < *(int64_t*)b); }

static void (*operation)(void);
static int calls_per_operation = 1;

static void* measure(void* unused) {
  static int64_t times[SAMPLES];
  for (int i = -WARM_UP; i < SAMPLES; i++) {
    int64_t start = now();
    operation();
    if (i >= 0) times[i] = now() - start;
  }
  qsort(times, SAMPLES, sizeof *times, ascending);
  printf("%ld\n", (long)times[SAMPLES / 2] / calls_per_operation);
  return unused;
}

int main(int argc, char** argv) {
  require(argc == 2);
  const char* name = argv[1];
  pthread_t thread;
  operation = !strcmp(name, "bare") ? bare : strstr(name, "clock") ? clock_call : strstr(name, "report") ? report : suspend;
  if (operation != bare) {
    cpu = zx_host_resource(ZX_RSRC_KIND_SYSTEM);
    zx_port_create(0, &port);
    zx_port_create(0, &back);
  }
  for (int i = 0; operation == report && i < SOURCES; i++) {
    zx_handle_t source;
    zx_interrupt_create(zx_host_resource(ZX_RSRC_KIND_IRQ), 0, ZX_INTERRUPT_VIRTUAL | ZX_INTERRUPT_WAKE_VECTOR, &source);
    zx_interrupt_trigger(source, 0, 0);
  }
  if (strstr(name, "ping")) operation = ping, calls_per_operation = 4;
  if (strstr(name, "driver")) pthread_create(&thread, NULL, pong, NULL);
  if (!strstr(name, "join")) return measure(NULL) != NULL;
  pthread_create(&thread, NULL, measure, NULL);
  return pthread_join(thread, NULL);
}
