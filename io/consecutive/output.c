/* Creating, replacing and extending a CONSECUTIVE data set. */
#include <sys/stat.h>
#include <unistd.h>

#include "io/access_method.h"
#include "io/consecutive/binary.h"
#include "io/consecutive/recognize.h"
#include "io/consecutive/text_writer.h"
#include "io/label.h"

struct output {
    struct data_set set;
    bool ready;   /* the open got to its end */
    bool created; /* by this open */
    struct host_file file;
    struct sink sink;
    struct blocker blocker;
    struct text_writer text;
};

static bool is_text(const struct output *output)
{
    return data_format_is_text(output->set.dcb.format);
}

static enum io_status write_bytes(struct output *output, const struct record *record, struct problem *problem)
{
    uint32_t length = output->set.fixed_length ? output->set.record_room : record->length;
    enum io_status status = sink_reserve(&output->sink, length, problem);
    if (status != IO_OK)
        return status;
    uint8_t *out = sink_next(&output->sink);
    for (uint32_t i = 0; i < length; i++)
        out[i] = i < record->length ? latin1_from_ebcdic[record->bytes[i]] : ' ';
    sink_add(&output->sink, length);
    return IO_OK;
}

static enum io_status write_record(struct data_set *set, const struct key *key, struct record *record,
                                   struct problem *problem)
{
    struct output *output = (struct output *)set;
    enum io_status status;
    (void)key;
    if (is_text(output))
        status = text_writer_write(&output->text, &output->sink, record, problem);
    else if (set->dcb.format == FORMAT_BYTES)
        status = write_bytes(output, record, problem);
    else
        status = blocker_write(&output->blocker, &output->sink, set, record, problem);
    return status == IO_OK && set->terminal ? sink_flush(&output->sink, problem) : status;
}

static enum io_status flush_output(struct data_set *set, struct problem *problem)
{
    struct output *output = (struct output *)set;
    enum io_status status = text_writer_let_go(&output->text, &output->sink, problem);
    return status == IO_OK ? sink_flush(&output->sink, problem) : status;
}

static enum io_status show_record(struct data_set *set, const struct record *record, struct problem *problem)
{
    struct output *output = (struct output *)set;
    if (!is_text(output) || !set->may_block)
        return IO_OK;
    enum io_status status = text_writer_show(&output->text, &output->sink, record, problem);
    return status == IO_OK ? flush_output(set, problem) : status;
}

static void line_was_ended(struct data_set *set)
{
    ((struct output *)set)->text.echoed = true;
}

/* A failure stays with the sink, and the flush reports it. */
static void start_output(struct data_set *set, const struct key *key)
{
    struct problem ignored;
    (void)key;
    sink_start_flush(&((struct output *)set)->sink, &ignored);
}

static bool output_is_ready(struct data_set *set)
{
    return sink_is_ready(&((struct output *)set)->sink);
}

static void share_output(struct data_set *set)
{
    sink_share(&((struct output *)set)->sink);
}

static enum io_status checkpoint_output(struct data_set *set, struct data_set_position *position,
                                        struct problem *problem)
{
    struct output *output = (struct output *)set;
    enum io_status status = flush_output(set, problem);
    if (status == IO_OK && !output->file.streaming && !ring_sync(host_file_descriptor(&output->file)))
        status = host_file_failure(&output->file, "cannot be saved", problem);
    output->file.checkpointed = true;
    set->replacing = false;
    position->inode = output->file.inode;
    position->offset = output->sink.end;
    position->output.started = output->text.started;
    position->output.next_control = output->text.next_control;
    return status;
}

/* What an abandoned file was to replace stays. Its own text is kept beside that, unless a restart will take it up. */
static enum io_status finish(struct output *output, bool abandoning, struct problem *problem)
{
    bool keeps_earlier = abandoning && output->file.replacing;
    if (keeps_earlier && (!is_text(output) || output->file.checkpointed))
        return IO_OK;
    enum io_status status = flush_output(&output->set, problem);
    if (status != IO_OK)
        return status;
    if (keeps_earlier)
        return host_file_set_aside(&output->file, INCOMPLETE_SUFFIX, problem) ? IO_OK : IO_FAILED;
    sink_share(&output->sink); /* which leaves nothing under way */
    bool saved =
        label_write(&output->file, &output->set.dcb, problem) && host_file_commit_later(&output->file, problem);
    return saved ? IO_OK : IO_FAILED;
}

static enum io_status close_output(struct data_set *set, bool abandoning, struct problem *problem)
{
    struct output *output = (struct output *)set;
    enum io_status status = output->ready ? finish(output, abandoning, problem) : IO_OK;
    sink_close(&output->sink);
    if (!output->ready && output->created)
        unlink(output->file.path);
    host_file_close(&output->file);
    return status;
}

/* ---- Opening ---- */

static enum io_status recognize_contents(struct output *output, struct dcb *dcb, struct problem *problem)
{
    struct source source;
    source_open(&source, &output->file, 0);
    enum io_status status = recognize_attributes(&source, dcb, problem);
    const char *utf16 = recognize_utf16(source.next, source_available(&source));
    if (status == IO_OK && utf16 && data_format_is_text(dcb->format) && !dcb->encoding[0])
        dcb_set(dcb, "encoding", utf16, problem);
    source_close(&source);
    return status;
}

/* A data set that is written anew keeps its format, and if nothing else is said, its record length. Binary does not
 * carry over to a stream file, whose user expects text. */
static void inherit_attributes(struct output *output, const struct open_request *request, struct dcb *dcb)
{
    struct dcb earlier = { 0 };
    struct problem ignored;
    if (output->file.size == 0)
        label_read(&output->file, &earlier);
    else if (recognize_contents(output, &earlier, &ignored) != IO_OK)
        return;
    if (!dcb->format && (data_format_is_text(earlier.format) || !request->characters))
        dcb->format = earlier.format;
    bool keeps_length = !request->characters || request->dd->disposition != DISP_UNSTATED;
    if (keeps_length && !dcb_record_room(dcb) &&
        (!(dcb->recfm & RECFM_KIND) || dcb->recfm & earlier.recfm & RECFM_KIND))
        dcb_complete(dcb, &(struct dcb){ .recfm = earlier.recfm, .lrecl = earlier.lrecl, .blksize = earlier.blksize });
}

/* What a job prints into a data set is for a later step, which expects the records that the mainframe would have. */
static bool keeps_control_characters(const struct open_request *request)
{
    return request->list && request->list->of_job && request->dd->kind == DD_DATA_SET && request->characters &&
           request->program.recfm & RECFM_ASA;
}

static enum io_status settle_attributes(struct output *output, const struct open_request *request, struct dcb dcb,
                                        bool extending, struct problem *problem)
{
    const struct dd *dd = request->dd;
    enum io_status status = extending ? recognize_contents(output, &dcb, problem) : IO_OK;
    if (status != IO_OK)
        return status;
    if (!extending && !output->file.streaming)
        inherit_attributes(output, request, &dcb);
    bool for_people = dd->kind != DD_DATA_SET || output->file.terminal || output->file.inherited;
    if (!dcb.format && keeps_control_characters(request))
        dcb.format = FORMAT_ASA;
    if (!dcb.format)
        dcb.format = request->characters || for_people || dcb.encoding[0] ? FORMAT_TEXT : FORMAT_BINARY;
    if (!dcb_record_room(&dcb))
        dcb_complete(&dcb, &request->defaults);
    if (dcb.format == FORMAT_BLOCKED && !(dcb.recfm & RECFM_KIND))
        dcb.recfm |= RECFM_V | RECFM_BLOCKED;
    dcb.organization = ORGANIZATION_CONSECUTIVE;
    output->set.terminal = output->file.terminal;
    output->set.may_block = output->file.may_block;
    status = data_set_take_attributes(&output->set, &dcb, output->file.name, problem);
    if (status == IO_OK && !text_writer_open(&output->text, &output->set, problem))
        status = IO_CONFLICTING;
    output->text.line_end = dd->crlf ? LINE_END_CR_LF : LINE_END_LF;
    output->text.trims |= request->dd->kind == DD_SYSOUT; /* it stands for a printer */
    if (is_text(output) && output->set.record_room > RECORD_LENGTH_LIMIT)
        output->set.record_room = RECORD_LENGTH_LIMIT;
    output->text.allows_line_end = request->characters || for_people;
    return status;
}

/* New lines end as the first of the earlier ones does; a CR alone counts only in a file that has no LF. */
static enum io_status adopt_line_end(struct output *output, struct problem *problem)
{
    struct source source;
    source_open(&source, &output->file, 0);
    enum io_status status = source_want(&source, SOURCE_BLOCK, problem);
    uint32_t character = NO_CHARACTER, previous = NO_CHARACTER;
    for (size_t size = 1; size > 0 && character != '\n'; source.next += size) {
        previous = character;
        size = encoding_decode(&output->text.encoding, source.next, source_available(&source), &character);
        if (character == '\r')
            output->text.line_end = LINE_END_CR;
    }
    if (character == '\n')
        output->text.line_end = previous == '\r' ? LINE_END_CR_LF : LINE_END_LF;
    source_close(&source);
    return status;
}

/* The last line of a text may lack its end, or have a Ctrl-Z after it. */
static enum io_status end_last_line(struct output *output, struct problem *problem)
{
    uint8_t last[ENCODED_LONGEST];
    size_t size = encoding_encode(&output->text.encoding, '\n', last);
    struct sink *sink = &output->sink;
    uint32_t character = END_OF_FILE_MARK;
    for (uint64_t end = sink->end; character == END_OF_FILE_MARK && end >= size; end -= size) {
        sink->start = sink->end = end;
        if (ring_read(host_file_descriptor(&output->file), last, size, end - size) != (ssize_t)size)
            return host_file_failure(&output->file, "cannot be read", problem);
        encoding_decode(&output->text.encoding, last, size, &character);
    }
    bool is_ended = character == (output->text.line_end == LINE_END_CR ? '\r' : '\n');
    return is_ended ? IO_OK : text_writer_end_line(&output->text, sink, problem);
}

static enum io_status extend(struct output *output, struct problem *problem)
{
    const struct data_set *set = &output->set;
    uint64_t size = output->file.size;
    sink_open(&output->sink, &output->file, size);
    output->text.started = true;
    if (is_text(output))
        return end_last_line(output, problem);
    if (set->fixed_length && set->dcb.format != FORMAT_BYTES && size % set->record_room != 0)
        return host_file_damage(&output->file, size - size % set->record_room, problem,
                                "its last record is incomplete");
    return IO_OK;
}

static enum io_status resume(struct output *output, const struct data_set_position *position, struct problem *problem)
{
    struct host_file *file = &output->file;
    if (!file->streaming && (file->inode != position->inode || file->size < position->offset))
        return IO_PROBLEM(IO_FAILED, problem, "%s is no longer what it was at the checkpoint", file->name);
    if (!file->streaming && ftruncate(host_file_descriptor(file), (off_t)position->offset) != 0)
        return host_file_failure(file, "cannot be cut back", problem);
    sink_open(&output->sink, file, position->offset);
    output->text.started = position->output.started;
    output->text.next_control = (uint8_t)position->output.next_control;
    if (output->set.may_block && position->line_is_seen && position->output.unfinished)
        text_writer_skip_seen(&output->text, position->output.unfinished);
    return IO_OK;
}

static enum io_status find_start(struct output *output, const struct open_request *request, bool extending,
                                 struct problem *problem)
{
    const struct data_set_position *position = request->resume;
    if (extending && is_text(output) && adopt_line_end(output, problem) != IO_OK)
        return IO_FAILED;
    if (extending && !position)
        return extend(output, problem);
    enum io_status status = host_file_start_over(&output->file, position ? position->inode : 0, problem);
    output->set.replacing = output->file.replacing;
    if (status != IO_OK || position)
        return status == IO_OK ? resume(output, position, problem) : status;
    sink_open(&output->sink, &output->file, 0);
    struct stat spool;
    output->text.started = request->dd->kind == DD_SYSOUT && stat(output->file.path, &spool) == 0 && spool.st_size > 0;
    /* The attributes are known even if the writer is killed. */
    return output->file.replacing || label_write(&output->file, &output->set.dcb, problem) ? IO_OK : IO_FAILED;
}

enum io_status qsam_open_output(const struct open_request *request, const struct dcb *stated, struct data_set **opened,
                                struct problem *problem)
{
    static const struct access_method method = {
        .write = write_record,
        .show = show_record,
        .line_was_ended = line_was_ended,
        .flush = flush_output,
        .start = start_output,
        .is_ready = output_is_ready,
        .share = share_output,
        .checkpoint = checkpoint_output,
        .close = close_output,
    };
    const struct dd *dd = request->dd;
    if (dd->concatenated)
        return IO_PROBLEM(IO_UNSUITABLE, problem, "%s is a concatenation, and can only be read", dd->name);
    struct output *output = data_set_create(sizeof *output, &method, request);
    *opened = &output->set;
    bool modifying = dd->disposition == DISP_MOD, absent = dd->path && access(dd->path, F_OK) != 0;
    struct host_request host = { .dd = dd,
                                 .confined = request->confined,
                                 .writing = true,
                                 .creating = true,
                                 .claim = modifying ? CLAIM_WRITE : CLAIM_REPLACE };
    enum io_status status = host_file_open(&output->file, &host, problem);
    output->created = status == IO_OK && absent && !output->file.streaming && output->file.size == 0;
    bool extending = modifying && !output->file.streaming && output->file.size > 0;
    if (status == IO_OK)
        status = settle_attributes(output, request, *stated, extending, problem);
    if (status == IO_OK)
        status = find_start(output, request, extending, problem);
    output->ready = status == IO_OK;
    return status;
}
