// The caller's memory. Linux does every access on our behalf, so a bad pointer gives a short count and no signal.
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#define SMALLEST_PAGE 4096

// For an ending that skips the exit handlers. A thread that holds the stream may never release it.
static void flush_output(void) {
  if (ftrylockfile(stdout) == 0) fflush(stdout);
}

// Ends the program without running its exit handlers, which could make more calls.
__attribute__((noreturn)) static void give_up(const char* cause) {
  flush_output();
  if (cause) dprintf(STDERR_FILENO, "%s: %s\n", program_invocation_name, cause);
  _exit(2);
}

static struct iovec span(uint64_t address, size_t size) {
  struct iovec result = {(void*)(uintptr_t)address, size};
  return result;
}

// Returns the number of bytes copied before the first fault. It names the calling thread, not the process, as the main
// thread may have ended. The raw syscall keeps sanitizers from judging the pointers.
static size_t copy_spans(pid_t thread, const struct iovec* to, const struct iovec* from, size_t count) {
  long copied = syscall(SYS_process_vm_readv, (long)thread, to, count, from, count, 0L);
  if (copied >= 0) return (size_t)copied;
  if (errno == EFAULT) return 0;
  give_up("this system does not allow process_vm_readv, which the Zircon syscalls need to check their pointers");
}

static size_t copy_bytes(pid_t thread, uint64_t to, uint64_t from, size_t size) {
  struct iovec target = span(to, size), source = span(from, size);
  return copy_spans(thread, &target, &source, 1);
}

// How many of the bytes can be written, found by copying one byte of each page onto itself.
static size_t writable_size(pid_t thread, uint64_t address, size_t size) {
  struct iovec probes[HOST_PROBE_LIMIT / SMALLEST_PAGE + 1];
  size_t count = 0;
  for (size_t at = 0; at < size; at += SMALLEST_PAGE - (address + at) % SMALLEST_PAGE) {
    probes[count++] = span(address + at, 1);
  }
  size_t good = copy_spans(thread, probes, probes, count);
  return good == count ? size : (size_t)((uintptr_t)probes[good].iov_base - address);
}

// Each stub calls one of these for each of its pointers.
static void describe_input(host_request_t* request, int arg, size_t size) {
  request->usable[arg] = (uint32_t)copy_bytes((pid_t)request->thread, (uintptr_t)request->input, request->args[arg], size);
}

static void describe_output(host_request_t* request, int arg, size_t size) {
  if (request->args[arg] == 0 || size == 0) return;
  size = size < HOST_PROBE_LIMIT ? size : HOST_PROBE_LIMIT;
  request->usable[arg] = (uint32_t)writable_size((pid_t)request->thread, request->args[arg], size);
}
