/* IDCAMS: reading its commands, and those that steer: IF, DO and SET. */
#include "batch/programs/idcams.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"
#include "base/names.h"
#include "batch/job/catalog.h"

enum { NESTING_LIMIT = 20 };

static const struct {
    const char *verbs;
    idcams_command *obey;
} commands[] = {
    { "DEFINE DEF", idcams_define }, { "DELETE DEL", idcams_delete }, { "LISTCAT LISTC", idcams_listcat },
    { "REPRO", idcams_repro },       { "PRINT", idcams_print },       { "BLDINDEX BIX", idcams_bldindex },
    { "ALTER", idcams_alter },
};

const struct phrase *phrase_named(const struct phrase *within, const char *spellings)
{
    for (size_t i = 0; within && i < within->inner.count; i++)
        if (word_is_among(within->inner.items[i].word, spellings))
            return &within->inner.items[i];
    return NULL;
}

const char *phrase_value(const struct phrase *within, const char *spellings, size_t index)
{
    const struct phrase *phrase = phrase_named(within, spellings);
    return phrase && index < phrase->inner.count ? phrase->inner.items[index].word : NULL;
}

const char *idcams_path(struct running_step *step, const char *name, struct problem *problem)
{
    if (!name || !catalog_name_is_valid(name)) {
        problem_set(problem, "%.50s is not a data set's name", name ? name : "nothing");
        return NULL;
    }
    return reserve_data_set(step->job, name, problem) ? catalog_path(&step->dds.arena, step->job->setting->root, name)
                                                      : NULL;
}

bool idcams_existing(struct running_step *step, const char *name, struct dd *dd, struct problem *problem)
{
    *dd =
        (struct dd){ .name = name, .dsname = name, .path = idcams_path(step, name, problem), .disposition = DISP_OLD };
    return dd->path && (catalog_entry_kind(dd->path, !step->dds.confined) == ENTRY_DATA_SET ||
                        problem_set(problem, "there is no data set %s", name));
}

/* One line for each command: a hyphen at the end of a card continues it, and a plus sign continues its last word. */
static char *join_cards(struct arena *arena, const control_cards *cards)
{
    struct text text = { 0 };
    bool in_comment = false, in_word = false;
    VECTOR_EACH (card, cards) {
        for (const char *each = *card + (in_word ? strspn(*card, " ") : 0); *each; each++) {
            bool turns = strncmp(each, in_comment ? "*/" : "/*", 2) == 0;
            if (!in_comment)
                text_add_byte(&text, turns ? ' ' : *each);
            in_comment ^= turns;
            each += turns;
        }
        while (text.length > 0 && text.bytes[text.length - 1] == ' ')
            text_cut(&text, text.length - 1);
        char last = *(text.length ? &text.bytes[text.length - 1] : "");
        in_word = last == '+';
        if (in_word || last == '-')
            text_cut(&text, text.length - 1);
        text_add_string(&text, in_word ? "" : last == '-' || in_comment ? " " : "\n");
    }
    char *joined = arena_string(arena, text_string(&text), text.length);
    text_release(&text);
    return joined;
}

static const char *scan_word(struct arena *arena, const char **text)
{
    static const char signs[] = "=<>^\xC2\xAC";
    const char *start = *text;
    if (*start == '\'') {
        size_t length = strcspn(start + 1, "'\n");
        *text += 1 + length + (start[1 + length] == '\'');
        return arena_string(arena, start + 1, length);
    }
    size_t length = strchr(signs, *start) ? strspn(start, signs) : strcspn(start, " ,;()\n=<>^\xC2");
    char *word = capitalize(arena_string(arena, start, length));
    *text += length;
    return word;
}

/* Reads to the end of the line or of the parentheses. What follows DELETE is a list of names, not its parameters. */
static bool parse_phrases(struct arena *arena, const char **text, int depth, phrases *list)
{
    while (*text += strspn(*text, " ,"), **text && !strchr(");\n", **text)) {
        struct phrase phrase = { .hexadecimal = toupper((unsigned char)**text) == 'X' && (*text)[1] == '\'' };
        *text += phrase.hexadecimal;
        phrase.word = scan_word(arena, text);
        const char *next = *text + (word_is_among(phrase.word, "DELETE DEL") ? 0 : strspn(*text, " "));
        if (*next == '(') {
            *text = next + 1;
            if (depth == NESTING_LIMIT || !parse_phrases(arena, text, depth + 1, &phrase.inner))
                return false;
            *text += **text == ')'; /* the end of a command closes what is open */
        }
        VECTOR_PUSH(arena, list, phrase);
    }
    return true;
}

/* The words of all the commands, with END_OF_COMMAND after each. */
struct session {
    struct running_step *step;
    phrases words;
    size_t next;
    int last_code, highest_code;
};

#define END_OF_COMMAND ";"

static const char *peek(const struct session *session)
{
    return session->next < session->words.count ? session->words.items[session->next].word : END_OF_COMMAND;
}

static const char *take(struct session *session)
{
    const char *word = peek(session);
    session->next++;
    return word;
}

static bool accept(struct session *session, const char *spellings)
{
    bool found = session->next < session->words.count && word_is_among(peek(session), spellings);
    session->next += found;
    return found;
}

static void set_code(struct session *session, int code)
{
    session->last_code = code;
    session->highest_code = MAXIMUM(session->highest_code, code);
}

static void refuse(struct session *session, const char *reason)
{
    job_log(session->step->job, "IDCAMS: %s", reason);
    set_code(session, CODE_TERMINAL);
}

static void run_command(struct session *session, bool obeyed, int depth);

/* IF LASTCC|MAXCC comparison number THEN command [ELSE command] */
static void run_if(struct session *session, bool obeyed, int depth)
{
    const char *variable = take(session), *comparison = take(session);
    unsigned number, outcomes = comparison_outcomes(strcmp(comparison, "\xC2\xAC=") == 0 ? "NE" : comparison);
    if (!word_is_among(variable, "LASTCC MAXCC") || !outcomes || !text_is_number(take(session), 99999, &number) ||
        !accept(session, "THEN")) {
        refuse(session, "IF takes LASTCC or MAXCC, a comparison, a number and THEN");
        return;
    }
    int code = *variable == 'L' ? session->last_code : session->highest_code;
    bool holds = outcomes & comparison_outcome(code, (int)number);
    if (strcmp(peek(session), "ELSE") != 0)
        run_command(session, obeyed && holds, depth + 1);
    while (accept(session, END_OF_COMMAND))
        continue;
    if (accept(session, "ELSE"))
        run_command(session, obeyed && !holds, depth + 1);
}

static void run_set(struct session *session, bool obeyed)
{
    const char *variable = take(session);
    unsigned number;
    if (!word_is_among(variable, "LASTCC MAXCC") || !accept(session, "= EQ") ||
        !text_is_number(take(session), 99999, &number))
        refuse(session, "SET takes LASTCC or MAXCC, an equals sign and a number");
    else if (obeyed && *variable == 'L')
        set_code(session, (int)MINIMUM(number, CODE_TERMINAL));
    else if (obeyed)
        session->highest_code = (int)MINIMUM(number, CODE_TERMINAL);
}

static void run_function(struct session *session, bool obeyed)
{
    struct phrase command = { .word = take(session) };
    for (; !word_is_among(peek(session), END_OF_COMMAND " ELSE"); session->next++)
        VECTOR_PUSH(&session->step->dds.arena, &command.inner, session->words.items[session->next]);
    if (obeyed && strcmp(command.word, "CANCEL") == 0)
        session->next = session->words.count;
    if (!obeyed || word_is_among(command.word, "VERIFY VFY PARM CANCEL"))
        return;
    struct problem problem = { "this command is not supported" };
    int code = CODE_SEVERE;
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (word_is_among(command.word, commands[i].verbs))
            code = commands[i].obey(session->step, &command, &problem);
    job_log(session->step->job, "IDCAMS: %.20s: CC %d%s%s", command.word, code, code ? ": " : "",
            code ? problem.text : "");
    set_code(session, code);
}

static bool goes_on(const struct session *session)
{
    return session->next < session->words.count && session->highest_code < CODE_TERMINAL && !job_is_cancelled;
}

static void run_command(struct session *session, bool obeyed, int depth)
{
    if (depth == NESTING_LIMIT)
        refuse(session, "IF and DO are nested too deeply");
    else if (accept(session, "IF"))
        run_if(session, obeyed, depth);
    else if (accept(session, "SET"))
        run_set(session, obeyed);
    else if (accept(session, "DO"))
        while (goes_on(session) && !accept(session, "END"))
            run_command(session, obeyed, depth + 1);
    else if (!accept(session, END_OF_COMMAND) && session->next < session->words.count)
        run_function(session, obeyed);
}

void run_idcams(struct running_step *step)
{
    struct arena *arena = &step->dds.arena;
    struct session session = { .step = step };
    struct problem problem;
    control_cards cards = { 0 };
    if (!required_dd(step, "SYSIN", &problem) || !read_control_cards(step, "SYSIN", &cards, &problem))
        refuse(&session, problem.text);
    for (const char *text = join_cards(arena, &cards); *text && session.highest_code == 0; text += *text != '\0') {
        if (!parse_phrases(arena, &text, 0, &session.words) || *text == ')')
            refuse(&session, "the parentheses do not pair off");
        VECTOR_PUSH(arena, &session.words, (struct phrase){ .word = END_OF_COMMAND });
    }
    while (goes_on(&session))
        run_command(&session, true, 0);
    step->exit_status = step->ending.code = session.highest_code;
}
