// Valid as C and as C++.
#include <assert.h>
#include <stdio.h>
#include <zircon/status.h>
#include <zircon/time.h>

static const zx_duration_t constants[] = {ZX_NSEC(1), ZX_USEC(1), ZX_MSEC(1), ZX_SEC(1), ZX_MIN(1), ZX_HOUR(-1)};
static const zx_duration_t saturated[] = {ZX_SEC(INT64_MAX), ZX_HOUR(INT64_MIN)};
static_assert(ZX_SEC(5) == 5000000000, "a constant expression");

static int64_t clamp(__int128 n) { return n > INT64_MAX ? INT64_MAX : n < INT64_MIN ? INT64_MIN : (int64_t)n; }

int main(void) {
  const zx_duration_t expected[] = {1, 1000, 1000000, 1000000000, 60000000000, -3600000000000};
  for (int i = 0; i < 6; i++) assert(constants[i] == expected[i]);
  assert(saturated[0] == INT64_MAX && saturated[1] == INT64_MIN);

  volatile int64_t large = INT64_MAX / 2 + 1;
  uint32_t count = 7;
  assert(ZX_MSEC(count++) == 7000000);
  assert(count == 8 && ZX_USEC(large) == INT64_MAX && ZX_USEC(-large) == INT64_MIN);
  assert(zx_time_add_duration(large, large) == INT64_MAX && zx_time_add_duration(-large - 1, -large) == INT64_MIN);
  assert(zx_time_sub_time(large, -large) == INT64_MAX && zx_time_sub_duration(-large - 1, large) == INT64_MIN);
  assert(zx_time_add_duration(5, -7) == -2 && zx_time_sub_time(5, 7) == -2);
  const int64_t edges[] = {INT64_MIN, INT64_MIN + 1, -4294967296, -3, -2, -1, 0, 1, 2, 3, 2147483648, large, INT64_MAX};
  for (int i = 0; i < 13 * 13; i++) {
    int64_t a = edges[i / 13], b = edges[i % 13];
    assert(zx_duration_add_duration(a, b) == clamp((__int128)a + b));
    assert(zx_duration_sub_duration(a, b) == clamp((__int128)a - b));
    assert(zx_duration_mul_int64(a, b) == clamp((__int128)a * b));
  }
  assert(ZX_SEC(1.5) == 1500000000 && ZX_MSEC(-0.25) == -250000 && zx_duration_from_min(2) == 120000000000);
  printf("%s %s\n", zx_status_get_string(-21), zx_status_get_string(-999));
}
