#include "batch/service/queue.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "batch/service/initiators.h"
#include "batch/service/job_spool.h"
#include "batch/service/ledger.h"
#include "batch/service/loop.h"

/* The JOB statement is looked for in no more than this, so that a large job does not hold up the service. */
enum { JOB_CARD_REACH = 64 * 1024 };

/* However short the retention, a client that waits for a job has time to read its spool. */
enum { SHORTEST_RETENTION_MILLISECONDS = 2000, MOST_PURGED_AT_ONCE = 200 };

struct queue queue;

/* ---- The lists ---- */

static int by_number(const void *number, const void *job)
{
    uint32_t wanted = *(const uint32_t *)number, found = (*(struct docket *const *)job)->number;
    return (wanted > found) - (wanted < found);
}

static struct docket **place_of(const dockets *list, uint32_t number)
{
    return list->count ? bsearch(&number, list->items, list->count, sizeof *list->items, by_number) : NULL;
}

static void remove_from(dockets *list, const struct docket *job)
{
    struct docket **place = place_of(list, job->number);
    if (place)
        memmove(place, place + 1, (size_t)(list->items + --list->count - place) * sizeof *place);
}

static void add(struct docket *job)
{
    VECTOR_PUSH(NULL, &queue.all, job);
    if (job->state != DOCKET_ENDED)
        VECTOR_PUSH(NULL, &queue.unfinished, job);
}

struct docket *queue_find(const char *id, struct problem *problem)
{
    struct docket **place = place_of(&queue.all, job_number_of(id));
    if (!place)
        problem_set(problem, "there is no job %.40s", id);
    return place ? *place : NULL;
}

void queue_recover(void)
{
    uint32_t number = 0;
    for (json_t *record; (record = ledger_next(LEDGER_JOBS, &number)); json_decref(record)) {
        struct docket *job = docket_of_record(number, record);
        add(job);
        if (job->state == DOCKET_RUNNING) {
            struct ending ending = ending_of(OUTCOME_INTERRUPTED, "interrupted: the service stopped while the job ran");
            queue_note_end(job, &ending);
        }
    }
    ledger_commit();
}

void queue_release_memory(void)
{
    VECTOR_EACH (job, &queue.all)
        free(*job);
    free(queue.all.items);
    free(queue.unfinished.items);
    queue = (struct queue){ 0 };
}

/* ---- Submitting ---- */

static bool class_is_valid(const char *class, struct problem *problem)
{
    return (isalnum((unsigned char)class[0]) && !class[1]) ||
           problem_set(problem, "a class is one letter or digit, not '%.20s'", class);
}

static struct job_card card_of(const json_t *submission)
{
    struct bytes text = wire_bytes(submission, "text");
    const char *file = wire_string(submission, "file"), *slash = strrchr(file, '/');
    struct job_card card;
    if (!submission_is_jcl(submission) || !job_read_card(text.start, MINIMUM(text.length, JOB_CARD_REACH), &card)) {
        card = (struct job_card){ .class = 'A', .priority = -1 };
        docket_make_name(card.name, slash ? slash + 1 : file, "");
    }
    if (*wire_string(submission, "class"))
        card.class = *wire_string(submission, "class");
    if (json_object_get(submission, "priority"))
        card.priority = (int)wire_number(submission, "priority");
    card.held |= wire_flag(submission, "held");
    return card;
}

static bool is_valid(const json_t *submission, struct problem *problem)
{
    int64_t priority = wire_number(submission, "priority");
    if (wire_bytes(submission, "text").length == 0)
        return problem_set(problem, "the job is empty");
    if (priority < 0 || priority > HIGHEST_JOB_PRIORITY)
        return problem_set(problem, "a priority is from 0 to %d", HIGHEST_JOB_PRIORITY);
    return !*wire_string(submission, "class") || class_is_valid(wire_string(submission, "class"), problem);
}

static bool has_room(size_t size, struct problem *problem)
{
    if (service.draining)
        return problem_set(problem, "the service is draining, and takes no new job");
    if (queue.unfinished.count >= service.options.queue_limit)
        return problem_set(problem, "the queue is full: %zu job%s not ended", queue.unfinished.count,
                           queue.unfinished.count == 1 ? " has" : "s have");
    return ledger_make_room(size) || problem_set(problem, "the service's disk is full");
}

static bool is_acceptable(const json_t *submission, enum refusal *refusal, struct problem *problem)
{
    size_t size = wire_bytes(submission, "text").length + wire_bytes(submission, "input").length;
    *refusal = REFUSED_AS_TOO_LARGE;
    if (size > service.options.request_size)
        return problem_set(problem, "the job is larger than the limit of %zu bytes", service.options.request_size);
    *refusal = REFUSED_AS_INVALID;
    if (!is_valid(submission, problem))
        return false;
    *refusal = REFUSED_FOR_NOW;
    return has_room(size, problem);
}

static struct docket *enter(const json_t *submission)
{
    struct job_card card = card_of(submission);
    struct docket *job = docket_new(ledger_next_job_number());
    docket_make_name(job->name, card.name, "NONAME");
    docket_make_name(job->owner, wire_string(submission, "owner"), "PLI360");
    make_printable(job->key, sizeof job->key, wire_string(submission, "key"));
    job->class[0] = (char)(isalnum((unsigned char)card.class) ? toupper((unsigned char)card.class) : 'A');
    job->priority = card.priority < 0 ? DEFAULT_JOB_PRIORITY : card.priority;
    job->state = card.held ? DOCKET_HELD : DOCKET_WAITING;
    job->submitted = milliseconds_of_day();
    add(job);
    docket_save(job);
    ledger_put(LEDGER_SUBMISSIONS, job->number, submission);
    queue.submitted++;
    service_log("%s %s submitted by %s, class %s%s", job->id, job->name, job->owner, job->class,
                card.held ? ", held" : "");
    return job;
}

struct docket *queue_submit(const json_t *submission, enum refusal *refusal, struct problem *problem)
{
    if (wire_flag(submission, "again"))
        VECTOR_EACH (job, &queue.all)
            if (secret_matches((*job)->key, wire_string(submission, "key")))
                return *job;
    return is_acceptable(submission, refusal, problem) ? enter(submission) : NULL;
}

/* The job of the list that has gone on, or is yet to go on, from where the earlier one stopped; or NULL. */
static const struct docket *successor_among(const dockets *list, uint32_t earlier)
{
    VECTOR_EACH (job, list)
        if ((*job)->restart_of == earlier && ((*job)->started || (*job)->state != DOCKET_ENDED))
            return *job;
    return NULL;
}

/* A restart that never began has left the checkpoint where it was. */
static uint32_t holder_of_checkpoint(const struct docket *job)
{
    return job->restart_of && !job->started ? job->restart_of : job->number;
}

static bool may_restart(const struct docket *job, struct problem *problem)
{
    if (job->state != DOCKET_ENDED || job->outcome == OUTCOME_ENDED || job->outcome == OUTCOME_JCL_ERROR)
        return problem_set(problem, "%s has not been cut short, so it cannot be restarted", job->id);
    const struct docket *successor = successor_among(&queue.all, holder_of_checkpoint(job));
    return !successor || problem_set(problem, "%s has been restarted already, as %s", job->id, successor->id);
}

struct docket *queue_restart(struct docket *job, struct problem *problem)
{
    if (!may_restart(job, problem))
        return NULL;
    enum refusal refusal;
    json_t *submission = ledger_get(LEDGER_SUBMISSIONS, job->number);
    json_object_del(submission, "key");
    json_object_set_new(submission, "class", json_string(job->class));
    struct docket *successor = queue_submit(submission, &refusal, problem);
    json_decref(submission);
    if (successor) {
        successor->restart_of = holder_of_checkpoint(job);
        successor->state = DOCKET_WAITING;
        docket_save(successor);
    }
    return successor;
}

/* ---- The operator's commands ---- */

/* A launch that has not led to a start can be taken back. */
static bool take_back(struct docket *job, struct problem *problem)
{
    if (job->state >= DOCKET_RUNNING)
        return problem_set(problem, "%s %s", job->id, job->state == DOCKET_ENDED ? "has ended" : "is running");
    if (job->initiator)
        initiator_abandon(job->initiator);
    return true;
}

static bool change_state(struct docket *job, enum docket_state state, const char *deed)
{
    job->state = state;
    docket_save(job);
    service_log("%s %s %s", job->id, job->name, deed);
    return true;
}

bool queue_hold(struct docket *job, struct problem *problem)
{
    return take_back(job, problem) && change_state(job, DOCKET_HELD, "held");
}

bool queue_release(struct docket *job, struct problem *problem)
{
    if (job->state != DOCKET_HELD)
        return problem_set(problem, "%s is not held", job->id);
    return change_state(job, DOCKET_WAITING, "released");
}

bool queue_change_class(struct docket *job, const char *class, struct problem *problem)
{
    if (!class_is_valid(class, problem) || !take_back(job, problem))
        return false;
    job->class[0] = (char)toupper((unsigned char)class[0]);
    return change_state(job, job->state, "moved to another class");
}

bool queue_cancel(struct docket *job, struct problem *problem)
{
    struct ending ending = ending_of(OUTCOME_CANCELLED, "cancelled by the operator");
    if (job->state == DOCKET_RUNNING)
        initiator_stop(job->initiator, &ending);
    else if (take_back(job, problem))
        queue_note_end(job, &ending);
    else
        return false;
    return true;
}

static void discard(struct docket *job)
{
    service_log("%s %s purged", job->id, job->name);
    job_spool_remove(job->id);
    ledger_remove(job->number);
    remove_from(&queue.all, job);
    free(job);
}

bool queue_purge(struct docket *job, struct problem *problem)
{
    const struct docket *successor = successor_among(&queue.unfinished, job->number);
    if (successor)
        return problem_set(problem, "%s is kept until its restart, %s, has ended", job->id, successor->id);
    if (job->state == DOCKET_ENDED) {
        discard(job);
        return true;
    }
    job->purge_at_end = true;
    return queue_cancel(job, problem);
}

/* ---- A job's course ---- */

static struct docket *first_of_class(char class)
{
    struct docket *best = NULL;
    VECTOR_EACH (place, &queue.unfinished) {
        struct docket *job = *place;
        if (job->state == DOCKET_WAITING && !job->initiator && (class == '*' || class == job->class[0]) &&
            (!best || job->priority > best->priority))
            best = job;
    }
    return best;
}

struct docket *queue_select(const char *classes)
{
    struct docket *job = NULL;
    for (; *classes && !job; classes++)
        job = first_of_class(*classes);
    return job;
}

void queue_note_start(struct docket *job, const char *node)
{
    make_printable(job->node, sizeof job->node, node);
    job->started = milliseconds_of_day();
    job->state = DOCKET_RUNNING;
    docket_save(job);
    queue.seconds_waited += (double)MAXIMUM(job->started - job->submitted, 0) / 1000;
    service_log("%s %s started on %s", job->id, job->name, job->node);
}

void queue_note_end(struct docket *job, const struct ending *ending)
{
    char code[RETURN_CODE_SIZE];
    job->state = DOCKET_ENDED;
    job->ended = milliseconds_of_day();
    job->outcome = ending->outcome;
    job->condition_code = ending->condition_code;
    job->exit_status = ending->exit_status;
    make_printable(job->abend_code, sizeof job->abend_code, ending->abend_code);
    make_printable(job->note, sizeof job->note, ending->note);
    docket_save(job);
    job_spool_close(job);
    remove_from(&queue.unfinished, job);
    queue.ended[job->outcome]++;
    queue.seconds_run += job->started ? (double)MAXIMUM(job->ended - job->started, 0) / 1000 : 0;
    service_log("%s %s ended: %s%s%s", job->id, job->name, docket_return_code(job, code), *job->note ? ", " : "",
                job->note);
    if (job->purge_at_end)
        discard(job);
}

void queue_sweep(void)
{
    int64_t now = milliseconds_of_day(), retention = (int64_t)service.options.retain_seconds * 1000;
    for (size_t i = 0, purged = 0; i < queue.all.count && purged < MOST_PURGED_AT_ONCE;) {
        struct docket *job = queue.all.items[i];
        bool too_many = queue.all.count - queue.unfinished.count > service.options.retain_count;
        int64_t age = now - job->ended;
        if (job->state == DOCKET_ENDED && age > SHORTEST_RETENTION_MILLISECONDS && (too_many || age > retention) &&
            !successor_among(&queue.unfinished, job->number)) {
            discard(job);
            purged++;
        } else {
            i++;
        }
    }
}
