/* Appends statements to the checked program, at the place that `checker->at.output` says. */
#include "compiler/semantics/checker.h"

struct statement *append_statement(enum statement_kind kind)
{
    struct statement *statement = NEW(struct statement);
    *statement = (struct statement){
        .kind = kind, .position = checker->at.position, .number = checker->at.number, .enabled = checker->at.enabled
    };
    PUSH(checker->at.output, statement);
    return statement;
}

void append_statements(const statement_vector *statements)
{
    VECTOR_EACH (statement, statements)
        PUSH(checker->at.output, *statement);
}

void append_store(struct expression *target, struct expression *value)
{
    struct statement *statement = append_statement(STATEMENT_ASSIGN);
    statement->target = target;
    statement->value = value;
}

void append_evaluate(struct expression *value)
{
    append_statement(STATEMENT_EVALUATE)->value = value;
}

void append_library_call(enum library_entry entry)
{
    append_evaluate(make_library_call(entry, type_none, 0, NULL));
}

void append_label(struct label *label)
{
    if (label)
        append_statement(STATEMENT_LABEL)->label = label;
}

void append_go_to(struct label *label)
{
    label->is_value |= label->block != checker->at.block;
    append_statement(STATEMENT_GO_TO)->value = make_label_value(label);
}

void append_raise(int oncode)
{
    append_evaluate(LIBRARY(RAISE, type_none, by_integer(oncode)));
}

void append_raise_if(struct expression *test, int oncode)
{
    struct nest nest = open_if(test);
    append_raise(oncode);
    close_nest(nest);
}

struct expression *append_reserve(struct expression *size)
{
    struct statement *statement = append_statement(STATEMENT_RESERVE);
    statement->target = make_temporary(type_pointer);
    statement->value = size;
    return statement->target;
}

static struct nest open_nest(struct statement *statement, struct expression *test)
{
    struct nest nest = { .outer = checker->at.output, .statement = statement };
    statement->value = test;
    checker->at.output = &statement->body;
    return nest;
}

struct nest open_if(struct expression *test)
{
    return open_nest(append_statement(STATEMENT_IF), test);
}

void open_else(struct nest *nest)
{
    checker->at.output = &nest->statement->otherwise;
}

struct nest open_loop(struct expression *test)
{
    return open_nest(append_statement(STATEMENT_LOOP), test);
}

struct nest open_count(struct expression *first, struct expression *last)
{
    struct expression *counter = make_temporary(type_fullword);
    append_store(counter, first);
    struct nest nest = open_loop(WORD_TEST(LESS_OR_EQUAL, counter, save_value(last)));
    nest.counter = counter;
    return nest;
}

struct nest open_group(void)
{
    return open_nest(append_statement(STATEMENT_GROUP), NULL);
}

void close_nest(struct nest nest)
{
    if (nest.counter)
        append_store(nest.counter, word_add(nest.counter, make_word(1)));
    checker->at.output = nest.outer;
}

struct nest open_sequence(void)
{
    return open_nest(NEW(struct statement), NULL);
}

struct expression *close_sequence(struct nest nest, struct expression *value)
{
    close_nest(nest);
    if (nest.statement->body.count == 0 || is_wrong(value))
        return value;
    struct expression *sequence = make_expression(EXPRESSION_SEQUENCE, value->type);
    sequence->sequence.statements = nest.statement->body;
    sequence->sequence.value = value;
    return sequence;
}
