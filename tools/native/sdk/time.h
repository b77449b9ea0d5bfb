typedef zx_duration_t zx_duration_mono_t;
typedef zx_duration_t zx_duration_boot_t;

// Time arithmetic saturates at the two infinities. Each function is one expression, which constexpr needs in C++11.
__CONSTEXPR static inline zx_duration_t zx_duration_add_duration(zx_duration_t a, zx_duration_t b) {
  return b > 0 && a > INT64_MAX - b ? ZX_TIME_INFINITE : b < 0 && a < INT64_MIN - b ? ZX_TIME_INFINITE_PAST : a + b;
}

__CONSTEXPR static inline zx_duration_t zx_duration_sub_duration(zx_duration_t a, zx_duration_t b) {
  return b < 0 && a > INT64_MAX + b ? ZX_TIME_INFINITE : b > 0 && a < INT64_MIN + b ? ZX_TIME_INFINITE_PAST : a - b;
}

__CONSTEXPR static inline zx_duration_t zx_duration_mul_int64(zx_duration_t duration, int64_t n) {
  return duration > 0 && n > 0 && duration > INT64_MAX / n   ? ZX_TIME_INFINITE
         : duration < 0 && n < 0 && duration < INT64_MAX / n ? ZX_TIME_INFINITE
         : duration < 0 && n > 0 && duration < INT64_MIN / n ? ZX_TIME_INFINITE_PAST
         : duration > 0 && n < 0 && n < INT64_MIN / duration ? ZX_TIME_INFINITE_PAST
                                                             : duration * n;
}

__CONSTEXPR static inline zx_time_t zx_time_add_duration(zx_time_t time_point, zx_duration_t duration) {
  return zx_duration_add_duration(time_point, duration);
}

__CONSTEXPR static inline zx_time_t zx_time_sub_duration(zx_time_t time_point, zx_duration_t duration) {
  return zx_duration_sub_duration(time_point, duration);
}

__CONSTEXPR static inline zx_duration_t zx_time_sub_time(zx_time_t a, zx_time_t b) {
  return zx_duration_sub_duration(a, b);
}

__CONSTEXPR static inline int64_t zx_nsec_from_duration(zx_duration_t duration) { return duration; }

// A variable is evaluated only once. A constant gives a constant expression, in C too, and may have a fraction.
#define ZX_HOST_SCALE(n, unit)                                                                              \
  (__builtin_constant_p(n) ? ((int64_t)(n) > INT64_MAX / (unit)   ? ZX_TIME_INFINITE                        \
                              : (int64_t)(n) < INT64_MIN / (unit) ? ZX_TIME_INFINITE_PAST                   \
                                                                  : (zx_duration_t)((n) * (uint64_t)(unit))) \
                           : zx_duration_mul_int64(unit, (int64_t)(n)))

#define ZX_NSEC(n) ((zx_duration_t)(n))
#define ZX_USEC(n) ZX_HOST_SCALE(n, INT64_C(1000))
#define ZX_MSEC(n) ZX_HOST_SCALE(n, INT64_C(1000000))
#define ZX_SEC(n) ZX_HOST_SCALE(n, INT64_C(1000000000))
#define ZX_MIN(n) ZX_HOST_SCALE(n, INT64_C(60000000000))
#define ZX_HOUR(n) ZX_HOST_SCALE(n, INT64_C(3600000000000))

__CONSTEXPR static inline zx_duration_t zx_duration_from_nsec(int64_t n) { return n; }
__CONSTEXPR static inline zx_duration_t zx_duration_from_usec(int64_t n) { return zx_duration_mul_int64(ZX_USEC(1), n); }
__CONSTEXPR static inline zx_duration_t zx_duration_from_msec(int64_t n) { return zx_duration_mul_int64(ZX_MSEC(1), n); }
__CONSTEXPR static inline zx_duration_t zx_duration_from_sec(int64_t n) { return zx_duration_mul_int64(ZX_SEC(1), n); }
__CONSTEXPR static inline zx_duration_t zx_duration_from_min(int64_t n) { return zx_duration_mul_int64(ZX_MIN(1), n); }
__CONSTEXPR static inline zx_duration_t zx_duration_from_hour(int64_t n) { return zx_duration_mul_int64(ZX_HOUR(1), n); }

// A freestanding build, such as one for WebAssembly, has no <time.h>, and C has `struct timespec` only from C11.
#if __STDC_HOSTED__ && (defined(__cplusplus) || __STDC_VERSION__ >= 201112L)
#include <time.h>

__CONSTEXPR static inline zx_duration_t zx_duration_from_timespec(struct timespec span) {
  return zx_duration_add_duration(zx_duration_from_sec(span.tv_sec), span.tv_nsec);
}
#endif
