// RFC-0272's rules, as a C program sees them. They hold on both profiles. IRQ 32 fires one hour after boot.
#include "support.h"

static zx_koid_t koid_of(zx_handle_t handle) {
  zx_info_handle_basic_t info;
  size_t written, available;
  OK(zx_object_get_info(handle, ZX_INFO_HANDLE_BASIC, &info, sizeof info, &written, &available));
  TRUE(written == 1 && available == 1);
  return info.koid;
}

static void a_wake_source_ends_the_suspend(void) {
  zx_handle_t rtc = wake_source(32, 0);
  zx_time_t timestamp;
  OK(enter(NEVER, 0, 16));
  TRUE(actual == 1 && entries[0].koid == koid_of(rtc) && header.total_wake_sources == 2);
  TRUE(header.suspend_start_time < ZX_SEC(1) && header.report_time >= ZX_HOUR(1));
  TRUE(entries[0].initial_signal_time == ZX_HOUR(1) && entries[0].last_signal_time == ZX_HOUR(1));
  TRUE(entries[0].last_ack_time == NEVER && entries[0].signal_count == 1 && entries[0].flags == SIGNALED);
  TRUE(zx_clock_get_monotonic() < ZX_SEC(1));
  OK(zx_interrupt_wait(rtc, &timestamp));
  EQUAL(timestamp, ZX_HOUR(1));
  OK(zx_handle_close(rtc));
}

static void suspending_needs_the_cpu_resource(void) {
  zx_handle_t narrow, wrong;
  OK(zx_resource_create(cpu, ZX_RSRC_KIND_SYSTEM, ZX_RSRC_SYSTEM_CPU_BASE, 1, "cpu", 3, &narrow));
  OK(zx_resource_create(cpu, ZX_RSRC_KIND_SYSTEM, ZX_RSRC_SYSTEM_INFO_BASE, 1, NULL, 0, &wrong));
  OK(zx_system_suspend_enter(narrow, 0, REPORT_ONLY, &header, NULL, 0, NULL));
  EQUAL(zx_system_suspend_enter(wrong, 0, REPORT_ONLY, &header, NULL, 0, NULL), ZX_ERR_OUT_OF_RANGE);
  EQUAL(zx_system_suspend_enter(irqs, 0, 0, NULL, NULL, 0, NULL), ZX_ERR_WRONG_TYPE);
  EQUAL(zx_system_suspend_enter(ZX_HANDLE_INVALID, 0, 0, NULL, NULL, 0, NULL), ZX_ERR_BAD_HANDLE);
  EQUAL(zx_host_resource(3), ZX_HANDLE_INVALID);
}

static void inconsistent_buffers_are_refused(void) {
  INVALID(zx_system_suspend_enter(cpu, NEVER, 0, NULL, entries, 1, &actual));
  INVALID(zx_system_suspend_enter(cpu, NEVER, 0, &header, NULL, 1, &actual));
  INVALID(zx_system_suspend_enter(cpu, NEVER, 0, &header, entries, 0, &actual));
  INVALID(zx_system_suspend_enter(cpu, NEVER, 0, &header, entries, 1, NULL));
  INVALID(zx_system_suspend_enter(cpu, NEVER, REPORT_ONLY, NULL, NULL, 0, NULL));
  INVALID(enter(NEVER, UINT64_C(1) << 63, 16));
}

static void the_deadline_is_a_source_that_acknowledges_itself(void) {
  zx_instant_boot_t deadline = zx_clock_get_boot() + ZX_HOUR(24);
  OK(enter(deadline, 0, 16));
  TRUE(actual == 1 && entries[0].koid == ZX_KOID_KERNEL && entries[0].flags == 0);
  TRUE(entries[0].last_signal_time == deadline && entries[0].last_ack_time == deadline);
}

static void a_past_deadline_is_ok_and_reported(void) {
  OK(enter(ZX_TIME_INFINITE_PAST, 0, 16));
  TRUE(actual == 1 && entries[0].koid == ZX_KOID_KERNEL && header.report_time == header.suspend_start_time);
}

static void a_signaled_source_blocks_until_acknowledged(void) {
  zx_handle_t source = virtual_source();
  trigger(source);
  OK(enter(NEVER, 0, 16));
  TRUE(actual == 1 && entries[0].flags == SIGNALED && header.report_time == header.suspend_start_time);
  OK(enter(NEVER, DISCARD, 16));
  TRUE(actual == 1 && entries[0].flags == (SIGNALED | SEEN));
  OK(zx_interrupt_ack(source));
  OK(suspend_for(ZX_SEC(1)));
  TRUE(actual == 1 && entries[0].koid == ZX_KOID_KERNEL);
  OK(zx_handle_close(source));
}

static void acknowledged_signals_accumulate_and_do_not_block(void) {
  zx_handle_t source = virtual_source();
  zx_instant_boot_t first = trigger(source);
  OK(zx_interrupt_ack(source));
  zx_instant_boot_t last = trigger(source);
  OK(zx_interrupt_ack(source));
  OK(zx_system_suspend_enter(cpu, zx_clock_get_boot() + ZX_SEC(1), 0, &header, NULL, 0, NULL));
  TRUE(header.report_time > last + ZX_SEC(1) && header.unreported_wake_report_entries == 2);
  OK(report());
  entry_t* entry = &entries[entries[0].koid == ZX_KOID_KERNEL];
  TRUE(actual == 2 && entry->signal_count == 2 && entry->flags == 0);
  TRUE(entry->initial_signal_time == first && entry->last_signal_time == last && entry->last_ack_time > last);
  OK(zx_handle_close(source));
}

static void discard_drops_acknowledged_entries(void) {
  zx_handle_t source = virtual_source();
  trigger(source);
  OK(zx_interrupt_ack(source));
  OK(enter(0, DISCARD | REPORT_ONLY, 16));
  EQUAL(actual, 0);
  OK(zx_handle_close(source));
}

static void report_only_drains_ten_entries_through_two_slots(void) {
  zx_handle_t sources[10];
  uint64_t koids = 0;
  for (int i = 0; i < 10; i++) {
    trigger(sources[i] = virtual_source());
    OK(zx_interrupt_ack(sources[i]));
    koids += koid_of(sources[i]);
  }
  for (int left = 8; left >= 0; left -= 2) {
    OK(enter(0, REPORT_ONLY, 2));
    TRUE(actual == 2 && header.suspend_start_time == NEVER && header.total_wake_sources == 11);
    EQUAL(header.unreported_wake_report_entries, left);
    koids -= entries[0].koid + entries[1].koid;
  }
  EQUAL(koids, 0);
  for (int i = 0; i < 10; i++) OK(zx_handle_close(sources[i]));
}

static void a_destroyed_source_leaves_no_entry_and_does_not_block(void) {
  zx_handle_t source = virtual_source();
  OK(zx_interrupt_trigger(source, 0, zx_clock_get_boot()));
  OK(zx_interrupt_destroy(source));
  OK(zx_handle_close(source));
  OK(suspend_for(ZX_SEC(1)));
  TRUE(actual == 1 && entries[0].koid == ZX_KOID_KERNEL && header.total_wake_sources == 1);
}

static void only_a_virtual_wake_source_needs_the_irq_resource(void) {
  zx_handle_t plain, copy;
  zx_signals_t observed;
  EQUAL(zx_interrupt_create(0, 0, ZX_INTERRUPT_VIRTUAL | ZX_INTERRUPT_WAKE_VECTOR, &plain), ZX_ERR_BAD_HANDLE);
  OK(zx_interrupt_create(ZX_HANDLE_INVALID, 0, ZX_INTERRUPT_VIRTUAL, &plain));
  OK(zx_handle_duplicate(plain, ZX_RIGHT_WAIT, &copy));
  OK(zx_object_wait_one(copy, ZX_VIRTUAL_INTERRUPT_UNTRIGGERED, 0, &observed));
  EQUAL(observed, ZX_VIRTUAL_INTERRUPT_UNTRIGGERED);
  EQUAL(zx_interrupt_trigger(copy, 0, 0), ZX_ERR_ACCESS_DENIED);
}

static void cases(void) {
  CASE(a_wake_source_ends_the_suspend);
  CASE(suspending_needs_the_cpu_resource);
  CASE(inconsistent_buffers_are_refused);
  CASE(the_deadline_is_a_source_that_acknowledges_itself);
  CASE(a_past_deadline_is_ok_and_reported);
  CASE(a_signaled_source_blocks_until_acknowledged);
  CASE(acknowledged_signals_accumulate_and_do_not_block);
  CASE(discard_drops_acknowledged_entries);
  CASE(report_only_drains_ten_entries_through_two_slots);
  CASE(a_destroyed_source_leaves_no_entry_and_does_not_block);
  CASE(only_a_virtual_wake_source_needs_the_irq_resource);
}
