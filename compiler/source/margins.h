/* Takes the program text out of lines, leaving their sequence numbers, line numbers and carriage control. */
#pragma once

#include "compiler/source/columns.h"
#include "compiler/source/options.h"
#include "compiler/source/source_text.h"

/* Adds the program text of the lines to `text`. Margins that the options leave open are found from the lines; where
 * that is ambiguous there is an error. Returns those that were used; a `right` of 0 is no right margin. */
struct margins margins_apply(struct source_text *text, struct line_range range, const struct options *options,
                             struct diagnostics *diagnostics);
