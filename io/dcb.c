#include "io/dcb.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "io/encoding.h"

#define ORGANIZATION_ROW(name, spelling) [ORGANIZATION_##name] = spelling,
static const char *const organization_names[ORGANIZATION_COUNT] = { "", ORGANIZATIONS(ORGANIZATION_ROW) };

#define FORMAT_ROW(name, spelling) [FORMAT_##name] = spelling,
static const char *const format_names[DATA_FORMAT_COUNT] = { "", DATA_FORMATS(FORMAT_ROW) };

static const char recfm_letters[] = "FVUBSAM"; /* in the order of their bits */

static const struct number_key {
    const char *key;
    size_t offset;
    uint32_t limit;
    uint32_t bias; /* what is stored, less what is written */
} number_keys[] = {
    { "lrecl", offsetof(struct dcb, lrecl), SPANNED_LENGTH_LIMIT, 0 },
    { "blksize", offsetof(struct dcb, blksize), BLOCK_SIZE_LIMIT, 0 },
    { "keylen", offsetof(struct dcb, key_length), KEY_LENGTH_LIMIT, 0 },
    { "rkp", offsetof(struct dcb, key_position), BLOCK_SIZE_LIMIT, 1 },
    { "space", offsetof(struct dcb, regions), REGION_LIMIT + 1, 0 },
    { "limct", offsetof(struct dcb, limct), REGION_LIMIT + 1, 0 },
    { "ncp", offsetof(struct dcb, ncp), NCP_LIMIT, 0 },
    { "bufsp", offsetof(struct dcb, buffer_space), BUFFER_SPACE_LIMIT, 0 },
};

static uint32_t *number_field(struct dcb *dcb, const struct number_key *key)
{
    return (uint32_t *)((char *)dcb + key->offset);
}

static uint32_t number_value(const struct dcb *dcb, const struct number_key *key)
{
    return *(const uint32_t *)((const char *)dcb + key->offset);
}

const char *organization_name(enum organization organization)
{
    return organization_names[organization];
}

bool organization_is_vsam(enum organization organization)
{
    return organization >= ORGANIZATION_KSDS && organization <= ORGANIZATION_PATH;
}

bool organization_is_regional(enum organization organization)
{
    return organization >= ORGANIZATION_REGIONAL_1 && organization <= ORGANIZATION_REGIONAL_3;
}

bool data_format_is_text(enum data_format format)
{
    return format == FORMAT_TEXT || format == FORMAT_ASA;
}

static char *recfm_spell(unsigned recfm, char text[sizeof recfm_letters])
{
    size_t length = 0;
    for (unsigned bit = 0; recfm_letters[bit]; bit++)
        if (recfm & 1U << bit)
            text[length++] = recfm_letters[bit];
    text[length] = '\0';
    return text;
}

uint32_t dcb_record_room(const struct dcb *dcb)
{
    if (!(dcb->recfm & RECFM_V) || organization_is_vsam(dcb->organization))
        return dcb->lrecl ? dcb->lrecl : dcb->blksize;
    if (dcb->lrecl)
        return dcb->lrecl > DESCRIPTOR_WORD_SIZE ? dcb->lrecl - DESCRIPTOR_WORD_SIZE : 0;
    return dcb->blksize > 2 * DESCRIPTOR_WORD_SIZE ? dcb->blksize - 2 * DESCRIPTOR_WORD_SIZE : 0;
}

static bool set_number(struct dcb *dcb, const struct number_key *key, const char *value, struct problem *problem)
{
    char *end;
    unsigned long number = strtoul(value, &end, 10);
    if (!isdigit((unsigned char)*value) || *end || number > key->limit)
        return problem_set(problem, "%s must be a number up to %u, not '%s'", key->key, key->limit, value);
    *number_field(dcb, key) = (uint32_t)number + key->bias;
    return true;
}

static bool set_recfm(struct dcb *dcb, const char *value, struct problem *problem)
{
    unsigned recfm = 0;
    bool valid = true;
    for (const char *at = value; *at; at++) {
        int letter = toupper((unsigned char)*at);
        const char *known = strchr(recfm_letters, letter);
        if (known)
            recfm |= 1U << (known - recfm_letters);
        else if (letter != 'T') /* track overflow means nothing without tracks */
            valid = false;
    }
    if (!valid || __builtin_popcount(recfm & RECFM_KIND) != 1 || (recfm & RECFM_ASA && recfm & RECFM_MACHINE))
        return problem_set(problem, "recfm must be F, V or U, then any of B, S, and A or M; not '%s'", value);
    dcb->recfm = recfm;
    return true;
}

/* The index of `value` among the names, or 0 with a message that lists them. */
static unsigned choose(const char *key, const char *value, const char *const *names, unsigned count,
                       struct problem *problem)
{
    char choices[DCB_TEXT_SIZE] = "";
    for (unsigned i = 1; i < count; i++) {
        if (strcasecmp(value, names[i]) == 0)
            return i;
        size_t used = strlen(choices);
        snprintf(choices + used, sizeof choices - used, "%s%s", i > 1 ? ", " : "", names[i]);
    }
    problem_set(problem, "%s must be one of %s; not '%s'", key, choices, value);
    return 0;
}

static bool set_organization(struct dcb *dcb, const char *value, struct problem *problem)
{
    /* DA does not say which kind of REGIONAL, and a library's members are files of their own. */
    static const char *const of_jcl[][2] = {
        { "PS", "consecutive" }, { "PO", "consecutive" }, { "IS", "indexed" }, { "KS", "ksds" },
        { "ES", "esds" },        { "RR", "rrds" },        { "DA", NULL },
    };
    for (size_t i = 0; i < COUNT_OF(of_jcl); i++)
        if (strcasecmp(value, of_jcl[i][0]) == 0)
            return !of_jcl[i][1] || set_organization(dcb, of_jcl[i][1], problem);
    dcb->organization = choose("dsorg", value, organization_names, ORGANIZATION_COUNT, problem);
    return dcb->organization != ORGANIZATION_UNSTATED;
}

static bool set_character_sets(struct dcb *dcb, char *field, const char *value, struct problem *problem)
{
    struct encoding trial;
    if (strlen(value) >= sizeof dcb->codepage)
        return problem_set(problem, "there is no character set '%s'", value);
    snprintf(field, sizeof dcb->codepage, "%s", value);
    return encoding_load(&trial, dcb, problem);
}

bool dcb_set(struct dcb *dcb, const char *key, const char *value, struct problem *problem)
{
    for (size_t i = 0; i < COUNT_OF(number_keys); i++)
        if (strcasecmp(key, number_keys[i].key) == 0)
            return set_number(dcb, &number_keys[i], value, problem);
    if (strcasecmp(key, "recfm") == 0)
        return set_recfm(dcb, value, problem);
    if (strcasecmp(key, "dsorg") == 0)
        return set_organization(dcb, value, problem);
    if (strcasecmp(key, "codepage") == 0)
        return set_character_sets(dcb, dcb->codepage, value, problem);
    if (strcasecmp(key, "encoding") == 0)
        return set_character_sets(dcb, dcb->encoding, value, problem);
    if (strcasecmp(key, "format") == 0) {
        dcb->format = choose("format", value, format_names, DATA_FORMAT_COUNT, problem);
        return dcb->format != FORMAT_UNSTATED;
    }
    if (strcasecmp(key, "optcd") == 0) { /* the other letters tune devices */
        dcb->delete_option = strpbrk(value, "Ll") != NULL;
        return true;
    }
    return problem_set(problem,
                       "there is no key '%s'; the keys are format, recfm, lrecl, blksize, dsorg, keylen, rkp, space, "
                       "limct, ncp, bufsp, optcd, codepage, encoding and, on a DD, disp",
                       key);
}

void dcb_complete(struct dcb *dcb, const struct dcb *other)
{
    if (!dcb->organization)
        dcb->organization = other->organization;
    if (!dcb->format)
        dcb->format = other->format;
    if (!(dcb->recfm & RECFM_KIND))
        dcb->recfm |= other->recfm & ~(unsigned)(RECFM_ASA | RECFM_MACHINE);
    if (!(dcb->recfm & (RECFM_ASA | RECFM_MACHINE)))
        dcb->recfm |= other->recfm & (RECFM_ASA | RECFM_MACHINE);
    for (size_t i = 0; i < COUNT_OF(number_keys); i++)
        if (!number_value(dcb, &number_keys[i]))
            *number_field(dcb, &number_keys[i]) = number_value(other, &number_keys[i]);
    dcb->delete_option |= other->delete_option;
    dcb->graphic |= other->graphic;
    if (!dcb->codepage[0])
        memcpy(dcb->codepage, other->codepage, sizeof dcb->codepage);
    if (!dcb->encoding[0])
        memcpy(dcb->encoding, other->encoding, sizeof dcb->encoding);
}

static void spell_key(char text[DCB_TEXT_SIZE], const char *key, const char *value)
{
    size_t used = strlen(text);
    if (value[0])
        snprintf(text + used, DCB_TEXT_SIZE - used, "%s%s=%s", used ? "," : "", key, value);
}

char *dcb_spell(const struct dcb *dcb, char text[DCB_TEXT_SIZE])
{
    char value[16];
    text[0] = '\0';
    spell_key(text, "dsorg", organization_name(dcb->organization));
    spell_key(text, "format", format_names[dcb->format]);
    spell_key(text, "recfm", dcb->recfm & RECFM_KIND ? recfm_spell(dcb->recfm, value) : "");
    for (size_t i = 0; i < COUNT_OF(number_keys); i++)
        if (number_value(dcb, &number_keys[i])) {
            snprintf(value, sizeof value, "%u", number_value(dcb, &number_keys[i]) - number_keys[i].bias);
            spell_key(text, number_keys[i].key, value);
        }
    spell_key(text, "optcd", dcb->delete_option ? "L" : "");
    spell_key(text, "codepage", dcb->codepage);
    spell_key(text, "encoding", dcb->encoding);
    return text;
}

bool dcb_parse(struct dcb *dcb, const char *text, struct problem *problem)
{
    char copy[DCB_TEXT_SIZE];
    if (strlen(text) >= sizeof copy)
        return problem_set(problem, "the list of attributes is too long");
    snprintf(copy, sizeof copy, "%s", text);
    char *rest = NULL;
    for (char *key = strtok_r(copy, ",", &rest); key; key = strtok_r(NULL, ",", &rest)) {
        char *equals = strchr(key, '=');
        if (!equals)
            return problem_set(problem, "'%s' is not of the form key=value", key);
        *equals = '\0';
        if (!dcb_set(dcb, key, equals + 1, problem))
            return false;
    }
    return true;
}
