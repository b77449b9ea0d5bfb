#include "support.h"

#include <semaphore.h>
#include <stdatomic.h>
#include <time.h>

static void compute_for_ms(int ms) {
  struct timespec from, now;
  clock_gettime(CLOCK_MONOTONIC, &from);
  do clock_gettime(CLOCK_MONOTONIC, &now);
  while ((now.tv_sec - from.tv_sec) * 1000 + (now.tv_nsec - from.tv_nsec) / 1000000 < ms);
}

static void queue_packet(void) { OK(zx_port_queue(port, &(zx_port_packet_t){.key = 1})); }

static zx_status_t await_packet(zx_duration_t timeout) {
  zx_port_packet_t packet;
  return zx_port_wait(port, zx_deadline_after(timeout), &packet);
}

static void* serve_interrupt(void* source) {
  while (zx_interrupt_wait(*(zx_handle_t*)source, NULL) == ZX_OK) compute_for_ms(50);
  return NULL;
}

static void a_driver_acknowledges_while_the_system_resumes(void) {
  zx_handle_t rtc = wake_source(32, 0);
  pthread_t driver = start(serve_interrupt, &rtc);
  OK(enter(NEVER, 0, 16));
  TRUE(actual == 1 && entries[0].flags == 0 && entries[0].last_ack_time == ZX_HOUR(1) + ZX_USEC(1));
  OK(zx_interrupt_destroy(rtc));
  pthread_join(driver, NULL);
}

static void* compute_then_queue(void* unused) {
  compute_for_ms(300);
  queue_packet();
  return unused;
}

static void time_waits_for_a_thread_that_computes(void) {
  pthread_t worker = start(compute_then_queue, NULL);
  OK(await_packet(ZX_MSEC(1)));
  pthread_join(worker, NULL);
}

static void* sleep_for_days(void* unused) {
  for (int day = 0; day < 30; day++) OK(suspend_for(ZX_HOUR(24)));
  TRUE(zx_clock_get_boot() > ZX_HOUR(24 * 30));
  return unused;
}

static void time_jumps_while_a_thread_joins(void) { pthread_join(start(sleep_for_days, NULL), NULL); }

static void* finish_alone(void* unused) {
  sleep_for_days(unused);
  puts("passed");
  exit(0);
}

static void time_jumps_after_the_main_thread_has_ended(void) {
  start(finish_alone, NULL);
  pthread_exit(NULL);
}

static void time_stands_while_no_call_waits(void) {
  zx_instant_boot_t before = zx_clock_get_boot();
  usleep(100000);
  EQUAL(zx_clock_get_boot() - before, ZX_USEC(1));
}

static atomic_int awake;
static void* nap(void* unused) {
  OK(zx_nanosleep(ZX_SEC(1)));
  for (awake++; awake < 2;) continue;
  return unused;
}

static void calls_that_end_at_one_instant_return_together(void) {
  pthread_t other = start(nap, NULL);
  nap(NULL);
  pthread_join(other, NULL);
}

enum { RUNNERS = 4, LAPS = 150 };
static sem_t batons[RUNNERS];
static void* relay(void* own) {
  for (int lap = 0; lap < LAPS; lap++) {
    sem_wait(own);
    if (lap % 2) OK(zx_nanosleep(zx_deadline_after(ZX_USEC(10))));
    sem_post(&batons[((sem_t*)own - batons + 1) % RUNNERS]);
  }
  queue_packet();
  return NULL;
}

// One runner is always about to run, so a look at the threads one by one could find each asleep.
static void time_never_jumps_past_a_handover(void) {
  pthread_t runners[RUNNERS];
  for (int i = 0; i < RUNNERS; i++) sem_init(&batons[i], 0, i == 0);
  for (int i = 0; i < RUNNERS; i++) runners[i] = start(relay, &batons[i]);
  for (int i = 0; i < RUNNERS; i++) OK(await_packet(ZX_SEC(1)));
  for (int i = 0; i < RUNNERS; i++) pthread_join(runners[i], NULL);
}

static void* echo(void* key) {
  zx_handle_t own;
  OK(zx_port_create(0, &own));
  for (uint64_t i = 0; i < 50; i++) {
    zx_port_packet_t sent = {.key = (uintptr_t)key, .user.u64 = {i}}, received;
    OK(zx_port_queue(own, &sent));
    OK(zx_nanosleep(zx_deadline_after(ZX_MSEC((uintptr_t)key % 3))));
    OK(zx_port_wait(own, 0, &received));
    EQUAL(memcmp(&sent, &received, sizeof sent), 0);
  }
  return NULL;
}

static void each_of_many_threads_gets_its_own_replies(void) {
  pthread_t threads[32];
  for (uintptr_t i = 0; i < 32; i++) threads[i] = start(echo, (void*)i);
  for (int i = 0; i < 32; i++) pthread_join(threads[i], NULL);
}

static void* read_then_queue(void* unused) {
  puts("ready");
  fflush(stdout);
  EQUAL(getchar(), 'x');
  queue_packet();
  return unused;
}

static void waits_for_input(void) {
  pthread_t reader = start(read_then_queue, NULL);
  OK(await_packet(NEVER));
  pthread_join(reader, NULL);
}

static void* wait_with_timeout(void* unused) {
  struct timespec deadline;
  clock_gettime(CLOCK_REALTIME, &deadline);
  deadline.tv_sec += deadline.tv_nsec >= 700000000;
  deadline.tv_nsec = (deadline.tv_nsec + 300000000) % 1000000000;
  sem_init(batons, 0, 0);
  sem_timedwait(batons, &deadline);
  queue_packet();
  return unused;
}

static void a_real_timeout_is_no_deadlock(void) {
  pthread_t sleeper = start(wait_with_timeout, NULL);
  OK(await_packet(NEVER));
  pthread_join(sleeper, NULL);
}

static void post_baton(int signal) { sem_post(&batons[signal - SIGALRM]); }

static void a_pending_alarm_is_no_deadlock(void) {
  sem_init(batons, 0, 0);
  signal(SIGALRM, post_baton);
  ualarm(200000, 0);
  sem_wait(batons);
}

static void a_wait_for_another_process_is_no_deadlock(void) {
  sem_t* shared = mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  sem_init(shared, 1, 0);
  if (fork() == 0) {
    usleep(200000);
    _exit(sem_post(shared));
  }
  sem_wait(shared);
}

static void* wait_for_ever(void* unused) {
  pthread_setname_np(pthread_self(), "driver");
  zx_interrupt_wait(wake_source(45, 0), NULL);
  return unused;
}

static void deadlocks_in_join(void) {
  puts("buffered");
  pthread_join(start(wait_for_ever, NULL), NULL);
}

static void deadlocks_in_suspend(void) {
  OK(suspend_for(ZX_SEC(1)));
  enter(NEVER, 0, 16);
}

static void deadlocks_outside_any_call(void) {
  sem_init(batons, 0, 0);
  sem_wait(batons);
}

static void cases(void) {
  CASE(a_driver_acknowledges_while_the_system_resumes);
  CASE(time_waits_for_a_thread_that_computes);
  CASE(time_jumps_while_a_thread_joins);
  CASE(time_jumps_after_the_main_thread_has_ended);
  CASE(time_stands_while_no_call_waits);
  CASE(calls_that_end_at_one_instant_return_together);
  CASE(time_never_jumps_past_a_handover);
  CASE(each_of_many_threads_gets_its_own_replies);
  CASE(waits_for_input);
  CASE(a_real_timeout_is_no_deadlock);
  CASE(a_pending_alarm_is_no_deadlock);
  CASE(a_wait_for_another_process_is_no_deadlock);
  CASE(deadlocks_in_join);
  CASE(deadlocks_in_suspend);
  CASE(deadlocks_outside_any_call);
}
