#include "task/names.h"

#include "base/big_endian.h"
#include "base/codepage.h"
#include "shm/shm.h"

enum { LONGEST_NAME = 128 };

void describe_awaited(const struct awaited *event, struct text *text)
{
    char name[UTF8_LONGEST * LONGEST_NAME];
    uint32_t length = shm_is_readable(event->name, 2) ? load16(shm.window + event->name) : 0;
    if (length > 0 && shm_is_readable(event->name + 2, length))
        text_add_string(text, ebcdic_to_string(name, sizeof name, shm.window + event->name + 2, length));
    else
        text_format(text, "at X'%08X'", event->ecb);
}
