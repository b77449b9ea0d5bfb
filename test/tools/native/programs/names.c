// What code written for Fuchsia takes from the headers. Valid as C and as C++.
#include <assert.h>
#include <zircon/assert.h>
#include <zircon/compiler.h>
#include <zircon/syscalls-next.h>

#if ZX_MAX_NAME_LEN != 32 || ZX_ERR_INTERRUPTED_RETRY != -6 || ZX_RSRC_SYSTEM_COUNT != 16 || \
    (ZX_RIGHTS_BASIC | ZX_RIGHTS_IO) != 0xc00f || ZX_TIME_INFINITE_PAST >= 0 || ZX_SYSTEM_SUSPEND_OPTION_DISCARD != 1
#error a constant is wrong
#endif

static_assert(ZX_PKT_IS_USER(0) && ZX_PKT_IS_SIGNAL_ONE(1) && ZX_PKT_IS_INTERRUPT(7) && !ZX_PKT_IS_USER(7), "");
static_assert(sizeof(zx_info_resource_t) == 56 && sizeof(zx_info_interrupt_t) == 4, "");
static_assert(sizeof(zx_system_suspend_option_t) + sizeof(zx_rsrc_system_base_t) + sizeof(zx_ticks_t) == 24, "");
static_assert(sizeof(zx_system_wake_report_entry_flag_t) + sizeof(zx_rsrc_flags_t) == 8, "");
static_assert(sizeof(zx_packet_type_t) + sizeof(zx_object_info_topic_t) == 8, "");

#ifdef __cplusplus
constexpr zx_duration_t milliseconds(int64_t n) { return ZX_MSEC(n); }
static_assert(milliseconds(100) == 100000000 && zx_duration_from_hour(-2) == -7200000000000, "");
static_assert(zx_time_add_duration(1, 2) == 3 && zx_time_sub_time(ZX_TIME_INFINITE, -1) == ZX_TIME_INFINITE, "");
static_assert(zx_duration_from_timespec(timespec{2, 5}) == 2000000005, "");
#else
#define HAS_TYPE(value, type) static_assert(_Generic(value, type: 1, default: 0), #value)
HAS_TYPE(ZX_ERR_IO, zx_status_t);
HAS_TYPE(ZX_RIGHT_READ, zx_rights_t);
HAS_TYPE(ZX_MAX_NAME_LEN, size_t);
HAS_TYPE(ZX_KOID_KERNEL, zx_koid_t);
HAS_TYPE(ZX_TIME_INFINITE_PAST, zx_time_t);
#endif

__BEGIN_CDECLS
typedef struct {
  uint8_t tag;
  uint32_t value __TA_GUARDED(lock);
} __PACKED packed_t;
__EXPORT __WARN_UNUSED_RESULT __NO_INLINE int count_down(int n) __TA_EXCLUDES(lock);
__END_CDECLS

static_assert(sizeof(packed_t) == 5, "");

int count_down(int n) {
  ZX_ASSERT(n >= 0);
  ZX_ASSERT_MSG(n < 9, "too many");
  ZX_DEBUG_ASSERT_MSG(n != 8, "%d is unlucky", n);
  ZX_DEBUG_ASSERT_COND(only_in_debug_builds);
  switch (n) {
    case 2:
      n--;
      __FALLTHROUGH;
    case 1:
      return unlikely(add_overflow(n, -1, &n)) ? 0 : n;
    default:
      ZX_PANIC("no case for %d", n);
  }
}
