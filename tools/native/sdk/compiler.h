#ifdef __cplusplus
#define __BEGIN_CDECLS extern "C" {
#define __END_CDECLS }
#define __CONSTEXPR constexpr
#else
#define __BEGIN_CDECLS
#define __END_CDECLS
#define __CONSTEXPR
#endif

// What gcc lacks means nothing there.
#ifdef __clang__
#define ZX_HOST_IN_CLANG(...) __VA_ARGS__
#else
#define ZX_HOST_IN_CLANG(...)
#endif

#ifndef __has_feature
#define __has_feature(feature) 0
#endif

// Layout and linkage.
#define __ALIAS(symbol) __attribute__((__alias__(symbol)))
#define __ALIGNED(bytes) __attribute__((__aligned__(bytes)))
#define __ALWAYS_EMIT __attribute__((__used__))
#define __EXPORT __attribute__((__visibility__("default")))
#define __LOCAL __attribute__((__visibility__("hidden")))
#define __PACKED __attribute__((__packed__))
#define __SECTION(name) __attribute__((__section__(name)))
#define __THREAD __thread
#define __WEAK __attribute__((__weak__))
#define __WEAK_ALIAS(symbol) __WEAK __ALIAS(symbol)

// What the optimizer may assume.
#define __ALWAYS_INLINE __attribute__((__always_inline__))
#define __CONST __attribute__((__const__))
#define __LEAF_FN __attribute__((__leaf__))
#define __MALLOC __attribute__((__malloc__))
#define __NO_INLINE __attribute__((__noinline__))
#define __NO_RETURN __attribute__((__noreturn__))
#define __NO_SAFESTACK ZX_HOST_IN_CLANG(__attribute__((__no_sanitize__("safe-stack"))))
#define __PURE __attribute__((__pure__))
#define __UNINITIALIZED ZX_HOST_IN_CLANG(__attribute__((__uninitialized__)))
#define __UNREACHABLE __builtin_unreachable()

// Warnings.
#define __DEPRECATE __attribute__((__deprecated__))
#define __FALLTHROUGH __attribute__((__fallthrough__))
#define __NONNULL(positions) __attribute__((__nonnull__ positions))
#define __PRINTFLIKE(format, first) __attribute__((__format__(__printf__, format, first)))
#define __SCANFLIKE(format, first) __attribute__((__format__(__scanf__, format, first)))
#define __UNUSED __attribute__((__unused__))
#define __WARN_UNUSED_RESULT __attribute__((__warn_unused_result__))

#define __ISCONSTANT(value) __builtin_constant_p(value)

// These names are not reserved, so a program may have its own.
#ifndef likely
#define likely(condition) __builtin_expect(!!(condition), 1)
#endif
#ifndef unlikely
#define unlikely(condition) __builtin_expect(!!(condition), 0)
#endif
#ifndef add_overflow
#define add_overflow __builtin_add_overflow
#endif
#ifndef sub_overflow
#define sub_overflow __builtin_sub_overflow
#endif
#ifndef mul_overflow
#define mul_overflow __builtin_mul_overflow
#endif

// Clang can check locks only if the standard library's are annotated too.
#ifdef _LIBCPP_ENABLE_THREAD_SAFETY_ANNOTATIONS
#define __THREAD_ANNOTATION(annotation) ZX_HOST_IN_CLANG(__attribute__((annotation)))
#else
#define __THREAD_ANNOTATION(annotation)
#endif
#define __TA_ACQUIRE(...) __THREAD_ANNOTATION(acquire_capability(__VA_ARGS__))
#define __TA_ACQUIRED_AFTER(...) __THREAD_ANNOTATION(acquired_after(__VA_ARGS__))
#define __TA_ACQUIRED_BEFORE(...) __THREAD_ANNOTATION(acquired_before(__VA_ARGS__))
#define __TA_ACQUIRE_SHARED(...) __THREAD_ANNOTATION(acquire_shared_capability(__VA_ARGS__))
#define __TA_ASSERT(...) __THREAD_ANNOTATION(assert_capability(__VA_ARGS__))
#define __TA_ASSERT_SHARED(...) __THREAD_ANNOTATION(assert_shared_capability(__VA_ARGS__))
#define __TA_CAPABILITY(...) __THREAD_ANNOTATION(capability(__VA_ARGS__))
#define __TA_EXCLUDES(...) __THREAD_ANNOTATION(locks_excluded(__VA_ARGS__))
#define __TA_GUARDED(...) __THREAD_ANNOTATION(guarded_by(__VA_ARGS__))
#define __TA_NO_THREAD_SAFETY_ANALYSIS __THREAD_ANNOTATION(no_thread_safety_analysis)
#define __TA_RELEASE(...) __THREAD_ANNOTATION(release_capability(__VA_ARGS__))
#define __TA_RELEASE_SHARED(...) __THREAD_ANNOTATION(release_shared_capability(__VA_ARGS__))
#define __TA_REQUIRES(...) __THREAD_ANNOTATION(requires_capability(__VA_ARGS__))
#define __TA_REQUIRES_SHARED(...) __THREAD_ANNOTATION(requires_shared_capability(__VA_ARGS__))
#define __TA_RETURN_CAPABILITY(...) __THREAD_ANNOTATION(lock_returned(__VA_ARGS__))
#define __TA_SCOPED_CAPABILITY __THREAD_ANNOTATION(scoped_lockable)
#define __TA_TRY_ACQUIRE(...) __THREAD_ANNOTATION(try_acquire_capability(__VA_ARGS__))
