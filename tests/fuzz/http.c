/* Requests to the service, from where libmicrohttpd has taken them apart. No socket is opened and no job is run. Each
 * meets a job that has ended and one that waits, and must get an answer that is no fault of the service's own.
 *
 * An input is a method, a blank and a path, with any arguments; a line for each header; an empty line; and the body. */
#include <stdlib.h>
#include <string.h>

#include "base/folder.h"
#include "batch/service/ledger.h"
#include "batch/service/loop.h"
#include "batch/service/queue.h"
#include "batch/service/web/exchange.h"
#include "tests/fuzz/harness.h"

static const char job_text[] = "//PAY#1 JOB\n//S EXEC PGM=IEFBR14\n";

/* The root is the working folder, as under the service. */
static void prepare(void)
{
    struct problem problem;
    service = (struct service){ .options = { .request_size = 500, .queue_limit = 10, .version = "0" },
                                .token = "THE-SERVICE-TOKEN",
                                .root = "root" };
    REQUIRE(microhttpd_load(&problem) && root_take(".", &problem) && ledger_open(ROOT_QUEUE, &problem));
    REQUIRE(folder_make(ROOT_DATA_SETS "/JOBS", &problem));
    put_file(ROOT_DATA_SETS "/JOBS/PAY", job_text, strlen(job_text));
    put_file(ROOT_DATA_SETS "/A.JOB", job_text, strlen(job_text));
}

static struct docket *submit(void)
{
    struct problem problem;
    enum refusal refusal;
    json_t *submission = json_pack("{so ss}", "text", wire_of_bytes(job_text, strlen(job_text)), "owner", "ME");
    struct docket *job = queue_submit(submission, &refusal, &problem);
    json_decref(submission);
    REQUIRE(job);
    return job;
}

/* No number is used twice, so in a path the signs < and > stand for the ids of the two jobs. */
static const char *with_ids(struct arena *arena, const char *path)
{
    struct text text = { 0 };
    for (; *path; path++) {
        if (*path == '<' || *path == '>')
            text_add_string(&text, queue.all.items[*path == '>']->id);
        else
            text_add_byte(&text, *path);
    }
    const char *kept = arena_string(arena, text_string(&text), text.length);
    text_release(&text);
    return kept;
}

static void add_field(struct arena *arena, http_fields *fields, char *text, const char *separator)
{
    const char *name = strsep(&text, separator);
    VECTOR_PUSH(arena, fields, (struct http_field){ name, text });
}

/* Returns the length of the head. A request with no Authorization has the token as its password. */
static size_t read_head(struct exchange *exchange, const uint8_t *bytes, size_t length)
{
    struct arena *arena = &exchange->arena;
    const uint8_t *gap = memmem(bytes, length, "\n\n", 2);
    char *head = arena_string(arena, (const char *)bytes, gap ? (size_t)(gap - bytes) : length);
    char *line = strsep(&head, "\n");
    exchange->method = strsep(&line, " ");
    exchange->path = with_ids(arena, line ? strsep(&line, "?") : "");
    while (line)
        add_field(arena, &exchange->arguments, strsep(&line, "&"), "=");
    while (head)
        add_field(arena, &exchange->headers, strsep(&head, "\n"), ":");
    if (!exchange_header(exchange, MHD_HTTP_HEADER_AUTHORIZATION)) {
        const char *user = exchange_header(exchange, "User");
        exchange->basic_user = user ? user : "me";
        exchange->basic_password = service.token;
    }
    return gap ? (size_t)(gap - bytes) + 2 : length;
}

static void answer(const uint8_t *bytes, size_t length)
{
    struct exchange exchange = { .is_too_large = false };
    size_t head = read_head(&exchange, bytes, length);
    struct response response = exchange_judge(&exchange);
    if (response.status == 0) {
        REQUIRE(exchange.basic_user ||
                strstr(exchange_header(&exchange, MHD_HTTP_HEADER_AUTHORIZATION), service.token));
        exchange_take_body(&exchange, (const char *)bytes + head, length - head);
        response = exchange_answer(&exchange);
    }
    REQUIRE(response.content && response.status >= MHD_HTTP_OK && response.status < MHD_HTTP_INTERNAL_SERVER_ERROR);
    mhd.destroy_response(response.content);
    exchange_release(&exchange);
}

void fuzz(const uint8_t *bytes, size_t length)
{
    struct problem problem;
    if (!service.root)
        prepare();
    REQUIRE(queue_cancel(submit(), &problem));
    submit();
    answer(bytes, length);
    while (queue.all.count > 0)
        REQUIRE(queue_purge(queue.all.items[0], &problem));
    ledger_commit();
}
