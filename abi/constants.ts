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
/** The vDSO must repeat the call. Programs never see it. */
export const ZX_ERR_INTERNAL_INTR_RETRY = -6;
/** An argument is invalid, or a user copy faulted. */
export const ZX_ERR_INVALID_ARGS = -10;
/** The process has no such handle. */
export const ZX_ERR_BAD_HANDLE = -11;
/** The handle refers to another kind of object. */
export const ZX_ERR_WRONG_TYPE = -12;
/** There is no such syscall. */
export const ZX_ERR_BAD_SYSCALL = -13;
/** A value is outside what the call or the resource allows. */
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
/** Input or output failed. */
export const ZX_ERR_IO = -40;
/** The device refused the request. */
export const ZX_ERR_IO_REFUSED = -41;
/** The data failed its checksum. */
export const ZX_ERR_IO_DATA_INTEGRITY = -42;
/** The data cannot be read, perhaps ever again. */
export const ZX_ERR_IO_DATA_LOSS = -43;
/** The device has gone. */
export const ZX_ERR_IO_NOT_PRESENT = -44;
/** The device sent too much. */
export const ZX_ERR_IO_OVERRUN = -45;
/** A transfer came too late. */
export const ZX_ERR_IO_MISSED_DEADLINE = -46;
/** A transfer was malformed. */
export const ZX_ERR_IO_INVALID = -47;
/** The path cannot be used. */
export const ZX_ERR_BAD_PATH = -50;
/** A directory was needed. */
export const ZX_ERR_NOT_DIR = -51;
/** A regular file was needed. */
export const ZX_ERR_NOT_FILE = -52;
/** The file would grow too large. */
export const ZX_ERR_FILE_BIG = -53;
/** The storage is full. */
export const ZX_ERR_NO_SPACE = -54;
/** The directory still holds something. */
export const ZX_ERR_NOT_EMPTY = -55;
/** From a callback: do not call it again. */
export const ZX_ERR_STOP = -60;
/** From a callback: go on to the next item. */
export const ZX_ERR_NEXT = -61;
/** From a callback: the work goes on elsewhere. */
export const ZX_ERR_ASYNC = -62;
/** The network protocol is unknown. */
export const ZX_ERR_PROTOCOL_NOT_SUPPORTED = -70;
/** No route leads to the address. */
export const ZX_ERR_ADDRESS_UNREACHABLE = -71;
/** The address is taken. */
export const ZX_ERR_ADDRESS_IN_USE = -72;
/** There is no connection. */
export const ZX_ERR_NOT_CONNECTED = -73;
/** The other end would not connect. */
export const ZX_ERR_CONNECTION_REFUSED = -74;
/** The other end dropped the connection. */
export const ZX_ERR_CONNECTION_RESET = -75;
/** The connection was given up. */
export const ZX_ERR_CONNECTION_ABORTED = -76;
/** The thread was killed inside the call. Programs never see it. */
export const ZX_ERR_INTERNAL_INTR_KILLED = -502;

/** The time that never comes. */
export const ZX_TIME_INFINITE = 0x7fff_ffff_ffff_ffffn;
/** The time before every other. */
export const ZX_TIME_INFINITE_PAST = -0x8000_0000_0000_0000n;
/** The clock that stands still while the system sleeps. */
export const ZX_CLOCK_MONOTONIC = 0;
/** The clock that runs on while the system sleeps. */
export const ZX_CLOCK_BOOT = 1;
/** Timer option: it may fire early or late, by its slack. */
export const ZX_TIMER_SLACK_CENTER = 0;
/** Timer option: it may fire early, by its slack. */
export const ZX_TIMER_SLACK_EARLY = 1;
/** Timer option: it may fire late, by its slack. */
export const ZX_TIMER_SLACK_LATE = 2;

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
/** An event. */
export const ZX_OBJ_TYPE_EVENT = 5;
/** A port. */
export const ZX_OBJ_TYPE_PORT = 6;
/** An interrupt. */
export const ZX_OBJ_TYPE_INTERRUPT = 9;
/** A resource. */
export const ZX_OBJ_TYPE_RESOURCE = 15;
/** A timer. */
export const ZX_OBJ_TYPE_TIMER = 22;

/** No right. */
export const ZX_RIGHT_NONE = 0;
/** The handle may be duplicated. */
export const ZX_RIGHT_DUPLICATE = 0x1;
/** The handle may be sent to another process. */
export const ZX_RIGHT_TRANSFER = 0x2;
/** A port may be waited on, and an interrupt bound. */
export const ZX_RIGHT_READ = 0x4;
/** A port may be queued or bound to, an interrupt acknowledged, a timer set, and a resource divided. */
export const ZX_RIGHT_WRITE = 0x8;
/** Memory may be run as code. */
export const ZX_RIGHT_EXECUTE = 0x10;
/** Memory may be mapped. */
export const ZX_RIGHT_MAP = 0x20;
/** The object's properties may be read. */
export const ZX_RIGHT_GET_PROPERTY = 0x40;
/** The object's properties may be changed. */
export const ZX_RIGHT_SET_PROPERTY = 0x80;
/** A task's children may be listed. */
export const ZX_RIGHT_ENUMERATE = 0x100;
/** A task may be killed. */
export const ZX_RIGHT_DESTROY = 0x200;
/** A job's policy may be changed. */
export const ZX_RIGHT_SET_POLICY = 0x400;
/** A job's policy may be read. */
export const ZX_RIGHT_GET_POLICY = 0x800;
/** A virtual interrupt may be triggered, and user signals changed. */
export const ZX_RIGHT_SIGNAL = 0x1000;
/** The other end of a pair may be signaled. */
export const ZX_RIGHT_SIGNAL_PEER = 0x2000;
/** The object may be waited on. */
export const ZX_RIGHT_WAIT = 0x4000;
/** The object may be inspected. */
export const ZX_RIGHT_INSPECT = 0x8000;
/** Jobs may be made and managed. */
export const ZX_RIGHT_MANAGE_JOB = 0x1_0000;
/** Processes may be made and managed. */
export const ZX_RIGHT_MANAGE_PROCESS = 0x2_0000;
/** Threads may be made and managed. */
export const ZX_RIGHT_MANAGE_THREAD = 0x4_0000;
/** A scheduling profile may be applied. */
export const ZX_RIGHT_APPLY_PROFILE = 0x8_0000;
/** A socket's disposition may be changed. */
export const ZX_RIGHT_MANAGE_SOCKET = 0x10_0000;
/** An operation on an address region may reach its children. */
export const ZX_RIGHT_OP_CHILDREN = 0x20_0000;
/** A memory object may be resized. */
export const ZX_RIGHT_RESIZE = 0x40_0000;
/** Memory objects may be attached to a pager. */
export const ZX_RIGHT_ATTACH_VMO = 0x80_0000;
/** A pager's memory objects may be managed. */
export const ZX_RIGHT_MANAGE_VMO = 0x100_0000;
/** For `zx_handle_duplicate` and `zx_handle_replace`: keep the rights of the source. */
export const ZX_RIGHT_SAME_RIGHTS = 0x8000_0000;
/** `DUPLICATE`, `TRANSFER`, `WAIT` and `INSPECT`. */
export const ZX_RIGHTS_BASIC = 0xc003;
/** `READ` and `WRITE`. */
export const ZX_RIGHTS_IO = 0xc;
/** `GET_PROPERTY` and `SET_PROPERTY`. */
export const ZX_RIGHTS_PROPERTY = 0xc0;
/** `GET_POLICY` and `SET_POLICY`. */
export const ZX_RIGHTS_POLICY = 0xc00;
/** The rights of a new event handle. */
export const ZX_DEFAULT_EVENT_RIGHTS = 0xd003;
/** The rights of a new interrupt handle. */
export const ZX_DEFAULT_INTERRUPT_RIGHTS = 0xd00f;
/** The rights of a new port handle. */
export const ZX_DEFAULT_PORT_RIGHTS = 0x800f;
/** The rights of a new resource handle. */
export const ZX_DEFAULT_RESOURCE_RIGHTS = 0x804b;
/** The rights of a new timer handle. */
export const ZX_DEFAULT_TIMER_RIGHTS = 0xd00b;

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

/** No signal. */
export const ZX_SIGNAL_NONE = 0;
/** Signal: the event is set. */
export const ZX_EVENT_SIGNALED = 0x8;
/** Signal: the timer's deadline has come. */
export const ZX_TIMER_SIGNALED = 0x8;
/** Signal: the virtual interrupt is ready for its next trigger. */
export const ZX_VIRTUAL_INTERRUPT_UNTRIGGERED = 0x10;
/** Signal: the handle was closed during the wait. */
export const ZX_SIGNAL_HANDLE_CLOSED = 0x80_0000;
/** Signal: it means what the program chooses. */
export const ZX_USER_SIGNAL_0 = 0x100_0000;
/** Signal: it means what the program chooses. */
export const ZX_USER_SIGNAL_1 = 0x200_0000;
/** Signal: it means what the program chooses. */
export const ZX_USER_SIGNAL_2 = 0x400_0000;
/** Signal: it means what the program chooses. */
export const ZX_USER_SIGNAL_3 = 0x800_0000;
/** Signal: it means what the program chooses. */
export const ZX_USER_SIGNAL_4 = 0x1000_0000;
/** Signal: it means what the program chooses. */
export const ZX_USER_SIGNAL_5 = 0x2000_0000;
/** Signal: it means what the program chooses. */
export const ZX_USER_SIGNAL_6 = 0x4000_0000;
/** Signal: it means what the program chooses. */
export const ZX_USER_SIGNAL_7 = 0x8000_0000;
/** The eight user signals. */
export const ZX_USER_SIGNAL_ALL = 0xff00_0000;
/** The signals of an event that `zx_object_signal` may change. */
export const ZX_EVENT_SIGNAL_MASK = 0xff00_0008;

/** Wait option: none. Every wait queues one packet and ends. */
export const ZX_WAIT_ASYNC_ONCE = 0;
/** Wait option: stamp the packet with monotonic time. */
export const ZX_WAIT_ASYNC_TIMESTAMP = 0x1;
/** Wait option: do not fire at once for a signal that is already set. */
export const ZX_WAIT_ASYNC_EDGE = 0x2;
/** Wait option: stamp the packet with boot time. */
export const ZX_WAIT_ASYNC_BOOT_TIMESTAMP = 0x4;

/** Port option: interrupts may be bound to it. */
export const ZX_PORT_BIND_TO_INTERRUPT = 0x1;
/** A packet from `zx_port_queue`. */
export const ZX_PKT_TYPE_USER = 0;
/** A packet from `zx_object_wait_async`. */
export const ZX_PKT_TYPE_SIGNAL_ONE = 1;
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
/** One more than the highest kind of resource. */
export const ZX_RSRC_KIND_COUNT = 6;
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
/** The system privilege to start another kernel. */
export const ZX_RSRC_SYSTEM_MEXEC_BASE = 6n;
/** The system privilege to read energy counters. */
export const ZX_RSRC_SYSTEM_ENERGY_INFO_BASE = 7n;
/** The system privilege to create IOMMUs. */
export const ZX_RSRC_SYSTEM_IOMMU_BASE = 8n;
/** The system privilege to create scheduling profiles. */
export const ZX_RSRC_SYSTEM_PROFILE_BASE = 10n;
/** The system privilege to allocate message-signaled interrupts. */
export const ZX_RSRC_SYSTEM_MSI_BASE = 11n;
/** The system privilege to read the kernel's log. */
export const ZX_RSRC_SYSTEM_DEBUGLOG_BASE = 12n;
/** The system privilege to watch memory stalls. */
export const ZX_RSRC_SYSTEM_STALL_BASE = 13n;
/** The system privilege to trace the kernel. */
export const ZX_RSRC_SYSTEM_TRACING_BASE = 14n;
/** The system privilege to sample threads. */
export const ZX_RSRC_SYSTEM_SAMPLING_BASE = 15n;

/** Info topic: only check the handle. */
export const ZX_INFO_HANDLE_VALID = 1;
/** Info topic: one `zx_info_handle_basic_t`. */
export const ZX_INFO_HANDLE_BASIC = 2;
/** Info topic: one `zx_info_resource_t`. */
export const ZX_INFO_RESOURCE = 18;
/** Info topic: one `zx_info_interrupt_t`. */
export const ZX_INFO_INTERRUPT = 39;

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
