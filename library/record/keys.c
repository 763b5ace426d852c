/* Source keys, and the values of KEYTO. */
#include <string.h>

#include "base/big_endian.h"
#include "base/codepage.h"
#include "base/memory.h"
#include "library/file/oncodes.h"
#include "library/record/statement.h"

enum { ADDRESS_LENGTH = 4 }; /* of a relative byte address */

void source_key_set(struct source_key *key, const uint8_t *characters, uint32_t length)
{
    key->length = MINIMUM(length, SOURCE_KEY_LIMIT);
    memcpy(key->characters, characters, key->length);
    if (length > SOURCE_KEY_LIMIT)
        memcpy(key->characters + KEY_LENGTH_LIMIT, characters + length - REGION_DIGITS, REGION_DIGITS);
}

static bool refuse(struct statement *statement, unsigned oncode, const char *reason)
{
    return mishap_set(&statement->mishap, CONDITION_KEY, oncode, "%s", reason);
}

/* The last eight characters. Blanks before the number count for nothing, and a blank after a digit ends it. */
static bool take_number(struct statement *statement)
{
    const struct source_key *source = &statement->source_key;
    enum { BEFORE, WITHIN, AFTER } place = BEFORE;
    for (uint32_t i = source->length - MINIMUM(source->length, REGION_DIGITS); i < source->length; i++) {
        unsigned digit = source->characters[i] - (unsigned)EBCDIC_ZERO;
        if (digit > 9 && source->characters[i] != EBCDIC_BLANK)
            return refuse(statement, ONCODE_KEY_CONVERSION,
                          "the last 8 characters of the key are not an unsigned number");
        if (digit > 9 && place == WITHIN)
            place = AFTER;
        if (digit <= 9 && place != AFTER) {
            place = WITHIN;
            statement->key.number = statement->key.number * 10 + digit;
        }
    }
    return true;
}

/* What exceeds the highest region that can be counted is taken modulo their number. */
static bool take_region_number(struct statement *statement)
{
    enum { TRACK_LIMIT = 32767 };
    bool sound = take_number(statement);
    statement->key.number &=
        statement->fcb->records.organization == ORGANIZATION_REGIONAL_3 ? TRACK_LIMIT : REGION_LIMIT;
    return sound;
}

bool interpret_key(struct statement *statement)
{
    const struct fcb *fcb = statement->fcb;
    const struct source_key *source = &statement->source_key;
    enum organization organization = fcb->records.organization;
    statement->key = (struct key){ .bytes = source->characters, .length = source->length };
    if (fcb->file.attributes & FILE_TRANSIENT)
        return true;
    if (source->length == 0)
        return refuse(statement, ONCODE_KEY_SPECIFICATION, "the key is a null string");
    bool has_dummies = organization == ORGANIZATION_INDEXED || organization == ORGANIZATION_REGIONAL_2 ||
                       organization == ORGANIZATION_REGIONAL_3;
    if (has_dummies && source->characters[0] == DUMMY_MARK)
        return refuse(statement, ONCODE_KEY_SPECIFICATION, "the key starts with (8)'1'B, as those of dummy records do");
    if (organization == ORGANIZATION_RRDS)
        return take_number(statement);
    if (organization_is_regional(organization))
        return take_region_number(statement);
    if (organization == ORGANIZATION_ESDS && source->length < ADDRESS_LENGTH)
        return refuse(statement, ONCODE_KEY_SPECIFICATION,
                      "the key of an ESDS is a relative byte address of 4 characters");
    if (organization == ORGANIZATION_ESDS)
        statement->key.number = load32(source->characters);
    statement->key.generic =
        fcb->environment.genkey && statement->verb == VERB_READ && !(fcb->file.attributes & FILE_DIRECT);
    return true;
}

/* ---- KEYTO ---- */

static uint8_t *keyto_characters(struct statement *statement, uint32_t value_length, uint32_t *length)
{
    *length = statement->keyto_length;
    if (!(statement->options & RECORD_KEYTO_VARYING))
        return statement->keyto;
    *length = MINIMUM(*length, value_length);
    store16(statement->keyto, (uint16_t)*length);
    return statement->keyto + LENGTH_PREFIX;
}

static void assign_on_the_left(struct statement *statement, const uint8_t *value, uint32_t value_length)
{
    uint32_t length;
    uint8_t *target = keyto_characters(statement, value_length, &length);
    memset(target, EBCDIC_BLANK, length);
    memcpy(target, value, MINIMUM(length, value_length));
}

static void assign_on_the_right(struct statement *statement, const uint8_t *value, uint32_t value_length)
{
    uint32_t length;
    uint8_t *target = keyto_characters(statement, value_length, &length);
    uint32_t kept = MINIMUM(length, value_length);
    memset(target, EBCDIC_BLANK, length);
    memcpy(target + length - kept, value + value_length - kept, kept);
}

/* Returns how many digits are significant. */
static uint32_t spell_number(uint32_t number, uint8_t fill, uint8_t digits[REGION_DIGITS])
{
    uint32_t count = 0;
    memset(digits, fill, REGION_DIGITS);
    do
        digits[REGION_DIGITS - ++count] = (uint8_t)(EBCDIC_ZERO + number % 10);
    while ((number /= 10) && count < REGION_DIGITS);
    return count;
}

void assign_keyto(struct statement *statement, const struct key *key)
{
    enum organization organization = statement->fcb->records.organization;
    uint8_t spelled[REGION_DIGITS];
    if (organization == ORGANIZATION_REGIONAL_1) {
        uint32_t significant = spell_number(key->number, EBCDIC_ZERO, spelled);
        uint32_t length = statement->options & RECORD_KEYTO_VARYING ? significant : REGION_DIGITS;
        assign_on_the_right(statement, spelled + REGION_DIGITS - length, length);
    } else if (organization == ORGANIZATION_RRDS) {
        spell_number(key->number, EBCDIC_BLANK, spelled);
        assign_on_the_right(statement, spelled, REGION_DIGITS);
    } else if (organization == ORGANIZATION_ESDS) {
        store32(spelled, key->number);
        assign_on_the_left(statement, spelled, ADDRESS_LENGTH);
    } else {
        assign_on_the_left(statement, key->bytes ? key->bytes : spelled, key->length);
    }
}
