/* Between the initiator and the control task. The initiator forks, so it cannot use nng: these go over two pipes, which
 * have room for every order and notice that can be outstanding. */
#pragma once

#include <stdint.h>

enum order_kind { ORDER_START_PROCESS, ORDER_KILL_PROCESS };

struct order {
    enum order_kind kind;
    unsigned number;
};

/* The process of this number has been reaped, or could not be forked. */
struct notice {
    unsigned number;
    int status; /* as from waitpid */
};

/* The control task exits with this once it has reported a deadlock. */
enum { CONTROL_DEADLOCK = 2 };

/* The life of the control task, in a process that the initiator has just forked. The major task is running. */
_Noreturn void control_run(int orders, int notices);
