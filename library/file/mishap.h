/* Conditions that wait to be raised. No on-unit may run while a file is held, so a statement notes what it meets, and
 * raises that once it has let go. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/problem.h"
#include "library/abi/conditions.h"

struct mishap {
    unsigned oncode; /* 0 for none */
    enum condition condition;
    struct problem detail;
};

/* Returns false, so that a step that fails can end with `return mishap_set(...)`. */
bool mishap_set(struct mishap *mishap, enum condition condition, unsigned oncode, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* For the file with this value and name. The key, which may be NULL, is for ONKEY. */
void mishap_raise(const struct mishap *mishap, uint32_t value, const char *name, const uint8_t *key,
                  uint32_t key_length);
