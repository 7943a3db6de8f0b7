/* The C library's getline, doing what jobs/read.js does. With no argument it reads stdin. */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <time.h>

static double now_ms(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

int main(int argc, char **argv) {
  static char buffer[65536];
  double started = now_ms();
  FILE *input = argc > 1 ? fopen(argv[1], "r") : stdin;
  if (!input) return 1;
  setvbuf(input, buffer, _IOFBF, sizeof buffer);
  char *line = NULL;
  size_t room = 0;
  long lines = 0, characters = 0;
  for (ssize_t length; (length = getline(&line, &room, input)) >= 0; lines++) characters += length;
  printf("{\"ms\":%f,\"lines\":%ld,\"characters\":%ld}\n", now_ms() - started, lines, characters);
  return 0;
}
