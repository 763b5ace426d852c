/* The jobs REST interface of z/OSMF: its paths, and listing, changing and purging jobs. */
#include <fnmatch.h>
#include <string.h>

#include "batch/service/loop.h"
#include "batch/service/queue.h"
#include "batch/service/sockets.h"
#include "batch/service/web/exchange.h"

enum { MOST_JOBS_LISTED = 1000 };

/* A job's status, and JES2's number and name for its phase. */
static const struct {
    const char *status;
    int phase;
    const char *phase_name;
} phases[DOCKET_STATE_COUNT] = {
    [DOCKET_WAITING] = { "INPUT", 10, "Job is queued for execution" },
    [DOCKET_HELD] = { "INPUT", 10, "Job is held" },
    [DOCKET_RUNNING] = { "ACTIVE", 14, "Job is actively executing" },
    [DOCKET_ENDED] = { "OUTPUT", 20, "Job is on the hard copy queue" },
};

static bool is_method(const struct exchange *exchange, const char *method)
{
    return strcmp(exchange->method, method) == 0;
}

static const char *host_of(struct exchange *exchange)
{
    const char *host = exchange_header(exchange, MHD_HTTP_HEADER_HOST);
    return make_printable(arena_allocate(&exchange->arena, ADDRESS_SIZE), ADDRESS_SIZE, host ? host : "localhost");
}

/* Of the characters of a job's name, only # means something else in a URL. */
const char *zosmf_url(struct exchange *exchange, const struct docket *job)
{
    char name[3 * JOB_NAME_SIZE], *end = name;
    for (const char *character = job->name; *character; character++)
        end += *character == '#' ? sprintf(end, "%%23") : sprintf(end, "%c", *character);
    return arena_format(&exchange->arena, "%s://%s/zosmf/restjobs/jobs/%s/%s",
                        service.options.tls_key ? "https" : "http", host_of(exchange), name, job->id);
}

static void add_time(json_t *document, const char *key, int64_t milliseconds)
{
    char text[TIMESTAMP_SIZE];
    if (milliseconds)
        json_object_set_new(document, key, json_string(timestamp_of(text, milliseconds)));
}

/* Numbers are never used again, so a job's id can be its correlator. */
json_t *zosmf_document(struct exchange *exchange, const struct docket *job)
{
    char code[RETURN_CODE_SIZE];
    const char *url = zosmf_url(exchange, job);
    /* clang-format off */
    json_t *document = json_pack("{ss ss ss ss ss ss ss ss ss? ss ss+ si ss ss* ss* ss*}",
        "jobid",              job->id,
        "jobname",            job->name,
        "job-correlator",     job->id,
        "subsystem",          "JES2",
        "owner",              job->owner,
        "status",             phases[job->state].status,
        "type",               "JOB",
        "class",              job->class,
        "retcode",            job->state == DOCKET_ENDED ? docket_return_code(job, code) : NULL,
        "url",                url,
        "files-url",          url, "/files",
        "phase",              phases[job->state].phase,
        "phase-name",         phases[job->state].phase_name,
        "reason-not-running", *job->note ? job->note : NULL,
        "exec-system",        *job->node ? job->node : NULL,
        "exec-member",        *job->node ? job->node : NULL);
    /* clang-format on */
    add_time(document, "exec-submitted", job->submitted);
    add_time(document, "exec-started", job->started);
    add_time(document, "exec-ended", job->ended);
    return document;
}

struct response zosmf_information(struct exchange *exchange)
{
    const char *host = host_of(exchange);
    unsigned port = address_port(host);
    size_t name_length = port ? (size_t)(strrchr(host, ':') - host) : strlen(host);
    return respond_with_json(
        MHD_HTTP_OK, json_pack("{ss ss+ ss ss ss% ss ss s[]}", "api_version", "1", "zosmf_full_version", "pli360 ",
                               service.options.version, "zosmf_version", "27", "zos_version", "none", "zosmf_hostname",
                               host, name_length, "zosmf_port", arena_format(&exchange->arena, "%u", port),
                               "zosmf_saf_realm", "pli360", "plugins"));
}

/* ---- Listing ---- */

static bool matches(const char *pattern, const char *text)
{
    return !pattern || !*pattern || fnmatch(pattern, text, FNM_CASEFOLD | FNM_NOESCAPE) == 0;
}

/* Without an owner, the list is of the caller's own jobs, unless it asks for one by its id. */
static bool is_wanted(const struct exchange *exchange, const struct docket *job)
{
    const char *owner = exchange_argument(exchange, "owner"), *id = exchange_argument(exchange, "jobid");
    return matches(owner || id ? owner : exchange->user, job->owner) && matches(id, job->id) &&
           matches(exchange_argument(exchange, "prefix"), job->name) &&
           matches(exchange_argument(exchange, "status"), phases[job->state].status);
}

static struct response list_jobs(struct exchange *exchange)
{
    const char *most = exchange_argument(exchange, "max-jobs");
    uint64_t limit = MOST_JOBS_LISTED;
    const char *end = most && strcmp(most, "*") != 0 ? read_count(most, &limit) : "";
    if (!end || *end || limit == 0)
        return respond_with_error(MHD_HTTP_BAD_REQUEST, "max-jobs must be a positive number");
    if (exchange_argument(exchange, "user-correlator"))
        return respond_with_error(MHD_HTTP_BAD_REQUEST, "user correlators are not supported");
    json_t *list = json_array();
    for (size_t i = queue.all.count; i-- > 0 && json_array_size(list) < limit;)
        if (is_wanted(exchange, queue.all.items[i]))
            json_array_append_new(list, zosmf_document(exchange, queue.all.items[i]));
    return respond_with_json(MHD_HTTP_OK, list);
}

/* ---- Changing ---- */

static json_t *feedback_of(const struct docket *job)
{
    return json_pack("{ss ss ss ss ss ss ss ss ss}", "jobid", job->id, "original-jobid", job->id, "jobname", job->name,
                     "job-correlator", job->id, "owner", job->owner, "member", "JES2", "sysname", "PLI360", "status",
                     "0", "message", "Request was successful.");
}

/* The feedback is made first, since the job may be gone afterwards. */
static struct response give_feedback(json_t *feedback, bool done, const struct problem *problem)
{
    if (done)
        return respond_with_json(MHD_HTTP_OK, feedback);
    json_decref(feedback);
    return respond_with_error(MHD_HTTP_BAD_REQUEST, "%s", problem->text);
}

/* Under JES2, cancelling a job that has ended, or releasing one that is not held, is no error. */
static bool modify(struct docket *job, const json_t *request, struct problem *problem)
{
    const char *verb = wire_string(request, "request");
    if (json_object_get(request, "class"))
        return queue_change_class(job, wire_string(request, "class"), problem);
    if (strcmp(verb, "cancel") == 0)
        return job->state == DOCKET_ENDED || queue_cancel(job, problem);
    if (strcmp(verb, "release") == 0)
        return job->state != DOCKET_HELD || queue_release(job, problem);
    if (strcmp(verb, "hold") == 0)
        return queue_hold(job, problem);
    return problem_set(problem, "send JSON with a \"class\", or a \"request\" that is cancel, hold or release");
}

static struct response serve_job(struct exchange *exchange, struct docket *job)
{
    struct problem problem;
    if (is_method(exchange, MHD_HTTP_METHOD_GET))
        return respond_with_json(MHD_HTTP_OK, zosmf_document(exchange, job));
    if (!is_method(exchange, MHD_HTTP_METHOD_DELETE) && !is_method(exchange, MHD_HTTP_METHOD_PUT))
        return respond_with_error(MHD_HTTP_METHOD_NOT_ALLOWED, "a job takes GET, PUT and DELETE");
    json_t *feedback = feedback_of(job);
    if (is_method(exchange, MHD_HTTP_METHOD_DELETE))
        return give_feedback(feedback, queue_purge(job, &problem), &problem);
    json_t *request = json_loadb(text_string(&exchange->body), exchange->body.length, 0, NULL);
    bool done = modify(job, request, &problem);
    json_decref(request);
    return give_feedback(feedback, done, &problem);
}

/* ---- Paths ---- */

static const char *next_segment(struct arena *arena, const char **path)
{
    const char *start = *path + (**path == '/');
    *path = start + strcspn(start, "/");
    return arena_string(arena, start, (size_t)(*path - start));
}

/* A job is named as /NAME/ID, or as /CORRELATOR. */
static struct docket *take_job(struct arena *arena, const char **path, struct problem *problem)
{
    const char *first = next_segment(arena, path), *after = *path, *second = next_segment(arena, &after);
    if (!*second || strcmp(second, "files") == 0)
        return queue_find(first, problem);
    *path = after;
    struct docket *job = queue_find(second, problem);
    if (!job || strcasecmp(job->name, first) == 0)
        return job;
    problem_set(problem, "there is no job %.40s(%s)", first, job->id);
    return NULL;
}

struct response zosmf_jobs(struct exchange *exchange, const char *rest)
{
    struct problem problem;
    if (!*rest || strcmp(rest, "/") == 0) {
        if (is_method(exchange, MHD_HTTP_METHOD_PUT))
            return zosmf_submit(exchange);
        return is_method(exchange, MHD_HTTP_METHOD_GET)
                   ? list_jobs(exchange)
                   : respond_with_error(MHD_HTTP_METHOD_NOT_ALLOWED, "GET lists jobs, and PUT submits one");
    }
    struct docket *job = take_job(&exchange->arena, &rest, &problem);
    if (!job)
        return respond_with_error(MHD_HTTP_NOT_FOUND, "%s", problem.text);
    const char *part = next_segment(&exchange->arena, &rest);
    if (!*part && !*rest)
        return serve_job(exchange, job);
    if (strcmp(part, "files") != 0)
        return respond_with_error(MHD_HTTP_NOT_FOUND, "a job has files, and no %s", part);
    return is_method(exchange, MHD_HTTP_METHOD_GET)
               ? zosmf_spool(exchange, job, rest)
               : respond_with_error(MHD_HTTP_METHOD_NOT_ALLOWED, "spool files can only be read");
}
