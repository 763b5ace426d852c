/* The converter: it expands procedures and INCLUDE groups, substitutes symbols and applies overrides. */
#include <string.h>

#include "base/memory.h"
#include "batch/jcl/converter.h"
#include "batch/jcl/interpreter.h"
#include "batch/job/catalog.h"

enum { STEP_LIMIT = 255, STATEMENT_LIMIT = 100000, DD_LIMIT = 3273 };

static struct standpoint standpoint_of(const struct converter *converter, const struct level *level)
{
    return (struct standpoint){ converter->arena, converter->job, converter->job->steps.count, level->step_name,
                                level->invocation };
}

static bool read_parameters(struct converter *converter, const struct symbols *symbols,
                            const struct jcl_statement *statement, parameters *list, struct problem *problem)
{
    const char *operands = symbols_substitute(converter->arena, symbols, statement->operands);
    return operands ? parameters_parse(converter->arena, operands, list, problem)
                    : problem_set(problem, "the statement is too long once its symbols are replaced");
}

static bool convert_exec(struct converter *converter, struct level *level, const struct jcl_statement *statement,
                         const parameters *list, struct problem *problem)
{
    level->has_exec = true;
    level->first_step = level->step = converter->job->steps.count;
    level->next_definition = 0;
    if (*statement->name && !jcl_is_name(statement->name, strlen(statement->name)))
        return problem_set(problem, "a step's name has one to eight letters and digits");
    if (list->count == 0)
        return problem_set(problem, "EXEC needs PGM or the name of a procedure");
    level->called_procedure = !list->items[0].keyword || strcmp(list->items[0].keyword, "PROC") == 0;
    if (level->called_procedure)
        return call_procedure(converter, level, statement, list, problem);
    if (converter->job->steps.count == STEP_LIMIT)
        return problem_set(problem, "a job has at most %d steps", STEP_LIMIT);
    VECTOR_PUSH(converter->arena, &converter->job->steps,
                (struct job_step){ .position = statement->position,
                                   .name = level->step_name ? level->step_name : statement->name,
                                   .procedure_step = level->step_name ? statement->name : "",
                                   .caller = level->caller ? level->caller : "",
                                   .invocation = level->step_name ? level->invocation : level->step,
                                   .parameters = *list,
                                   .clause = converter->clause });
    return true;
}

static void insert_definition(struct arena *arena, definitions *list, size_t at, struct definition definition)
{
    VECTOR_PUSH(arena, list, definition);
    memmove(&list->items[at + 1], &list->items[at], (list->count - 1 - at) * sizeof definition);
    list->items[at] = definition;
}

/* After a procedure call, a DD statement overrides the procedure's of its name, and those with no name that follow
 * it override the rest of that concatenation. What is left over is added. */
static void place_definition(struct arena *arena, struct level *level, definitions *list, struct definition definition)
{
    const struct definition *same =
        *definition.name && level->called_procedure ? definition_named(list, definition.name) : NULL;
    size_t at = same ? (size_t)(same - list->items) : *definition.name ? list->count : level->next_definition;
    if (same || (at < list->count && !*list->items[at].name))
        override_dd(arena, &list->items[at], &definition);
    else
        insert_definition(arena, list, at, definition);
    level->next_definition = at + 1;
}

/* STEP.DD sends this DD statement, and those after it, to that step of the procedure. Leaves the bare ddname. */
static bool turn_to_step(struct converter *converter, struct level *level, struct definition *definition,
                         struct problem *problem)
{
    const char *dot = strchr(definition->name, '.');
    size_t index;
    if (!dot)
        return true;
    if (!level->called_procedure)
        return problem_set(problem, "%s overrides a procedure's DD, but the step calls no procedure", definition->name);
    const char *step = arena_string(converter->arena, definition->name, (size_t)(dot - definition->name));
    if (!find_procedure_step(converter, level->first_step, step, &index, problem))
        return false;
    level->step = index;
    level->next_definition = 0;
    definition->name = dot + 1;
    return true;
}

static bool check_ddname(const struct level *level, const char *name, struct problem *problem)
{
    if (*name ? !jcl_is_name(name, strlen(name)) : level->next_definition == 0)
        return problem_set(problem, "a DD statement needs a name of one to eight letters and digits");
    return level->has_exec || !*name || word_is_among(name, "JOBLIB JOBCAT SYSCHK") ||
           problem_set(problem, "this DD statement comes before any EXEC statement");
}

static bool convert_dd(struct converter *converter, struct level *level, const struct jcl_statement *statement,
                       const parameters *list, struct problem *problem)
{
    struct jcl_job *job = converter->job;
    struct definition definition = { statement->position, statement->name, *list, .data = statement->data,
                                     .data_line = statement->data_line };
    if (statement->data && parameter_named(list, "SYMBOLS") &&
        !(definition.data = symbols_substitute_lines(converter->arena, level->symbols, statement->data)))
        return problem_set(problem, "a line of the data is too long once its symbols are replaced");
    if (level->has_exec && level->step == job->steps.count)
        return true; /* its EXEC statement was refused */
    if (!turn_to_step(converter, level, &definition, problem) || !check_ddname(level, definition.name, problem))
        return false;
    definitions *step = level->has_exec ? &job->steps.items[level->step].definitions : &job->joblib;
    if (step->count == DD_LIMIT)
        return problem_set(problem, "a step has at most %d DD statements", DD_LIMIT);
    place_definition(converter->arena, level, step, definition);
    return true;
}

static bool convert_job(struct converter *converter, struct level *level, const struct jcl_statement *statement,
                        const parameters *list, struct problem *problem)
{
    (void)level;
    if (converter->statements_read > 1)
        return problem_set(problem, "a file holds one job; submit this one by itself");
    return jcl_interpret_job(converter->arena, statement, list, converter->job, problem);
}

static bool convert_set(struct converter *converter, struct level *level, const struct jcl_statement *statement,
                        const parameters *list, struct problem *problem)
{
    (void)statement;
    VECTOR_EACH (parameter, list)
        if (!parameter->keyword || !jcl_is_name(parameter->keyword, strlen(parameter->keyword)))
            return problem_set(problem, "SET takes SYMBOL=value");
    define_symbols(converter->arena, level->symbols, list);
    return true;
}

static bool convert_jcllib(struct converter *converter, struct level *level, const struct jcl_statement *statement,
                           const parameters *list, struct problem *problem)
{
    (void)level, (void)statement;
    const struct parameter *order = parameter_named(list, "ORDER");
    for (size_t i = 0; i == 0 || *subparameter(order, i); i++) {
        if (!catalog_name_is_valid(subparameter(order, i)))
            return problem_set(problem, "JCLLIB takes ORDER=(library,...)");
        VECTOR_PUSH(converter->arena, &converter->libraries, subparameter(order, i));
    }
    return true;
}

static bool convert_include(struct converter *converter, struct level *level, const struct jcl_statement *statement,
                            const parameters *list, struct problem *problem)
{
    (void)statement;
    const char *member = parameter_text(list, "MEMBER");
    if (!member || !jcl_is_name(member, strlen(member)))
        return problem_set(problem, "INCLUDE takes MEMBER=name");
    if (level->depth == NESTING_LIMIT)
        return problem_set(problem, "INCLUDE groups are nested more than %d deep", NESTING_LIMIT);
    const jcl_statements *group = library_member(converter, member);
    if (!group)
        return problem_set(problem, "no library of JCLLIB has a member %s", member);
    level->depth++;
    convert_statements(converter, level, group);
    level->depth--;
    return true;
}

static const struct {
    const char *operation;
    bool (*convert)(struct converter *converter, struct level *level, const struct jcl_statement *statement,
                    const parameters *list, struct problem *problem);
} operations[] = {
    { "JOB", convert_job }, { "EXEC", convert_exec },     { "DD", convert_dd },
    { "SET", convert_set }, { "JCLLIB", convert_jcllib }, { "INCLUDE", convert_include },
};

/* `outermost` is the clause that these statements began in, which they cannot end. */
static bool convert_clause(struct converter *converter, const struct level *level,
                           const struct jcl_statement *statement, const struct clause *outermost,
                           struct problem *problem)
{
    struct clause clause = { .outer = converter->clause };
    if (strcmp(statement->operation, "IF") == 0) {
        struct standpoint at = standpoint_of(converter, level);
        const char *expression = symbols_substitute(converter->arena, level->symbols, statement->operands);
        clause.test = interpret_if(&at, expression ? expression : "", problem);
        converter->clause = arena_copy(converter->arena, &clause, sizeof clause);
        return clause.test;
    }
    bool is_else = strcmp(statement->operation, "ELSE") == 0;
    if (converter->clause == outermost || (is_else && converter->clause->is_else))
        return problem_set(problem, "this %s has no IF", statement->operation);
    clause = (struct clause){ converter->clause->test, true, converter->clause->outer };
    converter->clause = is_else ? arena_copy(converter->arena, &clause, sizeof clause) : clause.outer;
    return true;
}

static bool refuse_operation(const struct jcl_statement *statement, struct problem *problem)
{
    if (!*statement->operation)
        return problem_set(problem, "this card has no operation");
    if (!*statement->name && strchr(statement->operation, '='))
        return problem_set(problem, "this card continues nothing, since the operands before it do not end in a comma");
    return problem_set(problem, "%s is not a JCL statement that can stand here", statement->operation);
}

static bool convert_statement(struct converter *converter, struct level *level, const struct jcl_statement *statement,
                              struct problem *problem)
{
    parameters list = { 0 };
    for (size_t i = 0; i < COUNT_OF(operations); i++)
        if (strcmp(statement->operation, operations[i].operation) == 0)
            return read_parameters(converter, level->symbols, statement, &list, problem) &&
                   operations[i].convert(converter, level, statement, &list, problem);
    bool frames_procedure = level->step_name && word_is_among(statement->operation, "PROC PEND");
    return frames_procedure || word_is_among(statement->operation, "OUTPUT EXPORT") ||
           refuse_operation(statement, problem);
}

/* Keeps an in-stream procedure, and returns the index of its PEND statement. */
static size_t keep_procedure(struct converter *converter, const jcl_statements *statements, size_t start)
{
    size_t end = start;
    while (end < statements->count && strcmp(statements->items[end].operation, "PEND") != 0)
        end++;
    if (end == statements->count)
        report_error(converter->diagnostics, statements->items[start].position, "this procedure has no PEND");
    jcl_statements procedure = { &statements->items[start], end - start, 0 };
    map_put(converter->arena, &converter->procedures, statements->items[start].name,
            arena_copy(converter->arena, &procedure, sizeof procedure));
    return end;
}

void convert_statements(struct converter *converter, struct level *level, const jcl_statements *statements)
{
    const struct clause *outermost = converter->clause;
    for (size_t i = 0; i < statements->count && converter->statements_read <= STATEMENT_LIMIT; i++) {
        const struct jcl_statement *statement = &statements->items[i];
        struct problem problem;
        if (++converter->statements_read > STATEMENT_LIMIT)
            report_error(converter->diagnostics, statement->position, "a job has at most %d statements",
                         STATEMENT_LIMIT);
        else if (!level->step_name && strcmp(statement->operation, "PROC") == 0)
            i = keep_procedure(converter, statements, i);
        else if (word_is_among(statement->operation, "IF ELSE ENDIF")
                     ? !convert_clause(converter, level, statement, outermost, &problem)
                     : !convert_statement(converter, level, statement, &problem))
            report_error(converter->diagnostics, statement->position, "%s", problem.text);
    }
    if (converter->clause != outermost)
        report_error(converter->diagnostics, VECTOR_LAST(statements).position, "an IF has no ENDIF");
    converter->clause = outermost;
}

static void define_given_symbols(struct converter *converter)
{
    symbols_define(converter->arena, &converter->set_symbols, "SYSUID", "USER");
    for (const char *const *word = converter->surroundings->symbols; word && *word; word += 2)
        symbols_define(converter->arena, &converter->set_symbols, word[0], word[1]);
}

bool jcl_convert(struct arena *arena, struct diagnostics *diagnostics, const jcl_statements *statements,
                 const struct jcl_surroundings *surroundings, struct jcl_job *job)
{
    *job = (struct jcl_job){ .message_class = 'A' };
    struct converter converter = {
        .arena = arena, .diagnostics = diagnostics, .surroundings = surroundings, .job = job
    };
    struct problem problem;
    struct source_file whole = { .path = surroundings->path };
    struct position start = statements->count ? statements->items[0].position : (struct position){ .file = &whole };
    if (statements->count == 0 || strcmp(statements->items[0].operation, "JOB") != 0)
        report_error(diagnostics, start, "a job starts with a JOB statement");
    define_given_symbols(&converter);
    convert_statements(&converter, &(struct level){ .symbols = &converter.set_symbols }, statements);
    interpret_steps(arena, diagnostics, job);
    if (!interpret_step_names(arena, job, surroundings->confined, &problem))
        report_error(diagnostics, start, "%s", problem.text);
    if (job->steps.count == 0 && diagnostics->errors == 0)
        report_error(diagnostics, start, "the job has no EXEC statement");
    return diagnostics->errors == 0;
}
