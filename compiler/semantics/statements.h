/* The statements, by the file that checks them. Each appends the code of one statement. */
#pragma once

#include "compiler/semantics/operand.h"

/* statements.c */
void check_statement(const struct syntax_statement *statement);
void check_statements(const statement_list *statements);
const struct syntax_expression *option_value(const option_list *options, enum option_kind kind); /* or NULL */

/* blocks.c */
void check_outermost(struct scope *scope, const statement_list *statements);
void check_block(struct scope *scope);
void check_begin(const struct syntax_statement *statement);
void check_return(const struct syntax_statement *statement);

/* assignment.c */
void check_assignment(const struct syntax_statement *statement);

/* groups.c */
void check_do(const struct syntax_statement *statement);
void check_select(const struct syntax_statement *statement);
void check_leave(const struct syntax_statement *statement); /* and ITERATE */
void check_repetition(const struct do_control *control, void (*check)(void *detail), void *detail);

/* calls.c */
void append_call(const struct syntax_expression *reference, const option_list *options);
void check_fetch(const struct syntax_statement *statement); /* and RELEASE */

/* conditions.c */
void check_on(const struct syntax_statement *statement);
void check_revert(const struct syntax_statement *statement);
void check_signal(const struct syntax_statement *statement);
void check_resignal(const struct syntax_statement *statement);
void apply_prefixes(const condition_list *prefixes);

/* allocation.c */
void check_allocate(const struct syntax_statement *statement);
void check_free(const struct syntax_statement *statement);

/* A generation of a BASED variable that is about to come into being, by ALLOCATE or LOCATE. */
struct generation {
    struct symbol *symbol;
    struct expression *const *extents;
    const struct layout *layout;
    struct expression *size;    /* in bytes */
    struct expression *locator; /* the place to set: that of SET, or else the one that it is based on */
};

bool plan_generation(struct generation *generation, struct symbol *symbol, const struct syntax_expression *set);
void start_generation(const struct generation *generation, struct expression *pointer); /* REFER and INITIAL */

/* stream.c */
void check_get(const struct syntax_statement *statement);
void check_put(const struct syntax_statement *statement);
void append_put_data(const struct operand *variable); /* a whole PUT DATA statement on SYSPRINT: CHECK's action */

/* formats.c */
struct expression *format_value(struct symbol *format); /* of a SYMBOL_FORMAT; TYPE_LABEL */
void check_format(const struct syntax_statement *statement);

/* files.c */
struct expression *file_value(struct symbol *file); /* of a SYMBOL_FILE */
void check_open(const struct syntax_statement *statement);
void check_close(const struct syntax_statement *statement);
void check_flush(const struct syntax_statement *statement);

/* record.c: READ, WRITE, REWRITE, DELETE, LOCATE and UNLOCK */
void check_record_statement(const struct syntax_statement *statement);

/* tasking.c */
void check_wait(const struct syntax_statement *statement);
void check_delay(const struct syntax_statement *statement);
void check_display(const struct syntax_statement *statement);
