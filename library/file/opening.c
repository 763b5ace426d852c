/* Merging what the declaration, the statement, the DD and the data set say of a file, and the causes of UNDEFINEDFILE.
 */
#include "library/file/opening.h"

#include <string.h>

#include "base/memory.h"
#include "io/sharing.h"
#include "library/abi/entries.h"
#include "library/file/oncodes.h"
#include "library/program/runtime.h"
#include "library/stream/layout.h"

enum { DEFAULT_LINE_SIZE = 120, LINE_SIZE_LIMIT = RECORD_LENGTH_LIMIT - DESCRIPTOR_WORD_SIZE - 1 };

static bool refuse(struct opening *opening, unsigned oncode, const char *reason)
{
    return mishap_set(&opening->mishap, CONDITION_UNDEFINEDFILE, oncode, "%s", reason);
}

/* ---- Attributes ---- */

static unsigned with_defaults(unsigned attributes, enum standard_file standard)
{
    if (!(attributes & FILE_RECORD))
        attributes |= FILE_STREAM;
    if (!(attributes & (FILE_INPUT | FILE_OUTPUT | FILE_UPDATE)))
        attributes |= standard == STANDARD_SYSPRINT ? FILE_OUTPUT
                      : attributes & FILE_EXCLUSIVE ? FILE_UPDATE
                                                    : FILE_INPUT;
    if (standard == STANDARD_SYSPRINT && attributes & FILE_STREAM && attributes & FILE_OUTPUT)
        attributes |= FILE_PRINT;
    if (attributes & FILE_RECORD && !(attributes & (FILE_SEQUENTIAL | FILE_DIRECT | FILE_TRANSIENT)))
        attributes |= attributes & FILE_EXCLUSIVE ? FILE_DIRECT | FILE_KEYED : FILE_SEQUENTIAL;
    if (attributes & FILE_TRANSIENT)
        attributes |= FILE_KEYED;
    if (attributes & FILE_RECORD && !(attributes & (FILE_BUFFERED | FILE_UNBUFFERED)))
        attributes |= attributes & FILE_DIRECT ? FILE_UNBUFFERED : FILE_BUFFERED;
    return attributes;
}

static bool merge_attributes(struct opening *opening, struct file *file)
{
    const char *one, *other;
    unsigned stated = opening->declaration.attributes | (opening->attributes & ((1U << FILE_ATTRIBUTE_COUNT) - 1));
    if (file_attributes_conflict(stated, &one, &other))
        return mishap_set(&opening->mishap, CONDITION_UNDEFINEDFILE, ONCODE_ATTRIBUTES_CONFLICT,
                          "the attributes %s and %s conflict", one, other);
    file->attributes = with_defaults(file_attributes_implied(stated), opening->standard);
    return true;
}

static bool check_sizes(struct opening *opening)
{
    const struct environment *environment = &opening->declaration.environment;
    if (environment->invalid)
        return mishap_set(&opening->mishap, CONDITION_UNDEFINEDFILE, ONCODE_BAD_SIZE,
                          "the value of the ENVIRONMENT option %s is out of range: it goes up to %d",
                          environment->invalid, environment->highest_valid);
    if (opening->attributes & OPEN_HAS_LINESIZE && (opening->line_size < 1 || opening->line_size > LINE_SIZE_LIMIT))
        return mishap_set(&opening->mishap, CONDITION_UNDEFINEDFILE, ONCODE_BAD_SIZE, "LINESIZE must be from 1 to %d",
                          LINE_SIZE_LIMIT);
    if (opening->attributes & OPEN_HAS_PAGESIZE && opening->page_size < 1)
        return refuse(opening, ONCODE_BAD_SIZE, "PAGESIZE must be at least 1");
    return true;
}

static bool check_organization(struct opening *opening, unsigned attributes)
{
    const struct environment *environment = &opening->declaration.environment;
    if (attributes & FILE_STREAM && environment->dcb.organization > ORGANIZATION_CONSECUTIVE)
        return refuse(opening, ONCODE_DATA_SET_UNSUITABLE, "a STREAM file needs a CONSECUTIVE data set");
    if (environment->teleprocessing && !(attributes & FILE_TRANSIENT))
        return refuse(opening, ONCODE_DATA_SET_UNSUITABLE, "only a TRANSIENT file can have a teleprocessing format");
    if (attributes & FILE_TRANSIENT && !(environment->teleprocessing && environment->dcb.lrecl))
        return refuse(opening, ONCODE_SPECIFICATION_INCOMPLETE,
                      "a TRANSIENT file needs G(size), R(size), or TP and RECSIZE in its ENVIRONMENT");
    return true;
}

static bool check_vsam_options(struct opening *opening, unsigned attributes)
{
    const struct environment *environment = &opening->declaration.environment;
    if (environment->vsam && organization_is_regional(environment->dcb.organization))
        return refuse(opening, ONCODE_BAD_OPTION_FOR_VSAM, "a VSAM data set cannot be REGIONAL");
    if (environment->backwards && attributes & (FILE_OUTPUT | FILE_DIRECT))
        return refuse(opening, ONCODE_BAD_OPTION_FOR_VSAM, "BKWD needs a SEQUENTIAL INPUT or UPDATE file");
    if (environment->backwards && environment->genkey)
        return refuse(opening, ONCODE_BAD_OPTION_FOR_VSAM, "BKWD does not go with GENKEY");
    if (environment->reuse && !(attributes & FILE_OUTPUT))
        return refuse(opening, ONCODE_BAD_OPTION_FOR_VSAM, "REUSE needs an OUTPUT file");
    return true;
}

/* ---- Stream files ---- */

/* Records that hold lines of this size, in the record format that is stated or else as V. */
static struct dcb records_for_lines(uint32_t line_size, unsigned recfm, const struct dd *dd)
{
    struct dcb dcb = { .recfm = recfm };
    dcb_complete(&dcb, &(struct dcb){ .recfm = dd->dcb.recfm });
    dcb_complete(&dcb, &(struct dcb){ .recfm = dd->dcb.lrecl ? RECFM_F | RECFM_BLOCKED : RECFM_V | RECFM_BLOCKED });
    dcb.lrecl = line_size + !!(recfm & RECFM_ASA) + (dcb.recfm & RECFM_V ? DESCRIPTOR_WORD_SIZE : 0);
    return dcb;
}

/* LINESIZE comes before the ENVIRONMENT, and so before the DD and the data set. */
static void describe_lines(const struct opening *opening, unsigned attributes, struct open_request *request)
{
    struct dcb *program = &request->program;
    if (attributes & FILE_PRINT)
        program->recfm = (program->recfm & ~(unsigned)RECFM_MACHINE) | RECFM_ASA;
    uint32_t default_size = attributes & FILE_PRINT ? print_layout()->line_size : DEFAULT_LINE_SIZE;
    request->defaults = records_for_lines(default_size, program->recfm, request->dd);
    if (!(opening->attributes & OPEN_HAS_LINESIZE))
        return;
    struct dcb lines = records_for_lines((uint32_t)opening->line_size, program->recfm, request->dd);
    program->recfm = lines.recfm;
    program->lrecl = lines.lrecl;
    program->blksize = lines.lrecl > BLOCK_SIZE_LIMIT - DESCRIPTOR_WORD_SIZE ? 0
                       : lines.recfm & RECFM_V                               ? BLOCK_SIZE_LIMIT
                                                                             : lines.lrecl;
}

static bool prepare_stream(struct opening *opening, struct fcb *fcb)
{
    struct file *file = &fcb->file;
    uint32_t room = MINIMUM(fcb->set->record_room, LINE_LENGTH_LIMIT);
    if (file->attributes & FILE_OUTPUT)
        file->line_size = room - !!(file->attributes & FILE_PRINT);
    if (file->attributes & FILE_OUTPUT && file->line_size == 0)
        return refuse(opening, ONCODE_SPECIFICATION_CONFLICTS, "its records have room only for a control character");
    if (file->attributes & FILE_PRINT)
        file->page_size =
            opening->attributes & OPEN_HAS_PAGESIZE ? (uint32_t)opening->page_size : print_layout()->page_size;
    file->line = sharing_allocate(LINE_LENGTH_LIMIT);
    return true;
}

/* ---- The data set ---- */

static bool is_for_vsam(const struct open_request *request)
{
    return request->vsam ||
           (request->dd->kind == DD_DATA_SET && organization_is_vsam(keyed_organization_of(request->dd->path)));
}

static bool formats_regions(const struct open_request *request)
{
    return request->direct && request->access == ACCESS_OUTPUT &&
           organization_is_regional(request->program.organization);
}

static unsigned oncode_of(enum io_status status, const struct open_request *request)
{
    switch (status) {
    case IO_MISSING: return ONCODE_NO_DATA_SET;
    case IO_UNSUITABLE: return ONCODE_DATA_SET_UNSUITABLE;
    case IO_INCOMPLETE: return ONCODE_SPECIFICATION_INCOMPLETE;
    case IO_CONFLICTING: return ONCODE_SPECIFICATION_CONFLICTS;
    default: break;
    }
    if (status != IO_BUSY && formats_regions(request))
        return ONCODE_FORMATTING_FAILED;
    return is_for_vsam(request) ? ONCODE_VSAM_OPEN_FAILED : ONCODE_OPEN_FAILED;
}

/* A VSAM cluster gets its first record by output, and not through a path. Until then it is good for nothing else. */
static bool check_cluster(struct opening *opening, struct data_set *set, const struct dd *dd)
{
    bool is_path = set->dcb.organization == ORGANIZATION_PATH;
    if (is_path && opening->declaration.environment.reuse)
        return mishap_set(&opening->mishap, CONDITION_UNDEFINEDFILE, ONCODE_NOT_REUSABLE,
                          "%s is a path, and REUSE can empty only a cluster", dd_data_set_name(dd));
    if ((set->access == ACCESS_OUTPUT && !is_path) || !data_set_awaits_loading(set))
        return true;
    return mishap_set(&opening->mishap, CONDITION_UNDEFINEDFILE,
                      is_path ? ONCODE_ALTERNATE_INDEX_EMPTY : ONCODE_DATA_SET_UNSUITABLE,
                      "%s%s has not been loaded: write a record to it through an OUTPUT file first",
                      is_path ? "the cluster of " : "", dd_data_set_name(dd));
}

static struct open_request request_for(const struct opening *opening, unsigned attributes, const struct dd *dd)
{
    const struct environment *environment = &opening->declaration.environment;
    struct open_request request = {
        .dd = dd,
        .confined = dd_list_is_confined(runtime.options.dds),
        .list = runtime.options.dds,
        .access = attributes & FILE_INPUT    ? ACCESS_INPUT
                  : attributes & FILE_OUTPUT ? ACCESS_OUTPUT
                                             : ACCESS_UPDATE,
        .direct = attributes & FILE_DIRECT,
        .keyed = attributes & FILE_KEYED,
        .backwards = attributes & FILE_BACKWARDS || environment->backwards,
        .vsam = environment->vsam,
        .reuse = environment->reuse,
        .characters = attributes & FILE_STREAM,
        .cards = strcmp(dd->name, runtime.options.dialect->standard_input) == 0,
        .never_blocks = true,
        .keyloc = environment->keyloc,
        .program = environment->dcb,
        .resume = opening->resume,
    };
    if (attributes & FILE_STREAM && attributes & FILE_OUTPUT)
        describe_lines(opening, attributes, &request);
    return request;
}

/* Where nothing is bound to the title, DOS goes by the logical unit, and CALL/360 takes it for the name of a file. */
static const struct dd *find_data_set(const struct opening *opening, struct arena *arena, struct problem *problem)
{
    struct problem ignored;
    const char *unit = opening->declaration.environment.logical_unit;
    const struct dd *dd = dd_resolve(runtime.options.dds, opening->title, arena, problem);
    if (!dd && unit[0])
        dd = dd_resolve(runtime.options.dds, unit, arena, problem);
    if (!dd && runtime.options.dialect->titles_name_files)
        dd = dd_resolve(runtime.options.dds, arena_format(arena, "./%s", opening->title), arena, &ignored);
    return dd;
}

static bool open_data_set(struct opening *opening, struct fcb *fcb, struct arena *arena)
{
    struct problem problem;
    struct file *file = &fcb->file;
    const struct dd *dd = find_data_set(opening, arena, &problem);
    if (!dd)
        return refuse(opening, ONCODE_NO_DATA_SET, problem.text);
    struct open_request request = request_for(opening, file->attributes, dd);
    enum io_status status = data_set_open(&request, &fcb->set, &problem);
    if (status != IO_OK)
        return refuse(opening, oncode_of(status, &request), problem.text);
    if (!check_cluster(opening, fcb->set, dd))
        return false;
    fcb->dummy = dd->kind == DD_DUMMY;
    file->terminal = fcb->set->terminal;
    file->graphic = request.program.graphic;
    file->internal = fcb->environment.internal;
    file->may_block = fcb->set->may_block;
    file->text = data_format_is_text(fcb->set->dcb.format);
    file->is_sysprint = strcmp(dd->name, runtime.options.dialect->standard_output) == 0;
    return file->attributes & FILE_RECORD || prepare_stream(opening, fcb);
}

/* ---- Opening ---- */

/* SYSIN and SYSPRINT are the step's own only as stream files of their usual direction. */
static enum standard_file step_wide_as(const struct opening *opening, unsigned attributes)
{
    unsigned direction = opening->standard == STANDARD_SYSPRINT ? FILE_OUTPUT : FILE_INPUT;
    return attributes & FILE_STREAM && attributes & direction ? opening->standard : NOT_STANDARD;
}

static bool fill_control_block(struct opening *opening, struct fcb *fcb, struct arena *arena)
{
    struct file *file = &fcb->file;
    file->value = opening->declaration.value;
    memcpy(file->name, opening->declaration.name, sizeof file->name);
    fcb->environment = opening->declaration.environment;
    fcb->reopening = (struct reopening){ file->value,        opening->standard,  opening->attributes,
                                         opening->line_size, opening->page_size, "" };
    strcpy(fcb->reopening.title, opening->title);
    if (!merge_attributes(opening, file) || !check_sizes(opening) || !check_organization(opening, file->attributes) ||
        !check_vsam_options(opening, file->attributes))
        return false;
    if (!(file->attributes & FILE_TRANSIENT) && !open_data_set(opening, fcb, arena))
        return false;
    if (!record_file_open(fcb, opening->title))
        return refuse(opening, ONCODE_OPEN_FAILED, "the region has no room for its buffer; raise --region");
    return fcb_register(fcb, step_wide_as(opening, file->attributes)) ||
           refuse(opening, ONCODE_OPEN_FAILED, "too many files are open");
}

bool opening_complete(struct opening *opening)
{
    struct arena arena = { 0 };
    struct problem ignored;
    struct fcb *fcb = fcb_create();
    bool opened = fill_control_block(opening, fcb, &arena);
    arena_release(&arena);
    if (opened)
        return true;
    if (fcb->set)
        data_set_abandon(fcb->set, &ignored);
    fcb_discard(fcb);
    return false;
}
