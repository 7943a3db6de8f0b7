/* The C library's getline, doing what readers.cjs does. */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>

int main(int argc, char **argv) {
  static char buffer[65536];
  FILE *input = argc > 1 ? fopen(argv[1], "r") : stdin;
  if (!input) return 1;
  setvbuf(input, buffer, _IOFBF, sizeof buffer);
  char *line = NULL;
  size_t room = 0;
  long lines = 0;
  while (getline(&line, &room, input) >= 0) lines++;
  printf("%ld\n", lines);
  return 0;
}
