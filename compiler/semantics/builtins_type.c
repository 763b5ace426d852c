/* The built-in functions of the types that DEFINE gives. */
#include <string.h>

#include "compiler/semantics/builtins.h"
#include "compiler/semantics/storage.h"

static struct symbol *type_argument(const struct builtin_use *use)
{
    struct symbol *type = symbol_find_type(checker->at.scope, use->syntax[0]);
    if (!type)
        return NULL;
    symbol_place(type);
    if (type->type.kind != TYPE_NONE && !type->layout)
        complain("%s needs a type whose extents are constants", builtin_name(use->builtin));
    return type->layout ? type : NULL;
}

const struct operand *size_of_type(const struct builtin_use *use)
{
    const struct symbol *type = type_argument(use);
    return type ? scalar_operand(layout_size(type->layout)) : wrong_operand();
}

static struct expression *as_handle(struct expression *pointer, struct symbol *type)
{
    struct type handle = type_pointer;
    handle.handled = type;
    return retype(pointer, handle);
}

static const struct operand *new_structure(const struct builtin_use *use)
{
    struct symbol *type = type_argument(use);
    if (!type)
        return wrong_operand();
    struct nest nest = open_sequence();
    struct expression *size = word_add(layout_size(type->layout), type->layout->skew);
    struct expression *pointer =
        save_value(pointer_add(LIBRARY(ALLOCATE, type_pointer, by_word(size)), type->layout->skew));
    const struct view *view = view_at(type->layout, pointer);
    append_clearing(view);
    append_initial_values(view, NULL);
    return scalar_operand(close_sequence(nest, as_handle(pointer, type)));
}

static const struct operand *bind(const struct builtin_use *use)
{
    return scalar_operand(as_handle(to_pointer(check_scalar(use->syntax[1])), type_argument(use)));
}

static const struct operand *handle(const struct builtin_use *use)
{
    const struct view *view = variable_argument(use);
    const struct attribute *type = view ? view->symbol->attributes[ATTRIBUTE_TYPE] : NULL;
    if (!type)
        return scalar_operand(view ? complain("HANDLE needs a typed structure") : make_wrong());
    return scalar_operand(as_handle(address_of(view_storage(view)),
                                    symbol_find_type(view->symbol->expression_scope, type->arguments.items[0])));
}

/* FIRST and LAST */
static const struct operand *ordinal_end(const struct builtin_use *use)
{
    const struct symbol *type = type_argument(use);
    if (!type || !type->ordinal)
        return scalar_operand(type ? complain("%s needs an ordinal type", builtin_name(use->builtin)) : make_wrong());
    const symbol_vector *members = &type->ordinal->members;
    return scalar_operand(members->items[use->builtin->variant ? members->count - 1 : 0]->value);
}

/* ---- An ordinal has two tables, each with a word for every member. They are made when first needed. ---- */

static struct expression *values_of(const struct ordinal *ordinal)
{
    if (!recall(ordinal)) {
        uint8_t *bytes = NEW_ARRAY(uint8_t, 4 * ordinal->members.count);
        for (size_t i = 0; i < ordinal->members.count; i++)
            memcpy(bytes + 4 * i, ordinal->members.items[i]->value->constant.bytes, 4);
        remember(ordinal, make_table(bytes, 4 * ordinal->members.count));
    }
    return refer_to_variable(recall(ordinal));
}

/* The words are the addresses of VARYING strings. */
static struct expression *names_of(const struct ordinal *ordinal)
{
    const symbol_vector *members = &ordinal->members;
    if (!recall(members)) {
        struct variable *table = make_table(NEW_ARRAY(uint32_t, members->count), 4 * members->count);
        for (size_t i = 0; i < members->count; i++)
            PUSH(&table->address_constants,
                 (struct address_constant){ 4 * (int32_t)i, .variable = table_of_name(members->items[i]->name) });
        remember(members, table);
    }
    return refer_to_variable(recall(members));
}

static struct expression *row_of(const struct expression *table, struct expression *place)
{
    return overlay(table, word_multiply(place, make_word(4)), type_fullword, NULL);
}

/* A value that is no member, or has no such neighbour, raises ERROR, as a SELECT with no match does. Gives the place of
 * the member in its ordinal, from 0. */
static struct expression *append_ordinal_place(struct expression *value, int step)
{
    const symbol_vector *members = &value->type.ordinal->members;
    struct expression *word = save_value(to_fullword(value)), *place = make_temporary(type_fullword);
    struct expression *count = make_word((int64_t)members->count), *values = values_of(value->type.ordinal);
    append_store(place, make_word(0));
    struct nest nest =
        open_loop(both(WORD_TEST(LESS, place, count), WORD_TEST(NOT_EQUAL, word, row_of(values, place))));
    append_store(place, word_add(place, make_word(1)));
    close_nest(nest);
    append_raise_if(either(WORD_TEST(LESS, place, make_word(step < 0)),
                           WORD_TEST(GREATER_OR_EQUAL, place, word_subtract(count, make_word(step > 0)))),
                    ONCODE_NO_WHEN);
    return place;
}

struct expression *ordinal_step(struct expression *value, int step)
{
    struct nest sequence = open_sequence();
    struct expression *place = word_add(append_ordinal_place(value, step), make_word(step));
    struct expression *result = make_temporary(value->type);
    append_assignment(result, row_of(values_of(value->type.ordinal), place));
    return close_sequence(sequence, result);
}

struct expression *ordinal_name(struct expression *value)
{
    enum { NAME_LIMIT = 100 };
    struct nest sequence = open_sequence();
    struct expression *name = row_of(names_of(value->type.ordinal), append_ordinal_place(value, 0));
    struct type type = type_string(TYPE_CHARACTER, NAME_LIMIT, true);
    return close_sequence(sequence, save_value(refer_through(retype(name, type_pointer), 0, type)));
}

/* ORDINALNAME, ORDINALPRED and ORDINALSUCC. The variant is the step. */
static struct expression *of_ordinal(const struct builtin_use *use)
{
    struct expression *value = use->arguments[0];
    if (!type_is_ordinal(value->type))
        return complain("%s needs an ordinal", builtin_name(use->builtin));
    return use->builtin->variant ? ordinal_step(value, use->builtin->variant) : ordinal_name(value);
}

const struct builtin type_builtins[] = {
    { "NEW", 1, 1, .general = new_structure, .is_later = true },
    { "BIND", 2, 2, .general = bind, .is_later = true },
    { "HANDLE", 1, 1, .general = handle, .is_later = true },
    { "FIRST", 1, 1, .general = ordinal_end, .is_later = true },
    { "LAST", 1, 1, .general = ordinal_end, .variant = true, .is_later = true },
    { "ORDINALNAME", 1, 1, of_ordinal, .is_later = true },
    { "ORDINALPRED", 1, 1, of_ordinal, .variant = -1, .is_later = true },
    { "ORDINALSUCC", 1, 1, of_ordinal, .variant = 1, .is_later = true },
    { 0 },
};
