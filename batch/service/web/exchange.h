/* An HTTP request apart from its connection, and the ways to answer it. */
#pragma once

#include "batch/service/docket.h"
#include "batch/service/web/microhttpd.h"

struct http_field {
    const char *name;
    const char *value; /* NULL for an argument with no equals sign */
};

typedef VECTOR(struct http_field) http_fields;

struct exchange {
    const char *method, *path;
    http_fields headers, arguments;
    const char *basic_user, *basic_password; /* as they were offered; or NULL */
    char user[JOB_NAME_SIZE];                /* of Basic authentication, in capitals; empty for a bearer */
    struct text body;
    bool is_too_large;
    struct arena arena;
};

struct response {
    unsigned status;
    struct MHD_Response *content;
};

void exchange_release(struct exchange *exchange);

/* NULL if there is none. The letter case of the name does not count. */
const char *exchange_header(const struct exchange *exchange, const char *name);
const char *exchange_argument(const struct exchange *exchange, const char *name);

/* Reads decimal digits, and returns what follows them. NULL if there are none; a number too large is UINT64_MAX. */
const char *read_count(const char *text, uint64_t *count);

struct response respond_with_text(unsigned status, const char *type, const char *text, size_t length);
struct response respond_with_json(unsigned status, json_t *value); /* takes it over */

/* Takes over the descriptor. */
struct response respond_with_file(int descriptor, uint64_t offset, uint64_t length);

/* In the form of z/OSMF's error report. */
struct response respond_with_error(unsigned status, const char *format, ...) __attribute__((format(printf, 2, 3)));

#define TYPE_OF_TEXT "text/plain; charset=utf-8"

/* routes.c. A request is judged by its head, so nobody without the token gets to send a body. A status of 0 admits it;
 * then it takes its body, in parts, and is answered. */
struct response exchange_judge(struct exchange *exchange);
void exchange_take_body(struct exchange *exchange, const char *bytes, size_t length);
struct response exchange_answer(struct exchange *exchange);

/* zosmf.c: `rest` is what follows /zosmf/restjobs/jobs in the path. */
struct response zosmf_jobs(struct exchange *exchange, const char *rest);
struct response zosmf_information(struct exchange *exchange);
json_t *zosmf_document(struct exchange *exchange, const struct docket *job);
const char *zosmf_url(struct exchange *exchange, const struct docket *job);

/* zosmf_spool.c: `rest` is what follows the job and /files. */
struct response zosmf_spool(struct exchange *exchange, const struct docket *job, const char *rest);

/* zosmf_submit.c */
struct response zosmf_submit(struct exchange *exchange);

/* metrics.c */
struct response report_metrics(struct exchange *exchange);
