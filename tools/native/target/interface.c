// You implement these six. They all run on one thread, but host_sleep and host_allow_interrupts may call them again
// before they return.

// Forgets every source and all else. Each program starts with this, and then creates koid 1, "suspend timeout".
void target_reset(void);

// `name` is valid only during the call.
void target_source_create(zx_koid_t koid, const char* name);
void target_source_signal(zx_koid_t koid, zx_instant_boot_t time);

// With `trigger_held`, target_source_signal has already told you of another trigger. Do not count that again, but keep
// the source signaled, and clear its PREVIOUSLY_REPORTED.
void target_source_ack(zx_koid_t koid, zx_instant_boot_t time, bool trigger_held);
void target_source_destroy(zx_koid_t koid);

// zx_system_suspend_enter, with no argument checked. The pointers are addresses in the simulated caller's memory.
//   1. Check the resource with host_check_cpu_resource, and then the other arguments.
//   2. Discard, if the options say so.
//   3. Unless the options have REPORT_ONLY, call host_sleep if no source is signaled or the deadline is before now.
//   4. Read the entries, and call host_allow_interrupts after each.
//   5. Copy out the entries, then their number, then the header.
zx_status_t target_suspend_enter(zx_handle_t resource, zx_instant_boot_t resume_deadline, uint64_t options,
                                 uint64_t out_header, uint64_t out_entries, uint32_t num_entries,
                                 uint64_t actual_entries);

// The host provides these five. Outside target_suspend_enter, call only host_now.

zx_instant_boot_t host_now(void);

// ZX_OK if the handle allows a suspend, or else the status to return.
zx_status_t host_check_cpu_resource(zx_handle_t resource);

// ZX_OK, or ZX_ERR_INVALID_ARGS after a fault. The bytes before the fault stay written.
zx_status_t host_copy_to_user(uint64_t to, const void* from, size_t size);

// Enters sleep and resumes at the next signal, without a look at the sources that are signaled already. At the
// deadline, or at once if that has passed, it signals and acknowledges koid 1. Meanwhile any of your functions but
// target_reset may be called, so hold no lock. If it returns ZX_ERR_CANCELED, return that and make no report.
zx_status_t host_sleep(zx_instant_boot_t deadline);

// You must call it after each entry that a report reads, the last one too, holding no lock. From the first such call
// until you return, only target_source_signal and target_source_ack may be called.
void host_allow_interrupts(void);
