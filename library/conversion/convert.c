/* Assignment: one function for each kind of target. */
#include "library/conversion/convert.h"

#include <string.h>

#include "base/big_endian.h"
#include "base/codepage.h"
#include "base/memory.h"
#include "library/abi/linkage.h"
#include "library/conversion/bits.h"
#include "library/conversion/coded.h"
#include "library/conversion/editing.h"
#include "library/conversion/precision.h"
#include "library/conversion/scanning.h"
#include "library/conversion/spelling.h"

enum { BIT_VALUE_PRECISION = 56, LONG_BIT_VALUE_PRECISION = 64 };

/* An unsigned integer. Bits on the left are ignored, and the outcome is SIZE if they are not all zeros. */
static struct conversion load_bits(struct bits bits, uint32_t precision, struct number *number)
{
    uint32_t ignored = bits.length > precision ? bits.length - precision : 0;
    bool lost = false;
    for (uint32_t at = 0; at < ignored; at += BITS_AT_A_TIME)
        lost |= bits_fetch(bits, at, bits_step(at, ignored)) != 0;
    *number = number_of_integer(0);
    for (uint32_t at = ignored; at < bits.length; at += BITS_AT_A_TIME) {
        uint32_t count = bits_step(at, bits.length);
        number->magnitude = number->magnitude << count | bits_fetch(bits, at, count);
    }
    return lost ? CONVERSION_SIZE : CONVERSION_DONE;
}

static struct conversion load_characters(const struct item *source, struct number part[2])
{
    struct scanner scanner = { item_contents(source), item_current_length(source), 0 };
    return scan_arithmetic(&scanner, part) ? CONVERSION_DONE
                                           : conversion_error(ONCODE_CHARACTER_TO_ARITHMETIC, scanner.at);
}

struct conversion value_load(const struct item *source, struct number part[2])
{
    const struct data_type *type = &source->type;
    part[1] = number_of_integer(0);
    switch (type->kind) {
    case DATA_CHARACTER:
    case DATA_CHARACTER_PICTURE: return load_characters(source, part);
    case DATA_BIT: return load_bits(item_bits(source), BIT_VALUE_PRECISION, part);
    case DATA_GRAPHIC: return conversion_refused(ONCODE_GRAPHIC_CONVERSION);
    default: return parts_load(type, source->data, part) ? CONVERSION_DONE : CONVERSION_DATA_EXCEPTION;
    }
}

struct conversion value_store(const struct item *target, const struct number part[2])
{
    const struct data_type *type = &target->type;
    struct conversion real = number_store(type, target->data, &part[0]);
    if (!type->is_complex)
        return real;
    return conversion_worse(real, number_store(type, target->data + data_part_size(type), &part[1]));
}

static struct conversion to_arithmetic(const struct item *target, const struct item *source)
{
    struct number part[2];
    struct conversion loaded = value_load(source, part);
    if (source->type.kind == DATA_BIT && target->type.kind == DATA_FIXED_BINARY &&
        target->type.precision > BIT_VALUE_PRECISION)
        loaded = load_bits(item_bits(source), LONG_BIT_VALUE_PRECISION, part);
    if (conversion_failed(loaded))
        return loaded;
    if (source->type.scale > 0 && data_is_binary(&source->type) != data_is_binary(&target->type))
        for (int i = 0; i <= source->type.is_complex; i++)
            part[i] = number_in_base(&part[i], &source->type, &target->type);
    return conversion_worse(loaded, value_store(target, part));
}

/* Sets the length of a VARYING target. Returns how much of the target is to be filled. */
static uint32_t claim_length(const struct item *target, uint32_t source_length)
{
    if (!target->type.is_varying)
        return item_current_length(target);
    uint32_t length = MINIMUM(source_length, target->length);
    store16(target->data, (uint16_t)length);
    return length;
}

static struct conversion string_outcome(uint32_t room, uint32_t length)
{
    return length > room ? CONVERSION_STRINGSIZE : CONVERSION_DONE;
}

/* A graphic blank is two EBCDIC ones. */
static struct conversion store_string(const struct item *target, const uint8_t *string, uint32_t length)
{
    uint32_t unit = target->type.kind == DATA_GRAPHIC ? 2 : 1;
    uint32_t room = target->type.is_varying ? target->length : item_current_length(target);
    uint32_t kept = MINIMUM(length, room);
    memmove(item_contents(target), string, (size_t)unit * kept);
    memset(item_contents(target) + (size_t)unit * kept, EBCDIC_BLANK,
           (size_t)unit * (claim_length(target, length) - kept));
    return string_outcome(room, length);
}

static struct conversion bits_to_characters(const struct item *target, struct bits bits)
{
    uint8_t characters[STRING_LENGTH_LIMIT];
    for (uint32_t i = 0, at = bits.offset; i < bits.length; i++, at++)
        characters[i] = (uint8_t)(EBCDIC_ZERO + (bits.data[at / 8] >> (7 - at % 8) & 1));
    return store_string(target, characters, bits.length);
}

static struct conversion coded_to_characters(const struct item *target, const struct item *source)
{
    struct number part[2];
    struct conversion result = value_load(source, part);
    if (conversion_failed(result))
        return result;
    uint8_t characters[ARITHMETIC_STRING_LIMIT];
    uint32_t length = derived_character_length(&source->type, 0);
    result = spell_arithmetic(&source->type, part, characters, length);
    return conversion_worse(result, store_string(target, characters, length));
}

static struct conversion to_characters(const struct item *target, const struct item *source)
{
    if (data_is_coded(&source->type))
        return coded_to_characters(target, source);
    if (source->type.kind == DATA_BIT)
        return bits_to_characters(target, item_bits(source));
    return store_string(target, item_contents(source), item_current_length(source));
}

/* Only a source of characters can be mended, so only that raises CONVERSION. */
static struct conversion to_character_picture(const struct item *target, const struct item *source)
{
    uint8_t characters[STRING_LENGTH_LIMIT];
    struct item staged = character_item(characters, target->type.field_length);
    struct conversion result = to_characters(&staged, source);
    uint32_t offset;
    if (conversion_failed(result))
        return result;
    if (!picture_holds(&target->type, characters, &offset))
        return source->type.kind == DATA_CHARACTER || source->type.kind == DATA_CHARACTER_PICTURE
                   ? conversion_error(ONCODE_CHARACTER_TO_PICTURE, offset)
                   : conversion_refused(ONCODE_PICTURE_MISMATCH);
    memcpy(target->data, characters, staged.length);
    return result;
}

static struct conversion store_bits(const struct item *target, struct bits source)
{
    struct bits bits = item_bits(target);
    if (target->type.is_varying)
        bits.length = MINIMUM(source.length, target->length);
    bits_copy(bits, source);
    claim_length(target, source.length);
    return string_outcome(target->length, source.length);
}

/* Characters that the target has no room for are not looked at. */
static struct conversion characters_to_bits(const struct item *target, const uint8_t *characters, uint32_t length)
{
    uint8_t bytes[BIT_STRING_BYTES];
    uint32_t kept = MINIMUM(length, target->length);
    memset(bytes, 0, (kept + 7) / 8);
    for (uint32_t i = 0; i < kept; i++) {
        if ((characters[i] & ~1) != EBCDIC_ZERO)
            return conversion_error(ONCODE_CHARACTER_TO_BIT, i);
        bytes[i / 8] |= (uint8_t)((characters[i] & 1) << (7 - i % 8));
    }
    store_bits(target, (struct bits){ bytes, 0, kept });
    return string_outcome(kept, length);
}

/* The sign, the fraction and the imaginary part are dropped. */
static struct conversion arithmetic_to_bits(const struct item *target, const struct item *source)
{
    struct number part[2];
    struct conversion loaded = value_load(source, part);
    if (conversion_failed(loaded))
        return loaded;
    struct scaled whole = number_scaled(&part[0], BINARY, 0);
    uint32_t length = derived_bit_length(&source->type, 0);
    uint8_t bytes[8];
    store64(bytes, (uint64_t)whole.magnitude);
    struct conversion stored = store_bits(target, (struct bits){ bytes, 64 - length, length });
    return whole.too_long || whole.magnitude >> length != 0 ? CONVERSION_SIZE : stored;
}

static struct conversion to_bits(const struct item *target, const struct item *source)
{
    if (data_is_arithmetic(&source->type))
        return arithmetic_to_bits(target, source);
    if (source->type.kind == DATA_BIT)
        return store_bits(target, item_bits(source));
    return characters_to_bits(target, item_contents(source), item_current_length(source));
}

struct conversion convert(const struct item *target, const struct item *source)
{
    if ((target->type.kind == DATA_GRAPHIC) != (source->type.kind == DATA_GRAPHIC))
        return conversion_refused(ONCODE_GRAPHIC_CONVERSION);
    switch (target->type.kind) {
    case DATA_CHARACTER:
    case DATA_GRAPHIC: return to_characters(target, source);
    case DATA_CHARACTER_PICTURE: return to_character_picture(target, source);
    case DATA_BIT: return to_bits(target, source);
    default: return to_arithmetic(target, source);
    }
}
