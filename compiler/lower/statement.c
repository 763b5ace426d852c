/* Statements.
 *
 * A temporary of constant size is an object of the DSA, which the next statement may use again. Any other is taken
 * from the stack, and given back by setting the stack to the level that it has between statements. */
#include "compiler/lower/lowering.h"

void enter_statement(struct lowering *l, const struct statement *statement)
{
    l->statement = statement;
    ir_set_statement(l->code, (struct ir_statement){
                                  .line = position_line(statement->position),
                                  .number = statement->number,
                                  .file = position_path(statement->position),
                                  .procedure = l->block->name,
                                  .enabled = statement->enabled,
                              });
}

static void release_stack_if(struct lowering *l, bool took_stack)
{
    if (took_stack)
        ir_release_stack(l->code, l->stack_level);
}

/* Ends the temporaries that were made since `busy` of them were. Returns whether any was on the stack. */
static bool end_temporaries(struct lowering *l, size_t busy)
{
    while (l->busy.count > busy)
        VECTOR_PUSH(l->arena, &l->spare, l->busy.items[--l->busy.count]);
    bool took_stack = l->took_stack;
    release_stack_if(l, took_stack);
    l->took_stack = false;
    return took_stack;
}

/* Returns whether the stack has yet to be given back at `otherwise`. */
static bool lower_test(struct lowering *l, const struct expression *condition, struct ir_block *otherwise)
{
    size_t busy = l->busy.count;
    lower_jump_if(l, condition, false, otherwise);
    return end_temporaries(l, busy);
}

static void lower_if(struct lowering *l, const struct statement *statement)
{
    struct ir_block *otherwise = ir_new_label(l->code->procedure);
    bool took_stack = lower_test(l, statement->value, otherwise);
    lower_statements(l, &statement->body);
    if (statement->otherwise.count == 0 && !took_stack) {
        ir_place(l->code, otherwise);
        return;
    }
    struct ir_block *done = ir_new_label(l->code->procedure);
    ir_jump(l->code, done);
    ir_place(l->code, otherwise);
    release_stack_if(l, took_stack);
    lower_statements(l, &statement->otherwise);
    ir_place(l->code, done);
}

static void lower_loop(struct lowering *l, const struct statement *statement)
{
    struct ir_block *again = ir_new_label(l->code->procedure), *done = ir_new_label(l->code->procedure);
    ir_place(l->code, again);
    bool took_stack = statement->value && lower_test(l, statement->value, done);
    lower_statements(l, &statement->body);
    enter_statement(l, statement);
    ir_jump(l->code, again);
    ir_place(l->code, done);
    release_stack_if(l, took_stack);
}

static void lower_go_to(struct lowering *l, const struct expression *target)
{
    if (target->kind == EXPRESSION_LABEL && l->lowered->blocks[target->label->block->index] == l->code->procedure) {
        ir_jump(l->code, label_block(l, target->label));
        return;
    }
    struct value label = value_loaded(l, lower_value(l, target));
    IR_CALL_LIBRARY(l->code, LIBRARY_GO_TO, label.scalar, label.environment);
}

static void lower_assignment(struct lowering *l, const struct statement *statement)
{
    if (type_is_string(statement->target->type)) {
        lower_string_assignment(l, statement->target, statement->value);
        return;
    }
    struct value target = lower_value(l, statement->target);
    value_assign(l, target, lower_value(l, statement->value));
}

static void lower_clear(struct lowering *l, const struct statement *statement)
{
    struct value target = lower_value(l, statement->target);
    ir_fill(l->code, target.address, value_size(l, target), ir_word(0));
}

/* Sets `pointer` to so many bytes of stack. */
static void reserve(struct lowering *l, const struct expression *pointer, struct ir_value size)
{
    struct value room = value_in_register(type_pointer, ir_allocate_stack(l->code, size));
    value_assign(l, lower_value(l, pointer), room);
}

/* The stack is set first, since a GO TO may have left the list that last reserved some. */
static void lower_reserve(struct lowering *l, const struct statement *statement)
{
    struct ir_value size = lower_scalar(l, statement->value);
    ir_release_stack(l->code, l->stack_level);
    l->took_stack = false;
    reserve(l, statement->target, size);
    l->stack_level = ir_mark_stack(l->code);
}

static void perform(struct lowering *l, const struct statement *statement)
{
    enter_statement(l, statement);
    switch (statement->kind) {
    case STATEMENT_ASSIGN: lower_assignment(l, statement); break;
    case STATEMENT_CLEAR: lower_clear(l, statement); break;
    case STATEMENT_EVALUATE: lower_value(l, statement->value); break;
    case STATEMENT_IF: lower_if(l, statement); break;
    case STATEMENT_LOOP: lower_loop(l, statement); break;
    case STATEMENT_GROUP: lower_statements(l, &statement->body); break;
    case STATEMENT_LABEL: ir_place(l->code, label_block(l, statement->label)); break;
    case STATEMENT_GO_TO: lower_go_to(l, statement->value); break;
    case STATEMENT_BEGIN: lower_begin(l, statement->block); break;
    case STATEMENT_RETURN: lower_return(l, statement); break;
    case STATEMENT_RESERVE: lower_reserve(l, statement); break;
    }
}

static void perform_each(struct lowering *l, const statement_vector *statements)
{
    VECTOR_EACH (statement, statements) {
        size_t busy = l->busy.count;
        perform(l, *statement);
        end_temporaries(l, busy);
    }
}

/* What the list has reserved is given back at its end. */
void lower_statements(struct lowering *l, const statement_vector *statements)
{
    struct ir_value level = l->stack_level;
    perform_each(l, statements);
    bool reserved = l->stack_level.number != level.number;
    l->stack_level = level;
    release_stack_if(l, reserved);
}

void lower_prologue(struct lowering *l, const statement_vector *statements)
{
    l->stack_level = ir_mark_stack(l->code);
    perform_each(l, statements);
}

/* A sequence runs in the middle of a statement, above the temporaries that this already has, and adds its own. */
struct value lower_sequence(struct lowering *l, const struct expression *sequence)
{
    const struct statement *outer = l->statement;
    struct ir_value level = l->stack_level;
    bool took_stack = l->took_stack;
    VECTOR_EACH (each, &sequence->sequence.statements) {
        const struct statement *statement = *each;
        if (statement->kind == STATEMENT_RESERVE) {
            reserve(l, statement->target, lower_scalar(l, statement->value));
            took_stack = true;
            continue;
        }
        l->stack_level = ir_mark_stack(l->code);
        l->took_stack = false;
        perform(l, statement);
        took_stack |= l->took_stack;
    }
    l->stack_level = level;
    l->took_stack = took_stack;
    enter_statement(l, outer);
    return sequence->sequence.value ? lower_value(l, sequence->sequence.value) : (struct value){ 0 };
}
