/* What the run that has just ended has printed: its output, and the messages that put its symptoms into words. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/text.h"
#include "control/stress/findings.h"

/* While `expected`, later runs are to have the output that this one has. */
void expect_same_output(bool expected);
bool output_is_unexpected(void);

/* For any symptom but a race. */
void describe_symptom(const struct step_result *result, enum finding_kind kind, struct text *message);

/* Equal for runs that fail at the same statement. */
uint64_t key_of_failure(const struct step_result *result);
