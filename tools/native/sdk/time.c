// Time arithmetic saturates at the two infinities.
static inline zx_duration_t zx_duration_add_duration(zx_duration_t a, zx_duration_t b) {
  zx_duration_t sum;
  if (!__builtin_add_overflow(a, b, &sum)) return sum;
  return b < 0 ? ZX_TIME_INFINITE_PAST : ZX_TIME_INFINITE;
}

static inline zx_duration_t zx_duration_sub_duration(zx_duration_t a, zx_duration_t b) {
  zx_duration_t difference;
  if (!__builtin_sub_overflow(a, b, &difference)) return difference;
  return b < 0 ? ZX_TIME_INFINITE : ZX_TIME_INFINITE_PAST;
}

static inline zx_time_t zx_time_add_duration(zx_time_t time, zx_duration_t duration) {
  return zx_duration_add_duration(time, duration);
}

static inline zx_time_t zx_time_sub_duration(zx_time_t time, zx_duration_t duration) {
  return zx_duration_sub_duration(time, duration);
}

static inline zx_duration_t zx_time_sub_time(zx_time_t a, zx_time_t b) { return zx_duration_sub_duration(a, b); }

static inline zx_duration_t zx_duration_mul_int64(zx_duration_t duration, int64_t n) {
  zx_duration_t product;
  if (!__builtin_mul_overflow(duration, n, &product)) return product;
  return (duration < 0) != (n < 0) ? ZX_TIME_INFINITE_PAST : ZX_TIME_INFINITE;
}

// The first branch keeps a constant duration a constant expression; the second evaluates `n` only once.
#define ZX_HOST_SCALE(n, unit)                                                                 \
  (__builtin_constant_p(n) ? ((int64_t)(n) > INT64_MAX / (unit)   ? ZX_TIME_INFINITE           \
                              : (int64_t)(n) < INT64_MIN / (unit) ? ZX_TIME_INFINITE_PAST      \
                                                                  : (zx_duration_t)((uint64_t)(int64_t)(n) * (unit))) \
                           : zx_duration_mul_int64(unit, (int64_t)(n)))

#define ZX_NSEC(n) ((zx_duration_t)(n))
#define ZX_USEC(n) ZX_HOST_SCALE(n, INT64_C(1000))
#define ZX_MSEC(n) ZX_HOST_SCALE(n, INT64_C(1000000))
#define ZX_SEC(n) ZX_HOST_SCALE(n, INT64_C(1000000000))
#define ZX_MIN(n) ZX_HOST_SCALE(n, INT64_C(60000000000))
#define ZX_HOUR(n) ZX_HOST_SCALE(n, INT64_C(3600000000000))
