/* Finds the margins of lines for which no option states them. */
#pragma once

#include "compiler/source/columns.h"
#include "compiler/source/options.h"

/* Where the lines are ambiguous there is an error. A `right` of 0 is no right margin. */
struct margins margins_detect(struct line_range range, struct diagnostics *diagnostics);
