#include "library/file/mishap.h"

#include <stdarg.h>
#include <stdio.h>

#include "library/file/file.h"
#include "library/program/runtime.h"

bool mishap_set(struct mishap *mishap, enum condition condition, unsigned oncode, const char *format, ...)
{
    char detail[sizeof mishap->detail.text]; /* an argument may be the earlier detail */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    mishap->condition = condition;
    mishap->oncode = oncode;
    return problem_set(&mishap->detail, "%s", detail);
}

void mishap_raise(const struct mishap *mishap, uint32_t value, const char *name, const uint8_t *key,
                  uint32_t key_length)
{
    char own_name[FILE_NAME_SIZE]; /* an on-unit may close the file */
    snprintf(own_name, sizeof own_name, "%s", name);
    raise_condition(&(struct occurrence){ .condition = mishap->condition,
                                          .oncode = mishap->oncode,
                                          .detail = mishap->detail.text[0] ? mishap->detail.text : NULL,
                                          .file = mishap->condition == CONDITION_ERROR ? 0 : value,
                                          .file_name = own_name,
                                          .key = { key, key_length } });
}
