/* IEBUPDTE: makes members of the library SYSUT2 from the cards on SYSIN. Each follows a card ./ ADD or ./ REPL. */
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "base/plural.h"
#include "batch/programs/control_cards.h"
#include "batch/programs/programs.h"

enum { CONTROL_COLUMNS = 71 };

struct updater {
    struct running_step *step;
    struct data_set *member;
    unsigned count;
    bool has_ended;
};

static bool end_member(struct updater *updater, bool succeeded, struct problem *problem)
{
    struct data_set *member = updater->member;
    updater->member = NULL;
    return finish_data_set(member, succeeded, problem);
}

static bool begin_member(struct updater *updater, const char *operands, struct problem *problem)
{
    struct running_step *step = updater->step;
    parameters list = { 0 };
    if (!end_member(updater, true, problem) || !parameters_parse(&step->dds.arena, operands, &list, problem))
        return false;
    const char *name = parameter_text(&list, "NAME");
    const struct dd *dd = required_dd(step, "SYSUT2", problem);
    updater->count++;
    return (updater->member =
                open_dd(step, name ? member_dd(step, dd, name, problem) : dd, ACCESS_OUTPUT, NULL, problem));
}

static bool obey(struct updater *updater, const struct record *record, struct problem *problem)
{
    char card[2 * CONTROL_COLUMNS + 1];
    ebcdic_to_string(card, sizeof card, record->bytes, MINIMUM(record->length, CONTROL_COLUMNS));
    struct control_statement statement = control_statement_of(&updater->step->dds.arena, card);
    if (word_is_among(statement.verb, "ADD REPL"))
        return begin_member(updater, statement.operands, problem);
    updater->has_ended = strcmp(statement.verb, "ENDUP") == 0;
    return updater->has_ended || strcmp(statement.verb, "NUMBER") == 0 ||
           problem_set(problem, "./ %.20s is not supported; ADD, REPL, NUMBER and ENDUP are", statement.verb);
}

static bool take_card(void *data, struct record *record, struct problem *problem)
{
    struct updater *updater = data;
    if (updater->has_ended)
        return true;
    if (record->length >= 2 && record->bytes[0] == to_ebcdic('.') && record->bytes[1] == to_ebcdic('/'))
        return obey(updater, record, problem);
    return updater->member ? put_record(updater->member, record, problem)
                           : problem_set(problem, "a card of data comes before any ./ ADD");
}

void run_iebupdte(struct running_step *step)
{
    struct problem problem;
    struct updater updater = { .step = step };
    struct data_set *cards = open_dd(step, required_dd(step, "SYSIN", &problem), ACCESS_INPUT, NULL, &problem);
    bool read = finish_data_set(cards, cards && each_record(cards, take_card, &updater, &problem), &problem);
    if (end_member(&updater, read, &problem))
        job_log(step->job, "%s: %u member%s written", step->step->program, updater.count, plural(updater.count));
    else
        step_fails(step, CODE_SEVERE, &problem);
}
