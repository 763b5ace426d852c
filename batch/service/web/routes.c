/* Who is admitted, and which path leads to what. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/names.h"
#include "batch/service/loop.h"
#include "batch/service/views.h"
#include "batch/service/web/exchange.h"
#include "batch/service/web/page.h"

#define JOBS_PATH "/zosmf/restjobs/jobs"

enum { JOBS_ON_PAGE = 200 };

/* ---- Routes ---- */

static struct response report_health(void)
{
    const char *text = service.draining ? "draining\n" : "ok\n";
    return respond_with_text(service.draining ? MHD_HTTP_SERVICE_UNAVAILABLE : MHD_HTTP_OK, TYPE_OF_TEXT, text,
                             strlen(text));
}

static struct response report_overview(struct exchange *exchange)
{
    (void)exchange;
    json_t *overview = view_of_activity();
    json_object_set_new(overview, "service", view_of_service());
    json_object_set_new(overview, "jobs", view_of_jobs(JOBS_ON_PAGE));
    return respond_with_json(MHD_HTTP_OK, overview);
}

/* What can only be read: each is made by a function, or is a constant of a type. */
static const struct {
    const char *path;
    struct response (*make)(struct exchange *exchange);
    const char *type, *text;
} documents[] = {
    { "/", NULL, "text/html; charset=utf-8", page_html },
    { "/page.css", NULL, "text/css; charset=utf-8", page_css },
    { "/page.js", NULL, "text/javascript; charset=utf-8", page_js },
    { "/overview", report_overview, NULL, NULL },
    { "/metrics", report_metrics, NULL, NULL },
    { "/zosmf/info", zosmf_information, NULL, NULL },
};

static bool only_reads(const char *method)
{
    return strcmp(method, MHD_HTTP_METHOD_GET) == 0;
}

static struct response refuse_size(void)
{
    return respond_with_error(MHD_HTTP_CONTENT_TOO_LARGE, "the request is larger than the limit of %zu bytes",
                              service.options.request_size);
}

struct response exchange_answer(struct exchange *exchange)
{
    const char *path = exchange->path;
    if (exchange->is_too_large)
        return refuse_size();
    if (strcmp(path, JOBS_PATH) == 0 || strncmp(path, JOBS_PATH "/", strlen(JOBS_PATH "/")) == 0)
        return zosmf_jobs(exchange, path + strlen(JOBS_PATH));
    for (size_t i = 0; i < COUNT_OF(documents); i++) {
        if (strcmp(documents[i].path, path) != 0)
            continue;
        if (!only_reads(exchange->method))
            return respond_with_error(MHD_HTTP_METHOD_NOT_ALLOWED, "%s can only be read", path);
        return documents[i].make
                   ? documents[i].make(exchange)
                   : respond_with_text(MHD_HTTP_OK, documents[i].type, documents[i].text, strlen(documents[i].text));
    }
    return respond_with_error(MHD_HTTP_NOT_FOUND, "this service has nothing at %s", path);
}

/* ---- Admission ---- */

static bool shows_token(struct exchange *exchange)
{
    static const char bearer[] = "Bearer ";
    const char *header = exchange_header(exchange, MHD_HTTP_HEADER_AUTHORIZATION);
    if (header && has_prefix(header, bearer))
        return secret_matches(service.token, header + strlen(bearer));
    bool matches = exchange->basic_user && secret_matches(service.token, exchange->basic_password);
    if (matches)
        docket_make_name(exchange->user, exchange->basic_user, "");
    return matches;
}

struct response exchange_judge(struct exchange *exchange)
{
    const char *length = exchange_header(exchange, MHD_HTTP_HEADER_CONTENT_LENGTH);
    if (strcmp(exchange->path, "/healthz") == 0 && only_reads(exchange->method))
        return report_health();
    if (!shows_token(exchange)) {
        struct response refusal = respond_with_error(
            MHD_HTTP_UNAUTHORIZED, "give the service's token, as a bearer token or as the password of any user");
        mhd.add_response_header(refusal.content, MHD_HTTP_HEADER_WWW_AUTHENTICATE, "Basic realm=\"pli360\"");
        return refusal;
    }
    return length && strtoull(length, NULL, 10) > service.options.request_size ? refuse_size() : (struct response){ 0 };
}

void exchange_take_body(struct exchange *exchange, const char *bytes, size_t length)
{
    exchange->is_too_large |= exchange->body.length + length > service.options.request_size;
    if (!exchange->is_too_large)
        text_add(&exchange->body, bytes, length);
}
