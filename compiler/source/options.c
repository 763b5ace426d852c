#include "compiler/source/options.h"

#include <stdlib.h>
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "compiler/source/characters.h"
#include "library/abi/conditions.h"

enum { LONGEST_WORD = 32, WIDEST_MARGIN = 32767, USUAL_FLOW_ENTRIES = 25 };

/* One option of a list, as NAME, NONAME, NAME(argument) or PL/I (F)'s NAME=argument. */
struct setting {
    struct options *options;
    struct arena *arena;
    bool on;
    const char *argument; /* without its parentheses; empty if there is none */
};

struct options options_default(void)
{
    return (struct options){ .dialect = default_dialect, .optimize = true, .flow_transfers = USUAL_FLOW_ENTRIES };
}

/* ---- Reading a list ---- */

/* Skips separators, and gives the word after them in capitals; it is empty if something else comes first. */
static const char *read_word(const char *at, char word[LONGEST_WORD + 1])
{
    size_t length = 0;
    for (at += strspn(at, " ,"); (uint8_t)*at < 0x80 && continues_name((uint8_t)*at); at++)
        if (length < LONGEST_WORD)
            word[length++] = (char)capital_of((uint8_t)*at);
    word[length] = '\0';
    return at;
}

/* Gives how many there were, or 0 if the argument is not a list of at most `most` numbers. */
static size_t read_numbers(const char *at, uint32_t *numbers, size_t most)
{
    size_t count = 0;
    for (at += strspn(at, " "); *at; at += strspn(at, " ,")) {
        char *end;
        unsigned long number = strtoul(at, &end, 10);
        if (end == at || count == most || number > WIDEST_MARGIN)
            return 0;
        numbers[count++] = (uint32_t)number;
        at = end;
    }
    return count;
}

static const char *unquoted(struct setting setting)
{
    const char *start = setting.argument + strspn(setting.argument, " ");
    size_t length = strlen(start);
    while (length && start[length - 1] == ' ')
        length--;
    bool quoted = length >= 2 && (*start == '\'' || *start == '"') && start[length - 1] == *start;
    return quoted ? arena_string(setting.arena, start + 1, length - 2) : arena_string(setting.arena, start, length);
}

/* `at` is a left parenthesis. Gives its partner, or NULL. */
static const char *closing_parenthesis(const char *at)
{
    struct context context = { 0 };
    for (int depth = 0; *at; at++) {
        context_step(&context, (uint8_t)*at);
        if (!context.quote && (depth += (*at == '(') - (*at == ')')) == 0)
            return at;
    }
    return NULL;
}

/* Gives what follows the argument, or NULL if a parenthesis is left open. */
static const char *read_argument(const char *at, struct setting *setting)
{
    at += strspn(at, " ");
    bool equals = *at == '=';
    at += equals;
    if (*at != '(') {
        size_t length = equals ? strcspn(at, " ,") : 0;
        setting->argument = arena_string(setting->arena, at, length);
        return at + length;
    }
    const char *end = closing_parenthesis(at);
    if (end)
        setting->argument = arena_string(setting->arena, at + 1, (size_t)(end - at - 1));
    return end ? end + 1 : NULL;
}

/* The first suboption that is among `wanted`, or NULL. What stands in the parentheses of another does not count. */
static const char *suboption_among(struct setting setting, const char *wanted)
{
    char word[LONGEST_WORD + 1];
    for (const char *at = setting.argument; at && (at = read_word(at, word), *word); at = read_argument(at, &setting))
        if (word_is_among(word, wanted))
            return arena_string(setting.arena, word, strlen(word));
    return NULL;
}

/* ---- The options that have an effect. Each returns whether its argument was well formed. ---- */

static bool set_margins(struct setting setting)
{
    uint32_t columns[3] = { 0 };
    if (!setting.on) {
        setting.options->margins = (struct margins){ 0 };
        return true;
    }
    if (read_numbers(setting.argument, columns, 3) < 2 || columns[0] == 0 || columns[0] > columns[1])
        return false;
    setting.options->margins = (struct margins){ columns[0], columns[1], columns[2] };
    return true;
}

static bool set_signs(struct setting setting, uint32_t *signs)
{
    const char *at = unquoted(setting);
    size_t count = 0;
    for (size_t size; *at; at += size) {
        size = utf8_decode(at, strlen(at), &signs[count]);
        if (!size || count == MOST_ALTERNATE_SIGNS)
            break;
        count++;
    }
    signs[count] = 0;
    return count && !*at;
}

static bool set_not(struct setting setting)
{
    return set_signs(setting, setting.options->not_signs);
}

static bool set_or(struct setting setting)
{
    return set_signs(setting, setting.options->or_signs);
}

static bool set_48_characters(struct setting setting)
{
    setting.options->character_set = CHARACTER_SET_48;
    return true;
}

static bool set_60_characters(struct setting setting)
{
    setting.options->character_set = CHARACTER_SET_60;
    return true;
}

static bool set_character_set(struct setting setting)
{
    if (strstr(setting.argument, "48"))
        return set_48_characters(setting);
    return !strstr(setting.argument, "60") || set_60_characters(setting);
}

static bool set_prefix(struct setting setting)
{
    char word[LONGEST_WORD + 1];
    const char *at = setting.argument;
    while (at = read_word(at, word), *word) {
        enum condition condition;
        bool enables = condition_named(word, &condition);
        if (!enables && !(strncmp(word, "NO", 2) == 0 && condition_named(word + 2, &condition))) {
            if (word_is_among(word, "INVALIDOP NOINVALIDOP CONFORMANCE NOCONFORMANCE"))
                continue;
            return false;
        }
        if (condition_table[condition].enablement == ALWAYS_ENABLED)
            return false;
        *(enables ? &setting.options->enabled : &setting.options->disabled) |= CONDITION_BIT(condition);
        *(enables ? &setting.options->disabled : &setting.options->enabled) &= ~CONDITION_BIT(condition);
    }
    return !*at;
}

/* Of the suboptions of DEFAULT, only the form of FLOAT has an effect. */
static bool set_default(struct setting setting)
{
    setting.options->ieee_float |= suboption_among(setting, "IEEE") != NULL;
    return true;
}

/* FLOW(transfers, procedures). Every transfer is shown with its procedures, so the second number has no use. */
static bool set_flow(struct setting setting)
{
    uint32_t numbers[2] = { USUAL_FLOW_ENTRIES };
    bool well_formed = !*setting.argument || read_numbers(setting.argument, numbers, 2);
    setting.options->flow = setting.on;
    setting.options->flow_transfers = numbers[0];
    return well_formed;
}

static bool set_graphic(struct setting setting)
{
    setting.options->graphic = setting.on;
    return true;
}

static bool set_count(struct setting setting)
{
    setting.options->count = setting.on;
    return true;
}

static bool set_test(struct setting setting)
{
    setting.options->test = setting.on ? TEST_ON : TEST_OFF;
    return true;
}

static bool set_interrupt(struct setting setting)
{
    setting.options->interrupt = setting.on;
    return true;
}

/* A listing that the command line asks for is not withheld by the program. */
static bool set_source(struct setting setting)
{
    setting.options->list_source |= setting.on;
    return true;
}

static bool set_attributes(struct setting setting)
{
    setting.options->list_attributes |= setting.on;
    return true;
}

static bool set_list(struct setting setting)
{
    setting.options->list_code |= setting.on;
    return true;
}

static bool accept_only(struct setting setting)
{
    (void)setting;
    return true;
}

static const struct option_row {
    const char *spellings;
    bool (*apply)(struct setting setting);
} option_rows[] = {
    { "MARGINS MAR SORMGIN SM", set_margins },
    { "NOT", set_not },
    { "OR", set_or },
    { "CHARSET CS", set_character_set },
    { "CHAR48 C48", set_48_characters },
    { "CHAR60 C60", set_60_characters },
    { "PREFIX", set_prefix },
    { "DEFAULT DFT", set_default },
    { "GRAPHIC GR", set_graphic },
    { "FLOW", set_flow },
    { "COUNT CT", set_count },
    { "TEST", set_test },
    { "INTERRUPT INT", set_interrupt },
    { "SOURCE S", set_source },
    { "ATTRIBUTES A ATR XREF X", set_attributes },
    { "LIST L", set_list },
    /* PL/I (F) */
    { "BCD B EBCDIC EB COMP DECK D EXTDIC ED EXTREF E FLAGE FE FLAGS FS FLAGW FW LINECNT LC LOAD LD MACDCK MD MACRO M "
      "NEST NT OBJIN OBJNM N OBJOUT M91 OPLIST OL OPT O SIZE SOURCE2 S2 STMT ST SYNCHKE SKE SYNCHKS SKS SYNCHKT SKT "
      "DUMP DP",
      accept_only },
    /* The Optimizing and Checkout compilers, and Version 2 */
    { "AGGREGATE AG CATALOG CMPAT CMP COMPILE C CONTROL DU DYNBUF ESD FLAG F GONUMBER GN GOSTMT GS IMPRECISE NAME "
      "IMP INCLUDE INC INSOURCE IS LANGLVL LIMSCONV LINECOUNT LINK LMESSAGE LMSG SMESSAGE SMSG MAP "
      "MARGINI MI MDECK NUMBER NUM OBJECT OBJ OFFSET OF OPTIMIZE OPTIONS OP SEQUENCE SEQ SZ STORAGE STG SYNTAX SYN "
      "SYSTEM TERMINAL TERM WORKFILE DIAGNOSE FORMAT RUN COMPATIBLE",
      accept_only },
    /* Later compilers */
    { "ADDEXT ARCH ASSERT BACKREG BIFPREC BLANK BLKOFF BRACKETS CASE CASERULES CEESTART CHECK CODEPAGE CP COMMON "
      "COPYRIGHT CSECT CSECTCUT CURRENCY DBCS DD DDSQL DECIMAL DEC DECOMP DEPRECATE DISPLAY DLLINIT EXIT EXPORTALL "
      "EXTRN FILEREF FLOAT FLOATINMATH GOFF HEADER HGPR IGNORE IMPLICIT INCAFTER INCDIR INCPDS INITAUTO INITBASED "
      "INITCTL INITSTATIC JSON LIBS LIMITS LINEDIR LISTVIEW LP MAXBRANCH MAXGEN MAXMEM MAXMSG MAXNEST MAXSTMT MAXTEMP "
      "MSG MSGSUMMARY NAMES NATLANG NULLDATE ONSNAP PP PPCICS PPINCLUDE PPLIST PPMACRO PPSQL PPTRACE PRECTYPE PROBE "
      "PROCEED PRO PROCESS QUOTE REDUCE RENT RESEXP RESPECT RTCHECK RULES SEMANTIC SEM SERVICE SNAP SPILL STATIC "
      "STDSYS STRINGOFGRAPHIC SYSPARM TUNE UNROLL USAGE WIDECHAR WINDOW WRITABLE XINFO XML",
      accept_only },
};

/* What the later compilers can be asked for that would change the results of a program, and is not done here. */
static const struct unheeded {
    const char *spellings;
    const char *suboptions; /* NULL for the option as a whole */
} unheeded[] = {
    { "DEFAULT DFT", "ANS ASCII BYVALUE INITFILL NONNATIVE NULLSYS UNALIGNED" },
    { "RULES", "ANS" },
    { "INITAUTO INITBASED INITCTL INITSTATIC", NULL },
};

/* That option or suboption as it would be written, or NULL. */
static const char *unheeded_part(const char *option, struct setting setting)
{
    for (const struct unheeded *row = unheeded; row < unheeded + COUNT_OF(unheeded); row++) {
        if (!word_is_among(option, row->spellings))
            continue;
        if (!row->suboptions)
            return option;
        const char *suboption = suboption_among(setting, row->suboptions);
        return suboption ? arena_format(setting.arena, "%s(%s)", option, suboption) : NULL;
    }
    return NULL;
}

/* ---- Applying a list ---- */

static const struct option_row *row_named(const char *word)
{
    for (size_t i = 0; i < COUNT_OF(option_rows); i++)
        if (word_is_among(word, option_rows[i].spellings))
            return &option_rows[i];
    return NULL;
}

/* NO before a name, or N before an abbreviation, turns an option off. */
static const struct option_row *find_row(const char *word, bool *on)
{
    const struct option_row *row = row_named(word);
    *on = row != NULL;
    if (!row && strncmp(word, "NO", 2) == 0)
        row = row_named(word + 2);
    return !row && *word == 'N' ? row_named(word + 1) : row;
}

bool options_begin(const char *list)
{
    char word[LONGEST_WORD + 1];
    bool on;
    read_word(list, word);
    return find_row(word, &on);
}

static void apply_option(const struct option_row *row, const char *word, struct setting setting,
                         struct diagnostics *diagnostics, struct position position)
{
    const char *ignored = unheeded_part(word, setting);
    if (!row)
        report_warning(diagnostics, position, "the option %s is not known, and is ignored", word);
    else if (!row->apply(setting))
        report_error(diagnostics, position, "(%s) is not a valid argument of the option %s", setting.argument, word);
    else if (ignored)
        report_warning(diagnostics, position, "%s is not supported, so the program's results may differ", ignored);
}

void options_apply(struct options *options, const char *list, struct arena *arena, struct diagnostics *diagnostics,
                   struct position position)
{
    char word[LONGEST_WORD + 1];
    struct setting setting = { options, arena, true, "" };
    /* PL/I (F) writes * PROCESS ('list'); */
    if (list[strspn(list, " ")] == '(' && read_argument(list, &setting))
        list = unquoted(setting);
    while (list = read_word(list, word), *word) {
        const struct option_row *row = find_row(word, &setting.on);
        list = read_argument(list, &setting);
        if (!list) {
            report_error(diagnostics, position, "the option %s lacks a right parenthesis", word);
            return;
        }
        apply_option(row, word, setting, diagnostics, position);
    }
    if (*list)
        report_error(diagnostics, position, "expected the name of an option, found '%.20s'", list);
}
