/* The jobs REST interface of z/OSMF: a job's spool files and its JCL. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "batch/service/job_spool.h"
#include "batch/service/ledger.h"
#include "batch/service/web/exchange.h"

/* What is said of every spool file, which is really lines of text. */
#define RECORD_FORMAT "V"
enum { RECORD_LENGTH = 32756 };

/* Returns the offset that follows `*count` lines from `offset`, or the file's end, and sets how many there were. */
static uint64_t pass_lines(int file, uint64_t offset, uint64_t *count)
{
    char block[65536];
    uint64_t passed = 0;
    bool within_line = false;
    for (ssize_t length; passed < *count && (length = pread(file, block, sizeof block, (off_t)offset)) > 0;) {
        const char *next = block, *end = block + length;
        while (passed < *count && next < end) {
            const char *line_end = memchr(next, '\n', (size_t)(end - next));
            within_line = !line_end;
            passed += !within_line;
            next = line_end ? line_end + 1 : end;
        }
        offset += (uint64_t)(next - block);
    }
    *count = passed + within_line;
    return offset;
}

static json_t *name_or_null(const char *name)
{
    return *name ? wire_printable(name) : json_null();
}

static json_t *document_of(struct exchange *exchange, const struct docket *job, const struct spool_file *file, int id)
{
    int descriptor = job_spool_open(file->path, O_RDONLY);
    uint64_t lines = UINT64_MAX, size = pass_lines(descriptor, 0, &lines);
    if (descriptor >= 0)
        close(descriptor);
    /* clang-format off */
    return json_pack("{ss ss ss ss si so so so so ss si sI sI ss}",
        "jobid",          job->id,
        "jobname",        job->name,
        "job-correlator", job->id,
        "subsystem",      "JES2",
        "id",             id,
        "ddname",         wire_printable(file->ddname),
        "stepname",       wire_printable(file->step),
        "procstep",       name_or_null(file->procedure_step),
        "class",          wire_printable((char[]){ file->class, '\0' }),
        "recfm",          RECORD_FORMAT,
        "lrecl",          RECORD_LENGTH,
        "byte-count",     (json_int_t)size,
        "record-count",   (json_int_t)lines,
        "records-url",    arena_format(&exchange->arena, "%s/files/%d/records", zosmf_url(exchange, job), id));
    /* clang-format on */
}

static struct response list_files(struct exchange *exchange, const struct docket *job, const spool_files *files)
{
    json_t *list = json_array();
    for (size_t i = 0; i < files->count; i++)
        json_array_append_new(list, document_of(exchange, job, &files->items[i], (int)i + 1));
    return respond_with_json(MHD_HTTP_OK, list);
}

/* A range is FIRST-LAST or FIRST,COUNT, counting records from 0. */
static bool read_range(const char *range, uint64_t *first, uint64_t *count)
{
    uint64_t second;
    const char *middle = read_count(range, first);
    const char *end = middle && (*middle == '-' || *middle == ',') ? read_count(middle + 1, &second) : NULL;
    if (!end || *end || (*middle == '-' && second < *first))
        return false;
    *count = *middle == ',' ? second : MINIMUM(second - *first, UINT64_MAX - 1) + 1;
    return true;
}

static struct response read_file(const struct exchange *exchange, const struct spool_file *file)
{
    const char *range = exchange_header(exchange, "X-IBM-Record-Range");
    uint64_t first, count;
    struct stat status;
    if (range && !read_range(range, &first, &count))
        return respond_with_error(MHD_HTTP_BAD_REQUEST, "a record range is FIRST-LAST or FIRST,COUNT");
    int descriptor = job_spool_open(file->path, O_RDONLY);
    if (descriptor < 0)
        return respond_with_error(MHD_HTTP_INTERNAL_SERVER_ERROR, "cannot read %s: %s", file->path, strerror(errno));
    if (!range)
        return respond_with_file(descriptor, 0, fstat(descriptor, &status) == 0 ? (uint64_t)status.st_size : 0);
    uint64_t start = pass_lines(descriptor, 0, &first);
    return respond_with_file(descriptor, start, pass_lines(descriptor, start, &count) - start);
}

static struct response read_jcl(const struct docket *job)
{
    json_t *submission = ledger_get(LEDGER_SUBMISSIONS, job->number);
    struct bytes text = wire_bytes(submission, "text");
    struct response response = respond_with_text(MHD_HTTP_OK, TYPE_OF_TEXT, text.start, text.length);
    json_decref(submission);
    return response;
}

struct response zosmf_spool(struct exchange *exchange, const struct docket *job, const char *rest)
{
    const char *mode = exchange_argument(exchange, "mode");
    spool_files files = { 0 };
    struct problem problem;
    if ((mode && strcmp(mode, "text") != 0) || exchange_argument(exchange, "search") ||
        exchange_argument(exchange, "research"))
        return respond_with_error(MHD_HTTP_BAD_REQUEST, "spool files can be read only as text, and not searched");
    if (strcmp(rest, "/JCL/records") == 0)
        return read_jcl(job);
    if (!job_spool_list(&exchange->arena, job->id, &files, &problem))
        return respond_with_error(MHD_HTTP_INTERNAL_SERVER_ERROR, "%s", problem.text);
    if (!*rest || strcmp(rest, "/") == 0)
        return list_files(exchange, job, &files);
    uint64_t id;
    const char *end = read_count(rest + 1, &id);
    if (!end || id == 0 || id > files.count || strcmp(end, "/records") != 0)
        return respond_with_error(MHD_HTTP_NOT_FOUND, "%s has no spool file at files%s", job->id, rest);
    return read_file(exchange, &files.items[id - 1]);
}
