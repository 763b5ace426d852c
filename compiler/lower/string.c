/* What character, graphic and bit strings have in common: length, assignment, substrings and concatenation. */
#include "compiler/lower/lowering.h"
#include "library/abi/linkage.h"

/* As string_contents, but that a few bits may stay in their register. */
static struct value current_contents(struct lowering *l, struct value string)
{
    if (string.type.kind == TYPE_PICTURE)
        return value_at(type_string(TYPE_CHARACTER, type_size(string.type), false), string.address);
    if (!string.type.is_varying)
        return string;
    struct ir_value length = ir_load(l->code, IR_UNSIGNED_HALFWORD, string.address);
    string.type.is_varying = false;
    return value_with_length(string.type, ir_offset(string.address, VARYING_PREFIX_SIZE), length);
}

struct value string_contents(struct lowering *l, struct value string)
{
    return value_stored(l, current_contents(l, string));
}

struct value lower_string(struct lowering *l, const struct expression *expression)
{
    if (expression->kind == EXPRESSION_CONSTANT)
        return string_contents(l, value_of_literal(l, expression));
    return string_contents(l, lower_value(l, expression));
}

struct ir_value bytes_for(struct lowering *l, struct type string, struct ir_value length)
{
    return string.kind == TYPE_GRAPHIC ? emit_with(l, IR_MULTIPLY, length, type_unit(string)) : length;
}

/* A graphic blank is two blanks, so graphics are moved, padded and compared as their bytes. */
struct value string_bytes(struct lowering *l, struct value contents)
{
    if (contents.type.kind != TYPE_GRAPHIC)
        return contents;
    return value_with_length(type_string(TYPE_CHARACTER, LENGTH_UNKNOWN, false), contents.address,
                             bytes_for(l, contents.type, contents.length));
}

struct value string_part(struct lowering *l, struct value contents, struct ir_value offset, struct ir_value length)
{
    struct value part = value_with_length(contents.type, contents.address, length);
    if (contents.type.kind == TYPE_BIT) {
        part.bit_offset = emit_add(l, contents.bit_offset, offset);
        part.owns_last_byte = false;
    } else {
        part.address = ir_indexed(l->code, part.address, bytes_for(l, contents.type, offset));
    }
    return part;
}

struct value string_temporary(struct lowering *l, enum type_kind kind, struct ir_value length)
{
    return value_temporary_with_length(l, type_string(kind, LENGTH_UNKNOWN, false), length);
}

static void move(struct lowering *l, struct value target, struct value source)
{
    (target.type.kind == TYPE_BIT ? move_bits : move_characters)(l, string_bytes(l, target), string_bytes(l, source));
}

/* One character, the commonest thing to add, is simply stored. */
static void append_character(struct lowering *l, struct value target, struct ir_value kept, struct value source)
{
    struct ir_block *full = ir_new_label(l->code->procedure);
    struct value room = value_with_length(source.type, ir_offset(target.address, VARYING_PREFIX_SIZE), target.length);
    ir_store(l->code, IR_HALFWORD, target.address, kept);
    ir_jump_if(l->code, IR_GREATER_OR_EQUAL, kept, target.length, full);
    move_characters(l, string_part(l, room, kept, ir_word(1)), source);
    ir_store(l->code, IR_HALFWORD, target.address, emit_with(l, IR_ADD, kept, 1));
    ir_place(l->code, full);
}

/* Makes a varying string end with as much of `source` as fits after its first `kept` characters or bits. */
static void append(struct lowering *l, struct value target, struct ir_value kept, struct value source)
{
    struct ir_value length = emit_minimum(l, source.length, emit_subtract(l, target.length, kept));
    struct value room = value_with_length(source.type, ir_offset(target.address, VARYING_PREFIX_SIZE), target.length);
    struct value place = string_part(l, room, kept, length);
    if (target.type.kind == TYPE_BIT)
        move_bits(l, place, source);
    else if (place.type.length == 1)
        move(l, place, source);
    else
        ir_move(l->code, place.address, source.address, bytes_for(l, source.type, length));
    ir_store(l->code, IR_HALFWORD, target.address, emit_add(l, kept, length));
}

void string_assign(struct lowering *l, struct value target, struct value source)
{
    source = current_contents(l, source);
    if (is_enabled(l, CONDITION_STRINGSIZE))
        emit_raise_if(l, IR_GREATER, source.length, target.length, ONCODE_STRINGSIZE);
    if (target.type.is_varying)
        append(l, target, ir_word(0), source);
    else
        move(l, target, source);
}

/* ---- Concatenation ---- */

static void gather_pieces(struct lowering *l, const struct expression *expression, value_list *pieces)
{
    if (is_operation(expression, OPERATION_CONCATENATE)) {
        gather_pieces(l, operand(expression, 0), pieces);
        gather_pieces(l, operand(expression, 1), pieces);
    } else {
        VECTOR_PUSH(l->arena, pieces, current_contents(l, lower_value(l, expression)));
    }
}

/* A string that is too long raises ERROR. That does not return, so a temporary of the greatest length serves. */
static struct value checked_temporary(struct lowering *l, enum type_kind kind, struct ir_value length)
{
    struct ir_value limit = ir_word(type_length_limit(kind));
    emit_raise_if(l, IR_ABOVE, length, limit, ONCODE_STRING_TOO_LONG);
    return string_temporary(l, kind, ir_is_constant(length) && length.number > limit.number ? limit : length);
}

static struct ir_value join_in_word(struct lowering *l, const struct value *pieces, size_t count)
{
    struct ir_value word = ir_word(0);
    for (size_t i = 0; i < count; i++) {
        if (pieces[i].type.length == 0)
            continue;
        word = emit_with(l, IR_SHIFT_LEFT, word, pieces[i].type.length);
        word = ir_binary(l->code, IR_OR, word, value_scalar(l, pieces[i]));
    }
    return word;
}

static struct value join(struct lowering *l, const struct value *pieces, size_t count)
{
    if (count == 1)
        return pieces[0];
    struct ir_value length = ir_word(0);
    for (size_t i = 0; i < count; i++)
        length = emit_add(l, length, pieces[i].length);
    struct type type = type_string(pieces[0].type.kind, ir_is_constant(length) ? length.number : LENGTH_UNKNOWN, false);
    if (is_short_bits(type))
        return value_in_register(type, join_in_word(l, pieces, count));

    struct value result = checked_temporary(l, type.kind, length);
    struct ir_value offset = ir_word(0);
    for (size_t i = 0; i < count; i++) {
        move(l, string_part(l, result, offset, pieces[i].length), pieces[i]);
        offset = emit_add(l, offset, pieces[i].length);
    }
    return result;
}

/* Whether two expressions are sure to give the same place or number, and to do nothing else. Either may be NULL. */
static bool are_same(const struct expression *x, const struct expression *y)
{
    if (!x || !y)
        return x == y;
    if (x->kind != y->kind || !type_equal(x->type, y->type))
        return false;
    switch (x->kind) {
    case EXPRESSION_CONSTANT:
        return x->type.kind == TYPE_FIXED && !x->type.is_complex && x->constant.integer == y->constant.integer;
    case EXPRESSION_REFERENCE:
        return x->reference.variable == y->reference.variable &&
               x->reference.displacement == y->reference.displacement &&
               are_same(x->reference.locator, y->reference.locator) &&
               are_same(x->reference.offset, y->reference.offset) &&
               are_same(x->reference.bit_offset, y->reference.bit_offset) &&
               are_same(x->reference.length, y->reference.length);
    case EXPRESSION_OPERATION:
        if (x->operation != y->operation || x->operation == OPERATION_MATHEMATICAL ||
            x->operands.count != y->operands.count)
            return false;
        for (size_t i = 0; i < x->operands.count; i++)
            if (!are_same(operand(x, i), operand(y, i)))
                return false;
        return true;
    default: return false;
    }
}

/* Whether the first piece of a concatenation is the target itself. */
static bool extends(const struct expression *source, const struct expression *target)
{
    return is_operation(source, OPERATION_CONCATENATE) &&
           (are_same(operand(source, 0), target) || extends(operand(source, 0), target));
}

/* S = S || T leaves a varying S where it is, so that building a string takes linear time. */
void lower_string_assignment(struct lowering *l, const struct expression *target, const struct expression *source)
{
    struct value place = lower_value(l, target);
    value_list pieces = { 0 };
    gather_pieces(l, source, &pieces);
    if (place.type.is_varying && extends(source, target) && !is_enabled(l, CONDITION_STRINGSIZE)) {
        struct value rest = join(l, pieces.items + 1, pieces.count - 1);
        bool is_one_character = rest.type.kind == TYPE_CHARACTER && rest.type.length == 1;
        (is_one_character ? append_character : append)(l, place, emit_minimum(l, pieces.items[0].length, place.length),
                                                       rest);
    } else {
        string_assign(l, place, join(l, pieces.items, pieces.count));
    }
}

/* ---- SUBSTR ---- */

/* After STRINGRANGE the substring is what lies within the string. It may be empty and start just past the end. */
static void check_range(struct lowering *l, struct ir_value whole, struct ir_value *offset, struct ir_value *length)
{
    struct ir_value new_offset = ir_new_register(l->code, IR_WORD), new_length = ir_new_register(l->code, IR_WORD);
    struct ir_block *outside = ir_new_label(l->code->procedure), *done = ir_new_label(l->code->procedure);
    ir_assign(l->code, new_offset, *offset);
    ir_assign(l->code, new_length, *length);
    ir_jump_if(l->code, IR_ABOVE, *offset, whole, outside);
    ir_jump_if(l->code, IR_BELOW_OR_EQUAL, *length, emit_subtract(l, whole, *offset), done);

    ir_place(l->code, outside);
    IR_CALL_LIBRARY(l->code, LIBRARY_RAISE, ir_word(ONCODE_STRINGRANGE));
    struct ir_value start = emit_minimum(l, emit_not_negative(l, *offset), whole);
    struct ir_value end = emit_minimum(l, emit_add(l, *offset, *length), whole);
    ir_assign(l->code, new_length, emit_not_negative(l, emit_subtract(l, end, start)));
    ir_assign(l->code, new_offset, start);
    ir_place(l->code, done);
    *offset = new_offset;
    *length = new_length;
}

static struct value lower_substr(struct lowering *l, const struct expression *substr)
{
    struct value string = lower_string(l, operand(substr, 0));
    struct ir_value offset = emit_with(l, IR_SUBTRACT, lower_scalar(l, operand(substr, 1)), 1);
    struct ir_value length =
        substr->operands.count > 2 ? lower_scalar(l, operand(substr, 2)) : emit_subtract(l, string.length, offset);
    if (is_enabled(l, CONDITION_STRINGRANGE))
        check_range(l, string.length, &offset, &length);
    else
        length = emit_not_negative(l, length);
    return string_part(l, string, offset, length);
}

/* ---- The other operations ---- */

static struct value lower_copy(struct lowering *l, const struct expression *copy)
{
    struct value string = lower_string(l, operand(copy, 0));
    struct ir_value count = emit_not_negative(l, lower_scalar(l, operand(copy, 1)));
    count = emit_minimum(l, count, ir_word(STRING_LENGTH_LIMIT + 1)); /* the product must not wrap around */
    struct value result = checked_temporary(l, string.type.kind, ir_binary(l->code, IR_MULTIPLY, count, string.length));
    struct library_call call = { .lowering = l };
    pass_string(&call, result);
    pass_string(&call, string);
    call_library(&call, string.type.kind == TYPE_BIT ? LIBRARY_BIT_REPEAT : LIBRARY_REPEAT);
    return result;
}

struct value lower_string_operation(struct lowering *l, const struct expression *operation)
{
    switch (operation->operation) {
    case OPERATION_CONCATENATE: {
        value_list pieces = { 0 };
        gather_pieces(l, operation, &pieces);
        return join(l, pieces.items, pieces.count);
    }
    case OPERATION_LENGTH:
        return value_in_register(operation->type, current_contents(l, lower_value(l, operand(operation, 0))).length);
    case OPERATION_SUBSTR: return lower_substr(l, operation);
    case OPERATION_COPY: return lower_copy(l, operation);
    default:
        if (operand(operation, 0)->type.kind == TYPE_BIT)
            return lower_bit_operation(l, operation);
        return lower_character_operation(l, operation);
    }
}
