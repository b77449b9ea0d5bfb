// The channel to `zircon-wake exec`: an inherited socket that all threads share. Whichever waiting thread comes first
// reads the replies and hands each to its owner, so a lone thread never switches context.
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/stat.h>

typedef struct waiter {
  struct waiter* next;
  pthread_cond_t turn;
  uint32_t thread;
  int done;
  int64_t result;
} waiter_t;

static pthread_once_t connected = PTHREAD_ONCE_INIT;
static int channel = -1;
static int forked;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static waiter_t* waiters;
static int someone_reads;

// Only the thread that reads touches these.
static char inbox[16 * 1024];
static size_t inbox_start, inbox_end;

// When exec hangs up, it tells the user why itself.
__attribute__((noreturn)) static void lose_channel(int error) {
  int hung_up = error == 0 || error == EPIPE || error == ECONNRESET;
  give_up(hung_up ? NULL : "the program closed or replaced the descriptor that carries its Zircon syscalls");
}

static void send_all(const void* message, size_t size) {
  for (size_t sent = 0; sent < size;) {
    ssize_t count = send(channel, (const char*)message + sent, size - sent, MSG_NOSIGNAL);
    if (count < 0 && errno != EINTR) lose_channel(errno);
    if (count > 0) sent += (size_t)count;
  }
}

// Takes the next `size` bytes, which must fit the inbox.
static const char* receive(size_t size) {
  if (inbox_end - inbox_start < size) {
    memmove(inbox, inbox + inbox_start, inbox_end - inbox_start);
    inbox_end -= inbox_start;
    inbox_start = 0;
  }
  while (inbox_end - inbox_start < size) {
    ssize_t count = recv(channel, inbox + inbox_end, sizeof inbox - inbox_end, 0);
    if (count == 0 || (count < 0 && errno != EINTR)) lose_channel(count == 0 ? 0 : errno);
    if (count > 0) inbox_end += (size_t)count;
  }
  inbox_start += size;
  return inbox + inbox_start - size;
}

// Reads one reply and makes its writes.
static host_reply_t receive_reply(pid_t self) {
  host_reply_t reply;
  memcpy(&reply, receive(sizeof reply), sizeof reply);
  int faulted = 0;
  for (uint32_t i = 0; i < reply.writes; i++) {
    host_write_t piece;
    memcpy(&piece, receive(sizeof piece), sizeof piece);
    for (size_t at = 0; at < piece.size; at += sizeof inbox) {
      size_t size = piece.size - at < sizeof inbox ? piece.size - at : sizeof inbox;
      uintptr_t bytes = (uintptr_t)receive(size);
      // This fails only if another thread takes the memory away while the reply is on its way.
      faulted = faulted || copy_bytes(self, piece.address + at, bytes, size) < size;
    }
  }
  if (faulted) reply.result = ZX_ERR_INVALID_ARGS;
  return reply;
}

static void note_fork(void) { forked = 1; }

static void connect_to_exec(void) {
  const char* setting = getenv(HOST_CHANNEL_VARIABLE);
  if (!setting) {
    dprintf(STDERR_FILENO, "This program makes Zircon syscalls. Run it with: zircon-wake exec -- %s\n",
            program_invocation_name);
    give_up(NULL);
  }
  struct stat file;
  channel = atoi(setting);
  if (fstat(channel, &file) != 0 || !S_ISSOCK(file.st_mode)) {
    give_up("the descriptor that `zircon-wake exec` passed to this program was closed on the way");
  }
  // Nothing is ever sent on the next descriptor. It closes when exec ends, however it ends, and that kills us.
  fcntl(channel + 1, F_SETOWN, getpid());
  fcntl(channel + 1, F_SETSIG, SIGKILL);
  fcntl(channel + 1, F_SETFL, O_ASYNC);
  pthread_atfork(NULL, NULL, note_fork);
  host_hello_t hello = {HOST_HELLO_MAGIC, HOST_PROTOCOL_VERSION, (uint32_t)getpid(), SYS_futex};
  send_all(&hello, sizeof hello);
}

// Runs with the lock held.
static void await_reply(waiter_t* self) {
  while (!self->done) {
    if (someone_reads) {
      pthread_cond_wait(&self->turn, &lock);
      continue;
    }
    someone_reads = 1;
    pthread_mutex_unlock(&lock);
    host_reply_t reply = receive_reply((pid_t)self->thread);
    pthread_mutex_lock(&lock);
    someone_reads = 0;
    waiter_t** link = &waiters;
    while (*link && (*link)->thread != reply.thread) link = &(*link)->next;
    waiter_t* owner = *link;
    if (!owner) give_up("got a malformed reply from `zircon-wake exec`");
    *link = owner->next;
    owner->result = reply.result;
    owner->done = 1;
    pthread_cond_signal(&owner->turn);
  }
  if (waiters && !someone_reads) pthread_cond_signal(&waiters->turn);
}

// A call in the making. Like a real syscall, it leaves errno alone and is no cancellation point.
typedef struct {
  host_request_t request;
  int saved_errno;
  int saved_cancel_state;
} call_t;

// A second call would wait for the lock or the channel that its own thread holds.
static __thread volatile sig_atomic_t in_call;

static void begin_call(call_t* call, uint32_t number) {
  static __thread pid_t thread;
  if (in_call) {
    give_up("a signal handler made a Zircon syscall while its thread was in another, which `zircon-wake exec` cannot "
            "serve. Block the signal, and take it with sigwait in a thread of its own");
  }
  in_call = 1;
  memset(call, 0, sizeof *call);
  call->saved_errno = errno;
  pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &call->saved_cancel_state);
  if (forked) give_up("a forked child cannot make Zircon syscalls once its parent has");
  pthread_once(&connected, connect_to_exec);
  if (!thread) thread = (pid_t)syscall(SYS_gettid);
  call->request.magic = HOST_REQUEST_MAGIC;
  call->request.thread = (uint32_t)thread;
  call->request.call = number;
}

static int64_t finish_call(call_t* call) {
  waiter_t self = {NULL, PTHREAD_COND_INITIALIZER, call->request.thread, 0, 0};
  pthread_mutex_lock(&lock);
  self.next = waiters;
  waiters = &self;
  send_all(&call->request, sizeof call->request);
  await_reply(&self);
  pthread_mutex_unlock(&lock);
  pthread_cond_destroy(&self.turn);
  in_call = 0;
  pthread_setcancelstate(call->saved_cancel_state, NULL);
  errno = call->saved_errno;
  return self.result;
}
