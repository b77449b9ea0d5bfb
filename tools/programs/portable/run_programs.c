// Runs the programs of `zircon-wake fuzz --emit-portable` on the kernel below it, and prints each call whose status
// differs from the expected one. It is C11, and needs stdio, mmap and mprotect from the system.
//
//   run_programs [-v] FILE      -v prints each step first, to find one that hangs or crashes. FILE may be -.
//
// It exits with 0 if nothing differs, 1 if something does, and 2 if it cannot read the file or can run no program.
//
//   -DROOT_RESOURCE=function    `zx_handle_t function(uint32_t kind)` gives a new handle to the root resource of a
//                               kind, or ZX_HANDLE_INVALID. Without one, programs that need a resource are skipped.
//   -DWITHOUT_zx_timer_set      Skips the programs that need this call, for a kernel that lacks it.
#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE
#endif
#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <zircon/syscalls-next.h>
#include <zircon/syscalls.h>

#ifdef ROOT_RESOURCE
zx_handle_t ROOT_RESOURCE(uint32_t kind);
#elif __has_include(<zircon/host.h>)
#include <zircon/host.h>
#define ROOT_RESOURCE zx_host_resource
#else
#define ROOT_RESOURCE(kind) ((void)(kind), ZX_HANDLE_INVALID)
#endif

// No kernel's status: the step cannot be taken here.
#define LACKING INT32_MAX
// A multiple of every page size in use.
#define CHUNK ((size_t)65536)
#define SPACE " \t\r\n"

static bool is(const char* word, const char* wanted) { return word && strcmp(word, wanted) == 0; }

// GENERATED

static const char* path;
static unsigned long line_number;
static zx_handle_t handles[MAX_HANDLES];
// For each argument, a chunk that its buffer ends with, then a chunk that always faults.
static uint8_t* chunks;

static _Noreturn void give_up(const char* cause) {
  if (line_number > 0) fprintf(stderr, "run_programs: %s:%lu: %s\n", path, line_number, cause);
  else fprintf(stderr, "run_programs: %s: %s\n", path, cause);
  exit(2);
}

static void protect(uint8_t* chunk, int access) {
  if (mprotect(chunk, CHUNK, access) != 0) give_up("mprotect failed");
}

// Each of these reads from the start of the text, and moves past what it has read.
static bool take(char** text, const char* prefix) {
  bool found = strncmp(*text, prefix, strlen(prefix)) == 0;
  if (found) *text += strlen(prefix);
  return found;
}

static uint64_t take_number(char** text) {
  char* start = *text;
  errno = 0;
  uint64_t value = strtoull(start, text, 0);
  if (*text == start || errno != 0) give_up("expected a number");
  return value;
}

static uint64_t take_below(char** text, uint64_t limit) {
  uint64_t value = take_number(text);
  if (value >= limit) give_up("a number is too large");
  return value;
}

static uint64_t take_offset(char** text) { return **text == '+' || **text == '-' ? take_number(text) : 0; }

// Such as `3[48]+1:07ff`: the buffer's number, its size, the pointer's offset, and the bytes there.
static uint64_t take_buffer(char** text, int access) {
  uint8_t* chunk = chunks + 2 * CHUNK * take_below(text, MAX_ARGS);
  uint8_t* end = chunk + CHUNK;
  if (!take(text, "[")) give_up("expected [");
  size_t size = take_below(text, MAX_BUFFER + 1);
  if (!take(text, "]")) give_up("expected ]");
  uint8_t* pointer = end - size + (take(text, "+") ? take_below(text, size + 1) : 0);
  protect(chunk, PROT_READ | PROT_WRITE);
  memset(end - size, 0, size);
  if (take(text, ":")) {
    for (uint8_t* next = pointer; **text; *text += 2) {
      if (next == end || strspn(*text, "0123456789abcdef") < 2) give_up("expected bytes that fit the buffer");
      *next++ = (uint8_t)strtoul((char[]){(*text)[0], (*text)[1], 0}, NULL, 16);
    }
  }
  protect(chunk, access);
  return (uintptr_t)pointer;
}

static uint64_t take_operand(char** text) {
  if (take(text, "rw")) return take_buffer(text, PROT_READ | PROT_WRITE);
  if (take(text, "ro")) return take_buffer(text, PROT_READ);
  if (take(text, "now")) return (uint64_t)zx_clock_get_boot() + take_offset(text);
  if (take(text, "no")) return take_buffer(text, PROT_NONE);
  if (!take(text, "h")) return take_number(text);
  uint64_t handle = handles[take_below(text, MAX_HANDLES)];
  return handle + take_offset(text);
}

// With a size of 0, the root itself.
static zx_status_t grant(uint32_t kind, uint64_t base, size_t size, zx_handle_t* out) {
  zx_handle_t root = *out = ROOT_RESOURCE(kind);
  if (root == ZX_HANDLE_INVALID) return LACKING;
  if (size == 0) return ZX_OK;
  zx_status_t status = make_call("zx_resource_create", (uint64_t[MAX_ARGS]){root, kind, base, size, 0, 0, (uintptr_t)out});
  zx_handle_close(root);
  return status == ZX_OK ? ZX_OK : LACKING;
}

// Takes the step on this line, which it cuts into words. `expected` is left pointing at one of them.
static zx_status_t take_step(char* line, const char** expected) {
  const char* name = strtok(line, SPACE);
  uint64_t args[MAX_ARGS] = {0};
  size_t count = 0;
  for (char* word; !is(word = strtok(NULL, SPACE), "->");) {
    char* text = word ? strchr(word, '=') : NULL;
    if (!text || count == MAX_ARGS) give_up("expected NAME=VALUE or ->");
    text++;
    args[count++] = take_operand(&text);
    if (*text) give_up("unexpected text after a value");
  }
  *expected = strtok(NULL, SPACE);
  if (!*expected || !(is(*expected, "ZX_OK") || strncmp(*expected, "ZX_ERR_", 7) == 0)) give_up("expected a status");
  char* made = strtok(NULL, SPACE);
  zx_handle_t unnamed;
  zx_handle_t* out = made && take(&made, "h") ? &handles[take_below(&made, MAX_HANDLES)] : &unnamed;

  if (is(name, "grant")) return grant((uint32_t)args[0], args[1], args[2], out);
  if (strncmp(name, "zx_", 3) != 0) give_up("expected program, grant or a syscall");
  zx_status_t status = make_call(name, args);
  if (status == ZX_OK && is(*expected, "ZX_OK") && out != &unnamed) {
    // A call gives its handle through its last argument.
    uint64_t offset = count > 0 ? args[count - 1] - (uintptr_t)chunks : UINT64_MAX;
    if (offset >= 2 * CHUNK * MAX_ARGS) give_up("the last argument is no buffer");
    memcpy(out, chunks + offset, sizeof *out);
  }
  return status == ZX_ERR_BAD_SYSCALL ? LACKING : status;
}

// A value that the program has closed is either dead or one of its later handles, so closing it again does no harm.
static void close_handles(void) {
  for (size_t index = 0; index < MAX_HANDLES; index++) {
    if (handles[index] != ZX_HANDLE_INVALID) zx_handle_close(handles[index]);
    handles[index] = ZX_HANDLE_INVALID;
  }
}

static bool read_line(FILE* file, char* line, int size) {
  if (!fgets(line, size, file)) {
    if (ferror(file)) give_up(strerror(errno));
    return false;
  }
  line_number++;
  if (!strchr(line, '\n') && !feof(file)) give_up("the line is too long, or is not text");
  line[strcspn(line, "\r\n")] = '\0';
  return true;
}

int main(int argc, char** argv) {
  bool verbose = argc == 3 && is(argv[1], "-v");
  if (argc != 2 + verbose) {
    fputs("usage: run_programs [-v] FILE\n", stderr);
    return 2;
  }
  path = argv[argc - 1];
  FILE* file = is(path, "-") ? stdin : fopen(path, "r");
  if (!file) give_up(strerror(errno));
  chunks = mmap(NULL, 2 * CHUNK * MAX_ARGS, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (chunks == MAP_FAILED) give_up("mmap failed");
  for (size_t index = 0; index < MAX_ARGS; index++) protect(chunks + (2 * index + 1) * CHUNK, PROT_NONE);
  setvbuf(stdout, NULL, _IOLBF, BUFSIZ);

  char line[1024], words[sizeof line];
  char* header = line;
  bool has_header = read_line(file, line, sizeof line);
  if (has_header) take(&header, "\xef\xbb\xbf");
  if (!has_header || !take(&header, SIGNATURE)) give_up("expected a file that starts with " SIGNATURE "PROFILE");

  unsigned long programs = 0, differing = 0, skipped = 0;
  bool running = false, ended = false;
  while (read_line(file, line, sizeof line)) {
    char* text = line + strspn(line, SPACE);
    if (*text == '\0' || *text == '#') continue;
    if (ended) give_up("unexpected text after the end");
    ended = take(&text, "end");
    if (ended || take(&text, "program")) {
      close_handles();
      programs += running = !ended;
      continue;
    }
    if (programs == 0) give_up("expected program");
    if (!running) continue;
    if (verbose) printf("%s:%lu: %s\n", path, line_number, line);
    const char* expected;
    zx_status_t status = take_step(strcpy(words, line), &expected);
    if (is(status_name(status), expected)) continue;
    // The kernel's state is no longer the one that the later steps expect.
    running = false;
    if (status == LACKING) {
      skipped++;
      continue;
    }
    differing++;
    const char* reason = strstr(line, " # ");
    printf("%s:%lu: %.*s\n", path, line_number, (int)(strstr(text, "->") - text - 1), text);
    printf("  expected %s, got %s (%d)\n", expected, status_name(status), (int)status);
    if (reason) printf("  %s\n", reason + 3);
  }
  if (!ended) give_up("the file is cut short: its last line must be `end`");
  printf("programs: %lu passed, %lu differed, %lu skipped for want of a call or a resource\n",
         programs - differing - skipped, differing, skipped);
  return differing > 0 ? 1 : skipped == programs ? 2 : 0;
}
