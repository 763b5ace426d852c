/* Which statements, with which options, each kind of file allows. */
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "library/file/oncodes.h"
#include "library/program/runtime.h"
#include "library/record/statement.h"

/* Kinds of data set */
enum {
    CONSECUTIVE = 1 << ORGANIZATION_CONSECUTIVE,
    INDEXED = 1 << ORGANIZATION_INDEXED,
    REGIONAL = 1 << ORGANIZATION_REGIONAL_1 | 1 << ORGANIZATION_REGIONAL_2 | 1 << ORGANIZATION_REGIONAL_3,
    KSDS = 1 << ORGANIZATION_KSDS | 1 << ORGANIZATION_PATH,
    ESDS = 1 << ORGANIZATION_ESDS,
    RRDS = 1 << ORGANIZATION_RRDS,
    QUEUE = 1 << ORGANIZATION_UNSTATED,
    VSAM = KSDS | ESDS | RRDS,
    KEYED = INDEXED | REGIONAL | VSAM,
    ANY = CONSECUTIVE | KEYED,
};

enum {
    SEQUENTIAL = FILE_SEQUENTIAL,
    DIRECT = FILE_DIRECT,
    EITHER = FILE_SEQUENTIAL | FILE_DIRECT,
    TRANSIENT = FILE_TRANSIENT,
    OUTPUT = FILE_OUTPUT,
    UPDATE = FILE_UPDATE,
    READS = FILE_INPUT | FILE_UPDATE,
    WRITES = FILE_OUTPUT | FILE_UPDATE,
};

enum {
    INTO = RECORD_INTO,
    SET = RECORD_SET,
    IGNORE = RECORD_IGNORE,
    FROM = RECORD_FROM,
    KEY = RECORD_KEY,
    KEYFROM = RECORD_KEYFROM,
    KEYTO = RECORD_KEYTO,
    EVENT = RECORD_EVENT,
    NOLOCK = RECORD_NOLOCK,
    OPTIONS = 2 * NOLOCK - 1,
};

/* clang-format off */
/* A statement must match a row: by its options, and the file by one bit of each of the last three columns. */
static const struct form {
    enum verb verb;
    unsigned required, optional, access, mode, data_sets;
} forms[] = {
    { VERB_READ,    INTO,           KEYTO | EVENT,      SEQUENTIAL, READS,  ANY },
    { VERB_READ,    SET,            KEYTO,              SEQUENTIAL, READS,  ANY },
    { VERB_READ,    0,              IGNORE | EVENT,     SEQUENTIAL, READS,  ANY },
    { VERB_READ,    INTO | KEY,     EVENT | NOLOCK,     SEQUENTIAL, READS,  INDEXED | VSAM },
    { VERB_READ,    SET | KEY,      0,                  EITHER,     READS,  INDEXED | VSAM },
    { VERB_READ,    INTO | KEY,     EVENT | NOLOCK,     DIRECT,     READS,  KEYED },
    { VERB_READ,    INTO,           KEYTO,              TRANSIENT,  READS,  QUEUE },
    { VERB_READ,    SET,            KEYTO,              TRANSIENT,  READS,  QUEUE },

    { VERB_WRITE,   FROM,           EVENT,              SEQUENTIAL, OUTPUT, CONSECUTIVE | KSDS },
    { VERB_WRITE,   FROM,           KEYTO | EVENT,      SEQUENTIAL, WRITES, ESDS | RRDS },
    { VERB_WRITE,   FROM | KEYFROM, EVENT,              EITHER,     OUTPUT, INDEXED | REGIONAL },
    { VERB_WRITE,   FROM | KEYFROM, EVENT,              DIRECT,     UPDATE, INDEXED | REGIONAL },
    { VERB_WRITE,   FROM | KEYFROM, EVENT,              EITHER,     WRITES, KSDS | RRDS },
    { VERB_WRITE,   FROM,           KEYFROM,            TRANSIENT,  OUTPUT, QUEUE },

    { VERB_LOCATE,  SET,            0,                  SEQUENTIAL, OUTPUT, CONSECUTIVE | VSAM },
    { VERB_LOCATE,  SET | KEYFROM,  0,                  SEQUENTIAL, OUTPUT, INDEXED | REGIONAL | KSDS | RRDS },
    { VERB_LOCATE,  SET,            KEYFROM,            TRANSIENT,  OUTPUT, QUEUE },

    { VERB_REWRITE, 0,              0,                  SEQUENTIAL, UPDATE, ANY },
    { VERB_REWRITE, FROM,           EVENT,              SEQUENTIAL, UPDATE, ANY },
    { VERB_REWRITE, FROM | KEY,     EVENT,              DIRECT,     UPDATE, KEYED },
    { VERB_REWRITE, KEY,            FROM | EVENT,       EITHER,     UPDATE, INDEXED | VSAM },

    { VERB_DELETE,  0,              EVENT,              SEQUENTIAL, UPDATE, INDEXED | KSDS | RRDS },
    { VERB_DELETE,  KEY,            EVENT,              EITHER,     UPDATE, INDEXED | KSDS | RRDS },
    { VERB_DELETE,  KEY,            EVENT,              DIRECT,     UPDATE, REGIONAL },

    { VERB_UNLOCK,  KEY,            0,                  DIRECT,     UPDATE, KEYED },
};
/* clang-format on */

/* Later compilers let a stream file give and take whole lines as VARYING strings. */
static bool is_line_of_stream(const struct statement *statement)
{
    unsigned wanted = statement->fcb->file.attributes & FILE_INPUT ? INTO : FROM;
    return runtime.options.dialect->later_features && statement->options == (wanted | RECORD_VARYING) &&
           statement->verb <= VERB_WRITE && !(statement->fcb->file.attributes & FILE_PRINT);
}

static bool is_allowed(const struct statement *statement)
{
    unsigned data_sets = statement->fcb->dummy ? ANY : 1U << statement->fcb->records.organization;
    unsigned attributes = statement->fcb->file.attributes, options = statement->options & OPTIONS;
    if (attributes & FILE_STREAM)
        return is_line_of_stream(statement);
    if (options & (KEY | KEYFROM | KEYTO) && !(attributes & FILE_KEYED))
        return false;
    if (statement->verb == VERB_WRITE && statement->fcb->environment.backwards)
        return false;
    if (options & EVENT && attributes & FILE_BUFFERED && !(attributes & FILE_DIRECT))
        return false;
    if (options & SET && attributes & FILE_UNBUFFERED && !(data_sets & (INDEXED | VSAM)))
        return false;
    for (const struct form *form = forms; form < forms + COUNT_OF(forms); form++)
        if (form->verb == statement->verb && (options & ~form->optional) == form->required &&
            attributes & form->access && attributes & form->mode && form->data_sets & data_sets)
            return true;
    return false;
}

static void add_word(char *text, size_t size, const char *word)
{
    size_t used = strlen(text);
    snprintf(text + used, size - used, "%s%s", used ? " " : "", word);
}

static _Noreturn void refuse(const struct statement *statement, enum organization organization)
{
    static const char *const verbs[] = { "READ", "WRITE", "REWRITE", "DELETE", "LOCATE", "UNLOCK" };
    static const char *const options[] = {
        "INTO", "SET", "IGNORE", "FROM", "KEY", "KEYFROM", "KEYTO", "EVENT", "NOLOCK"
    };
#define ATTRIBUTE_NAME(name, ...) #name,
    static const char *const attributes[] = { FILE_ATTRIBUTES(ATTRIBUTE_NAME) };
    const struct file *file = &statement->fcb->file;
    char form[128] = "", kind[128] = "";
    add_word(form, sizeof form, verbs[statement->verb]);
    for (size_t i = 0; i < COUNT_OF(options); i++)
        if (statement->options & 1U << i)
            add_word(form, sizeof form, options[i]);
    for (size_t i = 0; i < COUNT_OF(attributes); i++)
        if (file->attributes & 1U << i)
            add_word(kind, sizeof kind, attributes[i]);
    struct mishap mishap;
    mishap_set(&mishap, CONDITION_ERROR, ONCODE_STATEMENT_CONFLICTS, "%s is not allowed on a %s file%s%s", form, kind,
               organization ? " with dsorg=" : "", organization_name(organization));
    mishap_raise(&mishap, file->value, file->name, NULL, 0);
    __builtin_unreachable();
}

void check_form(const struct statement *statement)
{
    struct fcb *fcb = statement->fcb;
    enum { VERB_BITS = 3 };
    uint32_t form = statement->options << VERB_BITS | (statement->verb + 1); /* never 0 */
    if (fcb->records.allowed_form == form)
        return;
    if (!is_allowed(statement))
        refuse(statement, fcb->records.organization);
    fcb->records.allowed_form = form;
}
