/* The JOB and EXEC statements. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "batch/jcl/interpreter.h"

enum { UNLIMITED_MINUTES = 1440, MOST_MINUTES = 357912, MOST_SECONDS = 59 };

/* Many of these mean nothing here, and are accepted for the sake of old decks. */
static const char job_keywords[] =
    "ADDRSPC BYTES CARDS CCSID CLASS COND DSENQSHR EMAIL GROUP JESLOG JOBRC LINES MEMLIMIT "
    "MSGCLASS MSGLEVEL NOTIFY PAGES PASSWORD PERFORM PRTY RD REGION REGIONX RESTART ROLL SCHENV "
    "SECLABEL SYSAFF SYSTEM TIME TYPRUN UJOBCORR USER";
static const char exec_keywords[] =
    "ACCT ADDRSPC CCSID COND DPRTY DYNAMNBR MEMLIMIT PARM PERFORM PGM RD REGION REGIONX "
    "RLSTMOUT ROLL TIME";

bool check_keywords(const parameters *list, const char *known, const char *operation, struct problem *problem)
{
    VECTOR_EACH (parameter, list) {
        if (parameter->keyword && !word_is_among(parameter->keyword, known))
            return problem_set(problem, "%s is not a keyword that the %s statement takes here", parameter->keyword,
                               operation);
        if (parameter->keyword && *parameter->text && parameter_named(list, parameter->keyword) != parameter)
            return problem_set(problem, "%s is given twice", parameter->keyword);
    }
    return true;
}

bool keyword_is_of_exec(const char *keyword)
{
    return word_is_among(keyword, exec_keywords) && strcmp(keyword, "PGM") != 0;
}

static bool interpret_time(const parameters *list, double *limit, struct problem *problem)
{
    const struct parameter *time = parameter_named(list, "TIME");
    unsigned minutes = 0, seconds = 0;
    if (!time || word_is_among(time->text, "NOLIMIT MAXIMUM"))
        return true;
    if ((*subparameter(time, 0) && !text_is_number(subparameter(time, 0), MOST_MINUTES, &minutes)) ||
        (*subparameter(time, 1) && !text_is_number(subparameter(time, 1), MOST_SECONDS, &seconds)))
        return problem_set(problem, "TIME is minutes, or (minutes,seconds), not %s", time->text);
    *limit = minutes == UNLIMITED_MINUTES ? 0 : 60.0 * minutes + seconds;
    return true;
}

static bool interpret_class(const parameters *list, const char *keyword, char *class, struct problem *problem)
{
    const char *text = parameter_text(list, keyword);
    *class = *(text ? text : "A");
    return (isalnum((unsigned char)*class) && !(text && text[1])) ||
           problem_set(problem, "%s is one letter or digit, not %s", keyword, text);
}

static bool interpret_priority(const parameters *list, struct job_card *card, struct problem *problem)
{
    const char *stated = parameter_text(list, "PRTY");
    unsigned number = 0;
    if (stated && !text_is_number(stated, HIGHEST_JOB_PRIORITY, &number))
        return problem_set(problem, "PRTY is a number from 0 to %d, not %s", HIGHEST_JOB_PRIORITY, stated);
    card->priority = stated ? (int)number : -1;
    return true;
}

static bool interpret_typrun(const parameters *list, struct jcl_job *job, struct problem *problem)
{
    const char *type = parameter_text(list, "TYPRUN");
    job->scan_only = type && strcmp(type, "SCAN") == 0;
    job->card.held = type && word_is_among(type, "HOLD JCLHOLD");
    return !type || job->scan_only || job->card.held ||
           problem_set(problem, "TYPRUN is HOLD or SCAN here, not %s", type);
}

static bool interpret_jobrc(const parameters *list, struct jcl_job *job, struct problem *problem)
{
    const struct parameter *stated = parameter_named(list, "JOBRC");
    const char *rule = subparameter(stated, 0), *step = subparameter(stated, 1);
    job->code_is_last = strcmp(rule, "LASTRC") == 0;
    job->coding_step_name = strcmp(rule, "STEP") == 0 && *step ? step : NULL;
    return !stated || job->code_is_last || job->coding_step_name || strcmp(rule, "MAXRC") == 0 ||
           problem_set(problem, "JOBRC is MAXRC, LASTRC or (STEP,name), not %s", stated->text);
}

bool jcl_interpret_job(struct arena *arena, const struct jcl_statement *statement, const parameters *list,
                       struct jcl_job *job, struct problem *problem)
{
    if (!jcl_is_name(statement->name, strlen(statement->name)))
        return problem_set(problem, "a job needs a name of one to eight letters and digits");
    snprintf(job->card.name, sizeof job->card.name, "%s", statement->name);
    const struct parameter *restart = parameter_named(list, "RESTART");
    job->checkpoint = *subparameter(restart, 1) ? subparameter(restart, 1) : NULL;
    job->restart = restart && strcmp(subparameter(restart, 0), "*") != 0 ? subparameter(restart, 0) : NULL;
    return interpret_priority(list, &job->card, problem) && interpret_typrun(list, job, problem) &&
           interpret_class(list, "CLASS", &job->card.class, problem) &&
           interpret_class(list, "MSGCLASS", &job->message_class, problem) &&
           check_keywords(list, job_keywords, "JOB", problem) && interpret_time(list, &job->time_limit, problem) &&
           interpret_jobrc(list, job, problem) &&
           interpret_cond(&(struct standpoint){ .arena = arena, .job = job }, parameter_named(list, "COND"),
                          &job->bypass, NULL, problem);
}

bool interpret_exec(const struct standpoint *at, struct job_step *step, struct problem *problem)
{
    if (!check_keywords(&step->parameters, exec_keywords, "EXEC", problem))
        return false;
    VECTOR_EACH (parameter, &step->parameters)
        if (!parameter->keyword && *parameter->text)
            return problem_set(problem, "%s is not a parameter of the EXEC statement; a PARM with commas needs quotes",
                               parameter->text);
    step->parm = parameter_text(&step->parameters, "PARM");
    step->program = parameter_text(&step->parameters, "PGM");
    if (step->program && *step->program == '*') {
        if (!(step->program_definition = find_definition(at, step->program, problem)))
            return false;
        step->program = step->program_definition->member ? step->program_definition->member : "TEMPNAME";
    } else if (!step->program || !jcl_is_name(step->program, strlen(step->program))) {
        return problem_set(problem, "PGM needs the name of a program");
    }
    struct standpoint of_cond = *at;
    if (step->cond_call) {
        of_cond.step = step->cond_call - 1;
        of_cond.in_procedure = step->cond_call_is_nested;
    }
    return interpret_time(&step->parameters, &step->time_limit, problem) &&
           interpret_cond(&of_cond, parameter_named(&step->parameters, "COND"), &step->bypass, &step->abend_rule,
                          problem);
}
