#include "library/computation/operand.h"

#include "library/abi/entries.h"
#include "library/computation/assign.h"
#include "library/conversion/coded.h"

enum { KNOWN_TYPES = 1024 };

/* A DED in read-only storage is decoded once. None is shorter than two bytes. */
static struct known_type {
    uint32_t ded;
    uint32_t size; /* of an arithmetic value; 0 for a string, where that depends on the length */
    struct data_type type;
} known_types[KNOWN_TYPES];

/* The codes of a picture are used in place, so they must be where no task can change them once they are checked. */
__attribute__((noinline)) static void decode_type(uint32_t ded, struct known_type *known)
{
    const uint8_t *bytes = guest_readable(ded, 2);
    bool is_constant = ded < runtime.storage.read_only_end;
    known->ded = 0;
    if (!ded_decode(bytes, (is_constant ? runtime.storage.read_only_end : runtime.storage.end) - ded, &known->type) ||
        (data_is_picture(&known->type) && !is_constant))
        raise_error(ONCODE_BAD_ARGUMENTS, "there is no valid data element descriptor at address %08X", ded);
    known->size = data_is_arithmetic(&known->type) ? data_size(&known->type, 0) : 0;
    known->ded = is_constant ? ded : 0;
}

static inline const struct known_type *known_type_at(uint32_t ded)
{
    ded &= ADDRESS_MASK_31;
    struct known_type *known = &known_types[ded / 2 % KNOWN_TYPES];
    if (known->ded != ded || ded == 0)
        decode_type(ded, known);
    return known;
}

const struct data_type *guest_type(uint32_t ded)
{
    return &known_type_at(ded)->type;
}

void string_length_fault(uint32_t length)
{
    raise_error(ONCODE_STRING_TOO_LONG, "a string cannot have a length of %d", (int32_t)length);
}

void check_selector(uint32_t selector, uint32_t count)
{
    if (selector >= count)
        raise_error(ONCODE_BAD_ARGUMENTS, "the library has no operation numbered %u", selector);
}

static inline uint8_t *storage_at(uint32_t address, uint32_t size, bool is_target)
{
    return is_target ? guest_writable(address, size) : (uint8_t *)guest_readable(address, size);
}

/* The offset is signed, since it may come from a subscript below the origin of an array. */
static struct bits bits_at(uint32_t address, uint32_t offset, uint32_t length, bool is_target)
{
    uint32_t size = string_length(length) == 0 ? 0 : (offset % 8 + length + 7) / 8;
    return (struct bits){ storage_at(address + (uint32_t)((int32_t)offset >> 3), size, is_target), offset % 8, length };
}

struct bits guest_source_bits(const uint32_t *argument)
{
    return bits_at(argument[0], argument[1], argument[2], false);
}

struct bits guest_target_bits(const uint32_t *argument)
{
    return bits_at(argument[0], argument[1], argument[2], true);
}

/* Items are built once, in place: copying one that has just been written field by field stalls the processor. */
__attribute__((always_inline)) static inline struct item item_at(const uint32_t *argument, bool is_target)
{
    const struct known_type *known = known_type_at(argument[0]);
    const struct data_type *type = &known->type;
    uint32_t length = string_length(argument[2]);
    if (type->kind == DATA_BIT && !type->is_varying) {
        struct bits bits = bits_at(argument[1], argument[3], length, is_target);
        return (struct item){ *type, bits.data, length, bits.offset };
    }
    uint8_t *data = storage_at(argument[1], known->size ? known->size : data_size(type, length), is_target);
    return (struct item){ *type, data, length, 0 };
}

struct item guest_source_item(const uint32_t *argument)
{
    return item_at(argument, false);
}

struct item guest_target_item(const uint32_t *argument)
{
    return item_at(argument, true);
}

static inline const struct data_type *arithmetic_type_at(uint32_t ded)
{
    const struct data_type *type = &known_type_at(ded)->type;
    if (!data_is_arithmetic(type))
        raise_error(ONCODE_BAD_ARGUMENTS, "an arithmetic entry of the library was given a string");
    return type;
}

void guest_operand(const uint32_t *argument, struct operand *operand)
{
    const struct data_type *type = arithmetic_type_at(argument[0]);
    operand->type = *type;
    if (!parts_load(type, guest_readable(argument[1], data_size(type, 0)), operand->part))
        raise_outcome(CONVERSION_DATA_EXCEPTION);
}

struct item guest_result(const uint32_t *argument)
{
    const struct data_type *type = arithmetic_type_at(argument[0]);
    uint8_t *data = guest_writable(argument[1], data_size(type, 0));
    return (struct item){ *type, data, 0, 0 };
}
