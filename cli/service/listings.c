/* `pli360 jobs`, `tasks` and `status`. */
#include <limits.h>
#include <string.h>

#include "base/exit_status.h"
#include "base/plural.h"
#include "batch/service/docket.h"
#include "cli/service/client.h"

static bool take_json(OPTION_PARAMETERS)
{
    return *(bool *)data = true;
}

static const struct command_option listing_options[] = {
    { "json", NULL, "print JSON", take_json, 0 },
    { 0 },
};

/* Takes over the value, which is NULL after a failure. */
static int show(json_t *value, bool as_json, void (*print)(const json_t *value))
{
    if (!value)
        return STATUS_USAGE;
    if (as_json) {
        json_dumpf(value, stdout, JSON_INDENT(2));
        putchar('\n');
    } else {
        print(value);
    }
    json_decref(value);
    return 0;
}

static void print_rows(const json_t *rows, const char *heading, void (*print)(const json_t *row))
{
    puts(heading);
    for (size_t i = 0; i < json_array_size(rows); i++)
        print(json_array_get(rows, i));
}

static int number(const json_t *row, const char *key)
{
    return (int)wire_number(row, key);
}

/* ---- jobs ---- */

static void print_job(const json_t *job)
{
    const char *result = wire_string(job, "result"), *note = wire_string(job, "note");
    const char *question = wire_string(job, "question"), *state = wire_string(job, "state");
    printf("%-8s  %-8s  %-8s  %-5s  %4d  %-*s%s%s%s%s%s\n", wire_string(job, "id"), wire_string(job, "name"),
           wire_string(job, "owner"), wire_string(job, "class"), number(job, "priority"),
           *result || *note || *question ? 13 : 0, state, result, *result && *note ? ", " : "", note,
           *question ? "awaits a reply: " : "", question);
}

static void print_jobs(const json_t *jobs)
{
    print_rows(jobs, "JOB       NAME      OWNER     CLASS  PRTY  STATE        RESULT", print_job);
}

static json_t *fetch_all_jobs(void)
{
    json_t *reply = client_ask(json_pack("{ss}", "command", "jobs"));
    json_t *jobs = json_incref(json_object_get(reply, "jobs"));
    json_decref(reply);
    return jobs;
}

static json_t *fetch_jobs(struct operands names)
{
    json_t *jobs = json_array();
    for (int i = 0; i < names.count; i++) {
        json_t *job = client_ask(json_pack("{ss so}", "command", "job", "job", wire_printable(names.items[i])));
        if (!job) {
            json_decref(jobs);
            return NULL;
        }
        json_array_append_new(jobs, job);
    }
    return jobs;
}

static int jobs_main(const struct command *command, int argc, char **argv)
{
    bool as_json = false;
    struct operands names = client_parse(command, argc, argv, &as_json, 0, INT_MAX);
    return show(names.count ? fetch_jobs(names) : fetch_all_jobs(), as_json, print_jobs);
}

const struct command jobs_command = {
    .name = "jobs",
    .operands = "[JOB]...",
    .summary = "List the service's jobs, with any question that awaits a reply",
    .examples = "pli360 jobs --root /srv/batch\n"
                "pli360 jobs --root /srv/batch JOB00012 --json",
    .options = { client_options, listing_options },
    .main = jobs_main,
};

/* ---- tasks ---- */

static void print_task(const json_t *task)
{
    printf("%-8s  %5d  %6d  %8d  %7d  %-20s  %s\n", wire_string(task, "job"), number(task, "task"),
           number(task, "parent"), number(task, "priority"), number(task, "process"), wire_string(task, "name"),
           wire_string(task, "state"));
}

static void print_enq(const json_t *enq)
{
    printf("%-8s  %5d  %-5s  %-9s  %s\n", wire_string(enq, "job"), number(enq, "task"),
           wire_flag(enq, "granted") ? "holds" : "waits", wire_flag(enq, "shared") ? "shared" : "exclusive",
           wire_string(enq, "resource"));
}

static void print_queue(const json_t *queue)
{
    printf("%8d  %s\n", number(queue, "messages"), wire_string(queue, "queue"));
}

static void print_activity(const json_t *activity)
{
    const json_t *enqs = json_object_get(activity, "enqs"), *queues = json_object_get(activity, "queues");
    print_rows(json_object_get(activity, "tasks"),
               "JOB        TASK  PARENT  PRIORITY  PROCESS  NAME                  STATE", print_task);
    if (json_array_size(enqs) > 0)
        print_rows(enqs, "\nJOB        TASK  ENQ    USE        RESOURCE", print_enq);
    if (json_array_size(queues) > 0)
        print_rows(queues, "\nMESSAGES  QUEUE", print_queue);
}

static void keep_rows_of_job(json_t *rows, uint32_t job_number)
{
    for (size_t i = json_array_size(rows); i-- > 0;)
        if (job_number_of(wire_string(json_array_get(rows, i), "job")) != job_number)
            json_array_remove(rows, i);
}

static int tasks_main(const struct command *command, int argc, char **argv)
{
    bool as_json = false;
    struct operands names = client_parse(command, argc, argv, &as_json, 0, 1);
    json_t *named = fetch_jobs(names);
    json_t *activity = named ? client_ask(json_pack("{ss}", "command", "tasks")) : NULL;
    json_decref(named);
    if (names.count > 0) {
        keep_rows_of_job(json_object_get(activity, "tasks"), job_number_of(names.items[0]));
        keep_rows_of_job(json_object_get(activity, "enqs"), job_number_of(names.items[0]));
    }
    return show(activity, as_json, print_activity);
}

const struct command tasks_command = {
    .name = "tasks",
    .operands = "[JOB]",
    .summary = "List the live tasks, ENQs and message queues of the service's jobs",
    .examples = "pli360 tasks --root /srv/batch",
    .options = { client_options, listing_options },
    .main = tasks_main,
};

/* ---- status ---- */

static void print_initiator(const json_t *initiator)
{
    printf("%-8s  %s\n", *wire_string(initiator, "job") ? wire_string(initiator, "job") : "(idle)",
           wire_string(initiator, "classes"));
}

static void print_status(const json_t *status)
{
    printf("pli360 %s is %s, as process %d, since %s\n", wire_string(status, "version"), wire_string(status, "state"),
           number(status, "process"), wire_string(status, "started"));
    printf("%d job%s, %d not ended; executor %s; Landlock %s\n", number(status, "jobs"),
           plural((uint64_t)number(status, "jobs")), number(status, "unfinished"), wire_string(status, "executor"),
           number(status, "landlock") ? "on" : "off");
    print_rows(json_object_get(status, "initiators"), "\nJOB       CLASSES", print_initiator);
}

static int status_main(const struct command *command, int argc, char **argv)
{
    bool as_json = false;
    client_parse(command, argc, argv, &as_json, 0, 0);
    return show(client_ask(json_pack("{ss}", "command", "status")), as_json, print_status);
}

const struct command status_command = {
    .name = "status",
    .operands = "",
    .summary = "Say whether the service answers, and what its initiators are doing",
    .examples = "pli360 status --root /srv/batch --patience 10",
    .options = { client_options, listing_options },
    .main = status_main,
};
