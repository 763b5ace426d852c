/* What the fuzzing harnesses share. Each runs in an empty folder of its own, and names no file outside it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "compiler/source/diagnostics.h"

/* A harness defines this. */
void fuzz(const uint8_t *bytes, size_t length);

#define REQUIRE(condition) ((condition) ? (void)0 : fail(#condition, __FILE__, __LINE__))
_Noreturn void fail(const char *condition, const char *file, int line);

/* The messages are made in full, and thrown away. */
void start_silent_diagnostics(struct diagnostics *diagnostics);

void put_file(const char *path, const void *bytes, size_t length);

/* For input that can ask for output without end: writing fails once a file has a few megabytes. */
void limit_file_size(void);
