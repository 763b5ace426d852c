#include "io/sort/control.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

/* ---- SORT, MERGE and OPTION ---- */

/* control field: field , A|D */
static bool control_field(struct scanner *scanner, struct sort_control *control)
{
    if (control->field_count == SORT_FIELD_LIMIT)
        return problem_set(scanner->problem, "there are more than %d control fields", SORT_FIELD_LIMIT);
    struct sort_field *field = &control->fields[control->field_count++];
    if (!scan_control_field(scanner, field) || !scan_expect(scanner, ","))
        return false;
    if (field->length > sort_formats[field->format].longest_key)
        return problem_set(scanner->problem, "a control field of format %s has at most %u bytes",
                           sort_formats[field->format].name, sort_formats[field->format].longest_key);
    field->descending = scan_accept(scanner, "D");
    return field->descending || scan_accept(scanner, "A") || scan_expected(scanner, "A or D");
}

/* control fields: COPY | ( control field {, control field} ) */
static bool control_fields(struct scanner *scanner, struct sort_control *control)
{
    if (control->field_count > 0)
        return problem_set(scanner->problem, "the control fields are given twice");
    control->has_order = true;
    if (scan_accept(scanner, "COPY") || scan_accept(scanner, "(COPY)"))
        return true;
    bool sound = scan_expect(scanner, "(") && control_field(scanner, control);
    while (sound && scan_accept(scanner, ","))
        sound = control_field(scanner, control);
    uint32_t total = 0;
    for (unsigned i = 0; i < control->field_count; i++)
        total += control->fields[i].length;
    return sound && scan_expect(scanner, ")") &&
           (total <= SORT_KEY_LIMIT ||
            problem_set(scanner->problem, "the control fields are longer than %d bytes", SORT_KEY_LIMIT));
}

/* These tune devices, storage and messages, or ask for what is done anyway. */
static bool accept_idle_operand(struct scanner *scanner)
{
    static const char *const idle[] = {
        "EQUALS",   "NOEQUALS", "SIZE",    "FILSZ",  "CKPT",   "CHKPT",    "DYNALLOC", "WORK",    "FILES",
        "MAINSIZE", "MSGPRT",   "MSGDDN",  "LIST",   "NOLIST", "NOVLSHRT", "NOVLSCMP", "ZDPRINT", "AVGRLEN",
        "HIPRMAX",  "DSPSIZE",  "MOSIZE",  "RESALL", "RESINV", "NOABEND",  "CHECK",    "NOCHECK", "VERIFY",
        "NOVERIFY", "PRINT",    "STORAGE", "LABEL",  "ROUTE",  "BLKSIZE",  "OPEN",     "CLOSE",   "VOLUME",
    };
    for (size_t i = 0; i < COUNT_OF(idle); i++)
        if (scan_accept(scanner, idle[i])) {
            scan_skip_operand(scanner);
            return true;
        }
    return false;
}

static bool sort_operand(struct scanner *scanner, struct sort_control *control)
{
    if (scan_accept(scanner, "FIELDS="))
        return control_fields(scanner, control);
    if (scan_accept(scanner, "SKIPREC="))
        return scan_number(scanner, &control->skip);
    if (scan_accept(scanner, "STOPAFT="))
        return scan_number(scanner, &control->stop_after);
    if (scan_accept(scanner, "COPY"))
        return control->has_order = true;
    if (scan_accept(scanner, "VLSHRT"))
        return control->pads_keys = true;
    if (scan_accept(scanner, "VLSCMP"))
        return control->pads_comparisons = true;
    return accept_idle_operand(scanner) || scan_expected(scanner, "FIELDS, FORMAT, COPY, EQUALS, SKIPREC or STOPAFT");
}

static bool merge_operand(struct scanner *scanner, struct sort_control *control)
{
    control->merges = true;
    return sort_operand(scanner, control);
}

static bool device_operand(struct scanner *scanner, struct sort_control *control)
{
    (void)control;
    return accept_idle_operand(scanner) || scan_expected(scanner, "BLKSIZE, OPEN, CLOSE or VOLUME");
}

/* CODE=(ffcc,...): the character ff collates as cc does */
static bool altseq_operand(struct scanner *scanner, struct sort_control *control)
{
    if (!scan_expect(scanner, "CODE=("))
        return false;
    do {
        char *end;
        unsigned long pair = strtoul(scanner->at, &end, 16);
        if (end != scanner->at + 4 || strspn(scanner->at, "0123456789ABCDEF") != 4)
            return scan_expected(scanner, "four hexadecimal digits");
        control->alternate_shift[pair >> 8] = (uint8_t)(pair - (pair >> 8));
        scanner->at = end;
    } while (scan_accept(scanner, ","));
    return scan_expect(scanner, ")");
}

/* ---- RECORD ---- */

/* lengths: length | ( [length] {, [length]} ). The first is that of the input, the second that after the input exit. */
static bool lengths(struct scanner *scanner, struct sort_control *control)
{
    bool listed = scan_accept(scanner, "(");
    for (unsigned i = 0; i == 0 || (listed && scan_accept(scanner, ",")); i++) {
        uint32_t length = 0;
        if ((!listed || scan_is_at_digit(scanner)) && !scan_number(scanner, &length))
            return false;
        if (i < 2 && length)
            control->length = length;
    }
    return !listed || scan_expect(scanner, ")");
}

static bool record_operand(struct scanner *scanner, struct sort_control *control)
{
    if (scan_accept(scanner, "LENGTH="))
        return lengths(scanner, control);
    if (!scan_accept(scanner, "TYPE="))
        return scan_expected(scanner, "TYPE or LENGTH");
    control->recfm = scan_accept(scanner, "F") || scan_accept(scanner, "FB")   ? RECFM_F
                     : scan_accept(scanner, "V") || scan_accept(scanner, "VB") ? RECFM_V
                                                                               : 0;
    return control->recfm || scan_expected(scanner, "F or V");
}

/* ---- Choosing and changing records ---- */

static bool condition(struct scanner *scanner, bool omits, const struct selection **selection)
{
    if (*selection)
        return problem_set(scanner->problem, "there can be only one INCLUDE or OMIT; join conditions with AND or OR");
    return (*selection = selection_parse(scanner, omits));
}

static bool include_operand(struct scanner *scanner, struct sort_control *control)
{
    return scan_expect(scanner, "COND=") && condition(scanner, false, &control->selection);
}

static bool omit_operand(struct scanner *scanner, struct sort_control *control)
{
    return scan_expect(scanner, "COND=") && condition(scanner, true, &control->selection);
}

static bool inrec_operand(struct scanner *scanner, struct sort_control *control)
{
    return reformat_parse_operand(scanner, &control->inrec);
}

static bool outrec_operand(struct scanner *scanner, struct sort_control *control)
{
    return reformat_parse_operand(scanner, &control->outrec);
}

static bool summed_field(struct scanner *scanner, struct sort_control *control)
{
    struct sort_field field;
    if (!scan_field(scanner, &field) || !scan_check_number(scanner, &field))
        return false;
    VECTOR_PUSH(scanner->arena, &control->summed, field);
    return field.format == SORT_BI || field.format == SORT_FI || field.format == SORT_PD || field.format == SORT_ZD ||
           problem_set(scanner->problem, "SUM adds only BI, FI, PD and ZD fields");
}

static bool sum_operand(struct scanner *scanner, struct sort_control *control)
{
    control->sums = true;
    if (scan_accept(scanner, "FIELDS=NONE") || scan_accept(scanner, "FIELDS=(NONE)"))
        return true;
    bool sound = scan_expect(scanner, "FIELDS=(") && summed_field(scanner, control);
    while (sound && scan_accept(scanner, ","))
        sound = summed_field(scanner, control);
    return sound && scan_expect(scanner, ")");
}

/* ---- OUTFIL ---- */

/* names: name | ( name {, name} ). FILES=OUT is SORTOUT, and FILES=n is SORTOFn. */
static bool output_names(struct scanner *scanner, struct outfil *outfil, bool are_suffixes)
{
    bool listed = scan_accept(scanner, "(");
    do {
        int length = (int)strcspn(scanner->at, ",()");
        if (length < 1 || length > 8 || strcspn(scanner->at, "./*") < (size_t)length)
            return scan_expected(scanner, "a ddname");
        const char *prefix = !are_suffixes ? "" : strncmp(scanner->at, "OUT", 3) == 0 ? "*" : "*OF";
        VECTOR_PUSH(scanner->arena, &outfil->names,
                    arena_format(scanner->arena, "%s%.*s", prefix, length, scanner->at));
        scanner->at += length;
    } while (listed && scan_accept(scanner, ","));
    return !listed || scan_expect(scanner, ")");
}

static bool summary_operand(struct scanner *scanner, struct outfil *outfil)
{
    if (scan_accept(scanner, "HEADER1="))
        return layout_parse_lines(scanner, &outfil->header);
    if (scan_accept(scanner, "TRAILER1="))
        return layout_parse_lines(scanner, &outfil->trailer);
    if (scan_accept(scanner, "REMOVECC"))
        return outfil->removes_control = true;
    if (scan_accept(scanner, "NODETAIL"))
        return outfil->omits_detail = true;
    return accept_idle_operand(scanner) ||
           scan_expected(scanner, "an operand that is supported, such as FNAMES, INCLUDE or BUILD,");
}

static bool outfil_operand(struct scanner *scanner, struct sort_control *control)
{
    struct outfil *outfil = &VECTOR_LAST(&control->outfils);
    bool omits, by_suffix;
    if ((by_suffix = scan_accept(scanner, "FILES=")) || scan_accept(scanner, "FNAMES="))
        return output_names(scanner, outfil, by_suffix);
    if ((omits = scan_accept(scanner, "OMIT=")) || scan_accept(scanner, "INCLUDE="))
        return condition(scanner, omits, &outfil->selection);
    if (scan_accept(scanner, "STARTREC="))
        return scan_length(scanner, UINT32_MAX, &outfil->first);
    if (scan_accept(scanner, "ENDREC="))
        return scan_length(scanner, UINT32_MAX, &outfil->last);
    if (scan_accept(scanner, "SAVE"))
        return outfil->saves = true;
    if (scan_accept(scanner, "VTOF") || scan_accept(scanner, "CONVERT"))
        return (outfil->recfm = RECFM_F);
    if (scan_accept(scanner, "FTOV"))
        return (outfil->recfm = RECFM_V);
    if (reformat_is_next(scanner))
        return reformat_parse_operand(scanner, &outfil->reformat);
    return summary_operand(scanner, outfil);
}

static bool lines_have_binary_data(const layouts *lines)
{
    VECTOR_EACH (line, lines)
        if (line->has_binary_data)
            return true;
    return false;
}

bool sort_control_makes_binary_data(const struct sort_control *control)
{
    bool binary = reformat_has_binary_data(&control->inrec) || reformat_has_binary_data(&control->outrec);
    VECTOR_EACH (outfil, &control->outfils)
        binary |= reformat_has_binary_data(&outfil->reformat) || lines_have_binary_data(&outfil->header) ||
                  lines_have_binary_data(&outfil->trailer);
    return binary;
}

/* ---- Statements ---- */

static const struct statement {
    const char *name;
    bool (*operand)(struct scanner *scanner, struct sort_control *control);
} statements[] = {
    { "SORT", sort_operand },
    { "MERGE", merge_operand },
    { "OPTION", sort_operand },
    { "RECORD", record_operand },
    { "ALTSEQ", altseq_operand },
    { "INCLUDE", include_operand },
    { "OMIT", omit_operand },
    { "INREC", inrec_operand },
    { "OUTREC", outrec_operand },
    { "SUM", sum_operand },
    { "OUTFIL", outfil_operand },
    { "INPFIL", device_operand },
    { "END", NULL },
};

static const struct statement *statement_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(statements); i++)
        if (strcmp(name, statements[i].name) == 0)
            return &statements[i];
    return NULL;
}

/* FORMAT may follow the fields that it is for. */
static enum sort_format common_format_of(struct scanner scanner)
{
    do {
        if (scan_accept(&scanner, "FORMAT="))
            return scan_format(&scanner);
        scan_skip_operand(&scanner);
    } while (scan_accept(&scanner, ","));
    return SORT_UNSTATED;
}

static bool parse_operands(struct sort_control *control, const struct statement *statement, const char *operands,
                           struct problem *problem)
{
    struct problem cause;
    struct scanner scanner = { .at = operands, .arena = &control->arena, .problem = &cause };
    scanner.common_format = common_format_of(scanner);
    if (statement->operand == outfil_operand)
        VECTOR_PUSH(&control->arena, &control->outfils, (struct outfil){ 0 });
    bool sound;
    do
        sound = scan_accept(&scanner, "FORMAT=")
                    ? scan_format(&scanner) || scan_expected(&scanner, "a format such as CH, BI, FI, PD, ZD or FL")
                    : statement->operand(&scanner, control);
    while (sound && scan_accept(&scanner, ","));
    return (sound && (!*scanner.at || scan_expected(&scanner, "a comma, or an operand that is supported,"))) ||
           problem_set(problem, "%s: %s", statement->name, cause.text);
}

/* Adds a word, in capitals outside quotes, and returns what follows it. */
static const char *take_word(const char *text, struct text *word)
{
    bool quoted = false;
    for (text += strspn(text, " \t"); *text && *text != '\n' && (quoted || !isspace((unsigned char)*text)); text++) {
        quoted ^= *text == '\'';
        text_add_byte(word, quoted ? *text : toupper((unsigned char)*text));
    }
    return text;
}

static const char *next_line(const char *text)
{
    text += strcspn(text, "\n");
    return text + (*text == '\n');
}

/* Operands that end with a comma or a colon go on on the next line that is no comment; with none, on the same line. */
static const char *take_operands(const char *text, struct text *operands)
{
    text = take_word(text, operands);
    while (*text && operands->length && strchr(",:", operands->bytes[operands->length - 1])) {
        const char *next = next_line(text);
        while (*next == '*')
            next = next_line(next);
        text = take_word(*next ? next : text + strspn(text, " \t\r\n\f\v"), operands);
    }
    return text;
}

/* A word in column 1 is a label if the name of a statement follows it. */
static const char *take_name(const char *text, struct text *name)
{
    bool may_be_label = !isspace((unsigned char)*text);
    text = take_word(text, name);
    struct text second = { 0 };
    const char *after = take_word(text, &second);
    if (may_be_label && statement_named(text_string(&second))) {
        text_cut(name, 0);
        text_add_string(name, second.bytes);
        text = after;
    }
    text_release(&second);
    return text;
}

bool sort_control_parse(struct sort_control *control, const char *text, struct problem *problem)
{
    struct text name = { 0 }, operands = { 0 };
    bool sound = true;
    for (; sound && *text; text = next_line(text)) {
        text_cut(&name, 0);
        text_cut(&operands, 0);
        if (*text != '*')
            text = take_name(text, &name);
        if (name.length == 0)
            continue;
        const struct statement *statement = statement_named(name.bytes);
        if (statement && !statement->operand)
            break;
        text = take_operands(text, &operands);
        sound = statement ? parse_operands(control, statement, text_string(&operands), problem)
                          : problem_set(problem, "the statement %.24s is not supported", name.bytes);
    }
    text_release(&name);
    text_release(&operands);
    return sound;
}
