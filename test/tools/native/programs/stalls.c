// Programs in which simulated time may stand still for ever.
#include "support.h"

#include <stdatomic.h>

static atomic_int done;

static void* spin(void* unused) {
  pthread_setname_np(pthread_self(), "spinner");
  while (!done) continue;
  return unused;
}

static void* poll_the_clock(void* unused) {
  pthread_setname_np(pthread_self(), "poller");
  while (!done) zx_clock_get_boot();
  return unused;
}

static void* poll_in_real_time(void* unused) {
  while (!done) usleep(10000);
  return unused;
}

static void sleep_beside(void* (*neighbour)(void*), zx_time_t deadline) {
  pthread_t thread = start(neighbour, NULL);
  OK(zx_nanosleep(deadline));
  done = 1;
  pthread_join(thread, NULL);
}

static void spins(void) { sleep_beside(spin, ZX_HOUR(1)); }
static void keeps_calling(void) { sleep_beside(poll_the_clock, ZX_HOUR(1)); }
static void polls_for_what_never_comes(void) { sleep_beside(poll_in_real_time, NEVER); }

static void suspends_for_ever(void) {
  for (int n = 0;; n++) {
    OK(suspend_for(ZX_SEC(1)));
    if (n > 100) usleep(100000);
  }
}

static void cases(void) {
  CASE(spins);
  CASE(suspends_for_ever);
  CASE(keeps_calling);
  CASE(polls_for_what_never_comes);
}
