#include "library/file/declaration.h"

#include <string.h>

#include "base/codepage.h"
#include "library/file/oncodes.h"
#include "library/program/runtime.h"

struct setting {
    enum environment_option option;
    unsigned count;
    int32_t operand[ENVIRONMENT_OPERAND_LIMIT];
};

static const uint8_t *dclcb_of(uint32_t value)
{
    bool addressable = guest_holds(runtime.storage.read_only_start, value & ADDRESS_MASK_31, DCLCB_SETTINGS);
    if (!addressable || guest_word(value) != DCLCB_MARK || guest_halfword(value + DCLCB_NAME_LENGTH) > FILE_NAME_LIMIT)
        raise_error(ONCODE_STATEMENT_CONFLICTS, "a file variable has not been given a file");
    return guest_readable(value, DCLCB_SETTINGS);
}

size_t file_name(uint32_t value, uint8_t ebcdic[FILE_NAME_LIMIT])
{
    const uint8_t *dclcb = dclcb_of(value);
    size_t length = load16(dclcb + DCLCB_NAME_LENGTH);
    memcpy(ebcdic, dclcb + DCLCB_NAME, length);
    return length;
}

static struct setting setting_at(uint32_t address)
{
    const uint8_t *bytes = guest_readable(address, SETTING_SIZE);
    struct setting setting = { bytes[SETTING_OPTION], bytes[SETTING_OPERAND_COUNT], { 0 } };
    for (unsigned i = 0; i < setting.count && i < ENVIRONMENT_OPERAND_LIMIT; i++) {
        uint32_t word = load32(bytes + SETTING_OPERANDS + 4 * i);
        setting.operand[i] = (int32_t)(bytes[SETTING_IS_ADDRESS + i] ? guest_word(word) : word);
    }
    return setting;
}

static void refuse_value(struct environment *environment, const struct setting *setting, int32_t limit)
{
    environment->invalid = environment_table[setting->option].name;
    environment->highest_valid = limit;
}

/* Zero, as a value, leaves the matter to the DD. */
static uint32_t operand(struct environment *environment, const struct setting *setting, unsigned which, int32_t limit)
{
    int32_t value = setting->operand[which];
    if (value >= 0 && value <= limit)
        return (uint32_t)value;
    refuse_value(environment, setting, limit);
    return 0;
}

/* F(block size, record size) and its like, as in PL/I (F). */
static void set_record_format(struct environment *environment, const struct setting *setting, unsigned recfm)
{
    struct dcb *dcb = &environment->dcb;
    dcb->recfm = (dcb->recfm & (RECFM_ASA | RECFM_MACHINE)) | recfm | (setting->count == 2 ? RECFM_BLOCKED : 0);
    if (setting->count >= 1)
        dcb->blksize = operand(environment, setting, 0, BLOCK_SIZE_LIMIT);
    if (setting->count == 2)
        dcb->lrecl = operand(environment, setting, 1, SPANNED_LENGTH_LIMIT);
    else if (setting->count == 1 && recfm == RECFM_F)
        dcb->lrecl = dcb->blksize;
}

static void set_regional(struct environment *environment, const struct setting *setting)
{
    enum { KINDS = 3 };
    uint32_t kind = operand(environment, setting, 0, KINDS);
    if (kind)
        environment->dcb.organization = ORGANIZATION_REGIONAL_1 + kind - 1;
    else
        refuse_value(environment, setting, KINDS);
}

static void set_logical_unit(struct environment *environment, const struct setting *setting)
{
    if (setting->count)
        store24(stpcpy(environment->logical_unit, LOGICAL_UNIT_PREFIX), (uint32_t)setting->operand[0]);
}

static void set_internal(struct environment *environment)
{
    environment->internal = true;
    environment->dcb = (struct dcb){ .format = FORMAT_BINARY, .recfm = RECFM_F, .lrecl = HALF_TRACK };
}

static void apply(struct environment *environment, const struct setting *setting)
{
    enum { FB = RECFM_F | RECFM_BLOCKED, VB = RECFM_V | RECFM_BLOCKED, S = RECFM_SPANNED };
    static const unsigned record_formats[ENVIRONMENT_OPTION_COUNT] = {
        [ENVIRONMENT_F] = RECFM_F, [ENVIRONMENT_FB] = FB, [ENVIRONMENT_FS] = RECFM_F | S, [ENVIRONMENT_FBS] = FB | S,
        [ENVIRONMENT_V] = RECFM_V, [ENVIRONMENT_VB] = VB, [ENVIRONMENT_VS] = RECFM_V | S, [ENVIRONMENT_VBS] = VB | S,
        [ENVIRONMENT_D] = RECFM_V, [ENVIRONMENT_DB] = VB, [ENVIRONMENT_U] = RECFM_U,
    };
    struct dcb *dcb = &environment->dcb;
    if (setting->option < ENVIRONMENT_OPTION_COUNT && record_formats[setting->option])
        set_record_format(environment, setting, record_formats[setting->option]);
    switch (setting->option) {
    case ENVIRONMENT_CONSECUTIVE: dcb->organization = ORGANIZATION_CONSECUTIVE; break;
    case ENVIRONMENT_INDEXED: dcb->organization = ORGANIZATION_INDEXED; break;
    case ENVIRONMENT_REGIONAL: set_regional(environment, setting); break;
    case ENVIRONMENT_RELATIVE: dcb->organization = ORGANIZATION_RRDS; break;
    case ENVIRONMENT_VSAM: environment->vsam = true; break;
    case ENVIRONMENT_TP: environment->teleprocessing = true; break;
    case ENVIRONMENT_G:
    case ENVIRONMENT_R:
        environment->teleprocessing = true;
        dcb->lrecl = operand(environment, setting, 0, RECORD_LENGTH_LIMIT);
        break;
    case ENVIRONMENT_RECSIZE: dcb->lrecl = operand(environment, setting, 0, SPANNED_LENGTH_LIMIT); break;
    case ENVIRONMENT_BLKSIZE: dcb->blksize = operand(environment, setting, 0, BLOCK_SIZE_LIMIT); break;
    case ENVIRONMENT_KEYLENGTH: dcb->key_length = operand(environment, setting, 0, KEY_LENGTH_LIMIT); break;
    case ENVIRONMENT_KEYLOC: environment->keyloc = operand(environment, setting, 0, RECORD_LENGTH_LIMIT); break;
    case ENVIRONMENT_NCP: dcb->ncp = operand(environment, setting, 0, NCP_LIMIT); break;
    case ENVIRONMENT_GRAPHIC: dcb->graphic = true; break;
    case ENVIRONMENT_GENKEY: environment->genkey = true; break;
    case ENVIRONMENT_SCALARVARYING: environment->scalarvarying = true; break;
    case ENVIRONMENT_CTLASA: dcb->recfm |= RECFM_ASA; break;
    case ENVIRONMENT_CTL360: dcb->recfm |= RECFM_MACHINE; break;
    case ENVIRONMENT_BKWD: environment->backwards = true; break;
    case ENVIRONMENT_REUSE: environment->reuse = true; break;
    case ENVIRONMENT_MEDIUM: set_logical_unit(environment, setting); break;
    case ENVIRONMENT_INTERNAL: set_internal(environment); break;
    case ENVIRONMENT_TEXT:
    case ENVIRONMENT_ASCII: dcb->format = FORMAT_TEXT; break;
    default: break;
    }
}

void declaration_read(uint32_t value, struct declaration *declaration)
{
    const uint8_t *dclcb = dclcb_of(value);
    *declaration = (struct declaration){ .value = value, .attributes = load16(dclcb + DCLCB_ATTRIBUTES) };
    ebcdic_to_string(declaration->name, sizeof declaration->name, dclcb + DCLCB_NAME,
                     load16(dclcb + DCLCB_NAME_LENGTH));
    for (uint32_t i = 0; i < load16(dclcb + DCLCB_SETTING_COUNT); i++) {
        struct setting setting = setting_at(value + DCLCB_SETTINGS + i * SETTING_SIZE);
        apply(&declaration->environment, &setting);
    }
}
