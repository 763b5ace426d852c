#include "batch/programs/records.h"

#include <errno.h>
#include <string.h>

#include "base/codepage.h"
#include "batch/job/catalog.h"
#include "io/repro.h"
#include "io/stability.h"

const struct dd *required_dd(struct running_step *step, const char *name, struct problem *problem)
{
    const struct dd *dd = dd_find(&step->dds, name);
    if (!dd)
        problem_set(problem, "the step has no DD statement %s", name);
    return dd;
}

const struct dd *member_dd(struct running_step *step, const struct dd *library, const char *member,
                           struct problem *problem)
{
    struct arena *arena = &step->dds.arena;
    if (!library)
        return NULL;
    if (library->kind != DD_DATA_SET || catalog_entry_kind(library->path, !step->dds.confined) != ENTRY_LIBRARY) {
        problem_set(problem, "%s is not a library; a new one needs directory blocks in its SPACE", library->name);
        return NULL;
    }
    if (!jcl_is_name(member, strlen(member))) {
        problem_set(problem, "'%.20s' is not a member's name", member);
        return NULL;
    }
    struct dd *dd = arena_copy(arena, library, sizeof *library);
    dd->path = catalog_member_path(arena, library->path, member);
    dd->dsname = arena_format(arena, "%s(%s)", dd_data_set_name(library), member);
    dd->disposition = DISP_UNSTATED;
    dd->concatenated = NULL;
    return dd;
}

const char *find_in_libraries(struct arena *arena, const struct dd *libraries, const char *member)
{
    const char *path = NULL;
    for (const struct dd *library = libraries; library && !path; library = library->concatenated)
        if (library->kind == DD_DATA_SET)
            path = catalog_find_member(arena, library->path, member);
    return path;
}

/* Cards become 80-byte records. Other lines of text, and whatever goes to SYSOUT, stay lines of any length. */
static void take_attributes(struct open_request *request, const struct data_set *model)
{
    bool has_length = dcb_record_room(&model->dcb) || dcb_record_room(&request->dd->dcb);
    request->characters = request->dd->kind == DD_SYSOUT || (!has_length && model->dcb.format == FORMAT_TEXT);
    if (request->dd->kind == DD_SYSOUT)
        request->defaults.recfm = model->dcb.recfm & RECFM_ASA ? RECFM_V | RECFM_ASA : 0;
    else if (!request->characters)
        request->defaults = repro_attributes(model, false);
    request->defaults = repro_adapt(request->defaults, &request->dd->dcb);
}

struct data_set *open_dd(struct running_step *step, const struct dd *dd, enum access access,
                         const struct data_set *model, struct problem *problem)
{
    if (!dd)
        return NULL;
    struct open_request request = { .dd = dd, .confined = step->dds.confined, .access = access, .characters = true };
    if (model)
        take_attributes(&request, model);
    struct data_set *set;
    return data_set_open(&request, &set, problem) == IO_OK ? set : NULL;
}

bool finish_data_set(struct data_set *set, bool succeeded, struct problem *problem)
{
    struct problem secondary;
    if (set && !succeeded)
        data_set_abandon(set, &secondary);
    return succeeded && (!set || data_set_close(set, problem) == IO_OK);
}

bool each_record(struct data_set *input, bool (*take)(void *data, struct record *record, struct problem *problem),
                 void *data, struct problem *problem)
{
    struct record record;
    enum io_status status;
    while ((status = data_set_read(input, NULL, &record, problem)) == IO_OK) {
        if (job_is_cancelled)
            return problem_set(problem, "cancelled");
        if (!take(data, &record, problem))
            return false;
    }
    return status == IO_END;
}

bool put_record(struct data_set *output, struct record *record, struct problem *problem)
{
    while (record->length > output->record_room && record->bytes[record->length - 1] == EBCDIC_BLANK)
        record->length--;
    if (record->length > output->record_room)
        return problem_set(problem, "a record of %u bytes does not fit the output's %u", record->length,
                           output->record_room);
    enum io_status status = data_set_write(output, NULL, record, problem);
    switch (status) {
    case IO_OK: return true;
    case IO_DUPLICATE: return problem_set(problem, "a record has a key that the output holds already");
    case IO_OUT_OF_SEQUENCE: return problem_set(problem, "the keys of the records do not ascend");
    case IO_TOO_SHORT: return problem_set(problem, "a record is too short to hold its key");
    default: return status < IO_FAILED && problem_set(problem, "the output has no place for a record");
    }
}

static bool save_if_kept(const struct dd *dd, const char *path, struct problem *problem)
{
    return dd->kind != DD_DATA_SET || dd->temporary || data_set_make_stable(path, problem);
}

bool replace_file(const struct dd *dd, const char *path, const struct text *bytes, struct problem *problem)
{
    return text_write_file(bytes, path, problem) && save_if_kept(dd, path, problem);
}

bool write_dd(const struct dd *dd, const struct text *bytes, struct problem *problem)
{
    if (!dd || dd->kind == DD_DUMMY)
        return true;
    if (dd->kind != DD_SYSOUT && dd->disposition != DISP_MOD)
        return replace_file(dd, dd->path, bytes, problem);
    FILE *file = fopen(dd->path, "ae");
    bool written = file && fwrite(text_string(bytes), 1, bytes->length, file) == bytes->length;
    if (!file || fclose(file) != 0 || !written)
        return problem_set(problem, "cannot write %s: %s", dd_data_set_name(dd), strerror(errno));
    return save_if_kept(dd, dd->path, problem);
}
