#include "batch/service/web/http.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "batch/service/ledger.h"
#include "batch/service/loop.h"
#include "batch/service/sockets.h"
#include "batch/service/web/exchange.h"

#define DEFAULT_ADDRESS "127.0.0.1:8360"
#define ANY_LOCAL_PORT "127.0.0.1:0"

enum { CONNECTION_LIMIT = 256, IDLE_SECONDS = 30, KEY_FILE_LIMIT = 1024 * 1024 };

static struct MHD_Daemon *server;
static struct text certificate, key;

/* ---- Requests ---- */

/* A browser is told to run nothing but the page's own script, and never to take a job's text for anything else. */
static enum MHD_Result send_response(struct MHD_Connection *connection, struct response response)
{
    if (!response.content)
        return MHD_NO;
    ledger_commit();
    mhd.add_response_header(response.content, "Content-Security-Policy",
                            "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
                            "frame-ancestors 'none'");
    mhd.add_response_header(response.content, "X-Content-Type-Options", "nosniff");
    mhd.add_response_header(response.content, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
    enum MHD_Result result = mhd.queue_response(connection, response.status, response.content);
    mhd.destroy_response(response.content);
    return result;
}

/* libmicrohttpd keeps the strings until the request has been answered. */
static enum MHD_Result add_field(void *data, enum MHD_ValueKind kind, const char *name, const char *value)
{
    struct exchange *exchange = data;
    VECTOR_PUSH(&exchange->arena, kind == MHD_HEADER_KIND ? &exchange->headers : &exchange->arguments,
                (struct http_field){ name, value });
    return MHD_YES;
}

/* HEAD is answered as GET is, and libmicrohttpd leaves out the body. */
static struct exchange *read_head(struct MHD_Connection *connection, const char *method, const char *path)
{
    struct exchange *exchange = memory_new(sizeof *exchange);
    exchange->method = strcmp(method, MHD_HTTP_METHOD_HEAD) == 0 ? MHD_HTTP_METHOD_GET : method;
    exchange->path = path;
    mhd.get_connection_values(connection, MHD_HEADER_KIND, add_field, exchange);
    mhd.get_connection_values(connection, MHD_GET_ARGUMENT_KIND, add_field, exchange);
    char *password = NULL, *user = mhd.basic_auth_get_username_password(connection, &password);
    if (user && password) {
        exchange->basic_user = arena_string(&exchange->arena, user, strlen(user));
        exchange->basic_password = arena_string(&exchange->arena, password, strlen(password));
    }
    mhd.free(user);
    mhd.free(password);
    return exchange;
}

/* It is called for the head, for each part of the body, and once more at the end. */
static enum MHD_Result take_request(void *unused, struct MHD_Connection *connection, const char *path,
                                    const char *method, const char *version, const char *bytes, size_t *length,
                                    void **state)
{
    (void)unused, (void)version;
    struct exchange *exchange = *state;
    if (!exchange) {
        *state = exchange = read_head(connection, method, path);
        struct response verdict = exchange_judge(exchange);
        return verdict.status ? send_response(connection, verdict) : MHD_YES;
    }
    if (*length == 0)
        return send_response(connection, exchange_answer(exchange));
    exchange_take_body(exchange, bytes, *length);
    *length = 0;
    return MHD_YES;
}

static void forget_request(void *unused, struct MHD_Connection *connection, void **state,
                           enum MHD_RequestTerminationCode reason)
{
    (void)unused, (void)connection, (void)reason;
    struct exchange *exchange = *state;
    if (!exchange)
        return;
    exchange_release(exchange);
    free(exchange);
    *state = NULL;
}

/* ---- The server ---- */

bool http_read_keys(struct problem *problem)
{
    return !service.options.tls_key ||
           (text_read_file(&certificate, service.options.tls_certificate, KEY_FILE_LIMIT, problem) &&
            text_read_file(&key, service.options.tls_key, KEY_FILE_LIMIT, problem));
}

/* An address that the user names must be had; the default may give way to another service's. */
static int open_socket(char bound[ADDRESS_SIZE], struct problem *problem)
{
    const char *address = service.options.listen;
    int socket = socket_listen(address ? address : DEFAULT_ADDRESS, bound, problem);
    if (socket >= 0 || address)
        return socket;
    service_log("%s; taking a free port", problem->text);
    return socket_listen(ANY_LOCAL_PORT, bound, problem);
}

static bool start_server(int socket, struct problem *problem)
{
    bool tls = service.options.tls_key;
    struct MHD_OptionItem keys[] = { { MHD_OPTION_HTTPS_MEM_CERT, 0, (void *)text_string(&certificate) },
                                     { MHD_OPTION_HTTPS_MEM_KEY, 0, (void *)text_string(&key) },
                                     { MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-TLS1.0:-VERS-TLS1.1" },
                                     { MHD_OPTION_END, 0, NULL } };
    /* clang-format off */
    server = mhd.start_daemon(MHD_USE_EPOLL | (tls ? MHD_USE_TLS : 0), 0, NULL, NULL, take_request, NULL,
                              MHD_OPTION_LISTEN_SOCKET, socket,
                              MHD_OPTION_CONNECTION_LIMIT, CONNECTION_LIMIT,
                              MHD_OPTION_CONNECTION_TIMEOUT, IDLE_SECONDS,
                              MHD_OPTION_NOTIFY_COMPLETED, forget_request, NULL,
                              MHD_OPTION_ARRAY, tls ? keys : &keys[COUNT_OF(keys) - 1],
                              MHD_OPTION_END);
    /* clang-format on */
    return server || problem_set(problem, "cannot start the HTTP server%s",
                                 tls ? "; are the certificate and the key a pair, in PEM form?" : "");
}

static bool announce(const char *address, struct problem *problem)
{
    struct text url = { 0 };
    text_format(&url, "%s://%s", service.options.tls_key ? "https" : "http", address);
    service_log("listening at %s; the token is in %s/" ROOT_TOKEN, url.bytes, service.root);
    if (!service.options.tls_key && strncmp(address, "127.", 4) != 0 && strncmp(address, "[::1]", 5) != 0)
        service_log("that is not a loopback address, and without TLS the token crosses the network as plain text");
    text_add_byte(&url, '\n');
    bool written = text_write_file(&url, ROOT_URL, problem);
    text_release(&url);
    return written;
}

static void run_server(struct watch *watch)
{
    (void)watch;
    http_run();
}

bool http_open(struct problem *problem)
{
    static struct watch watch = { .ready = run_server };
    char address[ADDRESS_SIZE];
    unlink(ROOT_URL);
    if (service.options.listen && strcmp(service.options.listen, "none") == 0)
        return true;
    int socket = microhttpd_load(problem) ? open_socket(address, problem) : -1;
    if (socket < 0 || !start_server(socket, problem))
        return false;
    watch.descriptor = mhd.get_daemon_info(server, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
    watch_start(&watch);
    return announce(address, problem);
}

int http_timeout(int longest_milliseconds)
{
    MHD_UNSIGNED_LONG_LONG wanted;
    bool is_sooner = server && mhd.get_timeout(server, &wanted) == MHD_YES && wanted < (unsigned)longest_milliseconds;
    return is_sooner ? (int)wanted : longest_milliseconds;
}

void http_run(void)
{
    if (server)
        mhd.run(server);
}

void http_close(void)
{
    if (server)
        mhd.stop_daemon(server);
    server = NULL;
    unlink(ROOT_URL);
}
