/* From the names in commands to the files of the catalog. */
#include <string.h>

#include "batch/job/catalog.h"
#include "batch/programs/idcams/commands.h"

struct entry named_entry(struct arena *arena, const struct phrase *phrase)
{
    char *rest = arena_string(arena, phrase->word, strlen(phrase->word)), *name = strsep(&rest, "(");
    return (struct entry){ name, .member = phrase->inner.count ? phrase->inner.items[0].word : strsep(&rest, ")") };
}

/* Members are changed under DISP=SHR all the time, so a library that the job shares is enough for that. */
bool locate_entry(struct running_step *step, struct entry *entry, enum intent intent, struct problem *problem)
{
    struct arena *arena = &step->dds.arena;
    const char *name = entry->name, *member = entry->member;
    if (!catalog_name_is_valid(name))
        return problem_set(problem, "%.50s is not a data set's name", *name ? name : "nothing");
    if (!reserve_data_set(step->job, name, intent == TO_CHANGE && !member, problem))
        return false;
    entry->path = catalog_path(arena, step->job->setting->root, name);
    if (!member)
        return true;
    if (catalog_entry_kind(entry->path, !step->dds.confined) != ENTRY_LIBRARY || !jcl_is_name(member, strlen(member)))
        return problem_set(problem, "%s is no library that could have a member %.20s", name, member);
    entry->path = catalog_member_path(arena, entry->path, member);
    return true;
}

bool describe_entry(struct running_step *step, const struct phrase *keyword, enum intent intent, struct dd *dd,
                    struct problem *problem)
{
    struct entry entry = named_entry(&step->dds.arena, keyword->inner.items);
    if (!locate_entry(step, &entry, intent, problem))
        return false;
    const char *name = entry.member ? arena_format(&step->dds.arena, "%s(%s)", entry.name, entry.member) : entry.name;
    enum entry_kind kind = catalog_entry_kind(entry.path, !step->dds.confined);
    bool is_new_member = kind == ENTRY_ABSENT && entry.member && intent == TO_CHANGE;
    *dd = (struct dd){ name, .path = entry.path, .dsname = name, .disposition = is_new_member ? DISP_NEW : DISP_OLD };
    if (kind == ENTRY_LIBRARY || kind == ENTRY_GROUP)
        return problem_set(problem, "%s is a library or a group; name one of its members or generations", name);
    return kind == ENTRY_DATA_SET || is_new_member || problem_set(problem, "there is no data set %s", name);
}

const struct dd *dd_of_command(struct running_step *step, const struct phrase *command, const char *by_ddname,
                               const char *by_name, enum intent intent, struct problem *problem)
{
    const char *ddname = phrase_value(command, by_ddname, 0);
    if (ddname)
        return required_dd(step, ddname, problem);
    const struct phrase *named = phrase_named(command, by_name);
    struct dd *dd = ARENA_NEW(&step->dds.arena, struct dd);
    if (!named)
        problem_set(problem, "it needs %s or %s", by_ddname, by_name);
    return named && describe_entry(step, named, intent, dd, problem) ? dd : NULL;
}
