#include "tests/unit/computation/guest.h"

#include <setjmp.h>
#include <string.h>

#include "base/codepage.h"
#include "library/program/runtime.h"
#include "tests/unit/runner.h"

enum { CONSTANTS = 0x10000, VARIABLES = 0x800000, RING_SIZE = 64, END = GUEST_SPARE + GUEST_SPARE_SIZE };
_Static_assert(VARIABLES + RING_SIZE * SAMPLE_BYTES <= GUEST_SPARE, "the ring lies below the spare storage");

static uint8_t window[END];
static jmp_buf error_exit;

static const struct dialect plain_dialect;
struct runtime runtime = { .options.dialect = &plain_dialect, .storage = { window, CONSTANTS, VARIABLES, END } };
struct raised raised;

enum raise_result raise_condition(const struct occurrence *occurrence)
{
    if (raised.disabled & CONDITION_BIT(occurrence->condition) && !occurrence->cannot_be_disabled)
        return RAISE_DISABLED;
    raised.oncode = occurrence->oncode;
    raised.count++;
    return RAISE_RETURNED;
}

enum raise_result raise_plain(enum condition condition)
{
    return raise_condition(&(struct occurrence){ .condition = condition, .oncode = condition_table[condition].oncode });
}

void raise_error(unsigned oncode, const char *format, ...)
{
    (void)format;
    raise_condition(&(struct occurrence){ .condition = CONDITION_ERROR, .oncode = oncode });
    longjmp(error_exit, 1);
}

bool raise_conversion(unsigned oncode, uint32_t file, uint8_t *source, uint32_t length, uint32_t offset)
{
    (void)file;
    ck_assert_uint_lt(offset, length);
    if (raise_condition(&(struct occurrence){ .condition = CONDITION_CONVERSION, .oncode = oncode }) == RAISE_DISABLED)
        return false;
    source[offset] = to_ebcdic(*raised.repairs++);
    return true;
}

bool condition_has_null_unit(enum condition condition)
{
    (void)condition;
    return false;
}

void guest_fault(uint32_t address, bool storing)
{
    raise_error(storing ? 8094 : 8095, "%X", address);
}

uint8_t *guest_bytes(uint32_t address)
{
    return window + address;
}

uint32_t guest_copy(struct item item)
{
    static uint32_t next;
    uint32_t address = VARIABLES + next++ % RING_SIZE * SAMPLE_BYTES;
    memcpy(window + address, item.data, SAMPLE_BYTES);
    return address;
}

/* Read-only storage never changes, so each DED has a place of its own. */
uint32_t guest_ded(struct data_type type)
{
    static uint32_t next = CONSTANTS;
    uint32_t address = next;
    next += (uint32_t)ded_size(&type);
    REQUIRE(next <= VARIABLES, "no room for another DED");
    ded_encode(&type, window + address);
    return address;
}

uint32_t call_entry(uint32_t (*entry)(const uint32_t *), const uint32_t *argument)
{
    raised.oncode = raised.count = 0;
    if (setjmp(error_exit) != 0)
        return 0;
    return entry(argument);
}

struct item operate(enum arithmetic_operation operation, struct data_type type, struct item left, struct item right)
{
    uint32_t result = guest_copy(new_item(type, 0));
    CALL(entry_arithmetic, operation, guest_ded(type), result, NUMBER(left), NUMBER(right));
    return (struct item){ .type = type, .data = window + result };
}

struct item apply(uint32_t (*entry)(const uint32_t *), uint32_t which, struct data_type type, struct item operand)
{
    uint32_t result = guest_copy(new_item(type, 0));
    CALL(entry, which, guest_ded(type), result, NUMBER(operand));
    return (struct item){ .type = type, .data = window + result };
}
