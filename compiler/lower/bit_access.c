/* Loading and storing bit strings of up to a word. There are three ways, from the quickest to the most general: a field
 * at a known offset, one bit at any offset, and a window at any offset. */
#include "compiler/lower/lowering.h"

/* The whole bytes around a string that starts at a known bit and spans no more than four of them. */
struct field {
    struct ir_address address;
    int32_t size;  /* in bytes */
    int32_t after; /* how many of their bits follow the string */
};

static bool find_field(struct value bits, struct field *field)
{
    if (!ir_is_constant(bits.bit_offset))
        return false;
    int32_t end = (bits.bit_offset.number & 7) + bits.type.length;
    field->address = ir_offset(bits.address, bits.bit_offset.number >> 3);
    field->size = (end + 7) / 8;
    field->after = 8 * field->size - end;
    return field->size <= WORD_SIZE;
}

static enum ir_format format_of_size(int32_t size)
{
    return size == 1 ? IR_BYTE : size == 2 ? IR_UNSIGNED_HALFWORD : IR_FULLWORD;
}

/* One to four bytes, at the right of a word. */
static struct ir_value load_bytes(struct lowering *l, struct ir_address address, int32_t size)
{
    if (size != 3)
        return ir_load(l->code, format_of_size(size), address);
    struct ir_value first_two = emit_with(l, IR_SHIFT_LEFT, load_bytes(l, address, 2), 8);
    return ir_binary(l->code, IR_OR, first_two, load_bytes(l, ir_offset(address, 2), 1));
}

static void store_bytes(struct lowering *l, struct ir_address address, int32_t size, struct ir_value word)
{
    if (size != 3) {
        ir_store(l->code, format_of_size(size), address, word);
        return;
    }
    store_bytes(l, address, 2, emit_with(l, IR_SHIFT_RIGHT, word, 8));
    store_bytes(l, ir_offset(address, 2), 1, word);
}

/* One bit at any offset: its byte, and how many bits of that follow it. */
static struct ir_address find_bit(struct lowering *l, struct value bit, struct ir_value *after)
{
    *after = emit_with(l, IR_XOR, emit_with(l, IR_AND, bit.bit_offset, 7), 7);
    return ir_indexed(l->code, bit.address, emit_with(l, IR_SHIFT_RIGHT_SIGNED, bit.bit_offset, 3));
}

/* A string at any offset: the bytes that its length is sure to reach, and its last byte, which may be one of them or
 * the next. No other byte is touched, since it may be another task's. */
struct window {
    struct ir_address first, last;
    int32_t size;
    struct ir_value overhang; /* how many bits the string runs past those bytes, from -7 to 7 */
    struct ir_value after;    /* how many bits of the last byte follow it */
};

static struct window find_window(struct lowering *l, struct value bits)
{
    struct window window = { .size = (bits.type.length + 7) / 8 };
    window.first = ir_indexed(l->code, bits.address, emit_with(l, IR_SHIFT_RIGHT_SIGNED, bits.bit_offset, 3));
    window.overhang =
        emit_with(l, IR_ADD, emit_with(l, IR_AND, bits.bit_offset, 7), bits.type.length - 8 * window.size);
    bits.bit_offset = emit_with(l, IR_ADD, bits.bit_offset, bits.type.length - 1);
    window.last = find_bit(l, bits, &window.after);
    return window;
}

/* Of the two shifts, the one by a negative count leaves zero. */
static struct ir_value shift_either_way(struct lowering *l, struct ir_value word, struct ir_value leftward)
{
    struct ir_value rightward = emit_with(l, IR_AND, emit_subtract(l, ir_word(0), leftward), SHIFT_COUNT_MASK);
    struct ir_value left = ir_binary(l->code, IR_SHIFT_LEFT, word, emit_with(l, IR_AND, leftward, SHIFT_COUNT_MASK));
    return ir_binary(l->code, IR_OR, left, ir_binary(l->code, IR_SHIFT_RIGHT, word, rightward));
}

static struct ir_value load_window(struct lowering *l, struct value bits)
{
    struct window window = find_window(l, bits);
    struct ir_value head = shift_either_way(l, load_bytes(l, window.first, window.size), window.overhang);
    struct ir_value tail = ir_binary(l->code, IR_SHIFT_RIGHT, load_bytes(l, window.last, 1), window.after);
    return emit_with(l, IR_AND, ir_binary(l->code, IR_OR, head, tail), low_order_ones(bits.type.length));
}

static void store_under_mask(struct lowering *l, struct ir_address address, int32_t size, struct ir_value word,
                             struct ir_value mask)
{
    struct ir_value kept = ir_binary(l->code, IR_AND, load_bytes(l, address, size), emit_with(l, IR_XOR, mask, -1));
    store_bytes(l, address, size, ir_binary(l->code, IR_OR, kept, word));
}

static void store_window(struct lowering *l, struct value target, struct ir_value word)
{
    struct window window = find_window(l, target);
    struct ir_value mask = ir_word(low_order_ones(target.type.length)),
                    shift = emit_subtract(l, ir_word(0), window.overhang);
    struct ir_value head = shift_either_way(l, word, shift),
                    tail = ir_binary(l->code, IR_SHIFT_LEFT, word, window.after);
    store_under_mask(l, window.first, window.size, head, shift_either_way(l, mask, shift));
    store_under_mask(l, window.last, 1, tail, ir_binary(l->code, IR_SHIFT_LEFT, mask, window.after));
}

struct ir_value load_bits(struct lowering *l, struct value bits)
{
    struct field field;
    if (find_field(bits, &field)) {
        struct ir_value bytes = load_bytes(l, field.address, field.size);
        if (bits.type.length == 1)
            return ir_compare(l->code, IR_NOT_EQUAL, emit_with(l, IR_AND, bytes, 1 << field.after), ir_word(0));
        return emit_with(l, IR_AND, emit_with(l, IR_SHIFT_RIGHT, bytes, field.after), low_order_ones(bits.type.length));
    }
    if (bits.type.length == 1) {
        struct ir_value after;
        struct ir_value byte = ir_load(l->code, IR_BYTE, find_bit(l, bits, &after));
        return emit_with(l, IR_AND, ir_binary(l->code, IR_SHIFT_RIGHT, byte, after), 1);
    }
    return load_window(l, bits);
}

/* The bits after a string that owns its last byte need not be kept, which may save the load. */
static void store_field(struct lowering *l, struct value target, struct field field, struct ir_value word)
{
    word = emit_with(l, IR_SHIFT_LEFT, word, field.after);
    int32_t changed = low_order_ones(target.type.length + field.after);
    if (!target.owns_last_byte)
        changed = (int32_t)((uint32_t)low_order_ones(target.type.length) << field.after);
    if (changed != low_order_ones(8 * field.size))
        word =
            ir_binary(l->code, IR_OR, emit_with(l, IR_AND, load_bytes(l, field.address, field.size), ~changed), word);
    store_bytes(l, field.address, field.size, word);
}

static void store_bit(struct lowering *l, struct value target, struct ir_value bit)
{
    struct ir_value after;
    struct ir_address address = find_bit(l, target, &after);
    struct ir_value byte = ir_load(l->code, IR_BYTE, address);
    if (!is_word(bit, 1))
        byte = ir_binary(l->code, IR_AND, byte,
                         emit_with(l, IR_XOR, ir_binary(l->code, IR_SHIFT_LEFT, ir_word(1), after), -1));
    if (!is_word(bit, 0))
        byte = ir_binary(l->code, IR_OR, byte, ir_binary(l->code, IR_SHIFT_LEFT, bit, after));
    ir_store(l->code, IR_BYTE, address, byte);
}

void store_bits(struct lowering *l, struct value target, struct ir_value word)
{
    struct field field;
    if (find_field(target, &field))
        store_field(l, target, field, word);
    else if (target.type.length == 1)
        store_bit(l, target, word);
    else
        store_window(l, target, word);
}
