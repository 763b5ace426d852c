/* IEBCOPY: copies members from libraries to a library.
 *
 *     COPY    OUTDD=ddname,INDD=(ddname | (ddname,R),...)
 *             INDD=...
 *     SELECT  MEMBER=(name | (name,[new name][,R]),...)
 *     EXCLUDE MEMBER=(name,...)
 *
 * R lets a member replace one of its name. A library here never needs compressing, so a copy onto itself does nothing.
 */
#include <string.h>

#include "base/plural.h"
#include "batch/job/catalog.h"
#include "batch/programs/control_cards.h"
#include "batch/programs/programs.h"
#include "io/housekeeping.h"

struct input {
    const struct dd *library;
    bool replaces;
};

struct choice {
    const char *name;
    const char *new_name; /* or empty */
    bool replaces, is_generic, is_found;
};

/* A COPY statement starts one, and so does an INDD that follows SELECT or EXCLUDE. */
struct copy_step {
    const struct dd *output;
    VECTOR(struct input) inputs;
    VECTOR(struct choice) choices;
    bool excludes;
};

struct copier {
    struct running_step *step;
    struct arena *arena;
    VECTOR(struct copy_step) steps;
    unsigned copied, left; /* members; the second were there already */
};

/* ---- Control statements ---- */

/* A keyword may be cut to its first letter. */
static const struct parameter *operand_named(const parameters *list, const char *keyword)
{
    const struct parameter *operand = parameter_named(list, keyword);
    return operand ? operand : parameter_named(list, (char[]){ *keyword, '\0' });
}

/* A list of one needs no parentheses. */
static parameters items_of(const struct parameter *operand)
{
    return operand->items.count ? operand->items : (parameters){ (struct parameter *)operand, 1, 0 };
}

static const struct dd *library_named(struct copier *copier, const char *ddname, struct problem *problem)
{
    const struct dd *dd = required_dd(copier->step, ddname, problem);
    if (!dd || (dd->kind == DD_DATA_SET && !dd->concatenated && catalog_entry_kind(dd->path, true) == ENTRY_LIBRARY))
        return dd;
    problem_set(problem, "%s is not one library, and unloading and loading are not supported", ddname);
    return NULL;
}

static bool add_input(struct copier *copier, const char *ddname, bool replaces, struct problem *problem)
{
    struct input input = { library_named(copier, ddname, problem), replaces };
    VECTOR_PUSH(copier->arena, &VECTOR_LAST(&copier->steps).inputs, input);
    return input.library;
}

static bool begin_copy(struct copier *copier, const char *ddname, struct problem *problem)
{
    VECTOR_PUSH(copier->arena, &copier->steps, (struct copy_step){ .output = library_named(copier, ddname, problem) });
    return VECTOR_LAST(&copier->steps).output;
}

/* (ddname,R) is taken for ((ddname,R)), unless there is a DD named R. */
static bool read_inputs(struct copier *copier, const struct parameter *operand, struct problem *problem)
{
    parameters items = items_of(operand);
    if (items.count == 2 && strcmp(items.items[1].text, "R") == 0 && !dd_find(&copier->step->dds, "R"))
        return add_input(copier, items.items[0].text, true, problem);
    VECTOR_EACH (item, &items)
        if (!add_input(copier, subparameter(item, 0), strcmp(subparameter(item, 1), "R") == 0, problem))
            return false;
    return true;
}

static bool read_choices(struct copier *copier, const struct parameter *operand, bool excludes, struct problem *problem)
{
    struct copy_step *step = &VECTOR_LAST(&copier->steps);
    if (step->choices.count > 0 && step->excludes != excludes)
        return problem_set(problem, "SELECT and EXCLUDE do not go together");
    step->excludes = excludes;
    parameters items = items_of(operand);
    VECTOR_EACH (item, &items) {
        const char *name = subparameter(item, 0), *new_name = subparameter(item, 1), *option = subparameter(item, 2);
        bool is_generic = strpbrk(name, "*%");
        bool is_named = is_generic ? !*new_name : jcl_is_name(name, strlen(name));
        if (!is_named || (*new_name && !jcl_is_name(new_name, strlen(new_name))) ||
            (*option && strcmp(option, "R") != 0))
            return problem_set(problem, "a member is a name or (name,[new name][,R]), not %.40s", item->text);
        VECTOR_PUSH(copier->arena, &step->choices,
                    (struct choice){ name, new_name, *option, .is_generic = is_generic });
    }
    return true;
}

static bool check_operands(const parameters *list, const char *known, struct problem *problem)
{
    VECTOR_EACH (operand, list)
        if (!operand->keyword || !word_is_among(operand->keyword, known) ||
            parameter_named(list, operand->keyword) != operand)
            return problem_set(problem, "the operand %.40s has no place here",
                               operand->keyword ? operand->keyword : operand->text);
    return true;
}

static bool read_copy(struct copier *copier, const parameters *list, struct problem *problem)
{
    const struct parameter *output = operand_named(list, "OUTDD"), *inputs = operand_named(list, "INDD");
    return check_operands(list, "OUTDD O INDD I LIST MAXBLK MINBLK", problem) &&
           (output ? begin_copy(copier, output->text, problem) : problem_set(problem, "COPY needs OUTDD")) &&
           (!inputs || read_inputs(copier, inputs, problem));
}

static bool read_statement(struct copier *copier, const struct control_statement *statement, struct problem *problem)
{
    parameters list = { 0 };
    bool is_copy = word_is_among(statement->verb, "COPY C COPYMOD CM COPYGRP CG COPYGROUP");
    if (!is_copy && *statement->verb && !word_is_among(statement->verb, "SELECT S EXCLUDE E"))
        return problem_set(problem, "the control statement %.20s is not supported", statement->verb);
    if (!parameters_parse(copier->arena, statement->operands, &list, problem))
        return false;
    if (is_copy)
        return read_copy(copier, &list, problem);
    if (copier->steps.count == 0 || list.count != 1)
        return problem_set(problem, "after COPY come INDD=, SELECT MEMBER= and EXCLUDE MEMBER=, each by itself");
    if (*statement->verb)
        return check_operands(&list, "MEMBER M", problem) &&
               read_choices(copier, list.items, *statement->verb == 'E', problem);
    if (VECTOR_LAST(&copier->steps).choices.count > 0)
        VECTOR_PUSH(copier->arena, &copier->steps, (struct copy_step){ .output = VECTOR_LAST(&copier->steps).output });
    return check_operands(&list, "INDD I", problem) && read_inputs(copier, list.items, problem);
}

/* With no control statement it copies SYSUT1 to SYSUT2, as its PARM says. */
static bool assume_statement(struct copier *copier, struct problem *problem)
{
    const char *parm = copier->step->step->parm ? copier->step->step->parm : "";
    return begin_copy(copier, "SYSUT2", problem) &&
           add_input(copier, strstr(parm, "COMPRESS") ? "SYSUT2" : "SYSUT1", strstr(parm, "REPLACE"), problem);
}

static bool read_steps(struct copier *copier, struct problem *problem)
{
    control_statements statements = { 0 };
    if (!read_control_statements(copier->step, "SYSIN", &statements, problem))
        return false;
    VECTOR_EACH (statement, &statements)
        if (!read_statement(copier, statement, problem))
            return false;
    VECTOR_EACH (step, &copier->steps)
        if (step->inputs.count == 0)
            return problem_set(problem, "COPY needs INDD");
    return statements.count > 0 || assume_statement(copier, problem);
}

/* ---- Members ---- */

/* A member is replaced whole or not at all. */
static bool copy_member(struct copier *copier, const struct copy_step *step, const struct input *input,
                        const struct choice *member, struct problem *problem)
{
    const char *library = step->output->path, *new_name = *member->new_name ? member->new_name : member->name;
    const char *from = catalog_member_path(copier->arena, input->library->path, member->name);
    const char *to = catalog_member_path(copier->arena, library, new_name);
    if (job_is_cancelled)
        return problem_set(problem, "cancelled");
    if (strcmp(from, to) == 0)
        return true;
    if (!input->replaces && !member->replaces && catalog_entry_kind(to, false) != ENTRY_ABSENT) {
        copier->left++;
        return true;
    }
    const char *draft = arena_format(copier->arena, "%s/.%s.copy", library, new_name);
    bool copied = data_set_copy(from, draft, problem) && data_set_rename(draft, to, problem);
    struct problem secondary;
    if (!copied)
        data_set_remove(draft, &secondary);
    copier->copied += copied;
    return copied;
}

/* A selected name is taken from the first library that has it, and a generic one from all. */
static bool offer_member(struct copier *copier, const struct copy_step *step, const struct input *input,
                         const char *name, struct problem *problem)
{
    VECTOR_EACH (choice, &step->choices) {
        bool generic = choice->is_generic;
        if (generic ? !catalog_name_matches(copier->arena, choice->name, name) : strcmp(choice->name, name) != 0)
            continue;
        if (step->excludes)
            return true;
        if ((generic || !choice->is_found) &&
            !copy_member(copier, step, input, &(struct choice){ name, choice->new_name, .replaces = choice->replaces },
                         problem))
            return false;
        choice->is_found = true;
    }
    bool takes_the_rest = step->excludes || step->choices.count == 0;
    return !takes_the_rest || copy_member(copier, step, input, &(struct choice){ name, .new_name = "" }, problem);
}

static bool run_copy_step(struct copier *copier, const struct copy_step *step, struct problem *problem)
{
    VECTOR_EACH (input, &step->inputs) {
        catalog_names members = catalog_list_members(copier->arena, input->library->path);
        VECTOR_EACH (name, &members)
            if (!offer_member(copier, step, input, *name, problem))
                return false;
    }
    VECTOR_EACH (choice, &step->choices) {
        if (!step->excludes && !choice->is_found) {
            problem_set(problem, "%.20s is selected, but no input has it", choice->name);
            step_fails(copier->step, CODE_WARNING, problem);
        }
    }
    return true;
}

void run_iebcopy(struct running_step *step)
{
    struct problem problem;
    struct copier copier = { step, .arena = &step->dds.arena };
    bool sound = read_steps(&copier, &problem);
    VECTOR_EACH (copy_step, &copier.steps)
        sound = sound && run_copy_step(&copier, copy_step, &problem);
    if (!sound)
        step_fails(step, CODE_ERROR, &problem);
    job_log(step->job, "IEBCOPY: %u member%s copied", copier.copied, plural(copier.copied));
    if (copier.left)
        job_log(step->job, "IEBCOPY: %u member%s not replaced, for want of R", copier.left, plural(copier.left));
}
