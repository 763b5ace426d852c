/* The linkage editor and the loader. A load module is the object decks of a program, one after another: linking is
 * quick enough to do at each run, and `pli360 run` takes the member as it is. */
#include <ctype.h>
#include <string.h>

#include "base/codepage.h"
#include "base/exit_status.h"
#include "base/memory.h"
#include "base/names.h"
#include "batch/job/catalog.h"
#include "batch/programs/programs.h"
#include "cpu360/deck/loader.h"
#include "library/program/host_calls.h"

enum { CARD = 80, CONTROL_COLUMNS = 72, INCLUDE_DEPTH_LIMIT = 16 };

struct linker {
    struct running_step *step;
    struct arena *arena;
    object_modules modules;
    VECTOR(const char *) names; /* of the member: NAME's, then the aliases */
    const char *entry;
    int depth;
};

static bool add_file(struct linker *linker, const char *path, const char *origin, struct problem *problem);

static bool add_dd(struct linker *linker, const struct dd *dd, struct problem *problem)
{
    for (; dd; dd = dd->concatenated)
        if (dd->kind == DD_DATA_SET && !add_file(linker, dd->path, dd_data_set_name(dd), problem))
            return false;
    return true;
}

/* INCLUDE ddname[(member,...)],... */
static bool include(struct linker *linker, char *operands, struct problem *problem)
{
    while (*operands) {
        size_t length = strcspn(operands, "(,");
        const struct dd *dd = required_dd(linker->step, arena_string(linker->arena, operands, length), problem);
        operands += length;
        if (!dd || (*operands != '(' && !add_dd(linker, dd, problem)))
            return false;
        for (bool in_list = *operands == '('; in_list && *operands; in_list = *operands != ')') {
            length = strcspn(++operands, ",)");
            const char *member = arena_string(linker->arena, operands, length);
            const char *path = jcl_is_name(member, length) ? find_in_libraries(linker->arena, dd, member) : NULL;
            if (!path)
                return problem_set(problem, "%s has no member %s", dd->name, member);
            if (!add_file(linker, path, member, problem))
                return false;
            operands += length;
        }
        operands += strspn(operands, "),");
    }
    return true;
}

/* A card that starts with a digit holds only its sequence number. */
static bool obey(struct linker *linker, char *card, struct problem *problem)
{
    capitalize(card);
    char *rest = NULL, *verb = strtok_r(card, " \t\r", &rest), *operands = strtok_r(NULL, " \t\r", &rest);
    if (!verb || *verb == '*' || isdigit((unsigned char)*verb) ||
        word_is_among(verb, "INSERT LIBRARY MODE ORDER OVERLAY PAGE SETCODE SETOPT SETSSI IDENTIFY"))
        return true;
    if (!operands || !word_is_among(verb, "INCLUDE NAME ALIAS ENTRY"))
        return problem_set(problem, "the control statement %.20s is not supported", verb);
    if (strcmp(verb, "INCLUDE") == 0)
        return include(linker, operands, problem);
    const char *name = arena_string(linker->arena, operands, strcspn(operands, "(,"));
    if (!jcl_is_name(name, strlen(name)))
        return problem_set(problem, "%s needs a name, not %.20s", verb, operands);
    if (strcmp(verb, "ENTRY") == 0)
        linker->entry = name;
    else if (strcmp(verb, "NAME") == 0 && linker->names.items[0])
        return problem_set(problem, "a step links one program, and this one has a second NAME");
    else if (strcmp(verb, "NAME") == 0)
        linker->names.items[0] = name;
    else
        VECTOR_PUSH(linker->arena, &linker->names, name);
    return true;
}

static bool add_lines(struct linker *linker, const struct text *file, struct problem *problem)
{
    for (char *rest = arena_string(linker->arena, text_string(file), file->length); rest;)
        if (!obey(linker, strsep(&rest, "\n"), problem))
            return false;
    return true;
}

/* Object cards, with control cards in EBCDIC before, between and after the decks. Those start with a blank. */
static bool add_cards(struct linker *linker, const struct text *file, const char *origin, struct problem *problem)
{
    const uint8_t *bytes = (const uint8_t *)file->bytes;
    for (size_t at = 0, end; at < file->length; at = end) {
        char line[2 * CARD + 1];
        bool is_control = bytes[at] == EBCDIC_BLANK && at + CARD <= file->length;
        for (end = at + CARD; !is_control && end < file->length && bytes[end] != EBCDIC_BLANK;)
            end += CARD;
        if (is_control ? !obey(linker, ebcdic_to_string(line, sizeof line, bytes + at, CONTROL_COLUMNS), problem)
                       : !deck_read(linker->arena, origin, bytes + at, MINIMUM(end, file->length) - at,
                                    &linker->modules, problem))
            return false;
    }
    return true;
}

static bool is_text(const struct text *file)
{
    unsigned char first = (unsigned char)*text_string(file);
    return isalpha(first) || isspace(first) || first == '*';
}

static bool add_file(struct linker *linker, const char *path, const char *origin, struct problem *problem)
{
    if (linker->depth == INCLUDE_DEPTH_LIMIT)
        return problem_set(problem, "INCLUDE statements are nested more than %d deep", INCLUDE_DEPTH_LIMIT);
    struct text file = { 0 };
    linker->depth++;
    bool added = text_read_file(&file, path, DECK_FILE_LIMIT, problem) &&
                 (is_text(&file) ? add_lines(linker, &file, problem) : add_cards(linker, &file, origin, problem));
    linker->depth--;
    text_release(&file);
    return added;
}

/* The first name that SYSLIB has a member for, and that has not been tried; or NULL. */
static const char *next_to_call(struct linker *linker, const struct load_module *plan, struct map *tried,
                                const char **path)
{
    const struct dd *syslib = dd_find(&linker->step->dds, "SYSLIB");
    VECTOR_EACH (name, &plan->unresolved) {
        if (!jcl_is_name(*name, strlen(*name)) || map_get(tried, *name))
            continue;
        map_put(linker->arena, tried, *name, linker);
        if ((*path = find_in_libraries(linker->arena, syslib, *name)))
            return *name;
    }
    return NULL;
}

/* Automatic call: a name that nothing defines is looked for as a member of SYSLIB. With NCAL it may stay undefined. */
static bool call_libraries(struct linker *linker, struct problem *problem)
{
    const char *parm = linker->step->step->parm, *name, *path;
    struct map tried = { 0 };
    struct load_module plan;
    do {
        if (!loader_plan(&plan, linker->arena, &linker->modules, host_call_address, problem))
            return false;
        name = next_to_call(linker, &plan, &tried, &path);
        if (name && !add_file(linker, path, name, problem))
            return false;
    } while (name);
    return plan.unresolved.count == 0 || (parm && strstr(parm, "NCAL")) ||
           problem_set(problem, "nothing defines the external name %s, and SYSLIB has no such member",
                       plan.unresolved.items[0]);
}

/* ENTRY becomes a first module that holds nothing but an END card naming it. PL/I programs need none. */
static void add_entry(struct linker *linker)
{
    if (!linker->entry || word_is_among(linker->entry, "PLISTART IHENTRY CEESTART"))
        return;
    struct object_module module = { .origin = "ENTRY", .has_entry = true };
    struct external_symbol reference = { .kind = EXTERNAL_REFERENCE };
    snprintf(reference.name, sizeof reference.name, "%s", linker->entry);
    VECTOR_PUSH(linker->arena, &module.symbols, reference);
    VECTOR_PUSH(linker->arena, &linker->modules, module);
    memmove(linker->modules.items + 1, linker->modules.items, (linker->modules.count - 1) * sizeof module);
    linker->modules.items[0] = module;
}

static bool gather(struct linker *linker, struct problem *problem)
{
    VECTOR_PUSH(linker->arena, &linker->names, NULL);
    const struct dd *input = required_dd(linker->step, "SYSLIN", problem);
    if (!input || !add_dd(linker, input, problem))
        return false;
    if (linker->modules.count == 0)
        return problem_set(problem, "SYSLIN holds no object deck");
    add_entry(linker);
    return call_libraries(linker, problem);
}

/* SYSLMOD is a library, a member of one, or a data set by itself. NAME prevails over the member that it states. */
static bool store(struct linker *linker, const struct text *deck, struct problem *problem)
{
    const struct dd *output = required_dd(linker->step, "SYSLMOD", problem);
    if (!output || output->kind != DD_DATA_SET)
        return output;
    const char *library = output->path, *own = NULL;
    if (catalog_entry_kind(library, true) != ENTRY_LIBRARY) {
        if (!definition_named(&linker->step->step->definitions, "SYSLMOD")->member)
            return replace_file(output, output->path, deck, problem);
        own = strrchr(library, '/') + 1;
        library = arena_string(linker->arena, library, (size_t)(own - 1 - library));
    }
    if (!linker->names.items[0])
        linker->names.items[0] = own ? own : "TEMPNAME";
    else if (own && output->temporary) /* where a procedure's GO step will look */
        VECTOR_PUSH(linker->arena, &linker->names, own);
    VECTOR_EACH (name, &linker->names) {
        const char *member = arena_format(linker->arena, "%s/%s", library, *name);
        if (!catalog_admits(member, linker->step->dds.confined, problem) ||
            !replace_file(output, member, deck, problem))
            return false;
    }
    return true;
}

static bool list_sections(struct linker *linker, const char *ddname, struct problem *problem)
{
    struct text map = { 0 };
    text_add_string(&map, "SECTION    LENGTH  FROM\n");
    VECTOR_EACH (module, &linker->modules)
        VECTOR_EACH (symbol, &module->symbols)
            if (external_has_text(symbol->kind) || symbol->kind == EXTERNAL_COMMON)
                text_format(&map, "%-8s %8X  %s\n", *symbol->name ? symbol->name : "$PRIVATE", symbol->length,
                            module->origin);
    bool listed = write_dd(dd_find(&linker->step->dds, ddname), &map, problem);
    text_release(&map);
    return listed;
}

static void reject(struct running_step *step, const struct problem *problem)
{
    step_fails(step, CODE_SEVERE, problem);
    step->exit_status = STATUS_REJECTED;
}

void run_linkage_editor(struct running_step *step)
{
    struct linker linker = { .step = step, .arena = &step->dds.arena };
    struct problem problem;
    struct text deck = { 0 };
    bool linked = gather(&linker, &problem);
    VECTOR_EACH (module, &linker.modules)
        linked = linked && deck_write(module, &deck, &problem);
    if (!linked || !store(&linker, &deck, &problem) || !list_sections(&linker, "SYSPRINT", &problem))
        reject(step, &problem);
    text_release(&deck);
}

/* The loader's own options stand before the first slash of the PARM. */
void run_loader(struct running_step *step)
{
    struct linker linker = { .step = step, .arena = &step->dds.arena };
    struct problem problem;
    const char *slash = step->step->parm ? strchr(step->step->parm, '/') : NULL;
    if (gather(&linker, &problem) && list_sections(&linker, "SYSLOUT", &problem))
        run_modules(step, &linker.modules, slash ? slash + 1 : NULL);
    else
        reject(step, &problem);
}
