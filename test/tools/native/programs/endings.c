// Ways in which a program ends, and a puppet for scenarios.
#include "support.h"

#include <sys/wait.h>

static int channel(void) { return atoi(getenv("ZIRCON_WAKE_CHANNEL")); }

// Suspends twice, starts a child that would live for a minute, and prints the ids of both processes.
static void get_going(void) {
  OK(suspend_for(ZX_SEC(1)));
  OK(suspend_for(ZX_SEC(2)));
  pid_t child = fork();
  if (child == 0) {
    close(STDOUT_FILENO);
    close(STDERR_FILENO);
    sleep(60);
    _exit(0);
  }
  printf("%d %d\n", getpid(), child);
  fflush(stdout);
}

static void crashes(void) {
  get_going();
  raise(SIGSEGV);
}

static void lingers(void) {
  get_going();
  sleep(60);
}

static void ignores_signals(void) {
  signal(SIGTERM, SIG_IGN);
  lingers();
}

static void echoes_and_exits_7(void) {
  for (int c; (c = getchar()) != EOF;) putchar(c);
  fputs("to stderr\n", stderr);
  exit(7);
}

static void sends_garbage(void) {
  TRUE(write(channel(), "garbage!", 8) == 8);
  zx_clock_get_boot();
}

static void sends_half_a_message(void) { TRUE(write(channel(), "ZXWR", 4) == 4); }

static void closes_the_channel(void) {
  close(channel());
  zx_clock_get_boot();
}

static void calls_after_fork(void) {
  int status;
  if (fork() == 0) zx_clock_get_boot();
  wait(&status);
  exit(WEXITSTATUS(status));
}

static void read_the_clock(int signal) {
  (void)signal;
  zx_clock_get_boot();
}

// The system sleeps for ever, so the signal comes in the middle of that call.
static void* signal_soon(void* thread) {
  usleep(100000);
  pthread_kill(*(pthread_t*)thread, SIGUSR1);
  sleep(60);
  return NULL;
}

static void calls_from_a_handler_during_a_call(void) {
  pthread_t self = pthread_self();
  signal(SIGUSR1, read_the_clock);
  raise(SIGUSR1);  // Between calls, a handler may make one.
  start(signal_soon, &self);
  enter(NEVER, 0, 16);
}

// Holds IRQ 32, IRQ 45 and a virtual source. It suspends three times, and acknowledges everything after each.
static void suspends_three_times(void) {
  bound(wake_source(32, 0));
  bound(wake_source(45, 0));
  zx_handle_t gpio = virtual_source();
  trigger(gpio);
  OK(zx_interrupt_ack(gpio));
  for (int i = 0; i < 3; i++) {
    zx_status_t status = suspend_for(ZX_SEC(10));
    printf("%s %u\n", zx_status_get_string(status), status == ZX_OK ? actual : 0);
    for (zx_port_packet_t packet; zx_port_wait(port, 0, &packet) == ZX_OK;) OK(zx_interrupt_ack((zx_handle_t)packet.key));
  }
}

static void* suspend_for_ever(void* unused) {
  enter(NEVER, 0, 16);
  return unused;
}

// The clock jumps only once the other thread is inside its call, and the system is still entering when this returns.
static void exits_during_a_suspend(void) {
  start(suspend_for_ever, NULL);
  OK(zx_nanosleep(zx_deadline_after(ZX_USEC(100))));
}

static void cases(void) {
  CASE(crashes);
  CASE(lingers);
  CASE(ignores_signals);
  CASE(echoes_and_exits_7);
  CASE(sends_garbage);
  CASE(sends_half_a_message);
  CASE(closes_the_channel);
  CASE(calls_after_fork);
  CASE(calls_from_a_handler_during_a_call);
  CASE(exits_during_a_suspend);
  CASE(suspends_three_times);
}
