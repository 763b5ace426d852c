#include "io/access_method.h"

#include "io/host_file.h"
#include "io/protection.h"

/* ---- Attributes ---- */

void *data_set_create(size_t size, const struct access_method *method, const struct open_request *request)
{
    struct data_set *set = sharing_allocate(size);
    set->method = method;
    set->access = request->access;
    set->direct = request->direct;
    set->backwards = request->backwards;
    return set;
}

/* A record length alone means fixed-length records; a block size alone, as in PL/I (F), undefined ones. */
static void supply_lengths(struct dcb *dcb)
{
    if (!(dcb->recfm & RECFM_KIND) && dcb->lrecl)
        dcb->recfm |= dcb->blksize > dcb->lrecl ? RECFM_F | RECFM_BLOCKED : RECFM_F;
    else if (!(dcb->recfm & RECFM_KIND) && dcb->blksize)
        dcb->recfm |= RECFM_U;
    if (!dcb->lrecl && dcb->blksize > DESCRIPTOR_WORD_SIZE && dcb->recfm & RECFM_V)
        dcb->lrecl = dcb->blksize - DESCRIPTOR_WORD_SIZE;
    else if (!dcb->lrecl && dcb->recfm & RECFM_F)
        dcb->lrecl = dcb->blksize;
}

static const char *length_conflict(const struct dcb *dcb)
{
    bool spanned = dcb->recfm & RECFM_V && dcb->recfm & RECFM_SPANNED;
    if (dcb->lrecl > (spanned ? SPANNED_LENGTH_LIMIT : RECORD_LENGTH_LIMIT))
        return "only spanned records can be longer than 32767";
    if (organization_is_vsam(dcb->organization))
        return NULL;
    if (dcb->recfm & RECFM_V && dcb->lrecl && dcb->lrecl <= DESCRIPTOR_WORD_SIZE)
        return "the length of V records includes a descriptor of 4 bytes";
    if (!dcb->blksize || !dcb->lrecl)
        return NULL;
    if (dcb->recfm & RECFM_F && dcb->blksize % dcb->lrecl != 0)
        return "the block size of F records must be a multiple of their length";
    if (dcb->recfm & RECFM_V &&
        dcb->blksize < (spanned ? 2 * DESCRIPTOR_WORD_SIZE + 1 : dcb->lrecl + DESCRIPTOR_WORD_SIZE))
        return "the block size of V records must be at least 4 more than their length";
    return NULL;
}

enum io_status data_set_take_attributes(struct data_set *set, const struct dcb *dcb, const char *name,
                                        struct problem *problem)
{
    char text[DCB_TEXT_SIZE];
    set->dcb = *dcb;
    supply_lengths(&set->dcb);
    const char *conflict = length_conflict(&set->dcb);
    if (conflict)
        return IO_PROBLEM(IO_CONFLICTING, problem, "%s has %s, but %s", name, dcb_spell(&set->dcb, text), conflict);
    set->record_room = dcb_record_room(&set->dcb);
    set->fixed_length = set->dcb.recfm & RECFM_F && set->record_room;
    if (set->record_room)
        return IO_OK;
    set->record_room = RECORD_LENGTH_LIMIT;
    bool self_describing = set->access != ACCESS_OUTPUT && set->dcb.recfm & (RECFM_V | RECFM_U);
    if (self_describing || data_format_is_text(dcb->format))
        return IO_OK;
    return IO_PROBLEM(IO_INCOMPLETE, problem,
                      "the record length of %s is not known: give RECSIZE in ENVIRONMENT, or recfm and lrecl on its DD",
                      name);
}

/* ---- DUMMY ---- */

static enum io_status read_nothing(struct data_set *set, const struct key *key, struct record *record,
                                   struct problem *problem)
{
    (void)set, (void)record, (void)problem;
    return key ? IO_NOT_FOUND : IO_END;
}

static enum io_status write_nowhere(struct data_set *set, const struct key *key, struct record *record,
                                    struct problem *problem)
{
    (void)set, (void)key, (void)record, (void)problem;
    return IO_OK;
}

static enum io_status delete_nothing(struct data_set *set, const struct key *key, struct problem *problem)
{
    (void)set, (void)problem;
    return key ? IO_NOT_FOUND : IO_NO_CURRENT_RECORD;
}

static enum io_status rewrite_nothing(struct data_set *set, const struct key *key, const struct record *record,
                                      struct problem *problem)
{
    (void)record;
    return delete_nothing(set, key, problem);
}

/* As text, it takes records of any length. */
static enum io_status open_dummy(const struct open_request *request, struct dcb dcb, struct data_set **opened,
                                 struct problem *problem)
{
    static const struct access_method dummy = {
        .read = read_nothing, .write = write_nowhere, .rewrite = rewrite_nothing, .delete = delete_nothing
    };
    *opened = data_set_create(sizeof **opened, &dummy, request);
    if (!dcb_record_room(&dcb))
        dcb_complete(&dcb, &request->defaults);
    if (!dcb.organization)
        dcb.organization = ORGANIZATION_CONSECUTIVE;
    dcb.format = FORMAT_TEXT;
    return data_set_take_attributes(*opened, &dcb, "DUMMY", problem);
}

/* ---- Opening ---- */

bool data_set_is_keyed(const struct dd *dd)
{
    return dd->kind == DD_DATA_SET && keyed_organization_of(dd->path) != ORGANIZATION_UNSTATED;
}

/* A program that expects a CONSECUTIVE data set can read a keyed one, and can load a VSAM one. */
static bool is_keyed(const struct open_request *request, enum organization stated)
{
    if (request->vsam || stated > ORGANIZATION_CONSECUTIVE)
        return true;
    if (request->dd->kind != DD_DATA_SET)
        return false;
    enum organization found = keyed_organization_of(request->dd->path);
    return request->access == ACCESS_OUTPUT && !request->direct && !request->keyed ? organization_is_vsam(found)
                                                                                   : found != ORGANIZATION_UNSTATED;
}

static enum io_status open_by_organization(const struct open_request *request, const struct dcb *stated,
                                           struct data_set **opened, struct problem *problem)
{
    const struct dd *dd = request->dd;
    if (dd->kind == DD_DUMMY)
        return open_dummy(request, *stated, opened, problem);
    if (request->access != ACCESS_INPUT && dd->kind == DD_DATA_SET && !file_may_be_written(dd->path, problem))
        return IO_UNSUITABLE;
    if (is_keyed(request, stated->organization))
        return keyed_open(request, stated, opened, problem);
    if (request->direct || request->keyed)
        return IO_PROBLEM(IO_UNSUITABLE, problem,
                          "access by key needs an INDEXED, REGIONAL or VSAM data set, and %s is none",
                          dd_data_set_name(dd));
    if (request->access == ACCESS_OUTPUT)
        return qsam_open_output(request, stated, opened, problem);
    enum io_status status = qsam_open_input(request, stated, opened, problem);
    return status == IO_OK && request->backwards ? backwards_open(request, opened, problem) : status;
}

/* A block size that was meant for the DD's own record length does not go with the program's. */
static struct dcb stated_attributes(const struct open_request *request)
{
    struct dcb stated = request->program, of_dd = request->dd->dcb;
    if (stated.lrecl && of_dd.lrecl && stated.lrecl != of_dd.lrecl)
        of_dd.blksize = 0;
    dcb_complete(&stated, &of_dd);
    return stated;
}

enum io_status data_set_open(const struct open_request *request, struct data_set **opened, struct problem *problem)
{
    struct dcb stated = stated_attributes(request);
    struct problem ignored;
    *opened = NULL;
    enum io_status status = open_by_organization(request, &stated, opened, problem);
    if (status != IO_OK && *opened) {
        data_set_abandon(*opened, &ignored);
        *opened = NULL;
    }
    return status;
}

/* ---- Requests ---- */

static enum io_status refuse(const struct data_set *set, const char *request, struct problem *problem)
{
    return IO_PROBLEM(IO_UNSUITABLE, problem, "this %s data set does not allow %s",
                      organization_name(set->dcb.organization), request);
}

static enum io_status refuse_length(const struct data_set *set, const struct record *record, struct problem *problem)
{
    return IO_PROBLEM(IO_CONFLICTING, problem, "a record of %u bytes is longer than the %u that the data set allows",
                      record->length, set->record_room);
}

bool data_set_awaits_loading(struct data_set *set)
{
    return set->method->awaits_loading && set->method->awaits_loading(set);
}

enum io_status data_set_read(struct data_set *set, const struct key *key, struct record *record,
                             struct problem *problem)
{
    *record = (struct record){ 0 };
    if (set->access == ACCESS_OUTPUT)
        return refuse(set, "reading", problem);
    return set->method->read(set, key, record, problem);
}

enum io_status data_set_write(struct data_set *set, const struct key *key, struct record *record,
                              struct problem *problem)
{
    if (set->access == ACCESS_INPUT || !set->method->write)
        return refuse(set, "adding records", problem);
    if (record->length > set->record_room)
        return refuse_length(set, record, problem);
    return set->method->write(set, key, record, problem);
}

enum io_status data_set_admits(struct data_set *set, const struct key *key, struct problem *problem)
{
    return set->method->admits ? set->method->admits(set, key, problem) : IO_OK;
}

enum io_status data_set_rewrite(struct data_set *set, const struct key *key, const struct record *record,
                                struct problem *problem)
{
    if (set->access != ACCESS_UPDATE || !set->method->rewrite)
        return refuse(set, "rewriting records", problem);
    if (record->length > set->record_room)
        return refuse_length(set, record, problem);
    return set->method->rewrite(set, key, record, problem);
}

enum io_status data_set_delete(struct data_set *set, const struct key *key, struct problem *problem)
{
    if (set->access != ACCESS_UPDATE || !set->method->delete)
        return refuse(set, "deleting records", problem);
    return set->method->delete (set, key, problem);
}

enum io_status data_set_show(struct data_set *set, const struct record *record, struct problem *problem)
{
    return set->method->show ? set->method->show(set, record, problem) : IO_OK;
}

void data_set_line_was_ended(struct data_set *set)
{
    if (set->method->line_was_ended)
        set->method->line_was_ended(set);
}

enum io_status data_set_flush(struct data_set *set, struct problem *problem)
{
    return set->method->flush ? set->method->flush(set, problem) : IO_OK;
}

void data_set_start(struct data_set *set, const struct key *key)
{
    if (set->method->start)
        set->method->start(set, key);
}

bool data_set_is_ready(struct data_set *set)
{
    return !set->method->is_ready || set->method->is_ready(set);
}

int data_set_descriptor(struct data_set *set)
{
    return set->method->descriptor ? set->method->descriptor(set) : -1;
}

void data_set_share(struct data_set *set)
{
    if (set->method->share)
        set->method->share(set);
}

enum io_status data_set_checkpoint(struct data_set *set, struct data_set_position *position, struct problem *problem)
{
    *position = (struct data_set_position){ 0 };
    return set->method->checkpoint ? set->method->checkpoint(set, position, problem) : IO_OK;
}

double data_set_progress(struct data_set *set)
{
    return set->method->progress ? set->method->progress(set) : -1;
}

enum io_status data_set_verify(struct data_set *set, struct problem *problem)
{
    return set->method->verify ? set->method->verify(set, problem) : IO_OK;
}

static enum io_status release(struct data_set *set, bool abandoning, struct problem *problem)
{
    enum io_status status = set->method->close ? set->method->close(set, abandoning, problem) : IO_OK;
    sharing_free(set);
    return status;
}

enum io_status data_set_close(struct data_set *set, struct problem *problem)
{
    return release(set, false, problem);
}

enum io_status data_set_abandon(struct data_set *set, struct problem *problem)
{
    return release(set, true, problem);
}

bool data_sets_end_task(struct problem *problem)
{
    keyed_end_task();
    return host_files_end_task(problem);
}
