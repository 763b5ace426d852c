/* CONTROLLED variables as arguments.
 *
 * A CONTROLLED parameter takes the address of a pseudo-register, and so the whole stack of generations. Any other takes
 * the current generation. Where the caller cannot see which it is, the library looks in the module of the callee. */
#include "compiler/semantics/calls.h"
#include "compiler/semantics/storage.h"

static struct symbol *whole_controlled(const struct operand *operand)
{
    struct symbol *variable = operand->view ? (struct symbol *)operand->view->symbol : NULL;
    bool is_whole = variable && !variable->parent && variable->rank == operand->rank;
    return is_whole && variable->storage == STORAGE_CONTROLLED ? variable : NULL;
}

/* ---- For a parameter that is known to be CONTROLLED ---- */

/* No dummy can stand in for a stack, so the two must be stored alike in all but their extents. */
static bool is_stored_like(const struct symbol *parameter, const struct symbol *variable)
{
    struct type wanted = parameter->type, own = variable->type;
    if (type_has_length(wanted))
        wanted.length = LENGTH_UNKNOWN;
    if (wanted.kind == own.kind && (own.kind == TYPE_FIXED || own.kind == TYPE_FLOAT) &&
        type_size(wanted) == type_size(own)) {
        wanted.precision.digits = own.precision.digits;
        wanted.is_binary = own.kind == TYPE_FLOAT ? own.is_binary : wanted.is_binary;
    }
    if (!variable->parent && !variable->rank)
        wanted.is_aligned = own.is_aligned;
    if (parameter->rank != variable->rank || parameter->members.count != variable->members.count ||
        symbol_has(parameter, ATTRIBUTE_UNION) != symbol_has(variable, ATTRIBUTE_UNION) || !elements_match(wanted, own))
        return false;
    for (size_t i = 0; i < variable->members.count; i++)
        if (!is_stored_like(parameter->members.items[i], variable->members.items[i]))
            return false;
    return true;
}

struct argument pass_stack(const struct operand *operand, const struct symbol *parameter)
{
    struct symbol *variable = whole_controlled(operand);
    if (!variable || !is_stored_like(parameter, variable))
        return by_reference(complain("a CONTROLLED parameter needs a whole CONTROLLED variable of its own type"));
    return by_reference(pseudo_register_of(variable));
}

/* ---- For any other. The declarations match, but another procedure may have allocated it with other lengths. ---- */

/* A boolean; NULL if the length is sure to suit the parameter. */
static struct expression *length_differs(const struct symbol *parameter, const struct layout *layout)
{
    if (!layout->length || is_constant(layout->length) || parameter->type.length == LENGTH_UNKNOWN)
        return NULL;
    return both(pointer_is_set(pseudo_register_of(symbol_root(layout->symbol))),
                WORD_TEST(NOT_EQUAL, layout->length, make_word(parameter->type.length)));
}

static void append_length_checks(const struct symbol *parameter, const struct layout *layout)
{
    struct expression *differs = length_differs(parameter, layout);
    if (differs)
        append_raise_if(differs, ONCODE_LENGTHS_DIFFER);
    for (size_t i = 0; i < layout->members.count; i++)
        append_length_checks(parameter->members.items[i], layout->members.items[i]);
}

static struct argument pass_string_or_dummy(const struct operand *string, struct type type, struct expression *differs)
{
    struct expression *dummy = make_temporary(type), *address = save_value(address_of(string->scalar));
    struct expression *held =
        overlay(refer_through(address, 0, type), make_word(0), type, string->view->layout->length);
    struct nest nest = open_if(differs);
    append_assignment(dummy, held);
    append_store(address, address_of(dummy));
    close_nest(nest);
    struct argument argument = by_reference(refer_through(address, 0, type));
    argument.variable = string;
    return argument;
}

static struct argument pass_with_lengths_of(const struct operand *operand, const struct symbol *parameter)
{
    const struct expression *scalar = operand->scalar;
    struct expression *differs = length_differs(parameter, operand->view->layout);
    if (differs && scalar && type_is_string(scalar->type) && !scalar->reference.bit_offset)
        return pass_string_or_dummy(operand, parameter->type, differs);
    append_length_checks(parameter, operand->view->layout);
    return pass_variable(operand, false);
}

/* The stack is offered only where the code of this module allows for what the callee may do with it. */
struct argument pass_generation(const struct operand *operand, const struct symbol *parameter, bool may_take_stack)
{
    struct symbol *variable = may_take_stack ? whole_controlled(operand) : NULL;
    bool offers_stack = variable && (extents_may_differ(variable) || !variable->extents.count);
    operand = offers_stack ? view_operand(view_of_possible_generation(variable)) : operand_pin(operand);
    struct argument argument = parameter ? pass_with_lengths_of(operand, parameter) : pass_variable(operand, false);
    argument.stack = offers_stack ? pseudo_register_of(variable) : NULL;
    return argument;
}

/* ---- An argument that has no descriptor and no stack, where the callee takes one ----
 *
 * To ask the library costs more than the call, and most programs have no CONTROLLED parameter. So an EXTERNAL word says
 * whether this one has: a module with such a parameter gives it an initial value. */

static struct variable *program_takes_stacks(void)
{
    if (!checker->takes_stacks) {
        checker->takes_stacks = make_variable(checker->program->root, RESIDENCE_STATIC, type_fullword);
        checker->takes_stacks->external_name = ".CTLPARM";
    }
    return checker->takes_stacks;
}

void announce_controlled_parameter(void)
{
    program_takes_stacks()->image = make_word(1)->constant.bytes;
}

static bool needs_asking(const struct call *call, size_t index)
{
    const symbol_vector *parameters = &call->callee->type.signature->parameters;
    const struct argument *argument = &call->arguments.items[index];
    return !call->without_locators && !argument->stack && !argument->is_omitted &&
           (index >= parameters->count || !parameters->items[index]);
}

void append_stack_checks(struct call *call)
{
    size_t first = 0;
    while (first < call->arguments.count && !needs_asking(call, first))
        first++;
    if (first == call->arguments.count)
        return;
    if (has_effects(call->callee))
        call->callee = steady_value(call->callee);
    struct library_argument code = by_word(OPERATION(CODE_ADDRESS, type_pointer, call->callee));
    struct nest nest = open_if(WORD_TEST(NOT_EQUAL, refer_to_variable(program_takes_stacks()), make_word(0)));
    for (size_t i = first; i < call->arguments.count; i++)
        if (needs_asking(call, i))
            append_raise_if(LIBRARY(PASS_CONTROLLED, type_boolean, code, by_integer((int32_t)i), by_integer(false),
                                    by_integer(true)),
                            ONCODE_NOT_CONTROLLED);
    close_nest(nest);
}
