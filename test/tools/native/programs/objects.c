// Events, timers, async waits and an overridden call, through exec.
#include "support.h"

static int closes;

// Takes the place of the SDK's weak definition.
zx_status_t zx_handle_close(zx_handle_t handle) {
  closes++;
  return _zx_handle_close(handle);
}

static void a_call_can_be_overridden(void) {
  zx_handle_t event;
  OK(zx_event_create(0, &event));
  OK(zx_handle_close(event));
  EQUAL(zx_handle_close(event), ZX_ERR_BAD_HANDLE);
  EQUAL(closes, 2);
}

static void a_wait_can_be_cancelled(void) {
  zx_handle_t event;
  zx_port_packet_t packet;
  OK(zx_event_create(0, &event));
  OK(zx_handle_replace(event, ZX_RIGHT_WAIT | ZX_RIGHT_SIGNAL, &event));
  for (uint64_t key = 1; key <= 3; key++) OK(zx_object_wait_async(event, port, key << 40, ZX_EVENT_SIGNALED, 0));
  OK(zx_port_cancel(port, event, 1ull << 40));
  OK(zx_port_cancel_key(port, 0, 3ull << 40));
  OK(zx_object_signal(event, 0, ZX_EVENT_SIGNALED));
  OK(zx_port_wait(port, 0, &packet));
  TRUE(ZX_PKT_IS_SIGNAL_ONE(packet.type) && packet.key == 2ull << 40 && packet.signal.observed == ZX_EVENT_SIGNALED);
  EQUAL(zx_port_wait(port, 0, &packet), ZX_ERR_TIMED_OUT);
}

static void a_boot_timer_does_not_wake_the_system(void) {
  zx_handle_t timer;
  zx_port_packet_t packet;
  zx_instant_boot_t deadline = zx_clock_get_boot() + ZX_MIN(10);
  OK(zx_timer_create(0, ZX_CLOCK_BOOT, &timer));
  OK(zx_timer_set(timer, deadline - ZX_MIN(9), 0));
  OK(zx_object_wait_async(timer, port, 5, ZX_TIMER_SIGNALED, ZX_WAIT_ASYNC_BOOT_TIMESTAMP));
  OK(enter(deadline, 0, 16));
  TRUE(actual == 1 && entries[0].koid == ZX_KOID_KERNEL);
  OK(zx_port_wait(port, 0, &packet));
  EQUAL(packet.signal.timestamp, deadline);
}

static void cases(void) {
  CASE(a_call_can_be_overridden);
  CASE(a_wait_can_be_cancelled);
  CASE(a_boot_timer_does_not_wake_the_system);
}
