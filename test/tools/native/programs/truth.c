// Suspends whose reports do not show what ended them.
#include "support.h"

static void asks_for_no_report(void) {
  wake_source(32, 0);
  OK(zx_system_suspend_enter(cpu, NEVER, 0, NULL, NULL, 0, NULL));
  EQUAL(zx_system_suspend_enter(port, NEVER, 0, NULL, NULL, 0, NULL), ZX_ERR_WRONG_TYPE);
}

static void* destroy_on_delivery(void* unused) {
  zx_handle_t source = wake_source(32, 0);
  OK(zx_interrupt_wait(source, NULL));
  OK(zx_handle_close(source));
  return unused;
}

static void loses_its_waker(void) {
  wake_source(45, 0);
  start(destroy_on_delivery, NULL);
  OK(enter(NEVER, 0, 16));
}

static void cases(void) {
  CASE(asks_for_no_report);
  CASE(loses_its_waker);
}
