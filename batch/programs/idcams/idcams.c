/* IDCAMS: taking its commands in turn, and those that steer: IF, DO, SET and CANCEL. */
#include <string.h>

#include "base/memory.h"
#include "batch/programs/idcams/commands.h"

enum { NESTING_LIMIT = 20, HIGHEST_NUMBER = 99999 };

static const struct {
    const char *verbs;
    idcams_command *obey;
} commands[] = {
    { "DEFINE DEF", idcams_define }, { "DELETE DEL", idcams_delete }, { "LISTCAT LISTC", idcams_listcat },
    { "REPRO", idcams_repro },       { "PRINT", idcams_print },       { "BLDINDEX BIX", idcams_bldindex },
    { "ALTER", idcams_alter },       { "VERIFY VFY", idcams_verify },
};

/* All the commands, and how far they have been taken. One that is not `obeyed` is only passed over. */
struct script {
    struct running_step *step;
    phrases words;
    size_t next;
    int last_code, highest_code;
};

static const char *peek(const struct script *script)
{
    return script->next < script->words.count ? script->words.items[script->next].word : END_OF_COMMAND;
}

static const char *take(struct script *script)
{
    const char *word = peek(script);
    script->next++;
    return word;
}

static bool accept(struct script *script, const char *spellings)
{
    bool found = script->next < script->words.count && word_is_among(peek(script), spellings);
    script->next += found;
    return found;
}

static void set_code(struct script *script, int code)
{
    script->last_code = code;
    script->highest_code = MAXIMUM(script->highest_code, code);
}

static void refuse(struct script *script, const char *reason)
{
    job_log(script->step->job, "IDCAMS: %s", reason);
    set_code(script, CODE_TERMINAL);
}

static void run_command(struct script *script, bool obeyed, int depth);

/* IF LASTCC|MAXCC comparison number THEN command [ELSE command] */
static void run_if(struct script *script, bool obeyed, int depth)
{
    const char *variable = take(script), *comparison = take(script);
    unsigned number, outcomes = comparison_outcomes(comparison);
    if (!word_is_among(variable, "LASTCC MAXCC") || !outcomes ||
        !text_is_number(take(script), HIGHEST_NUMBER, &number) || !accept(script, "THEN")) {
        refuse(script, "IF takes LASTCC or MAXCC, a comparison, a number and THEN");
        return;
    }
    int code = *variable == 'L' ? script->last_code : script->highest_code;
    bool holds = outcomes & comparison_outcome(code, (int)number);
    if (strcmp(peek(script), "ELSE") != 0)
        run_command(script, obeyed && holds, depth + 1);
    while (accept(script, END_OF_COMMAND))
        continue;
    if (accept(script, "ELSE"))
        run_command(script, obeyed && !holds, depth + 1);
}

/* SET LASTCC|MAXCC = number */
static void run_set(struct script *script, bool obeyed)
{
    const char *variable = take(script);
    unsigned number;
    if (!word_is_among(variable, "LASTCC MAXCC") || !accept(script, "= EQ") ||
        !text_is_number(take(script), HIGHEST_NUMBER, &number))
        refuse(script, "SET takes LASTCC or MAXCC, an equals sign and a number");
    else if (obeyed && *variable == 'L')
        set_code(script, (int)MINIMUM(number, CODE_TERMINAL));
    else if (obeyed)
        script->highest_code = (int)MINIMUM(number, CODE_TERMINAL);
}

static void run_function(struct script *script, bool obeyed)
{
    struct phrase command = { .word = take(script) };
    for (; !word_is_among(peek(script), END_OF_COMMAND " ELSE"); script->next++)
        VECTOR_PUSH(&script->step->dds.arena, &command.inner, script->words.items[script->next]);
    if (obeyed && strcmp(command.word, "CANCEL") == 0)
        script->next = script->words.count;
    if (!obeyed || word_is_among(command.word, "PARM CANCEL"))
        return;
    struct problem problem = { "this command is not supported" };
    int code = CODE_SEVERE;
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (word_is_among(command.word, commands[i].verbs))
            code = commands[i].obey(script->step, &command, &problem);
    job_log(script->step->job, "IDCAMS: %.20s: CC %d%s%s", command.word, code, code ? ": " : "",
            code ? problem.text : "");
    set_code(script, code);
}

static bool goes_on(const struct script *script)
{
    return script->next < script->words.count && script->highest_code < CODE_TERMINAL && !job_is_cancelled;
}

static void run_command(struct script *script, bool obeyed, int depth)
{
    if (depth == NESTING_LIMIT)
        refuse(script, "IF and DO are nested too deeply");
    else if (accept(script, "IF"))
        run_if(script, obeyed, depth);
    else if (accept(script, "SET"))
        run_set(script, obeyed);
    else if (accept(script, "DO"))
        while (goes_on(script) && !accept(script, "END"))
            run_command(script, obeyed, depth + 1);
    else if (!accept(script, END_OF_COMMAND) && script->next < script->words.count)
        run_function(script, obeyed);
}

void run_idcams(struct running_step *step)
{
    struct script script = { .step = step };
    struct problem problem;
    control_cards cards = { 0 };
    if (!required_dd(step, "SYSIN", &problem) || !read_control_cards(step, "SYSIN", &cards, &problem) ||
        !phrases_read(&step->dds.arena, &cards, &script.words, &problem))
        refuse(&script, problem.text);
    while (goes_on(&script))
        run_command(&script, true, 0);
    step->exit_status = step->ending.code = script.highest_code;
}
