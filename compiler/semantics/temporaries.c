/* Keeps values and places in temporaries, so that what has effects is evaluated once. */
#include "base/arena_limit.h"
#include "compiler/semantics/checker.h"
#include "library/abi/linkage.h"

bool has_effects(const struct expression *expression)
{
    if (!expression)
        return false;
    arena_check_depth(checker->arena); /* the offset of a member may be a sum of thousands of lengths */
    switch (expression->kind) {
    case EXPRESSION_REFERENCE: {
        const struct reference *reference = &expression->reference;
        return has_effects(reference->locator) || has_effects(reference->offset) ||
               has_effects(reference->bit_offset) || has_effects(reference->length);
    }
    case EXPRESSION_OPERATION:
        VECTOR_EACH (operand, &expression->operands)
            if (has_effects(*operand))
                return true;
        return false;
    case EXPRESSION_CALL:
    case EXPRESSION_LIBRARY:
    case EXPRESSION_SEQUENCE: return true;
    default: return false;
    }
}

/* The most characters or bits that a string can have. */
static int32_t longest(const struct expression *string)
{
    if (string->type.length != LENGTH_UNKNOWN)
        return string->type.length;
    if (string->kind == EXPRESSION_SEQUENCE)
        return longest(string->sequence.value);
    if (string->kind != EXPRESSION_OPERATION)
        return STRING_LENGTH_LIMIT;
    switch (string->operation) {
    case OPERATION_CONCATENATE: {
        int32_t sum = longest(string->operands.items[0]) + longest(string->operands.items[1]);
        return sum < STRING_LENGTH_LIMIT ? sum : STRING_LENGTH_LIMIT;
    }
    case OPERATION_TRANSLATE:
    case OPERATION_REVERSE:
    case OPERATION_TRIM: return longest(string->operands.items[0]);
    default: return STRING_LENGTH_LIMIT; /* SUBSTR too, which may reach past its string where STRINGRANGE is off */
    }
}

struct expression *save_value(struct expression *value)
{
    struct type type = value->type;
    if (is_wrong(value) || is_constant(value) || value->kind == EXPRESSION_ENTRY || value->kind == EXPRESSION_LABEL)
        return value;
    if (type_is_stateful(type))
        return steady_place(value);
    if (type_is_string(type) && type.length == LENGTH_UNKNOWN)
        type = type_string(type.kind, MINIMUM(longest(value), type_length_limit(type.kind)), true);
    struct expression *temporary = make_temporary(type);
    append_store(temporary, value);
    return temporary;
}

/* Saving a string of unknown length costs more than to compute it again. */
struct expression *steady_value(struct expression *value)
{
    if (is_place(value))
        return steady_place(value);
    bool is_dear_to_save = type_is_string(value->type) && value->type.length == LENGTH_UNKNOWN;
    return is_dear_to_save && !has_effects(value) ? value : save_value(value);
}

/* The place, with `settle` applied to each word that locates it. */
static struct expression *settle_place(struct expression *place, struct expression *(*settle)(struct expression *word))
{
    if (place->kind == EXPRESSION_SEQUENCE) {
        append_statements(&place->sequence.statements);
        return settle_place(place->sequence.value, settle);
    }
    struct expression *settled = arena_copy(checker->arena, place, sizeof *place);
    if (place->kind == EXPRESSION_REFERENCE) {
        settled->reference.locator = settle(place->reference.locator);
        settled->reference.offset = settle(place->reference.offset);
        settled->reference.bit_offset = settle(place->reference.bit_offset);
        settled->reference.length = settle(place->reference.length);
        return settled;
    }
    settled->operands = (expression_vector){ 0 };
    PUSH(&settled->operands, settle_place(place->operands.items[0], settle));
    for (size_t i = 1; i < place->operands.count; i++)
        PUSH(&settled->operands, settle(place->operands.items[i]));
    return settled;
}

static struct expression *without_effects(struct expression *word)
{
    return has_effects(word) ? save_value(word) : word;
}

struct expression *steady_place(struct expression *place)
{
    return is_place(place) && has_effects(place) ? settle_place(place, without_effects) : place;
}

static struct expression *saved_if_present(struct expression *word)
{
    return word ? save_value(word) : NULL;
}

struct expression *save_place(struct expression *place)
{
    return is_place(place) ? settle_place(place, saved_if_present) : place;
}
