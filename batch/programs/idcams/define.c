/* The IDCAMS commands that make catalog entries: DEFINE and BLDINDEX. */
#include <string.h>

#include "base/memory.h"
#include "batch/job/catalog.h"
#include "batch/programs/idcams/commands.h"
#include "io/keyed/path.h"

enum { DEFAULT_KEY_LENGTH = 64, DEFAULT_RECORD_SIZE = 4089 };

/* A component follows the object, though many decks put it within the object's parentheses. NULL for none. */
static const struct phrase *component(const struct phrase *command, const char *keywords)
{
    const struct phrase *found = phrase_named(command, keywords);
    return found ? found : phrase_named(&command->inner.items[0], keywords);
}

/* An attribute may be given for the object, or for its data component. */
static const char *attribute(const struct phrase *command, const char *keyword, size_t index)
{
    const char *value = phrase_value(component(command, "DATA"), keyword, index);
    return value ? value : phrase_value(&command->inner.items[0], keyword, index);
}

static bool number_attribute(const struct phrase *command, const char *keyword, size_t index, unsigned otherwise,
                             uint32_t *number, struct problem *problem)
{
    const char *value = attribute(command, keyword, index);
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

/* The data set that a keyword of the object names. */
static bool describe_named(struct running_step *step, const struct phrase *command, const char *keyword, struct dd *dd,
                           struct problem *problem)
{
    const struct phrase *stated = phrase_named(&command->inner.items[0], keyword);
    return stated ? describe_entry(step, stated, TO_READ, dd, problem) : problem_set(problem, "it needs %s", keyword);
}

static bool read_model(struct running_step *step, const struct phrase *command, struct dcb *dcb,
                       struct problem *problem)
{
    struct dd model;
    struct data_set *set = describe_named(step, command, "MODEL", &model, problem)
                               ? open_dd(step, &model, ACCESS_INPUT, NULL, problem)
                               : NULL;
    if (!set)
        return false;
    *dcb = set->dcb;
    return finish_data_set(
        set, organization_is_vsam(dcb->organization) || problem_set(problem, "%s is no cluster", model.name), problem);
}

static bool define_cluster(struct running_step *step, const struct phrase *command, struct dd *dd,
                           struct problem *problem)
{
    const struct phrase *cluster = &command->inner.items[0];
    struct dcb *dcb = &dd->dcb;
    *dcb = (struct dcb){ .organization = ORGANIZATION_KSDS, .lrecl = DEFAULT_RECORD_SIZE };
    if (phrase_named(cluster, "LINEAR"))
        return problem_set(problem, "a LINEAR cluster is not supported");
    if (phrase_named(cluster, "MODEL") && !read_model(step, command, dcb, problem))
        return false;
    dcb->organization = phrase_named(cluster, "NONINDEXED") ? ORGANIZATION_ESDS
                        : phrase_named(cluster, "NUMBERED") ? ORGANIZATION_RRDS
                        : phrase_named(cluster, "INDEXED")  ? ORGANIZATION_KSDS
                                                            : dcb->organization;
    struct open_request request = { .dd = dd, .confined = step->dds.confined, .access = ACCESS_OUTPUT, .vsam = true };
    struct data_set *set;
    return number_attribute(command, "RECORDSIZE", 1, dcb->lrecl, &dcb->lrecl, problem) &&
           (dcb->organization != ORGANIZATION_KSDS || read_keys(command, dcb, problem)) &&
           data_set_open(&request, &set, problem) == IO_OK && data_set_close(set, problem) == IO_OK;
}

/* An alternate index is made at once and kept up to date, and is itself a path to its cluster. */
static bool define_alternate_index(struct running_step *step, const struct phrase *command, struct dd *dd,
                                   struct problem *problem)
{
    struct dd base;
    bool unique =
        phrase_named(&command->inner.items[0], "UNIQUEKEY") || phrase_named(component(command, "DATA"), "UNIQUEKEY");
    return describe_named(step, command, "RELATE", &base, problem) && read_keys(command, &dd->dcb, problem) &&
           data_set_define_path(dd, &base, unique, problem) == IO_OK;
}

static bool define_path(struct running_step *step, const struct phrase *command, struct dd *dd, struct problem *problem)
{
    struct dd index;
    return describe_named(step, command, "PATHENTRY", &index, problem) &&
           data_set_define_path_entry(dd, &index, problem) == IO_OK;
}

static bool define_group(struct running_step *step, const struct phrase *command, struct dd *dd,
                         struct problem *problem)
{
    (void)step;
    const struct phrase *stated = &command->inner.items[0];
    struct generation_group group = { .scratch = phrase_named(stated, "SCRATCH"),
                                      .empty = phrase_named(stated, "EMPTY") };
    if (!number_attribute(command, "LIMIT", 0, 0, &group.limit, problem) || group.limit < 1 ||
        group.limit > GENERATION_LIMIT)
        return problem_set(problem, "a generation data group needs a LIMIT from 1 to %d", GENERATION_LIMIT);
    return group_write(dd->path, &group, problem);
}

/* Space, volumes, buffers, sharing, logging, passwords and retention. */
static const char idle_keywords[] =
    "CYLINDERS CYL KILOBYTES KB MEGABYTES MB RECORDS REC TRACKS TRK VOLUMES VOL FILE FREESPACE FSPC "
    "CONTROLINTERVALSIZE "
    "CISZ CNVSZ CISIZE BUFFERSPACE BUFSP BUFSPC DATACLASS DATACLAS MANAGEMENTCLASS MGMTCLAS STORAGECLASS STORCLAS "
    "EATTR "
    "UNIQUE UNQ SUBALLOCATION SUBAL IMBED IMBD NOIMBED NIMBD REPLICATE REPL NOREPLICATE NREPL ORDERED ORD UNORDERED "
    "UNORD KEYRANGES KRNG SPANNED SPND NONSPANNED NSPND SPEED RECOVERY RCVY REUSE NOREUSE NRUS ERASE ERAS NOERASE "
    "NERAS "
    "WRITECHECK WCK NOWRITECHECK NWCK SHAREOPTIONS SHR BWO LOG FRLOG LOGSTREAMID LSID LOGREPLICATE NOLOGREPLICATE "
    "RLSQUIESCE RLSENABLE KEYLABEL RECATALOG RCTLG NORECATALOG NRCTLG EXCEPTIONEXIT EEXT ACCOUNT ACCT OWNER TO FOR "
    "MASTERPW MRPW CONTROLPW CTLPW UPDATEPW UPDPW READPW RDPW CODE ATTEMPTS ATT AUTHORIZATION AUTH BIND STAGE "
    "CYLINDERFAULT CYLF DESTAGEWAIT DSTGW NODESTAGEWAIT NDSTGW NONUNIQUEKEY NUNQK UPGRADE UPG NOUPGRADE NUPG UPDATE "
    "UPD "
    "NOUPDATE NUPD NOEMPTY NEMP NOSCRATCH NSCR PURGE NOPURGE EXTENDED NOEXTENDED LIFO CATALOG CAT";

static const struct object {
    const char *name, *keywords;
    bool (*define)(struct running_step *step, const struct phrase *command, struct dd *dd, struct problem *problem);
} objects[] = {
    { "CLUSTER", "NAME INDEXED NONINDEXED NUMBERED LINEAR KEYS RECORDSIZE MODEL DATA INDEX IX", define_cluster },
    { "ALTERNATEINDEX", "NAME RELATE KEYS RECORDSIZE UNIQUEKEY DATA INDEX IX", define_alternate_index },
    { "PATH", "NAME PATHENTRY", define_path },
    { "GENERATIONDATAGROUP", "NAME LIMIT SCRATCH EMPTY", define_group },
};

/* The components are no entries here, so their names count for nothing. */
static bool settle_parts(const struct phrase *command, const struct object *object, struct problem *problem)
{
    static const char of_components[] = "NAME KEYS RECORDSIZE UNIQUEKEY MODEL";
    return settle_keywords(&command->inner.items[0], 0, object->keywords, idle_keywords, problem) &&
           settle_keywords(component(command, "DATA"), 0, of_components, idle_keywords, problem) &&
           settle_keywords(component(command, "INDEX IX"), 0, of_components, idle_keywords, problem);
}

static bool define_object(struct running_step *step, const struct phrase *command, const struct object *object,
                          struct problem *problem)
{
    if (!settle_parts(command, object, problem))
        return false;
    const char *name = phrase_value(&command->inner.items[0], "NAME", 0);
    struct entry entry = { .name = name ? name : "" };
    if (!locate_entry(step, &entry, TO_CHANGE, problem))
        return false;
    if (catalog_entry_kind(entry.path, false) != ENTRY_ABSENT)
        return problem_set(problem, "%s exists already", name);
    return object->define(step, command, &(struct dd){ name, .path = entry.path, .dsname = name }, problem);
}

/* DEFINE object (keywords) [DATA (keywords)] [INDEX (keywords)] */
int idcams_define(struct running_step *step, const struct phrase *command, struct problem *problem)
{
    if (command->inner.count > 0 && word_is_among(command->inner.items[0].word, "SPACE SPC USERCATALOG UCAT"))
        return 0; /* the one catalog has all the space that there is */
    if (!settle_keywords(command, 0, "CLUSTER ALTERNATEINDEX PATH GENERATIONDATAGROUP DATA INDEX IX", idle_keywords,
                         problem))
        return CODE_SEVERE;
    for (size_t i = 0; i < COUNT_OF(objects) && command->inner.count > 0; i++)
        if (strcmp(command->inner.items[0].word, objects[i].name) == 0)
            return define_object(step, command, &objects[i], problem) ? 0 : CODE_SEVERE;
    problem_set(problem, "DEFINE takes CLUSTER, ALTERNATEINDEX, PATH or GDG");
    return CODE_SEVERE;
}

/* An index is kept up to date from its definition on, so it need only be there. */
int idcams_bldindex(struct running_step *step, const struct phrase *command, struct problem *problem)
{
    static const char idle[] =
        "INDATASET INFILE INTERNALSORT ISORT EXTERNALSORT ESORT SORTCALL NOSORTCALL SORTDEVICETYPE "
        "SORTDVT SDVT SORTFILENUMBER SORTFN SFN SORTMESSAGEDD SORTMDD SMDD SORTMESSAGELEVEL SORTML "
        "SML WORKFILES WFILE CATALOG CAT";
    bool is_there = settle_keywords(command, 0, "OUTDATASET OUTFILE", idle, problem) &&
                    dd_of_command(step, command, "OUTFILE", "OUTDATASET", TO_READ, problem);
    return is_there ? 0 : CODE_SEVERE;
}
