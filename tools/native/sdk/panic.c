// What <zircon/assert.h> calls. It is weak, so a test can catch a panic.
#include <stdarg.h>

__WEAK void __zx_panic(const char* format, ...) {
  char message[4096] = "";
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  size_t length = strlen(message);
  flush_output();
  dprintf(STDERR_FILENO, "%s%s", message, length > 0 && message[length - 1] == '\n' ? "" : "\n");
  abort();
}
