// A power manager that must learn of every pulse, and the ways in which it can be wrong.
#include "support.h"

#include <sys/stat.h>

static zx_koid_t seen[64];
static size_t seen_count;

static void* driver(void* unused) {
  for (zx_port_packet_t packet;;) {
    OK(zx_port_wait(port, NEVER, &packet));
    OK(zx_interrupt_ack((zx_handle_t)packet.key));
  }
  return unused;
}

typedef struct {
  uint64_t options;
  uint32_t capacity;
  bool skips_the_drain, skips_the_retry;
} habits_t;

static void cycle(habits_t habits) {
  zx_status_t status = enter(zx_clock_get_boot() + ZX_HOUR(1), habits.options, habits.capacity);
  // A source that is still signaled comes again, so the count of unreported entries may never reach 0.
  for (int calls = 0; calls < 4; calls++, status = enter(0, REPORT_ONLY, habits.capacity)) {
    if (status != ZX_OK && !habits.skips_the_retry) continue;
    OK(status);
    for (uint32_t i = 0; i < actual; i++) seen[seen_count++] = entries[i].koid;
    if (habits.skips_the_drain || header.unreported_wake_report_entries == 0) return;
  }
}

// Makes one suspend more than --explore varies, which reports the latest pulses.
static void manage(habits_t habits) {
  bound(wake_source(32, 0));
  bound(wake_source(45, 0));
  start(driver, NULL);
  int varied = getenv("VARIED") ? atoi(getenv("VARIED")) : 2;
  for (int n = 0; n <= varied; n++) cycle(habits);
  zx_host_pulse_t pulse;
  for (size_t n = 0; zx_host_get_pulse(n, &pulse) == ZX_OK; n++) {
    size_t i = 0;
    while (i < seen_count && seen[i] != pulse.koid) i++;
    if (i < seen_count) continue;
    printf("made %d suspends\n", varied + 1);
    fflush(stdout);
    fprintf(stderr, "lost IRQ %" PRIu32, pulse.irq);
    exit(3);
  }
}

static void is_right(void) { manage((habits_t){.capacity = 16}); }
static void discards(void) { manage((habits_t){.capacity = 16, .options = DISCARD}); }
static void does_not_drain(void) { manage((habits_t){.capacity = 1, .skips_the_drain = true}); }
static void does_not_retry(void) { manage((habits_t){.capacity = 16, .skips_the_retry = true}); }

static void after_a_pulse(void (*misbehave)(void)) {
  wake_source(32, 0);
  OK(suspend_for(ZX_SEC(1)));
  zx_host_pulse_t pulse;
  if (zx_host_get_pulse(0, &pulse) != ZX_OK) return;
  INVALID(zx_host_get_pulse(0, NULL));
  TRUE(pulse.irq == 32 && pulse.koid == entries[0].koid && pulse.time == entries[0].initial_signal_time);
  misbehave();
}

static void wait_for_ever(void) { zx_nanosleep(NEVER); }
static void nap_for_ever(void) {
  printf("%d\n", getpid());
  fflush(stdout);
  for (;;) zx_nanosleep(zx_deadline_after(ZX_SEC(1)));
}
static void terminate(void) { raise(SIGTERM); }
static void flood(void) {
  for (int line = 0; line < 400000; line++) printf("line %d\n", line);
  exit(1);
}

static void deadlocks(void) { after_a_pulse(wait_for_ever); }
static void never_ends(void) { after_a_pulse(nap_for_ever); }
static void dies(void) { after_a_pulse(terminate); }
static void floods(void) { after_a_pulse(flood); }

// These behave otherwise once they have left a file in the current folder.
static bool is_first_time(void) { return mkdir("marker", 0700) == 0; }
static void fail_once(void) { TRUE(!is_first_time()); }
static void fails_once(void) { after_a_pulse(fail_once); }
static void passes_once_only(void) {
  wake_source(32, 0);
  OK(suspend_for(ZX_SEC(1)));
  TRUE(is_first_time());
}
static void suspends_once_only(void) {
  wake_source(32, 0);
  if (is_first_time()) OK(suspend_for(ZX_SEC(1)));
}

static void has_no_resource(void) {
  wake_source(32, 0);
  zx_system_suspend_enter(ZX_HANDLE_INVALID, 0, 0, NULL, NULL, 0, NULL);
}

static void cases(void) {
  CASE(is_right);
  CASE(discards);
  CASE(does_not_drain);
  CASE(does_not_retry);
  CASE(deadlocks);
  CASE(never_ends);
  CASE(dies);
  CASE(floods);
  CASE(fails_once);
  CASE(passes_once_only);
  CASE(suspends_once_only);
  CASE(has_no_resource);
}
