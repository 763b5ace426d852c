/* Calls and attaches of procedures, with the linkage of library/abi/linkage.h. */
#include "compiler/lower/lowering.h"
#include "library/abi/linkage.h"

/* An argument, once it is evaluated. */
struct passed {
    struct value data;
    bool is_dummy;
    struct ir_value *descriptor; /* the words of an aggregate's */
    size_t descriptor_length;
    bool offers_stack;
    struct value stack; /* the pseudo-register of a CONTROLLED variable */
};

static bool is_aggregate(struct type type)
{
    return type.kind == TYPE_STORAGE;
}

static bool has_locator(const struct call *call, const struct passed *passed)
{
    struct type type = passed->data.type;
    return !call->without_locators && (type_is_string(type) || type.kind == TYPE_AREA || is_aggregate(type));
}

/* Room for a dummy or a result. */
static struct value room_for(struct lowering *l, struct type type)
{
    bool can_be_register = holding_of(l, type) != HELD_IN_STORAGE || (type.kind == TYPE_CHARACTER && type.length == 1);
    return can_be_register ? value_automatic(l, type) : value_temporary(l, type);
}

static struct value make_dummy(struct lowering *l, struct value value, struct type type)
{
    if (type.length == LENGTH_UNKNOWN)
        value = string_contents(l, value);
    struct value dummy =
        type.length == LENGTH_UNKNOWN ? value_temporary_with_length(l, type, value.length) : room_for(l, type);
    value_assign(l, dummy, value);
    return dummy;
}

static struct passed lower_argument(struct lowering *l, const struct argument *argument)
{
    struct passed passed = { .data = lower_value(l, argument->value), .is_dummy = argument->is_dummy };
    /* The checker has made and filled the dummies of these kinds. */
    enum type_kind kind = passed.data.type.kind;
    bool is_filled = kind == TYPE_STORAGE || kind == TYPE_AREA || kind == TYPE_TASK || kind == TYPE_EVENT;
    if (argument->is_dummy && !is_filled)
        passed.data = make_dummy(l, passed.data, argument->type);
    passed.offers_stack = argument->stack != NULL;
    if (argument->stack)
        passed.stack = lower_value(l, argument->stack);
    passed.descriptor_length = argument->descriptor.count;
    passed.descriptor = ARENA_ARRAY(l->arena, struct ir_value, passed.descriptor_length);
    for (size_t i = 0; i < passed.descriptor_length; i++)
        passed.descriptor[i] = lower_scalar(l, argument->descriptor.items[i]);
    return passed;
}

static void fill_locator(struct lowering *l, struct ir_address locator, struct value data, struct ir_value descriptor)
{
    struct ir_address address = ir_indexed(l->code, data.address, emit_with(l, IR_SHIFT_RIGHT, data.bit_offset, 3));
    ir_store(l->code, IR_FULLWORD, ir_offset(locator, LOCATOR_ADDRESS), ir_address_value(l->code, address));
    locator = ir_offset(locator, LOCATOR_DESCRIPTOR);
    if (type_is_string(data.type)) {
        struct ir_value flags = emit_with(l, IR_AND, data.bit_offset, LOCATOR_BIT_OFFSET_MASK);
        ir_store(l->code, IR_HALFWORD, locator, data.length);
        ir_store(l->code, IR_HALFWORD, ir_offset(locator, 2), data.type.is_varying ? ir_word(LOCATOR_VARYING) : flags);
    } else {
        ir_store(l->code, IR_FULLWORD, locator, is_aggregate(data.type) ? descriptor : value_size(l, data));
    }
}

/* The word that stands for an argument in the list. */
static struct ir_value argument_word(struct lowering *l, const struct call *call, const struct passed *passed)
{
    if (!has_locator(call, passed))
        return value_address(l, passed->data);
    struct ir_address locator = ir_at(ir_new_automatic(l->code->procedure, NULL, LOCATOR_SIZE, WORD_SIZE));
    fill_locator(l, locator, passed->data, emit_word_list(l, passed->descriptor, passed->descriptor_length));
    return ir_address_value(l->code, locator);
}

/* Where no descriptor says whether a parameter is CONTROLLED, the library asks the entry itself. */
static struct ir_value generation_or_stack(struct lowering *l, struct value entry, size_t position,
                                           struct ir_value generation, struct ir_value stack)
{
    return IR_CALL_LIBRARY(l->code, LIBRARY_PASS_CONTROLLED, entry.scalar, ir_word((int32_t)position), generation,
                           stack);
}

/* ---- Attaches ----
 *
 * A subtask outlives the statement that attaches it, so dummies, locators and descriptors move to storage that the
 * library keeps for it. Each takes whole doublewords there. */

enum { DOUBLEWORD = 8 };

static struct ir_value dummy_room(struct lowering *l, const struct passed *passed)
{
    if (!passed->is_dummy)
        return ir_word(0);
    return emit_with(l, IR_AND, emit_with(l, IR_ADD, value_size(l, passed->data), DOUBLEWORD - 1), -DOUBLEWORD);
}

static int32_t locator_room(const struct call *call, const struct passed *passed)
{
    if (!has_locator(call, passed))
        return 0;
    return LOCATOR_SIZE + (int32_t)round_up(WORD_SIZE * passed->descriptor_length, DOUBLEWORD);
}

/* Advances `next` past what it uses. */
static struct ir_value lasting_argument_word(struct lowering *l, const struct call *call, struct passed passed,
                                             struct ir_value *next)
{
    if (passed.is_dummy) {
        ir_move(l->code, ir_at_pointer(*next), passed.data.address, value_size(l, passed.data));
        passed.data.address = ir_at_pointer(*next);
        *next = emit_add(l, *next, dummy_room(l, &passed));
    }
    if (locator_room(call, &passed) == 0)
        return value_address(l, passed.data);
    struct ir_value locator = *next, descriptor = emit_with(l, IR_ADD, locator, LOCATOR_SIZE);
    for (size_t i = 0; i < passed.descriptor_length; i++)
        ir_store(l->code, IR_FULLWORD, ir_offset(ir_at_pointer(descriptor), WORD_SIZE * (int32_t)i),
                 passed.descriptor[i]);
    fill_locator(l, ir_at_pointer(locator), passed.data, descriptor);
    *next = emit_with(l, IR_ADD, locator, locator_room(call, &passed));
    return locator;
}

/* Passes the argument list, and the storage that it needs. */
static void pass_task_arguments(struct library_call *attach, const struct call *call, struct value entry,
                                const struct passed *arguments, size_t count)
{
    struct lowering *l = attach->lowering;
    struct ir_value size = ir_word(0);
    for (size_t i = 0; i < count; i++) {
        int32_t room = locator_room(call, &arguments[i]);
        size = emit_add(l, size, emit_with(l, IR_ADD, dummy_room(l, &arguments[i]), room));
    }
    struct ir_value storage = is_word(size, 0) ? size : IR_CALL_LIBRARY(l->code, LIBRARY_TASK_ARGUMENTS, size);

    struct ir_value *words = ARENA_ARRAY(l->arena, struct ir_value, count), next = storage;
    for (size_t i = 0; i < count; i++) {
        words[i] = lasting_argument_word(l, call, arguments[i], &next);
        if (arguments[i].offers_stack)
            words[i] = generation_or_stack(l, entry, i, words[i], value_address(l, arguments[i].stack));
    }
    if (count > 0)
        words[count - 1] = emit_with(l, IR_OR, words[count - 1], (int32_t)LAST_ARGUMENT);
    pass_word(attach, emit_word_list(l, words, count));
    pass_word(attach, storage);
}

static struct ir_value lower_optional(struct lowering *l, const struct expression *word)
{
    return word ? lower_scalar(l, word) : ir_word(0);
}

static void lower_attach(struct lowering *l, const struct call *call, const struct passed *arguments, size_t count)
{
    struct value entry = value_loaded(l, lower_value(l, call->callee));
    struct ir_value task = lower_optional(l, call->task), event = lower_optional(l, call->event);
    struct ir_value priority = lower_optional(l, call->priority);

    struct library_call attach = { .lowering = l };
    pass_word(&attach, entry.scalar);
    pass_word(&attach, entry.environment);
    pass_task_arguments(&attach, call, entry, arguments, count);
    pass_name(&attach, call->callee_name);
    pass_word(&attach, task);
    pass_name(&attach, call->task_name);
    pass_word(&attach, event);
    pass_word(&attach, ir_word(call->priority != NULL));
    pass_word(&attach, priority);
    call_library(&attach, LIBRARY_ATTACH);
    l->module->attaches_tasks = true;
}

/* ---- Calls ---- */

static void emit_call(struct lowering *l, const struct call *call, const struct passed *arguments, size_t count)
{
    bool is_direct = call->callee->kind == EXPRESSION_ENTRY;
    bool needs_value = !is_direct;
    for (size_t i = 0; i < count; i++)
        needs_value |= arguments[i].offers_stack;
    struct value entry = needs_value ? value_loaded(l, lower_value(l, call->callee)) : (struct value){ 0 };
    struct ir_value *words = ARENA_ARRAY(l->arena, struct ir_value, count);
    for (size_t i = 0; i < count; i++) {
        words[i] = argument_word(l, call, &arguments[i]);
        if (arguments[i].offers_stack)
            words[i] = generation_or_stack(l, entry, i, words[i], value_address(l, arguments[i].stack));
    }
    struct ir_value return_code;
    if (is_direct)
        return_code = ir_call(l->code, l->lowered->entries[call->callee->entry->index], words, (uint32_t)count);
    else
        return_code = ir_call_value(l->code, entry.scalar, entry.environment, words, (uint32_t)count);
    if (call->sets_return_code)
        IR_CALL_LIBRARY(l->code, LIBRARY_SET_RETURN_CODE, return_code);
}

/* A function that a CALL statement invokes still stores its result. */
static struct type result_type(const struct expression *expression)
{
    const struct expression *callee = expression->call->callee;
    if (expression->type.kind == TYPE_NONE && callee->kind == EXPRESSION_ENTRY)
        return callee->entry->result;
    return expression->type;
}

struct value lower_call(struct lowering *l, const struct expression *expression)
{
    const struct call *call = expression->call;
    struct passed *arguments = ARENA_ARRAY(l->arena, struct passed, call->arguments.count + 1);
    size_t count = 0;
    VECTOR_EACH (argument, &call->arguments)
        arguments[count++] = lower_argument(l, argument);

    struct value result = { 0 };
    struct type type = result_type(expression);
    if (type.kind != TYPE_NONE) {
        result = room_for(l, type);
        arguments[count++] = (struct passed){ .data = result, .is_dummy = true };
    }
    (call->attaches ? lower_attach : emit_call)(l, call, arguments, count);
    return result;
}
