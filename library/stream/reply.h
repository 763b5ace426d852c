/* The operator's answers to DISPLAY with REPLY. A task's questions get their lines in the order in which it asked. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct reply_target {
    uint32_t address, room;
    bool varying;
};

void reply_take(struct reply_target target);                   /* waits for the answer */
void reply_expect(struct reply_target target, uint32_t event); /* the WAIT for the event will take it */
