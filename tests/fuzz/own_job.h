/* A job of utilities, run within this process, confined, in a new catalog. That holds the text SHOP.TEXT, the library
 * SHOP.LIB, the group SHOP.DAILY with one generation, and CONTROL. */
#pragma once

#include "batch/job/job.h"

struct job_result own_job_run(const void *jcl, size_t length, const void *control, size_t control_length);
