/* The CHECK condition. Each function that appends does so only for the names that a prefix covers. See also
 * append_check (operand.h). */
#pragma once

#include "compiler/semantics/operand.h"

symbol_vector checked_names(const struct syntax_condition *check); /* the elementary ones in its list */
struct expression *name_for_check(const struct symbol *symbol);    /* the qualifier of its condition */
void apply_check_prefixes(const condition_list *list);
void signal_check(const struct syntax_condition *check);

void append_name_check(const struct symbol *symbol);         /* of a label, an entry or program control data */
void append_check_of_entry(const struct expression *callee); /* before a call */
void append_check_of_arguments(const struct call *call);     /* after it */
void append_check_of_input(const struct operand *variable);  /* after GET DATA, if that set any of it */
