__BEGIN_CDECLS
// Prints the message on standard error, and aborts.
__NO_RETURN __PRINTFLIKE(1, 2) void __zx_panic(const char* format, ...);
__END_CDECLS

#define ZX_PANIC(...) __zx_panic(__VA_ARGS__)

// The last argument is an empty string, since ISO C wants at least one after `format`.
#define ZX_HOST_ASSERT(is_checked, condition, text, format, ...)                                  \
  do {                                                                                            \
    if ((is_checked) && !(condition))                                                             \
      ZX_PANIC("ASSERT FAILED at (%s:%d): %s\n" format "%s", __FILE__, __LINE__, text, __VA_ARGS__); \
  } while (0)

#define ZX_ASSERT(...) ZX_HOST_ASSERT(1, (__VA_ARGS__), #__VA_ARGS__, "", "")
#define ZX_ASSERT_MSG(condition, ...) ZX_HOST_ASSERT(1, condition, #condition, __VA_ARGS__, "")

// As on Fuchsia, debug assertions are checked only with -DZX_ASSERT_LEVEL=2. Otherwise they are compiled and not run,
// but for the _COND ones, which may name what only a debug build has.
#if defined(ZX_ASSERT_LEVEL) && ZX_ASSERT_LEVEL > 1
#define ZX_DEBUG_ASSERT_IMPLEMENTED 1
#define ZX_DEBUG_ASSERT_COND ZX_ASSERT
#define ZX_DEBUG_ASSERT_MSG_COND ZX_ASSERT_MSG
#else
#define ZX_DEBUG_ASSERT_IMPLEMENTED 0
#define ZX_DEBUG_ASSERT_COND(...) ((void)0)
#define ZX_DEBUG_ASSERT_MSG_COND(...) ((void)0)
#endif

#define ZX_DEBUG_ASSERT(...) ZX_HOST_ASSERT(ZX_DEBUG_ASSERT_IMPLEMENTED, (__VA_ARGS__), #__VA_ARGS__, "", "")
#define ZX_DEBUG_ASSERT_MSG(condition, ...) \
  ZX_HOST_ASSERT(ZX_DEBUG_ASSERT_IMPLEMENTED, condition, #condition, __VA_ARGS__, "")
