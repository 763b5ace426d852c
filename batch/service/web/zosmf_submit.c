/* The jobs REST interface of z/OSMF: submitting a job. */
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "base/names.h"
#include "batch/jcl/jcl.h"
#include "batch/job/catalog.h"
#include "batch/service/job_spool.h"
#include "batch/service/loop.h"
#include "batch/service/queue.h"
#include "batch/service/web/exchange.h"

#define SYMBOL_HEADER "X-IBM-JCL-Symbol-"

enum { LONGEST_SYMBOL_VALUE = 255 };

/* ---- The job's text ---- */

/* `reference` is //'NAME' or //'LIBRARY(MEMBER)'. */
static const char *find_data_set(struct arena *arena, const char *reference)
{
    char name[48] = "", member[12] = "";
    int end = 0;
    if (sscanf(reference, "//'%45[^(']'%n", name, &end) < 1 || end == 0)
        (void)sscanf(reference, "//'%45[^('](%9[^)])'%n", name, member, &end);
    capitalize(name);
    capitalize(member);
    if (end == 0 || reference[end] || !catalog_name_is_valid(name))
        return NULL;
    const char *path = catalog_path(arena, ROOT_DATA_SETS, name);
    if (catalog_entry_kind(path, false) != (*member ? ENTRY_LIBRARY : ENTRY_DATA_SET))
        return NULL;
    return *member ? catalog_find_member(arena, path, member) : path;
}

static bool read_data_set(struct exchange *exchange, const char *reference, struct problem *problem)
{
    const char *path = find_data_set(&exchange->arena, reference);
    int file = path ? job_spool_open(path, O_RDONLY) : -1;
    if (file < 0)
        return problem_set(problem, "there is no data set %.80s; name one as //'NAME' or //'LIBRARY(MEMBER)'",
                           reference);
    text_cut(&exchange->body, 0);
    bool read = text_read_file(&exchange->body, arena_format(&exchange->arena, "/proc/self/fd/%d", file),
                               service.options.request_size, problem);
    close(file);
    return read || problem_set(problem, "%s is too large, or cannot be read", reference);
}

/* Leaves the job's text in the body. */
static bool find_job_text(struct exchange *exchange, struct problem *problem)
{
    const char *type = exchange_header(exchange, MHD_HTTP_HEADER_CONTENT_TYPE);
    if (!type || !has_prefix(type, "application/json"))
        return true;
    json_t *request = json_loadb(text_string(&exchange->body), exchange->body.length, 0, NULL);
    bool found = *wire_string(request, "file")
                     ? read_data_set(exchange, wire_string(request, "file"), problem)
                     : problem_set(problem, "send the job as text/plain, or name its data set as \"file\" in JSON");
    json_decref(request);
    return found;
}

/* ---- Its headers ---- */

static bool add_symbol(struct arena *arena, json_t *symbols, const struct http_field *header, struct problem *problem)
{
    const char *name = capitalize(arena_format(arena, "%s", header->name + strlen(SYMBOL_HEADER)));
    const char *value = header->value ? header->value : "";
    char printable[LONGEST_SYMBOL_VALUE + 1];
    if (!jcl_is_name(name, strlen(name)))
        return problem_set(problem, "%.40s is not the name of a JCL symbol", name);
    return (strcmp(make_printable(printable, sizeof printable, value), value) == 0 &&
            json_object_set_new(symbols, name, json_string(value)) == 0) ||
           problem_set(problem, "the value of %s must be text of up to %d bytes", name, LONGEST_SYMBOL_VALUE);
}

static bool read_headers(struct exchange *exchange, json_t *symbols, struct problem *problem)
{
    VECTOR_EACH (header, &exchange->headers) {
        if (has_prefix(header->name, "X-IBM-Notification-") || has_prefix(header->name, "X-IBM-User-Correlator"))
            return problem_set(problem, "the header %s is not supported", header->name);
        if (has_prefix(header->name, SYMBOL_HEADER) && !add_symbol(&exchange->arena, symbols, header, problem))
            return false;
    }
    return true;
}

/* NULL, with the problem, if the request is at fault. */
static json_t *submission_of(struct exchange *exchange, struct problem *problem)
{
    json_t *symbols = json_object();
    if (read_headers(exchange, symbols, problem) && find_job_text(exchange, problem))
        return json_pack("{so ss so}", "text", wire_of_bytes(exchange->body.bytes, exchange->body.length), "owner",
                         exchange->user, "symbols", symbols);
    json_decref(symbols);
    return NULL;
}

struct response zosmf_submit(struct exchange *exchange)
{
    static const unsigned statuses[] = { [REFUSED_AS_INVALID] = MHD_HTTP_BAD_REQUEST,
                                         [REFUSED_AS_TOO_LARGE] = MHD_HTTP_CONTENT_TOO_LARGE,
                                         [REFUSED_FOR_NOW] = MHD_HTTP_SERVICE_UNAVAILABLE };
    struct problem problem;
    enum refusal refusal = REFUSED_AS_INVALID;
    json_t *submission = submission_of(exchange, &problem);
    const struct docket *job = submission ? queue_submit(submission, &refusal, &problem) : NULL;
    json_decref(submission);
    return job ? respond_with_json(MHD_HTTP_CREATED, zosmf_document(exchange, job))
               : respond_with_error(statuses[refusal], "%s", problem.text);
}
