/* The numeric pictures that records are made of: nines, perhaps a V, and perhaps one sign at an end or over a digit. */
#include "base/codepage.h"
#include "compiler/lower/lowering.h"

enum { ZONED_DIGITS = 16 }; /* the most that one instruction packs or unpacks */
enum { ZONE_PLUS = 0xC0, ZONE_MINUS = 0xD0, ZONE = 0xF0 };

struct zoned {
    unsigned digits;
    int32_t digits_at, sign_at;
    enum picture_code sign; /* PICTURE_DIGIT if there is none */
};

static bool is_separate(enum picture_code sign)
{
    return sign == PICTURE_SIGN || sign == PICTURE_MINUS;
}

static bool find_zoned(struct type type, struct zoned *zoned)
{
    if (type.kind != TYPE_PICTURE || type.is_complex)
        return false;
    const struct data_type *picture = type.picture;
    if (picture->kind != DATA_FIXED_PICTURE || picture->precision > ZONED_DIGITS)
        return false;
    *zoned = (struct zoned){ .digits = picture->precision, .sign = PICTURE_DIGIT };
    int32_t at = 0;
    for (size_t i = 0; i < picture->code_count; i++) {
        enum picture_code code = picture->codes[i];
        if (code == PICTURE_OVERPUNCH || is_separate(code)) {
            zoned->sign = code;
            zoned->sign_at = at;
        } else if (code != PICTURE_DIGIT && code != PICTURE_POINT) {
            return false;
        }
        at += picture_code_table[code].characters;
    }
    zoned->digits_at = is_separate(zoned->sign) && zoned->sign_at == 0;
    return !is_separate(zoned->sign) || zoned->sign_at == 0 || zoned->sign_at == at - 1;
}

bool is_zoned(struct type type)
{
    struct zoned zoned;
    return find_zoned(type, &zoned);
}

struct type zoned_as_decimal(struct type type)
{
    return type_fixed(false, type.picture->precision, type.picture->scale);
}

/* An overpunched sign is taken off in a copy, and the digits are then read as if there were none. */
struct ir_value load_zoned(struct lowering *l, struct value field)
{
    struct zoned zoned = { 0 };
    find_zoned(field.type, &zoned);
    if (zoned.sign == PICTURE_DIGIT)
        return ir_load_decimal(l->code, IR_ZONED, zoned.digits, field.address);

    struct ir_value sign = ir_load(l->code, IR_BYTE, ir_offset(field.address, zoned.sign_at));
    struct ir_value minus = ir_word(to_ebcdic('-'));
    if (zoned.sign == PICTURE_OVERPUNCH) {
        struct value copy = value_temporary(l, field.type);
        value_assign(l, copy, field);
        ir_store(l->code, IR_BYTE, ir_offset(copy.address, zoned.sign_at), emit_with(l, IR_OR, sign, ZONE));
        field = copy;
        sign = emit_with(l, IR_AND, sign, ZONE);
        minus = ir_word(ZONE_MINUS);
    }
    struct ir_value magnitude =
        ir_load_decimal(l->code, IR_ZONED, zoned.digits, ir_offset(field.address, zoned.digits_at));
    return emit_choice(l, IR_EQUAL, sign, minus, ir_unary(l->code, IR_NEGATE, magnitude), magnitude);
}

void store_zoned(struct lowering *l, struct value field, struct ir_value number, struct ir_value original)
{
    struct zoned zoned = { 0 };
    find_zoned(field.type, &zoned);
    ir_store_decimal(l->code, IR_ZONED, zoned.digits, ir_offset(field.address, zoned.digits_at), number);
    if (zoned.sign == PICTURE_DIGIT)
        return;

    bool is_overpunch = zoned.sign == PICTURE_OVERPUNCH;
    int32_t minus = is_overpunch ? ZONE_MINUS : to_ebcdic('-');
    int32_t plus = is_overpunch ? ZONE_PLUS : to_ebcdic(zoned.sign == PICTURE_SIGN ? '+' : ' ');
    struct ir_value sign = emit_choice(l, IR_LESS, original, zero_like(l, original), ir_word(minus), ir_word(plus));
    struct ir_address address = ir_offset(field.address, zoned.sign_at);
    if (is_overpunch)
        sign = ir_binary(l->code, IR_OR, sign, emit_with(l, IR_AND, ir_load(l->code, IR_BYTE, address), ~ZONE));
    ir_store(l->code, IR_BYTE, address, sign);
}
