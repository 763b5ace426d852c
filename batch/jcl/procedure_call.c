/* Calling a procedure: finding it, giving its symbols their values, and overriding its EXEC statements. */
#include <string.h>

#include "batch/jcl/converter.h"
#include "batch/jcl/interpreter.h"
#include "batch/job/catalog.h"

/* ---- Finding it ---- */

static const jcl_statements *statements_of(struct converter *converter, const char *name, const char *text,
                                           size_t length)
{
    jcl_statements statements = jcl_read_statements(converter->arena, converter->diagnostics, name, text, length);
    return arena_copy(converter->arena, &statements, sizeof statements);
}

/* NULL if no library has the member. */
const jcl_statements *library_member(struct converter *converter, const char *member)
{
    for (size_t i = 0; i <= converter->libraries.count; i++) {
        const char *library = i < converter->libraries.count ? converter->libraries.items[i] : "SYS1.PROCLIB";
        const char *folder = catalog_path(converter->arena, converter->surroundings->root, library);
        struct text text = { 0 };
        struct problem problem;
        if (!catalog_admits(folder, converter->surroundings->confined, &problem)) {
            report_error(converter->diagnostics, (struct position){ 0 }, "%s", problem.text);
            return NULL;
        }
        const char *path = catalog_find_member(converter->arena, folder, member);
        if (!path)
            continue;
        if (!text_read_file(&text, path, JOB_SIZE_LIMIT, &problem))
            report_error(converter->diagnostics, (struct position){ 0 }, "%s", problem.text);
        const jcl_statements *statements = statements_of(
            converter, arena_format(converter->arena, "%s(%s)", library, member), text_string(&text), text.length);
        text_release(&text);
        return statements;
    }
    return NULL;
}

static const jcl_statements *find_procedure(struct converter *converter, const char *name)
{
    const jcl_statements *procedure = map_get(&converter->procedures, name);
    if (procedure || !jcl_is_name(name, strlen(name)) || (procedure = library_member(converter, name)))
        return procedure;
    const char *supplied = supplied_procedure(converter->arena, name);
    return supplied ? statements_of(converter, name, supplied, strlen(supplied)) : NULL;
}

/* ---- Its symbols ---- */

static const char *value_for_symbol(struct arena *arena, const struct parameter *parameter)
{
    return parameter->items.count ? arena_format(arena, "(%s)", parameter->text) : parameter->text;
}

void define_symbols(struct arena *arena, struct symbols *symbols, const parameters *list)
{
    VECTOR_EACH (parameter, list)
        if (parameter->keyword)
            symbols_define(arena, symbols, parameter->keyword, value_for_symbol(arena, parameter));
}

/* A default serves where the EXEC statement gives no value, and may use the symbols before it. */
static bool define_defaults(struct arena *arena, struct symbols *symbols, const parameters *defaults,
                            struct problem *problem)
{
    VECTOR_EACH (parameter, defaults) {
        if (!parameter->keyword || map_get(&symbols->values, parameter->keyword))
            continue;
        const char *value = symbols_substitute(arena, symbols, value_for_symbol(arena, parameter));
        if (!value)
            return problem_set(problem, "the value of %s is too long once its symbols are replaced",
                               parameter->keyword);
        symbols_define(arena, symbols, parameter->keyword, value);
    }
    return true;
}

/* A symbol that the procedure neither declares nor uses has been misspelled, and a default would pass for its value. */
static bool check_symbols(const struct symbols *symbols, const parameters *given, const parameters *declared,
                          struct problem *problem)
{
    VECTOR_EACH (parameter, given) {
        const char *name = parameter->keyword;
        if (!name || strchr(name, '.') || keyword_is_of_exec(name) || strcmp(name, "PROC") == 0)
            continue;
        bool is_known = ((const struct symbol_value *)map_get(&symbols->values, name))->is_used;
        VECTOR_EACH (each, declared)
            is_known |= each->keyword && strcmp(each->keyword, name) == 0;
        if (!is_known)
            return problem_set(problem, "the procedure has no symbol %s", name);
    }
    return true;
}

/* ---- Its steps ---- */

bool find_procedure_step(const struct converter *converter, size_t first, const char *name, size_t *index,
                         struct problem *problem)
{
    for (*index = first; *index < converter->job->steps.count; ++*index)
        if (strcmp(converter->job->steps.items[*index].procedure_step, name) == 0)
            return true;
    return problem_set(problem, "the procedure has no step named %s", name);
}

/* KEYWORD.STEP goes to that step, and a bare KEYWORD to all, except that PARM goes to the first and clears the rest.
 * The steps that a bare COND names are those before the call, even if the procedure has steps of the same names. */
static bool override_exec(struct converter *converter, const struct level *level, struct parameter override,
                          struct problem *problem)
{
    const char *dot = strchr(override.keyword, '.');
    size_t first = level->first_step, end = converter->job->steps.count;
    if (dot) {
        override.keyword = arena_string(converter->arena, override.keyword, (size_t)(dot - override.keyword));
        if (!find_procedure_step(converter, first, dot + 1, &first, problem))
            return false;
        end = first + 1;
    }
    for (size_t i = first; i < end; i++) {
        struct job_step *step = &converter->job->steps.items[i];
        parameters_put(converter->arena, &step->parameters, override);
        if (strcmp(override.keyword, "PARM") == 0)
            override.text = "";
        if (strcmp(override.keyword, "COND") == 0) {
            step->cond_call = dot ? 0 : first + 1;
            step->cond_call_is_nested = level->step_name;
        }
    }
    return true;
}

/* Those that name a step come last, so that they prevail. */
static bool override_steps(struct converter *converter, const struct level *level, const parameters *list,
                           struct problem *problem)
{
    VECTOR_EACH (parameter, list)
        if (parameter->keyword && keyword_is_of_exec(parameter->keyword) &&
            !override_exec(converter, level, *parameter, problem))
            return false;
    VECTOR_EACH (parameter, list)
        if (parameter->keyword && strchr(parameter->keyword, '.') &&
            !override_exec(converter, level, *parameter, problem))
            return false;
    return true;
}

bool call_procedure(struct converter *converter, struct level *level, const struct jcl_statement *statement,
                    const parameters *list, struct problem *problem)
{
    const char *name = list->items[0].text;
    const jcl_statements *procedure = find_procedure(converter, name);
    if (!procedure)
        return problem_set(problem, "there is no procedure named %s", name);
    if (level->depth == NESTING_LIMIT)
        return problem_set(problem, "procedures are nested more than %d deep", NESTING_LIMIT);
    struct symbols symbols = { .outer = level->symbols };
    parameters defaults = { 0 };
    bool has_defaults = procedure->count > 0 && strcmp(procedure->items[0].operation, "PROC") == 0;
    define_symbols(converter->arena, &symbols, list);
    if (has_defaults && !(parameters_parse(converter->arena, procedure->items[0].operands, &defaults, problem) &&
                          define_defaults(converter->arena, &symbols, &defaults, problem)))
        return false;
    struct level inner = { &symbols, level->depth + 1, level->step_name ? level->step_name : statement->name,
                           .caller = statement->name,
                           .invocation = level->step_name ? level->invocation : level->first_step };
    convert_statements(converter, &inner, procedure);
    /* IBM's own procedures have more symbols than ours need. */
    if (!supplied_procedure(converter->arena, name) && !check_symbols(&symbols, list, &defaults, problem))
        return false;
    return override_steps(converter, level, list, problem);
}
