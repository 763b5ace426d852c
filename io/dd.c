#include "io/dd.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/names.h"

enum { DDNAME_LENGTH = 8 };

static char *in_capitals(struct arena *arena, const char *characters, size_t length)
{
    return capitalize(arena_string(arena, characters, length));
}

struct concatenation {
    struct dd *first, *last;
};

struct dd *dd_add(struct dd_list *list, const char *name)
{
    struct dd *dd = ARENA_NEW(&list->arena, struct dd);
    dd->name = in_capitals(&list->arena, name, strlen(name));
    struct concatenation *named = map_get(&list->by_name, dd->name);
    if (named) {
        named->last->concatenated = dd;
        return named->last = dd;
    }
    map_put(&list->arena, &list->by_name, dd->name,
            arena_copy(&list->arena, &(struct concatenation){ dd, dd }, sizeof *named));
    *(list->last ? &list->last->next : &list->first) = dd;
    return list->last = dd;
}

const struct dd *dd_find(const struct dd_list *list, const char *name)
{
    char *capitals = capitalize(memory_string(name));
    const struct concatenation *named = list ? map_get(&list->by_name, capitals) : NULL;
    free(capitals);
    return named ? named->first : NULL;
}

void dd_list_release(struct dd_list *list)
{
    arena_release(&list->arena);
    *list = (struct dd_list){ 0 };
}

const char *dd_data_set_name(const struct dd *dd)
{
    switch (dd->kind) {
    case DD_DUMMY: return "DUMMY";
    case DD_STANDARD_INPUT: return "standard input";
    case DD_STANDARD_OUTPUT: return "standard output";
    case DD_STANDARD_ERROR: return "standard error";
    default: return dd->dsname ? dd->dsname : dd->path;
    }
}

/* ---- PATH[,key=value...] ---- */

static bool set_disposition(struct dd *dd, const char *value, struct problem *problem)
{
    static const char *const names[] = {
        [DISP_NEW] = "new", [DISP_OLD] = "old", [DISP_SHR] = "shr", [DISP_MOD] = "mod"
    };
    for (unsigned i = DISP_NEW; i < COUNT_OF(names); i++)
        if (strcasecmp(value, names[i]) == 0) {
            dd->disposition = (enum disposition)i;
            return true;
        }
    return problem_set(problem, "disp must be one of new, old, shr, mod; not '%s'", value);
}

/* A path may hold commas: it ends at the first that a word and `opener` follow. */
static char *split_path(char *text, char opener)
{
    for (char *comma = strchr(text, ','); comma; comma = strchr(comma + 1, ',')) {
        const char *word = comma + 1 + strspn(comma + 1, " ");
        const char *after = word;
        while (isalpha((unsigned char)*after))
            after++;
        if (after > word && after[strspn(after, " ")] == opener) {
            *comma = '\0';
            return comma + 1;
        }
    }
    return text + strlen(text);
}

static bool set_keys(struct dd *dd, char *keys, struct problem *problem)
{
    char *rest = NULL;
    for (char *key = strtok_r(keys, ", ", &rest); key; key = strtok_r(NULL, ", ", &rest)) {
        char *value = strchr(key, '=');
        if (!value)
            return problem_set(problem, "'%s' is not of the form key=value", key);
        *value++ = '\0';
        if (strcasecmp(key, "disp") == 0 ? !set_disposition(dd, value, problem)
                                         : !dcb_set(&dd->dcb, key, value, problem))
            return false;
    }
    return true;
}

bool dd_describe(struct dd *dd, const char *description, struct arena *arena, struct problem *problem)
{
    char *path = arena_string(arena, description, strlen(description));
    char *keys = split_path(path, '=');
    if (!path[0])
        return problem_set(problem, "the path is missing");
    dd->path = path;
    dd->kind = strcmp(path, "DUMMY") == 0 ? DD_DUMMY : DD_DATA_SET;
    return set_keys(dd, keys, problem);
}

bool dd_parse(struct dd_list *list, const char *operand, struct problem *problem)
{
    size_t length = strcspn(operand, "=");
    if (length == 0 || !operand[length] || strcspn(operand, ",/ ") < length)
        return problem_set(problem, "'%s' is not NAME=PATH[,key=value...]", operand);
    struct problem cause;
    struct dd *dd = dd_add(list, arena_string(&list->arena, operand, length));
    return dd_describe(dd, operand + length + 1, &list->arena, &cause) ||
           problem_set(problem, "%s: %s", operand, cause.text);
}

/* ---- /path,option(value)... ---- */

static bool set_type(struct dd *dd, const char *type, struct problem *problem)
{
    struct dcb *dcb = &dd->dcb;
    dd->crlf = strcasecmp(type, "crlf") == 0 || strcasecmp(type, "crlfeof") == 0;
    if (dd->crlf || strcasecmp(type, "text") == 0 || strcasecmp(type, "lf") == 0) {
        dcb->format = FORMAT_TEXT;
    } else if (strcasecmp(type, "fixed") == 0 || strcasecmp(type, "u") == 0) {
        dcb->format = FORMAT_BYTES;
        dcb->recfm = RECFM_F;
    } else {
        return problem_set(problem, "TYPE(%s) is not supported; TEXT, LF, CRLF, FIXED and U are", type);
    }
    return true;
}

static bool set_title_option(struct dd *dd, const char *option, const char *value, struct problem *problem)
{
    static const char *const tuning[] = { "bufsize", "share", "prompt", "putpage", "delay", "retry", "samelinetype" };
    for (size_t i = 0; i < COUNT_OF(tuning); i++)
        if (strcasecmp(option, tuning[i]) == 0)
            return true;
    if (strcasecmp(option, "type") == 0)
        return set_type(dd, value, problem);
    if (strcasecmp(option, "append") == 0)
        return set_disposition(dd, toupper((unsigned char)*value) == 'Y' ? "mod" : "new", problem);
    if (strcasecmp(option, "recsize") == 0)
        return dcb_set(&dd->dcb, "lrecl", value, problem);
    return dcb_set(&dd->dcb, strcasecmp(option, "reccount") == 0 ? "space" : option, value, problem);
}

/* The first slash only marks the title as a path, so "/a" is in the working directory and "//a" in the root. But
 * "/a/b" is taken as it stands unless there is an `a` in the working directory. */
static const char *title_path(const char *title, struct arena *arena)
{
    if (title[0] != '/')
        return title;
    size_t folder = strcspn(title + 1, "/");
    bool absolute = folder > 0 && title[1 + folder] && access(arena_string(arena, title + 1, folder), F_OK) != 0;
    return absolute ? title : title + 1;
}

static bool describe_title(struct dd *dd, char *title, struct arena *arena, struct problem *problem)
{
    char *options = split_path(title, '(');
    for (size_t length = strlen(title); length > 1 && title[length - 1] == ' ';)
        title[--length] = '\0';
    dd->path = title_path(title, arena);
    char *rest = NULL;
    for (char *option = strtok_r(options, ",( )", &rest); option; option = strtok_r(NULL, ",( )", &rest)) {
        const char *value = strtok_r(NULL, ",( )", &rest);
        if (!set_title_option(dd, option, value ? value : "", problem))
            return false;
    }
    /* There RECSIZE of text is the longest line, and no line is padded. */
    if (dd->dcb.format == FORMAT_TEXT && dd->dcb.lrecl && !dd->dcb.recfm)
        dd->dcb.recfm = RECFM_U;
    return true;
}

/* ---- Finding ---- */

static const struct dd *from_environment(const char *name, struct arena *arena, struct problem *problem)
{
    const char *value = getenv(arena_format(arena, "DD_%s", name));
    if (!value)
        return NULL;
    struct problem cause;
    struct dd *dd = ARENA_NEW(arena, struct dd);
    dd->name = name;
    if (dd_describe(dd, value, arena, &cause))
        return dd;
    problem_set(problem, "DD_%s: %s", name, cause.text);
    return NULL;
}

static const struct dd *from_title(const struct dd_list *list, char *title, struct arena *arena,
                                   struct problem *problem)
{
    struct dd *dd = ARENA_NEW(arena, struct dd);
    dd->name = "";
    if (dd_list_is_confined(list))
        problem_set(problem, "the TITLE of a job's file must be a ddname, not '%s'", title);
    else if (describe_title(dd, title, arena, problem))
        return dd;
    return NULL;
}

static const struct dd *standard_stream(const char *name)
{
    static const struct dd streams[] = {
        { .name = "SYSIN", .kind = DD_STANDARD_INPUT, .cards = true },
        { .name = "SYSIPT", .kind = DD_STANDARD_INPUT, .cards = true },
        { .name = "SYSPRINT", .kind = DD_STANDARD_OUTPUT },
        { .name = "SYSLST", .kind = DD_STANDARD_OUTPUT },
    };
    for (size_t i = 0; i < COUNT_OF(streams); i++)
        if (strcmp(name, streams[i].name) == 0)
            return &streams[i];
    return NULL;
}

static const struct dd *look_up(const struct dd_list *list, const char *title, struct arena *arena,
                                struct problem *problem)
{
    size_t length = strlen(title);
    const char *name = in_capitals(arena, title, length);
    const struct dd *dd = dd_find(list, name);
    if (dd)
        return dd;
    if (strpbrk(title, "/."))
        return from_title(list, arena_string(arena, title, length), arena, problem);

    const char *ddname = arena_string(arena, name, length < DDNAME_LENGTH ? length : DDNAME_LENGTH);
    dd = dd_find(list, ddname);
    if (list && (list->confined || list->of_job)) {
        problem_set(problem, "the step has no DD statement %s", ddname);
        return dd;
    }
    problem_set(problem, "no data set is bound to it: give --dd %s=PATH", name);
    if (!dd)
        dd = standard_stream(name);
    if (!dd)
        dd = from_environment(name, arena, problem);
    return dd ? dd : from_environment(ddname, arena, problem);
}

const struct dd *dd_resolve(const struct dd_list *list, const char *title, struct arena *arena, struct problem *problem)
{
    const struct dd *dd = look_up(list, title, arena, problem);
    return dd && list && list->substitute ? list->substitute(dd, arena, problem) : dd;
}
