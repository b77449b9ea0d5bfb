// Every constant of the ABI under its C name. 64-bit constants are bigints, the others numbers.

/** The call succeeded. */
export const ZX_OK = 0;
/** The kernel met a fault of its own. */
export const ZX_ERR_INTERNAL = -1;
/** The operation is not implemented. */
export const ZX_ERR_NOT_SUPPORTED = -2;
/** Something other than memory ran out. */
export const ZX_ERR_NO_RESOURCES = -3;
/** Memory ran out. */
export const ZX_ERR_NO_MEMORY = -4;
/** An argument is invalid, or a user copy faulted. */
export const ZX_ERR_INVALID_ARGS = -10;
/** The process has no such handle. */
export const ZX_ERR_BAD_HANDLE = -11;
/** The handle refers to another kind of object. */
export const ZX_ERR_WRONG_TYPE = -12;
/** There is no such syscall. */
export const ZX_ERR_BAD_SYSCALL = -13;
/** The resource does not cover the value. */
export const ZX_ERR_OUT_OF_RANGE = -14;
/** The result does not fit the buffer. */
export const ZX_ERR_BUFFER_TOO_SMALL = -15;
/** The object's state does not allow the call. */
export const ZX_ERR_BAD_STATE = -20;
/** The deadline came first. */
export const ZX_ERR_TIMED_OUT = -21;
/** The call may succeed later. */
export const ZX_ERR_SHOULD_WAIT = -22;
/** The object was destroyed, or the handle closed. */
export const ZX_ERR_CANCELED = -23;
/** The other end is closed. */
export const ZX_ERR_PEER_CLOSED = -24;
/** What the call asked for is not there. */
export const ZX_ERR_NOT_FOUND = -25;
/** What the call would create exists. */
export const ZX_ERR_ALREADY_EXISTS = -26;
/** The vector or the interrupt is in use. */
export const ZX_ERR_ALREADY_BOUND = -27;
/** The object is held by someone else. */
export const ZX_ERR_UNAVAILABLE = -28;
/** The handle lacks a right, or the parent resource does not allow it. */
export const ZX_ERR_ACCESS_DENIED = -30;

/** The time that never comes. */
export const ZX_TIME_INFINITE = 0x7fff_ffff_ffff_ffffn;
/** The time before every other. */
export const ZX_TIME_INFINITE_PAST = -0x8000_0000_0000_0000n;

/** No object. */
export const ZX_KOID_INVALID = 0n;
/** The kernel itself; in a report, the deadline wake source. */
export const ZX_KOID_KERNEL = 1n;
/** The lowest koid of an ordinary object. */
export const ZX_KOID_FIRST = 1024n;

/** No handle. */
export const ZX_HANDLE_INVALID = 0;
/** The bits that are set in every live handle. */
export const ZX_HANDLE_FIXED_BITS_MASK = 0x3;
/** The size of a name field in bytes. */
export const ZX_MAX_NAME_LEN = 32;

/** No object type. */
export const ZX_OBJ_TYPE_NONE = 0;
/** A process. */
export const ZX_OBJ_TYPE_PROCESS = 1;
/** A thread. */
export const ZX_OBJ_TYPE_THREAD = 2;
/** A port. */
export const ZX_OBJ_TYPE_PORT = 6;
/** An interrupt. */
export const ZX_OBJ_TYPE_INTERRUPT = 9;
/** A resource. */
export const ZX_OBJ_TYPE_RESOURCE = 15;

/** No right. */
export const ZX_RIGHT_NONE = 0;
/** The handle may be duplicated. */
export const ZX_RIGHT_DUPLICATE = 0x1;
/** The handle may be sent to another process. */
export const ZX_RIGHT_TRANSFER = 0x2;
/** A port may be waited on, and an interrupt bound. */
export const ZX_RIGHT_READ = 0x4;
/** A port may be queued or bound to, an interrupt acknowledged, and a resource divided. */
export const ZX_RIGHT_WRITE = 0x8;
/** A virtual interrupt may be triggered. */
export const ZX_RIGHT_SIGNAL = 0x1000;
/** The object may be waited on. */
export const ZX_RIGHT_WAIT = 0x4000;
/** The object may be inspected. */
export const ZX_RIGHT_INSPECT = 0x8000;
/** For `zx_handle_duplicate`: keep the rights of the source. */
export const ZX_RIGHT_SAME_RIGHTS = 0x8000_0000;
/** The rights of a new interrupt handle. */
export const ZX_DEFAULT_INTERRUPT_RIGHTS = 0xd00f;
/** The rights of a new port handle. */
export const ZX_DEFAULT_PORT_RIGHTS = 0x800f;
/** The rights of a new resource handle. */
export const ZX_DEFAULT_RESOURCE_RIGHTS = 0x800b;

/** Create option: the vector is a legacy number to be translated. The model's translation is the identity. */
export const ZX_INTERRUPT_REMAP_IRQ = 0x1;
/** Create option: software triggers the interrupt. */
export const ZX_INTERRUPT_VIRTUAL = 0x10;
/** Create option: the interrupt is a wake source. */
export const ZX_INTERRUPT_WAKE_VECTOR = 0x20;
/** Create option: timestamps are monotonic time, not boot time. */
export const ZX_INTERRUPT_TIMESTAMP_MONO = 0x40;
/** Bind option: deliver to the port. */
export const ZX_INTERRUPT_BIND = 0;
/** Bind option: stop delivering to the port. */
export const ZX_INTERRUPT_UNBIND = 1;
/** The line's own mode, which in the model is edge-triggered. */
export const ZX_INTERRUPT_MODE_DEFAULT = 0;
/** Triggered by a falling edge. */
export const ZX_INTERRUPT_MODE_EDGE_LOW = 0x2;
/** Triggered by a rising edge. */
export const ZX_INTERRUPT_MODE_EDGE_HIGH = 0x4;
/** Triggered while the line is low. */
export const ZX_INTERRUPT_MODE_LEVEL_LOW = 0x6;
/** Triggered while the line is high. */
export const ZX_INTERRUPT_MODE_LEVEL_HIGH = 0x8;
/** Triggered by both edges; `zx_interrupt_create` refuses it. */
export const ZX_INTERRUPT_MODE_EDGE_BOTH = 0xa;
/** The option bits that hold the mode. */
export const ZX_INTERRUPT_MODE_MASK = 0xe;

/** Signal: the virtual interrupt is ready for its next trigger. */
export const ZX_VIRTUAL_INTERRUPT_UNTRIGGERED = 0x10;
/** Signal: the handle was closed during the wait. */
export const ZX_SIGNAL_HANDLE_CLOSED = 0x80_0000;

/** Port option: interrupts may be bound to it. */
export const ZX_PORT_BIND_TO_INTERRUPT = 0x1;
/** A packet from `zx_port_queue`. */
export const ZX_PKT_TYPE_USER = 0;
/** A packet from a bound interrupt. */
export const ZX_PKT_TYPE_INTERRUPT = 7;

/** A resource over device memory. */
export const ZX_RSRC_KIND_MMIO = 0;
/** A resource over interrupt vectors. */
export const ZX_RSRC_KIND_IRQ = 1;
/** A resource over I/O ports. */
export const ZX_RSRC_KIND_IOPORT = 2;
/** A resource over secure monitor calls. */
export const ZX_RSRC_KIND_SMC = 4;
/** A resource over system privileges. */
export const ZX_RSRC_KIND_SYSTEM = 5;
/** No other resource may overlap this one. */
export const ZX_RSRC_FLAG_EXCLUSIVE = 0x1_0000;
/** The system privilege to run guests. */
export const ZX_RSRC_SYSTEM_HYPERVISOR_BASE = 0n;
/** The system privilege to make memory executable. */
export const ZX_RSRC_SYSTEM_VMEX_BASE = 1n;
/** The system privilege to debug the kernel. */
export const ZX_RSRC_SYSTEM_DEBUG_BASE = 2n;
/** The system privilege to read kernel statistics. */
export const ZX_RSRC_SYSTEM_INFO_BASE = 3n;
/** The system privilege to manage CPUs, and so to suspend. */
export const ZX_RSRC_SYSTEM_CPU_BASE = 4n;
/** The system privilege to control power. */
export const ZX_RSRC_SYSTEM_POWER_BASE = 5n;

/** Info topic: only check the handle. */
export const ZX_INFO_HANDLE_VALID = 1;
/** Info topic: one `zx_info_handle_basic_t`. */
export const ZX_INFO_HANDLE_BASIC = 2;

/** First drop the entries of sources that are not signaled. */
export const ZX_SYSTEM_SUSPEND_OPTION_DISCARD = 0x1n;
/** Report without suspending. */
export const ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY = 0x2n;
/** Added to Zircon after the RFC. Only the `zircon` profile accepts it. */
export const ZX_SYSTEM_SUSPEND_OPTION_DEEP = 0x4n;
/** The source was not yet acknowledged when its entry was read. */
export const ZX_SYSTEM_WAKE_REPORT_ENTRY_FLAG_SIGNALED = 0x1;
/** An earlier report held this entry. */
export const ZX_SYSTEM_WAKE_REPORT_ENTRY_FLAG_PREVIOUSLY_REPORTED = 0x2;
