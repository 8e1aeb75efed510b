/* The lander in a C host. Reads lines of "radar leg_1 leg_2", and prints each command and belief as JSON.
 * Then it repeats the descent for as many milliseconds as its argument says, to time the steps. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "mpl-module.h" /* from wasm2c */
#include "mpl.h"        /* from blimp compile --emit h */

#define MAX_STEPS 100000

typedef struct {
  int32_t radar, leg_1, leg_2;
} Readings;

static const char *const status_names[] = BLIMP_MPL_STATUS_NAMES;
static Readings trace[MAX_STEPS];
static double times_ms[MAX_STEPS];
static Z_mpl_instance_t lander;
static uint8_t *memory;

static void check(uint32_t status) {
  if (status == BLIMP_MPL_WAITING || status == BLIMP_MPL_DONE) return;
  fprintf(stderr, "%s at line %" PRId32 "\n", status_names[status], blimp_mpl_line(memory));
  exit(1);
}

/* Returns the engine command. */
static int32_t step(const Readings *readings) {
  blimp_mpl_set_reading(memory, BLIMP_MPL_READING_AT_radar, readings->radar);
  blimp_mpl_set_reading(memory, BLIMP_MPL_READING_AT_leg_1, readings->leg_1);
  blimp_mpl_set_reading(memory, BLIMP_MPL_READING_AT_leg_2, readings->leg_2);
  check(Z_mplZ_step(&lander));
  return blimp_mpl_output(memory, BLIMP_MPL_OUTPUT_AT_engine);
}

static void print_belief(uint32_t watch) {
  const char *separator = "";
  for (int64_t from = INT32_MIN; from <= INT32_MAX;) {
    uint32_t count = Z_mplZ_belief(&lander, watch, (uint32_t)from);
    if (count == 0) break;
    for (uint32_t run = 0; run < count; run++) {
      printf("%s[%" PRId32 ",%" PRId32 "]", separator, blimp_mpl_run_low(memory, run), blimp_mpl_run_high(memory, run));
      separator = ",";
    }
    from = (int64_t)blimp_mpl_run_high(memory, count - 1) + 1;
  }
}

static double now_ms(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

static double greatest_ms(int length) {
  double greatest = 0;
  for (int at = 0; at < length; at++) greatest = fmax(greatest, times_ms[at]);
  return greatest;
}

static int read_trace(void) {
  for (int length = 0; length < MAX_STEPS; length++) {
    Readings *next = &trace[length];
    int fields = scanf("%" SCNd32 "%" SCNd32 "%" SCNd32, &next->radar, &next->leg_1, &next->leg_2);
    if (fields == EOF && length > 0) return length;
    if (fields != 3) break;
  }
  fprintf(stderr, "expected 1 to %d lines of three integers: radar leg_1 leg_2\n", MAX_STEPS - 1);
  exit(2);
}

int main(int argc, char **argv) {
  double for_ms = argc > 1 ? atof(argv[1]) : 0;
  int length = read_trace();

  wasm_rt_init();
  Z_mpl_init_module();
  Z_mpl_instantiate(&lander);
  memory = Z_mplZ_memory(&lander)->data;
  check(Z_mplZ_reset(&lander));

  printf("{\"steps\":[\n");
  for (int at = 0; at < length; at++) {
    double start = now_ms();
    int32_t engine = step(&trace[at]);
    times_ms[at] = now_ms() - start;
    printf("{\"engine\":%" PRId32 ",\"height\":[", engine);
    print_belief(BLIMP_MPL_WATCH_AT_height);
    printf("]}%s\n", at + 1 < length ? "," : "");
  }
  printf("],\"slowestMs\":%g,", greatest_ms(length));

  for (int round = 1; round < 5; round++) {
    check(Z_mplZ_reset(&lander));
    for (int at = 0; at < length; at++) {
      double start = now_ms();
      step(&trace[at]);
      times_ms[at] = fmin(times_ms[at], now_ms() - start);
    }
  }
  printf("\"costliestMs\":%g,", greatest_ms(length));

  double start = now_ms(), count = 0;
  do {
    check(Z_mplZ_reset(&lander));
    for (int at = 0; at < length; at++) step(&trace[at]);
    count += length;
  } while (now_ms() - start < for_ms);
  printf("\"meanMs\":%g}\n", (now_ms() - start) / count);

  Z_mpl_free(&lander);
  wasm_rt_free();
  return 0;
}
