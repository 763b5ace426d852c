/* libmicrohttpd, which is loaded only to serve. It brings eight more libraries for TLS, and linking them all would
 * add half to the time of a short program. `mhd.run` is MHD_run, and so on. */
#pragma once

#include <microhttpd.h>

#include "base/problem.h"

#define MICROHTTPD_FUNCTIONS(X)            \
    X(add_response_header)                 \
    X(basic_auth_get_username_password)    \
    X(create_response_from_buffer)         \
    X(create_response_from_fd_at_offset64) \
    X(destroy_response)                    \
    X(free)                                \
    X(get_connection_values)               \
    X(get_daemon_info)                     \
    X(get_timeout)                         \
    X(queue_response)                      \
    X(run)                                 \
    X(start_daemon)                        \
    X(stop_daemon)

extern struct microhttpd {
#define POINTER_TO(name) __typeof__(MHD_##name) *name;
    MICROHTTPD_FUNCTIONS(POINTER_TO)
#undef POINTER_TO
} mhd;

bool microhttpd_load(struct problem *problem);
