#include "batch/service/initiators.h"

#include <string.h>

#include "base/clock.h"
#include "batch/service/executor.h"
#include "batch/service/job_spool.h"
#include "batch/service/ledger.h"
#include "batch/service/links.h"
#include "batch/service/loop.h"
#include "control/children.h"

initiator_list initiators;

void initiators_open(void)
{
    VECTOR_EACH (classes, &service.options.initiators)
        VECTOR_PUSH(NULL, &initiators, (struct initiator){ .classes = *classes });
}

size_t initiators_busy(void)
{
    size_t count = 0;
    VECTOR_EACH (initiator, &initiators)
        count += initiator->job != NULL;
    return count;
}

bool initiators_serve(char class)
{
    VECTOR_EACH (initiator, &initiators)
        if (strchr(initiator->classes, '*') || strchr(initiator->classes, class))
            return true;
    return false;
}

struct initiator *initiator_of_ticket(const char *ticket)
{
    VECTOR_EACH (initiator, &initiators)
        if (secret_matches(initiator->ticket, ticket))
            return initiator;
    return NULL;
}

/* ---- Ending ---- */

/* A keeper that loses its link kills its job, so closing the links is enough to stop one. */
static void become_idle(struct initiator *initiator)
{
    initiator->keeper = NULL;
    links_close_all_of(initiator);
    json_decref(initiator->census);
    initiator->job->initiator = NULL;
    *initiator = (struct initiator){ .classes = initiator->classes };
}

void initiator_abandon(struct initiator *initiator)
{
    executor_abandon(initiator);
    become_idle(initiator);
}

static void give_up(struct initiator *initiator, struct ending ending)
{
    struct docket *job = initiator->job;
    initiator_abandon(initiator);
    queue_note_end(job, &ending);
}

static void lose(struct initiator *initiator, const char *how)
{
    if (service.options.slurm)
        give_up(initiator,
                ending_of(OUTCOME_INTERRUPTED, "interrupted: node %s was lost: %s", initiator->job->node, how));
    else
        give_up(initiator, ending_of(OUTCOME_INTERRUPTED, "interrupted: its keeper was lost: %s", how));
}

void initiator_lose_keeper(struct initiator *initiator)
{
    lose(initiator, "the connection closed");
}

void initiators_check_nodes(void)
{
    int64_t earliest = monotonic_time() - (int64_t)service.options.node_timeout_seconds * SECOND;
    VECTOR_EACH (initiator, &initiators)
        if (service.options.slurm && initiator->keeper && initiator->last_heard < earliest)
            lose(initiator, "it has stopped answering");
}

void initiators_interrupt(const char *reason)
{
    VECTOR_EACH (initiator, &initiators) {
        if (initiator->keeper)
            give_up(initiator, ending_of(OUTCOME_INTERRUPTED, "interrupted: %s", reason));
        else if (initiator->job)
            initiator_abandon(initiator);
    }
}

/* A keeper outlasts its link, so a launcher that an initiator still knows has ended too soon. */
void initiators_note_exit(pid_t process, int status)
{
    VECTOR_EACH (initiator, &initiators) {
        if (initiator->launcher != process)
            continue;
        char death[DEATH_TEXT_SIZE], how[100];
        snprintf(how, sizeof how, "%s %s", service.options.slurm ? "sbatch" : "the process",
                 describe_death(status, death));
        initiator->launcher = 0;
        if (initiator->keeper)
            lose(initiator, how);
        else
            give_up(initiator, ending_of(OUTCOME_NOT_STARTED, "could not be started: %s", how));
    }
}

void initiator_stop(struct initiator *initiator, const struct ending *ending)
{
    if (initiator->is_stopping)
        return;
    initiator->is_stopping = true;
    initiator->stop = *ending;
    link_send(initiator->keeper, json_pack("{ss}", "kind", "cancel"));
}

bool initiator_end_job(struct initiator *initiator, const json_t *message)
{
    struct docket *job = initiator->job;
    int64_t outcome = wire_number(message, "outcome");
    if (outcome < 0 || outcome >= OUTCOME_COUNT)
        return false;
    struct ending ending = ending_of((enum outcome)outcome, "%s", wire_string(message, "note"));
    ending.exit_status = (int)wire_number(message, "exit_status");
    ending.condition_code = (int)wire_number(message, "condition_code");
    make_printable(ending.abend_code, sizeof ending.abend_code, wire_string(message, "abend_code"));
    if (initiator->is_stopping && outcome == OUTCOME_CANCELLED)
        ending = initiator->stop;
    executor_dismiss(initiator);
    become_idle(initiator);
    queue_note_end(job, &ending);
    return true;
}

/* ---- Starting ---- */

static void launch(struct initiator *initiator, struct docket *job)
{
    struct problem problem;
    initiator->job = job;
    job->initiator = initiator;
    secret_make(initiator->ticket);
    if (!job_spool_make(job->id, &problem) || !executor_launch(initiator, &problem))
        give_up(initiator, ending_of(OUTCOME_NOT_STARTED, "could not be started: %s", problem.text));
}

void initiators_launch(void)
{
    VECTOR_EACH (initiator, &initiators) {
        struct docket *job = initiator->job || service.draining ? NULL : queue_select(initiator->classes);
        if (job)
            launch(initiator, job);
    }
}

#define ADD_LIMIT(name) json_object_set_new(order, #name, json_integer((json_int_t)service.options.limits.name));

/* The order is the submission, with the limits and the job's own id. */
bool initiator_start_job(struct initiator *initiator, struct link *keeper, const json_t *message)
{
    struct docket *job = initiator->job;
    json_t *order = initiator->keeper ? NULL : ledger_get(LEDGER_SUBMISSIONS, job->number);
    if (!order)
        return false;
    char earlier[JOB_ID_SIZE];
    JOB_LIMITS(ADD_LIMIT)
    json_object_set_new(order, "id", json_string(job->id));
    json_object_set_new(order, "restart_of", json_string(job->restart_of ? job_id_of(earlier, job->restart_of) : ""));
    initiator->keeper = keeper;
    queue_note_start(job, wire_string(message, "node"));
    link_send(keeper, order);
    return true;
}
