/* import, export and define. */
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "cli/dataset/dataset.h"
#include "io/housekeeping.h"
#include "io/keyed/path.h"
#include "io/repro.h"

#define PROGRESS_INTERVAL (250 * MILLISECOND)

static struct {
    int64_t due;
    bool shown;
} progress;

static void show_progress(const struct repro *repro)
{
    if (monotonic_time() < progress.due)
        return;
    double part = data_set_progress(repro->from);
    fprintf(stderr, "\r%" PRIu64 " records", repro->read);
    if (part >= 0)
        fprintf(stderr, ", %.0f%%", 100 * part);
    progress.due = monotonic_time() + PROGRESS_INTERVAL;
    progress.shown = true;
}

static bool copy_records(struct dataset_request *request, struct data_set *from, struct data_set *to)
{
    struct repro repro = {
        .from = from, .to = to, .skip = request->skip, .limit = request->count, .numbers = request->numbers
    };
    if (isatty(STDERR_FILENO) && !to->terminal)
        repro.progress = show_progress;
    progress.due = monotonic_time() + PROGRESS_INTERVAL;
    bool copied = repro_run(&repro, &request->problem);
    if (progress.shown)
        fputs("\r\033[K", stderr);
    return copied;
}

/* The target takes from the source what is not said of it, and a text is read in the code page that it is to have. */
static struct open_request target_request(const struct dataset_request *request, struct dd *dd,
                                          const struct data_set *from)
{
    struct dcb *dcb = &dd->dcb;
    struct open_request open = { .dd = dd, .access = ACCESS_OUTPUT, .reuse = dd->disposition != DISP_MOD };
    bool described = dcb_record_room(dcb) || dd->disposition == DISP_MOD || (data_set_is_keyed(dd) && !dcb->format);
    if (!described && (dcb->organization <= ORGANIZATION_CONSECUTIVE || dcb_record_room(&from->dcb)))
        open.program = repro_attributes(from, request->numbers);
    if (dcb->recfm & RECFM_KIND && !(dcb->recfm & open.program.recfm & RECFM_KIND))
        open.program = (struct dcb){ 0 };
    if (!dcb->codepage[0])
        memcpy(dcb->codepage, from->dcb.codepage, sizeof dcb->codepage);
    /* These take keys in any order. */
    open.direct = dcb->organization == ORGANIZATION_KSDS || organization_is_regional(dcb->organization);
    return open;
}

static bool copy_to(struct dataset_request *request, struct data_set *from, struct dd *dd)
{
    struct data_set *to;
    struct problem ignored;
    struct stat status;
    if (dd->dcb.codepage[0] && !data_format_is_text(from->dcb.format) && !data_format_is_text(dd->dcb.format) &&
        from->dcb.codepage[0] && strcmp(from->dcb.codepage, dd->dcb.codepage) != 0)
        return problem_set(&request->problem,
                           "binary records are copied as they are, so their code page cannot change; "
                           "export them as text, and import that");
    bool absent = dd->kind == DD_DATA_SET && strcmp(dd->path, "-") != 0 && lstat(dd->path, &status) != 0;
    struct open_request open = target_request(request, dd, from);
    if (data_set_open(&open, &to, &request->problem) != IO_OK)
        return false;
    bool copied = copy_records(request, from, to);
    enum io_status closed = copied ? data_set_close(to, &request->problem) : data_set_abandon(to, &ignored);
    if (closed == IO_BROKEN_PIPE)
        return true;
    if (absent && (!copied || closed != IO_OK))
        data_set_remove(dd->path, &ignored);
    return copied && closed == IO_OK;
}

static bool convert(struct dataset_request *request, const char *source, const char *target, enum data_format format)
{
    struct problem ignored;
    struct dd *from_dd = dataset_operand(request, source), *to_dd = from_dd ? dataset_operand(request, target) : NULL;
    if (!to_dd)
        return false;
    if (from_dd->kind == DD_DATA_SET && to_dd->kind == DD_DATA_SET && paths_name_one_file(from_dd->path, to_dd->path))
        return problem_set(&request->problem, "the copy would replace its source, %s", from_dd->path);
    if (!from_dd->dcb.codepage[0] && format == FORMAT_BINARY)
        memcpy(from_dd->dcb.codepage, to_dd->dcb.codepage, sizeof to_dd->dcb.codepage);
    bool keyed = to_dd->dcb.organization > ORGANIZATION_CONSECUTIVE || data_set_is_keyed(to_dd);
    if (!to_dd->dcb.format && !keyed && to_dd->disposition != DISP_MOD)
        to_dd->dcb.format = format;
    struct data_set *from = dataset_open_input(request, from_dd);
    if (!from)
        return false;
    bool copied = copy_to(request, from, to_dd);
    data_set_close(from, &ignored);
    return copied;
}

bool dataset_import(struct dataset_request *request, struct operands operands)
{
    return convert(request, operands.items[0], operands.items[1], FORMAT_BINARY);
}

bool dataset_export(struct dataset_request *request, struct operands operands)
{
    return convert(request, operands.items[0], operands.count > 1 ? operands.items[1] : "-", FORMAT_TEXT);
}

bool dataset_define(struct dataset_request *request, struct operands operands)
{
    struct data_set *set;
    struct stat status;
    const struct dd *dd = dataset_operand(request, operands.items[0]);
    const struct dd *base = dd && request->base ? dataset_operand(request, request->base) : NULL;
    if (!dd || (request->base && !base))
        return false;
    if (stat(dd->path, &status) == 0 && status.st_size > 0)
        return problem_set(&request->problem, "%s is there already", dd->path);
    if (base)
        return data_set_define_path(dd, base, request->unique, &request->problem) == IO_OK;
    return data_set_open(&(struct open_request){ .dd = dd, .access = ACCESS_OUTPUT }, &set, &request->problem) ==
               IO_OK &&
           data_set_close(set, &request->problem) == IO_OK;
}
