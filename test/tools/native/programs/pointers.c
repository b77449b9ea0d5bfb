#include "support.h"

// The last `good` writable bytes before a page with this protection, filled with 0xa5.
static void* before_guard(size_t good, int protection) {
  size_t page = (size_t)getpagesize(), size = (good / page + 1) * page;
  char* bytes = mmap(NULL, size + page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  memset(bytes, 0xa5, size);
  EQUAL(mprotect(bytes + size, page, protection), 0);
  return bytes + size - good;
}

static zx_status_t report_into(void* to_header, void* to_entries, uint32_t capacity, void* to_actual) {
  return zx_system_suspend_enter(cpu, 0, REPORT_ONLY, to_header, to_entries, capacity, to_actual);
}

static void make_entries(int count) {
  for (int i = 0; i < count; i++) {
    zx_handle_t source = virtual_source();
    trigger(source);
    OK(zx_interrupt_ack(source));
  }
}

static void bad_pointers_lose_nothing(void) {
  void* bad[] = {(void*)8, (void*)0xdead0000, (void*)UINTPTR_MAX, (void*)(UINT64_C(1) << 63), (void*)"read-only text",
                 before_guard(0, PROT_READ), before_guard(0, PROT_NONE), before_guard(3, PROT_READ)};
  make_entries(2);
  zx_handle_t source = wake_source(0, ZX_INTERRUPT_VIRTUAL);
  zx_port_packet_t packet = {.key = 7};
  OK(zx_port_queue(port, &packet));
  OK(zx_interrupt_trigger(source, 0, 42));
  errno = EDOM;
  for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
    INVALID(report_into(bad[i], entries, 16, &actual));
    INVALID(report_into(&header, bad[i], 16, &actual));
    INVALID(report_into(&header, entries, 16, bad[i]));
    INVALID(zx_port_wait(port, 0, bad[i]));
    INVALID(zx_interrupt_wait(source, bad[i]));
    INVALID(zx_interrupt_create(irqs, 9, ZX_INTERRUPT_WAKE_VECTOR, bad[i]));
    INVALID(zx_object_get_info(port, ZX_INFO_HANDLE_BASIC, bad[i], 32, NULL, NULL));
  }
  EQUAL(errno, EDOM);
  zx_time_t timestamp;
  OK(report());
  TRUE(actual == 3 && header.total_wake_sources == 4);
  packet.key = 0;
  OK(zx_port_wait(port, 0, &packet));
  OK(zx_interrupt_wait(source, &timestamp));
  TRUE(packet.key == 7 && timestamp == 42);
}

static void input_is_read_up_to_the_guard(void) {
  zx_handle_t out;
  OK(zx_port_queue(port, before_guard(48, PROT_NONE)));
  OK(zx_port_queue(port, before_guard(0, PROT_READ)));
  INVALID(zx_port_queue(port, before_guard(47, PROT_NONE)));
  INVALID(zx_port_queue(port, NULL));
  OK(zx_resource_create(irqs, ZX_RSRC_KIND_IRQ, 1, 1, before_guard(31, PROT_NONE), SIZE_MAX, &out));
  INVALID(zx_resource_create(irqs, ZX_RSRC_KIND_IRQ, 1, 1, before_guard(30, PROT_NONE), 31, &out));
}

static void bytes_before_a_fault_stay_written(void) {
  make_entries(2);
  char* cut = before_guard(100, PROT_NONE);
  INVALID(report_into(&header, cut, 2, &actual));
  OK(report());
  EQUAL(memcmp(cut, entries, 100), 0);
}

static void unused_slots_are_untouched_and_need_no_memory(void) {
  make_entries(1);
  unsigned char* unaligned = before_guard(sizeof(entry_t) + 5, PROT_NONE);
  OK(report_into(&header, unaligned, UINT32_MAX, &actual));
  TRUE(actual == 1 && unaligned[8] == 'V' && unaligned[71] == 0 && unaligned[72] == 0xa5 && unaligned[76] == 0xa5);
}

static void overlapping_buffers_are_written_in_order(void) {
  make_entries(1);
  OK(report_into(entries, entries, 1, &entries[0].flags));
  memcpy(&header, entries, sizeof header);
  TRUE(header.suspend_start_time == NEVER && entries[0].signal_count == 1 && entries[0].flags == 1);
}

static void a_report_can_be_larger_than_the_socket_buffer(void) {
  enum { COUNT = 4000 };
  for (int i = 0; i < COUNT; i++) OK(zx_interrupt_trigger(wake_source(0, ZX_INTERRUPT_VIRTUAL), 0, i));
  INVALID(report_into(&header, before_guard(COUNT * sizeof(entry_t) - 1, PROT_READ), COUNT, &actual));
  entry_t* all = before_guard(COUNT * sizeof(entry_t), PROT_NONE);
  OK(report_into(&header, all, UINT32_MAX, &actual));
  EQUAL(actual, COUNT);
  for (int i = 0; i < COUNT; i++) TRUE(all[i].last_signal_time == i && all[i].flags == SIGNALED);
}

static void* wait_in_vain(void* packet) {
  INVALID(zx_port_wait(port, NEVER, packet));
  return NULL;
}

static void memory_taken_away_during_a_wait_loses_nothing(void) {
  void* page = before_guard((size_t)getpagesize(), PROT_NONE);
  pthread_t waiter = start(wait_in_vain, page);
  OK(zx_nanosleep(zx_deadline_after(ZX_SEC(1))));
  EQUAL(mprotect(page, 1, PROT_READ), 0);
  zx_port_packet_t packet = {.key = 7};
  OK(zx_port_queue(port, &packet));
  pthread_join(waiter, NULL);
  OK(zx_port_wait(port, 0, &packet));
}

static void all_56_bytes_of_info_arrive(void) {
  const char name[] = "a name that fills all its space";
  zx_handle_t slice;
  OK(zx_resource_create(irqs, ZX_RSRC_KIND_IRQ, 40, 8, name, sizeof name, &slice));
  zx_info_resource_t info[2];
  memset(info, 0xff, sizeof info);
  OK(zx_object_get_info(slice, ZX_INFO_RESOURCE, info, sizeof info, NULL, NULL));
  TRUE(info[0].kind == ZX_RSRC_KIND_IRQ && info[0].base == 40 && info[0].size == 8);
  EQUAL(memcmp(info[0].name, name, 32), 0);
  EQUAL(info[1].kind, UINT32_MAX);
}

static void cases(void) {
  CASE(all_56_bytes_of_info_arrive);
  CASE(bad_pointers_lose_nothing);
  CASE(input_is_read_up_to_the_guard);
  CASE(bytes_before_a_fault_stay_written);
  CASE(unused_slots_are_untouched_and_need_no_memory);
  CASE(overlapping_buffers_are_written_in_order);
  CASE(a_report_can_be_larger_than_the_socket_buffer);
  CASE(memory_taken_away_during_a_wait_loses_nothing);
}
