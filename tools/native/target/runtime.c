#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct packet {
  target_message_t head;
  char payload[MAX_PAYLOAD + 1];
} packet_t;

// One of each is enough: a message has been used by the time that a nested call needs the next.
static packet_t incoming, outgoing;

// The fuzzer has gone, or this process has closed the channel.
__attribute__((noreturn)) static void lose_channel(void) {
  fputs("wake_target: lost the channel to zircon-wake\n", stderr);
  _exit(2);
}

static void write_all(const void* bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    ssize_t count = write(OUTPUT_FD, (const char*)bytes + done, size - done);
    if (count < 0 && errno != EINTR) lose_channel();
    if (count > 0) done += (size_t)count;
  }
}

// False if the fuzzer has hung up.
static bool receive(void) {
  for (size_t done = 0; done < sizeof(incoming.head) || done < sizeof(incoming.head) + incoming.head.size;) {
    ssize_t count = read(INPUT_FD, (char*)&incoming + done, sizeof(incoming.head) + MAX_PAYLOAD - done);
    if (count == 0) return false;
    if (count < 0 && errno != EINTR) lose_channel();
    if (count > 0) done += (size_t)count;
  }
  incoming.payload[incoming.head.size] = '\0';
  return true;
}

static void send_message(uint16_t kind, uint64_t arg, size_t payload_size) {
  outgoing.head.kind = kind;
  outgoing.head.size = (uint32_t)payload_size;
  outgoing.head.args[0] = arg;
  write_all(&outgoing, sizeof(outgoing.head) + payload_size);
}

// The name lives on the heap, so that a sanitizer sees a target that keeps the pointer.
static void create_source(zx_koid_t koid) {
  char* name = (char*)calloc(ZX_MAX_NAME_LEN + incoming.head.size + 1, 1);
  if (!name) abort();
  memcpy(name, incoming.payload, incoming.head.size);
  target_source_create(koid, name);
  free(name);
}

static void serve_call(void) {
  const target_message_t call = incoming.head;
  const uint64_t* args = call.args;
  zx_status_t status = ZX_OK;
  switch (call.kind) {
    case KIND_TARGET_RESET:
      target_reset();
      break;
    case KIND_TARGET_SOURCE_CREATE:
      create_source(args[0]);
      break;
    case KIND_TARGET_SOURCE_SIGNAL:
      target_source_signal(args[0], (zx_instant_boot_t)args[1]);
      break;
    case KIND_TARGET_SOURCE_ACK:
      target_source_ack(args[0], (zx_instant_boot_t)args[1], args[2] != 0);
      break;
    case KIND_TARGET_SOURCE_DESTROY:
      target_source_destroy(args[0]);
      break;
    case KIND_TARGET_SUSPEND_ENTER:
      status = target_suspend_enter((zx_handle_t)args[0], (zx_instant_boot_t)args[1], args[2], args[3], args[4],
                                    (uint32_t)args[5], args[6]);
      break;
    default:
      lose_channel();
  }
  send_message(KIND_RETURN, (uint64_t)(int64_t)status, 0);
}

static zx_status_t call_host(uint16_t kind, uint64_t arg, size_t payload_size) {
  send_message(kind, arg, payload_size);
  for (;;) {
    if (!receive()) lose_channel();
    if (incoming.head.kind == KIND_RETURN) return (zx_status_t)incoming.head.args[0];
    serve_call();
  }
}

zx_instant_boot_t host_now(void) { return incoming.head.now; }

zx_status_t host_check_cpu_resource(zx_handle_t resource) {
  return call_host(KIND_HOST_CHECK_CPU_RESOURCE, resource, 0);
}

zx_status_t host_copy_to_user(uint64_t to, const void* from, size_t size) {
  for (size_t done = 0;;) {
    size_t piece = size - done < MAX_PAYLOAD ? size - done : MAX_PAYLOAD;
    if (piece > 0) memcpy(outgoing.payload, (const char*)from + done, piece);
    zx_status_t status = call_host(KIND_HOST_COPY_TO_USER, to + done, piece);
    done += piece;
    if (status != ZX_OK || done == size) return status;
  }
}

zx_status_t host_sleep(zx_instant_boot_t deadline) { return call_host(KIND_HOST_SLEEP, (uint64_t)deadline, 0); }

void host_allow_interrupts(void) {
  if (incoming.head.racing) call_host(KIND_HOST_ALLOW_INTERRUPTS, 0, 0);
}

// This runs before the target's own constructors, so that a crash in one of them is known to be a target's.
__attribute__((constructor(101))) static void greet(void) {
  // The programs that the target starts, such as a sanitizer's symbolizer, must not hold the channel open.
  if (!getenv(TARGET_VARIABLE) || fcntl(INPUT_FD, F_SETFD, FD_CLOEXEC) || fcntl(OUTPUT_FD, F_SETFD, FD_CLOEXEC)) {
    fputs("This program is a fuzz target. Run it with: zircon-wake fuzz --target PROGRAM\n", stderr);
    _exit(2);
  }
  // What was printed just before a crash matters most.
  setvbuf(stdout, NULL, _IONBF, 0);
  const target_hello_t hello = {HELLO_MAGIC, PROTOCOL_VERSION};
  write_all(&hello, sizeof(hello));
}

int main(void) {
  while (receive()) serve_call();
  // After a last reset, whatever is still allocated has leaked.
  target_reset();
  return 0;
}
