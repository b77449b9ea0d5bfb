// You implement these six. They are called on one thread, and never at the same time unless they nest as told below.

// Forgets every source and all else. Each program starts with this, and then creates koid 1, "suspend timeout".
void target_reset(void);

// `name` is valid only during the call.
void target_source_create(zx_koid_t koid, const char* name);
void target_source_signal(zx_koid_t koid, zx_instant_boot_t time);

// With `trigger_held`, another trigger came before this acknowledgement, so the source stays signaled.
void target_source_ack(zx_koid_t koid, zx_instant_boot_t time, bool trigger_held);
void target_source_destroy(zx_koid_t koid);

// zx_system_suspend_enter, with no argument checked. The pointers are addresses in the simulated caller's memory.
zx_status_t target_suspend_enter(zx_handle_t resource, zx_instant_boot_t resume_deadline, uint64_t options,
                                 uint64_t out_header, uint64_t out_entries, uint32_t num_entries,
                                 uint64_t actual_entries);

// The host provides these five. Outside target_suspend_enter, call only host_now.

zx_instant_boot_t host_now(void);

// ZX_OK if the handle allows a suspend, or else the status to return.
zx_status_t host_check_cpu_resource(zx_handle_t resource);

// ZX_OK, or ZX_ERR_INVALID_ARGS after a fault. The bytes before the fault stay written.
zx_status_t host_copy_to_user(uint64_t to, const void* from, size_t size);

// Enters sleep and resumes at the next signal. At the deadline, or at once if that has passed, it signals and
// acknowledges koid 1. Meanwhile any of your functions but target_reset may be called, so hold no lock.
// If it returns ZX_ERR_CANCELED, return that at once and make no report.
zx_status_t host_sleep(zx_instant_boot_t deadline);

// Call it after each entry that a report reads, holding no lock. From the first such call until you return, only
// target_source_signal and target_source_ack may be called.
void host_allow_interrupts(void);
