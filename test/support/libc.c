/*
 * Answers questions with the system's C library: one a line on stdin, one answer a line on stdout.
 * A question is "NAME A B C N": two byte strings in hex after an "x", a character and a size.
 * An answer is "RESULT xA": the result, a pointer as an index, and A as the call left it.
 */
#define _GNU_SOURCE
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ROOM 4096
#define IS(word) (strcmp(name, word) == 0)

static char a[ROOM], b[ROOM];

static size_t from_hex(const char *hex, char *bytes) {
  size_t length = 0;
  memset(bytes, 0, ROOM);
  for (unsigned char byte; sscanf(hex + 1 + 2 * length, "%2hhx", &byte) == 1;) bytes[length++] = byte;
  return length;
}

static long index_of(const void *found) { return found ? (const char *)found - a : -1; }
static long sign(int difference) { return (difference > 0) - (difference < 0); }

/* Here A is the format, with a star for width and one for precision, and B is the text of the argument. */
static long format(const char *kind, int width, int precision) {
  char text[ROOM];
  long long integer = strtoull(b, NULL, 10);
  double real;
  memcpy(&real, &integer, sizeof real);
#define PRINT(value) snprintf(text, ROOM, a, width, precision, value)
  int length = *kind == 'i'   ? PRINT((int)integer)
               : *kind == 'l' ? PRINT(integer)
               : *kind == 'f' ? PRINT(real)
               : *kind == 'p' ? PRINT((void *)integer)
               : *kind == 's' ? PRINT(b)
                              : PRINT((char *)NULL);
  memcpy(a, text, length);
  return length;
}

static long call(const char *name, int c, long n) {
  if (IS("isalpha")) return !!isalpha(c);
  if (IS("isdigit")) return !!isdigit(c);
  if (IS("isalnum")) return !!isalnum(c);
  if (IS("isascii")) return !!isascii(c);
  if (IS("isprint")) return !!isprint(c);
  if (IS("toupper")) return toupper(c);
  if (IS("tolower")) return tolower(c);
  if (IS("memset")) return index_of(memset(a, c, n));
  if (IS("memcpy")) return index_of(memcpy(a, b, n));
  if (IS("memmove")) return index_of(memmove(a + 1, a, n)) - 1;
  if (IS("memccpy")) return index_of(memccpy(a, b, c, n));
  if (IS("memchr")) return index_of(memchr(a, c, n));
  if (IS("memrchr")) return index_of(memrchr(a, c, n));
  if (IS("memcmp")) return sign(memcmp(a, b, n));
  if (IS("strlen")) return strlen(a);
  if (IS("strcpy")) return index_of(strcpy(a, b));
  if (IS("strncpy")) return index_of(strncpy(a, b, n));
  if (IS("strcat")) return index_of(strcat(a, b));
  if (IS("strncat")) return index_of(strncat(a, b, n));
  if (IS("strchr")) return index_of(strchr(a, c));
  if (IS("strrchr")) return index_of(strrchr(a, c));
  if (IS("strstr")) return index_of(strstr(a, b));
  if (IS("strcmp")) return sign(strcmp(a, b));
  if (IS("strncmp")) return sign(strncmp(a, b, n));
  if (IS("atoi")) return atoi(a);
  if (IS("atoul")) return strtoul(a, NULL, 10);
  /* glibc has the BSD functions only from 2.38, if at all; these are their definitions in terms of the rest. */
  if (IS("strlcpy")) return snprintf(a, n, "%s", b);
  if (IS("strlcat")) return strnlen(a, n) + snprintf(a + strnlen(a, n), n - strnlen(a, n), "%s", b);
  if (IS("strnstr")) return index_of(memmem(a, strnlen(a, n), b, strlen(b)));
  exit(2);
}

int main(void) {
  static char name[32], hex_a[2 * ROOM], hex_b[2 * ROOM];
  int c;
  long n;
  while (scanf("%31s %8191s %8191s %d %ld", name, hex_a, hex_b, &c, &n) == 5) {
    size_t length = from_hex(hex_a, a);
    from_hex(hex_b, b);
    long result = *name == '%' ? (long)(length = format(name + 1, c, n)) : call(name, c, n);
    printf("%ld x", result);
    for (size_t at = 0; at < length; at++) printf("%02hhx", a[at]);
    putchar('\n');
  }
  return 0;
}
