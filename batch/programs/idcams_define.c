/* The IDCAMS commands that make catalog entries: DEFINE and BLDINDEX. */
#include <string.h>

#include "base/memory.h"
#include "batch/job/catalog.h"
#include "batch/programs/idcams.h"
#include "io/keyed/path.h"

enum { DEFAULT_KEY_LENGTH = 64, DEFAULT_RECORD_SIZE = 4089 };

/* An attribute may be given for the object, or for its data component. */
static const char *attribute(const struct phrase *command, const char *spellings, size_t index)
{
    const char *value = phrase_value(phrase_named(command, "DATA"), spellings, index);
    return value ? value : phrase_value(&command->inner.items[0], spellings, index);
}

static bool number_attribute(const struct phrase *command, const char *spellings, size_t index, unsigned otherwise,
                             uint32_t *number, struct problem *problem)
{
    const char *value = attribute(command, spellings, index);
    *number = otherwise;
    return !value || text_is_number(value, RECORD_LENGTH_LIMIT, number) ||
           problem_set(problem, "%.20s is not a number", value);
}

static bool read_keys(const struct phrase *command, struct dcb *dcb, struct problem *problem)
{
    bool sound = number_attribute(command, "KEYS", 0, dcb->key_length ? dcb->key_length : DEFAULT_KEY_LENGTH,
                                  &dcb->key_length, problem) &&
                 number_attribute(command, "KEYS", 1, dcb->key_position ? dcb->key_position - 1 : 0, &dcb->key_position,
                                  problem);
    dcb->key_position++;
    return sound && ((dcb->key_length >= 1 && dcb->key_length <= KEY_LENGTH_LIMIT) ||
                     problem_set(problem, "a key has 1 to %d bytes", KEY_LENGTH_LIMIT));
}

static bool read_model(struct running_step *step, const char *name, struct dcb *dcb, struct problem *problem)
{
    struct dd model;
    struct data_set *set =
        idcams_existing(step, name, &model, problem) ? open_dd(step, &model, ACCESS_INPUT, NULL, problem) : NULL;
    if (!set)
        return false;
    *dcb = set->dcb;
    return finish_data_set(
        set, organization_is_vsam(dcb->organization) || problem_set(problem, "%s is no cluster", name), problem);
}

static bool define_cluster(struct running_step *step, const struct phrase *command, struct dd *dd,
                           struct problem *problem)
{
    const struct phrase *cluster = &command->inner.items[0];
    const char *model = phrase_value(cluster, "MODEL", 0);
    struct dcb *dcb = &dd->dcb;
    *dcb = (struct dcb){ .organization = ORGANIZATION_KSDS, .lrecl = DEFAULT_RECORD_SIZE };
    if (phrase_named(cluster, "LINEAR LIN"))
        return problem_set(problem, "a LINEAR cluster is not supported");
    if (model && !read_model(step, model, dcb, problem))
        return false;
    dcb->organization = phrase_named(cluster, "NONINDEXED NIXD") ? ORGANIZATION_ESDS
                        : phrase_named(cluster, "NUMBERED NUMD") ? ORGANIZATION_RRDS
                                                                 : dcb->organization;
    struct open_request request = { .dd = dd, .confined = step->dds.confined, .access = ACCESS_OUTPUT, .vsam = true };
    struct data_set *set;
    return number_attribute(command, "RECORDSIZE RECSZ", 1, dcb->lrecl, &dcb->lrecl, problem) &&
           (dcb->organization != ORGANIZATION_KSDS || read_keys(command, dcb, problem)) &&
           data_set_open(&request, &set, problem) == IO_OK && data_set_close(set, problem) == IO_OK;
}

/* An alternate index is made at once and kept up to date, and is itself a path to its cluster. */
static bool define_alternate_index(struct running_step *step, const struct phrase *command, struct dd *dd,
                                   struct problem *problem)
{
    struct dd base;
    bool unique = phrase_named(&command->inner.items[0], "UNIQUEKEY UNQK");
    return idcams_existing(step, attribute(command, "RELATE REL", 0), &base, problem) &&
           read_keys(command, &dd->dcb, problem) && data_set_define_path(dd, &base, unique, problem) == IO_OK;
}

static bool define_path(struct running_step *step, const struct phrase *command, struct dd *dd, struct problem *problem)
{
    struct dd index;
    return idcams_existing(step, attribute(command, "PATHENTRY PENT", 0), &index, problem) &&
           data_set_define_path_entry(dd, &index, problem) == IO_OK;
}

static bool define_group(struct running_step *step, const struct phrase *command, struct dd *dd,
                         struct problem *problem)
{
    (void)step;
    const struct phrase *stated = &command->inner.items[0];
    struct generation_group group = { .scratch = phrase_named(stated, "SCRATCH SCR"),
                                      .empty = phrase_named(stated, "EMPTY EMP") };
    if (!number_attribute(command, "LIMIT LIM", 0, 0, &group.limit, problem) || group.limit < 1 ||
        group.limit > GENERATION_LIMIT)
        return problem_set(problem, "a generation data group needs a LIMIT from 1 to %d", GENERATION_LIMIT);
    return group_write(dd->path, &group, problem);
}

static const struct {
    const char *spellings;
    bool (*define)(struct running_step *step, const struct phrase *command, struct dd *dd, struct problem *problem);
} objects[] = {
    { "CLUSTER CL", define_cluster },
    { "ALTERNATEINDEX AIX", define_alternate_index },
    { "PATH", define_path },
    { "GENERATIONDATAGROUP GDG", define_group },
};

int idcams_define(struct running_step *step, const struct phrase *command, struct problem *problem)
{
    if (command->inner.count > 0 && word_is_among(command->inner.items[0].word, "SPACE SPC USERCATALOG UCAT"))
        return 0; /* the one catalog has all the space that there is */
    for (size_t i = 0; i < COUNT_OF(objects) && command->inner.count > 0; i++) {
        if (!word_is_among(command->inner.items[0].word, objects[i].spellings))
            continue;
        const char *name = phrase_value(&command->inner.items[0], "NAME", 0);
        struct dd dd = { .name = name, .dsname = name, .path = idcams_path(step, name, problem) };
        bool is_free = dd.path && (catalog_entry_kind(dd.path, false) == ENTRY_ABSENT ||
                                   problem_set(problem, "%s exists already", name));
        return is_free && objects[i].define(step, command, &dd, problem) ? 0 : CODE_SEVERE;
    }
    problem_set(problem, "DEFINE takes CLUSTER, ALTERNATEINDEX, PATH or GDG");
    return CODE_SEVERE;
}

int idcams_bldindex(struct running_step *step, const struct phrase *command, struct problem *problem)
{
    const char *name = phrase_value(command, "OUTDATASET ODS", 0), *ddname = phrase_value(command, "OUTFILE OFILE", 0);
    struct dd index;
    return (ddname ? required_dd(step, ddname, problem) != NULL : idcams_existing(step, name, &index, problem))
               ? 0
               : CODE_SEVERE;
}
