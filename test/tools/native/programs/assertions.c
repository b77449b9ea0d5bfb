#include "support.h"

#include <zircon/assert.h>

static void fails(void) {
  puts("buffered");
  ZX_ASSERT_MSG(7 % 4 == 0, "%d is left", 7 % 4);
}

static void fails_in_debug_builds(void) { ZX_DEBUG_ASSERT(port == ZX_HANDLE_INVALID); }

static void cases(void) {
  CASE(fails);
  CASE(fails_in_debug_builds);
}
