/* Reading a CONSECUTIVE data set or a concatenation of them, and updating one. Binary records are rewritten in place,
 * and text by way of a revision. */
#include <string.h>

#include "base/memory.h"
#include "io/access_method.h"
#include "io/consecutive/binary.h"
#include "io/consecutive/recognize.h"
#include "io/consecutive/revision.h"
#include "io/consecutive/text_reader.h"
#include "io/label.h"

struct input {
    struct data_set set;
    struct dcb stated; /* by the program */
    bool confined, cards, never_blocks, shared, characters;
    const struct dd *next_member;
    uint32_t member;
    bool failed;              /* nothing beyond damage is trusted */
    bool labelled, rewritten; /* of an update: the file has a label, and a record has been changed */

    struct host_file file;
    struct source source;
    struct deblocker deblocker;
    struct record current; /* with no bytes if there is none */
    bool current_is_piece; /* of a line that is longer than any record */
    struct revision *revision;
    struct text_reader text; /* its record also serves FORMAT_BYTES */
};

static bool is_text(const struct input *input)
{
    return data_format_is_text(input->set.dcb.format);
}

/* ---- Members ---- */

static void close_member(struct input *input)
{
    source_close(&input->source);
    deblocker_release(&input->deblocker);
    host_file_close(&input->file);
}

/* A stream file reads the text that a PRINT file made as it stands, and takes no record length from it. */
static void take_as_plain_text(const struct dcb *stated, struct dcb *dcb)
{
    if (dcb->format != FORMAT_TEXT || !(dcb->recfm & (RECFM_ASA | RECFM_MACHINE)))
        return;
    dcb->recfm = stated->recfm & ~(unsigned)(RECFM_ASA | RECFM_MACHINE);
    dcb->lrecl = stated->lrecl;
    dcb->blksize = stated->blksize;
}

static enum io_status settle_attributes(struct input *input, const struct dd *dd, const struct dcb *stated,
                                        struct problem *problem)
{
    struct dcb dcb = *stated, label;
    enum io_status status = recognize_attributes(&input->source, &dcb, problem);
    if (status != IO_OK)
        return status;
    input->labelled = input->set.access == ACCESS_UPDATE && label_read(&input->file, &label) != LABEL_ABSENT;
    dcb.organization = ORGANIZATION_CONSECUTIVE;
    if (input->characters)
        take_as_plain_text(stated, &dcb);
    if (dcb.format == FORMAT_BYTES && !dcb_record_room(&dcb))
        dcb.lrecl = 1;
    /* An empty file needs no record length. */
    if (!data_format_is_text(dcb.format) && input->source.ended && !input->file.size && !dcb_record_room(&dcb))
        dcb.recfm = RECFM_U;
    status = data_set_take_attributes(&input->set, &dcb, input->file.name, problem);
    if (status == IO_OK && !text_reader_open(&input->text, &input->set, input->cards || dd->cards, problem))
        status = IO_CONFLICTING;
    if (status == IO_OK && is_text(input) && !input->file.may_block)
        status = text_reader_start(&input->text, &input->source, &input->set.dcb, problem);
    return status;
}

static void open_source(struct input *input, uint64_t offset)
{
    source_open(&input->source, &input->file, offset);
    input->source.never_blocks = input->never_blocks;
    input->source.shared = input->shared;
}

static enum io_status open_member(struct input *input, const struct dd *dd, const struct dcb *stated,
                                  struct problem *problem)
{
    bool updating = input->set.access == ACCESS_UPDATE;
    struct host_request request = {
        .dd = dd, .confined = input->confined, .writing = updating, .claim = updating ? CLAIM_WRITE : CLAIM_READ
    };
    /* A dummy ends a concatenation. */
    input->next_member = dd->concatenated && dd->concatenated->kind != DD_DUMMY ? dd->concatenated : NULL;
    if (input->member > 0 && data_set_is_keyed(dd))
        return IO_PROBLEM(IO_UNSUITABLE, problem, "%s is keyed, and cannot be concatenated", dd_data_set_name(dd));
    enum io_status status = host_file_open(&input->file, &request, problem);
    if (status != IO_OK)
        return status;
    if (updating && (input->file.streaming || dd->concatenated))
        return IO_PROBLEM(IO_UNSUITABLE, problem, "%s cannot be updated in place", input->file.name);
    input->set.terminal = input->file.terminal;
    input->set.may_block = input->file.may_block;
    open_source(input, 0);
    return settle_attributes(input, dd, stated, problem);
}

/* Each member has its own format; where it has no record length of its own, it takes that of the one before. */
static enum io_status open_next_member(struct input *input, struct problem *problem)
{
    const struct dd *dd = input->next_member;
    struct dcb stated = input->stated, before = input->set.dcb;
    dcb_complete(&stated, &dd->dcb);
    close_member(input);
    input->member++;
    enum io_status status = open_member(input, dd, &stated, problem);
    bool lacks_length = status == IO_INCOMPLETE || (status == IO_OK && is_text(input) && !input->set.dcb.lrecl);
    if (lacks_length && before.lrecl && !input->file.streaming) {
        close_member(input);
        dcb_complete(&stated, &(struct dcb){ .recfm = before.recfm, .lrecl = before.lrecl });
        status = open_member(input, dd, &stated, problem);
    }
    return status == IO_OK ? IO_OK : IO_FAILED;
}

/* ---- Reading ---- */

/* The last record may be short. */
static enum io_status read_bytes(struct input *input, struct record *record, struct problem *problem)
{
    struct source *source = &input->source;
    uint32_t length = input->set.record_room;
    enum io_status status = source_want(source, length, problem);
    if (status != IO_OK || source_available(source) == 0)
        return status == IO_OK ? IO_END : status;
    uint32_t present = source_available(source) < length ? (uint32_t)source_available(source) : length;
    for (uint32_t i = 0; i < length; i++)
        input->text.record[i] = i < present ? ebcdic_from_latin1[source->next[i]] : EBCDIC_BLANK;
    *record = (struct record){ .bytes = input->text.record, .length = length, .padding = length - present };
    source->next += present;
    return IO_OK;
}

static enum io_status read_in_member(struct input *input, struct record *record, struct problem *problem)
{
    if (input->set.dcb.format == FORMAT_BYTES)
        return read_bytes(input, record, problem);
    if (!is_text(input))
        return deblocker_read(&input->deblocker, &input->source, &input->set, record, problem);
    enum io_status status = IO_OK;
    if (!input->text.started)
        status = text_reader_start(&input->text, &input->source, &input->set.dcb, problem);
    return status == IO_OK ? text_reader_read(&input->text, &input->source, record, problem) : status;
}

static enum io_status read_record(struct data_set *set, const struct key *key, struct record *record,
                                  struct problem *problem)
{
    struct input *input = (struct input *)set;
    if (key)
        return IO_PROBLEM(IO_UNSUITABLE, problem, "%s has no keys", input->file.name);
    enum io_status status = input->failed ? IO_END : read_in_member(input, record, problem);
    while (status == IO_END && input->next_member && !input->failed) {
        status = open_next_member(input, problem);
        if (status == IO_OK)
            status = read_in_member(input, record, problem);
    }
    input->failed |= status == IO_FAILED;
    if (set->access == ACCESS_UPDATE) {
        input->current_is_piece = input->current.continued || record->continued;
        input->current = status == IO_OK ? *record : (struct record){ 0 };
    }
    return status;
}

/* ---- Updating ---- */

static enum io_status rewrite_line(struct input *input, const struct record *record, struct problem *problem)
{
    if (!input->revision) {
        enum io_status status = revision_begin(&input->revision, &input->file, &input->set, problem);
        if (status != IO_OK)
            return status;
        if (input->shared)
            revision_share(input->revision);
        input->set.replacing = true;
    }
    return revision_replace(input->revision, input->text.line_start, input->text.line_end, record, problem);
}

/* The record is cut or padded to the length that it has in the file. */
static enum io_status rewrite_in_place(struct input *input, const struct record *record, struct problem *problem)
{
    uint32_t length = input->current.length - input->current.padding, kept = MINIMUM(record->length, length);
    bool is_spanned = input->current.bytes == input->deblocker.spanned;
    uint8_t *place = is_spanned ? input->deblocker.spanned : input->source.next - length;
    memmove(place, record->bytes, kept);
    memset(place + kept, EBCDIC_BLANK, length - kept);
    if (is_spanned)
        return deblocker_rewrite_spanned(&input->deblocker, &input->source, problem);
    for (uint32_t i = 0; input->set.dcb.format == FORMAT_BYTES && i < length; i++)
        place[i] = latin1_from_ebcdic[place[i]];
    source_note_change(&input->source, place, length);
    return IO_OK;
}

static enum io_status rewrite_record(struct data_set *set, const struct key *key, const struct record *record,
                                     struct problem *problem)
{
    struct input *input = (struct input *)set;
    if (key)
        return IO_PROBLEM(IO_UNSUITABLE, problem, "%s has no keys", input->file.name);
    if (!input->current.bytes)
        return IO_NO_CURRENT_RECORD;
    if (input->current_is_piece)
        return IO_PROBLEM(IO_UNSUITABLE, problem, "line %u of %s is too long to be rewritten", input->text.lines,
                          input->file.name);
    input->rewritten = true;
    return is_text(input) ? rewrite_line(input, record, problem) : rewrite_in_place(input, record, problem);
}

/* The label names the time of the file, so it is written again. */
static enum io_status commit(struct input *input, struct host_file *file, struct problem *problem)
{
    struct dcb label;
    label_read(&input->file, &label);
    bool saved = (!input->labelled || label_write(file, &label, problem)) && host_file_commit_later(file, problem);
    return saved ? IO_OK : IO_FAILED;
}

static enum io_status end_revision(struct input *input, bool abandoning, struct problem *problem)
{
    enum io_status status = abandoning ? IO_OK : revision_complete(input->revision, problem);
    if (status == IO_OK && !abandoning)
        status = commit(input, revision_file(input->revision), problem);
    revision_end(input->revision);
    return status;
}

/* ---- The rest ---- */

static enum io_status close_input(struct data_set *set, bool abandoning, struct problem *problem)
{
    struct input *input = (struct input *)set;
    enum io_status status = IO_OK;
    if (input->revision) {
        status = end_revision(input, abandoning, problem);
    } else if (input->rewritten) {
        status = source_write_back(&input->source, problem);
        if (status == IO_OK)
            status = commit(input, &input->file, problem);
    }
    close_member(input);
    return status;
}

static enum io_status flush_input(struct data_set *set, struct problem *problem)
{
    return source_write_back(&((struct input *)set)->source, problem);
}

static void start_input(struct data_set *set, const struct key *key)
{
    struct input *input = (struct input *)set;
    (void)key;
    if (!input->failed)
        source_read_ahead(&input->source);
}

static bool input_is_ready(struct data_set *set)
{
    struct input *input = (struct input *)set;
    return input->failed || source_available(&input->source) > 0 || source_is_ready(&input->source);
}

static int input_descriptor(struct data_set *set)
{
    return host_file_descriptor(&((struct input *)set)->file);
}

static void share_input(struct data_set *set)
{
    struct input *input = (struct input *)set;
    input->shared = true;
    source_share(&input->source);
    if (input->revision)
        revision_share(input->revision);
}

static double input_progress(struct data_set *set)
{
    struct input *input = (struct input *)set;
    return input->file.size ? (double)source_offset(&input->source, input->source.next) / (double)input->file.size : -1;
}

static enum io_status checkpoint_input(struct data_set *set, struct data_set_position *position,
                                       struct problem *problem)
{
    struct input *input = (struct input *)set;
    if (input->revision)
        return IO_PROBLEM(IO_UNSUITABLE, problem, "%s is text that is being updated", input->file.name);
    position->member = input->member;
    position->offset = source_offset(&input->source, input->source.next);
    position->input.left_in_block = input->deblocker.left_in_block;
    position->input.lines = input->text.lines;
    position->input.within_line = input->text.within_line;
    if (!input->rewritten)
        return IO_OK;
    return flush_input(set, problem) == IO_OK && host_file_commit(&input->file, problem) ? IO_OK : IO_FAILED;
}

/* A pipe is taken to give the same bytes again. A terminal just goes on. */
static enum io_status skip_to(struct input *input, uint64_t offset, struct problem *problem)
{
    struct source *source = &input->source;
    enum io_status status = IO_OK;
    if (!input->file.streaming) {
        source_close(source);
        open_source(input, offset < input->file.size ? offset : input->file.size);
    }
    source->never_blocks = false;
    if (input->file.streaming && !input->file.terminal && is_text(input) && !input->text.started && offset)
        status = text_reader_start(&input->text, source, &input->set.dcb, problem);
    while (status == IO_OK && source->limit_offset < offset && !input->file.terminal) {
        source->next = source->limit;
        status = source->ended ? host_file_damage(&input->file, source->limit_offset, problem,
                                                  "it ends before the place of the checkpoint")
                               : source_fill(source, problem);
    }
    if (status == IO_OK && !input->file.terminal)
        source->next = source->limit - (source->limit_offset - offset);
    source->never_blocks = input->never_blocks;
    return status;
}

static enum io_status resume(struct input *input, const struct data_set_position *position, struct problem *problem)
{
    enum io_status status = IO_OK;
    while (status == IO_OK && input->member < position->member && input->next_member)
        status = open_next_member(input, problem);
    if (status == IO_OK)
        status = skip_to(input, position->offset, problem);
    input->deblocker.left_in_block = position->input.left_in_block;
    input->text.lines = position->input.lines;
    input->text.within_line = position->input.within_line;
    return status;
}

enum io_status qsam_open_input(const struct open_request *request, const struct dcb *stated, struct data_set **opened,
                               struct problem *problem)
{
    static const struct access_method method = {
        .read = read_record,
        .rewrite = rewrite_record,
        .flush = flush_input,
        .start = start_input,
        .is_ready = input_is_ready,
        .descriptor = input_descriptor,
        .share = share_input,
        .checkpoint = checkpoint_input,
        .progress = input_progress,
        .close = close_input,
    };
    struct input *input = data_set_create(sizeof *input, &method, request);
    *opened = &input->set;
    input->stated = request->program;
    input->confined = request->confined;
    input->cards = request->cards;
    input->characters = request->characters;
    input->never_blocks = request->never_blocks && !request->backwards;
    enum io_status status = open_member(input, request->dd, stated, problem);
    return status == IO_OK && request->resume && !request->backwards ? resume(input, request->resume, problem) : status;
}
