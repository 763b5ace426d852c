/* Files in a checkpoint: where each open one stands, and how long the output was. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/vector.h"
#include "io/host_file.h"
#include "io/stability.h"
#include "library/checkpoint/parts.h"
#include "library/file/open.h"
#include "library/stream/stream.h"
#include "shm/getmain.h"

/* ---- Output that is only ever added to. It is cut back even if no file had it open at the checkpoint. ---- */

struct tail {
    uint64_t device, inode, size; /* zeros if there is no such file yet */
    uint64_t is_special;          /* a pipe or a device, which cannot be cut back */
};

/* NULL stands for standard output, here and below. */
static struct tail tail_of(const struct dd *dd)
{
    struct stat status;
    bool may_follow = dd && !runtime.options.dds->confined;
    if ((!dd ? fstat(STDOUT_FILENO, &status) : (may_follow ? stat : lstat)(dd->path, &status)) != 0)
        return (struct tail){ .is_special = !dd };
    return (struct tail){ status.st_dev, status.st_ino, (uint64_t)status.st_size, !S_ISREG(status.st_mode) };
}

static void fail_for(struct image *image, const struct dd *dd, const char *what)
{
    struct problem problem;
    problem_set(&problem, "%s %s", dd ? dd_data_set_name(dd) : "standard output", what);
    image_fail(image, problem.text);
}

/* Standard output that leads elsewhere now or has been emptied, or a new job's SYSOUT, just gets the rest of the
 * output. */
static void cut_back(struct image *image, const struct dd *dd, struct tail then)
{
    struct tail now = tail_of(dd);
    bool is_same = now.inode == then.inode && now.device == then.device && now.size >= then.size;
    if (then.is_special || now.is_special || now.size == then.size ||
        (dd ? dd->kind == DD_SYSOUT && now.size == 0 : !is_same))
        return;
    if (now.size < then.size)
        fail_for(image, dd, "is shorter than it was at the checkpoint");
    else if (dd ? truncate(dd->path, (off_t)then.size) != 0
                : ftruncate(STDOUT_FILENO, (off_t)then.size) != 0 || lseek(STDOUT_FILENO, 0, SEEK_END) < 0)
        fail_for(image, dd, "cannot be cut back");
}

static bool synchronize(const struct dd *dd)
{
    int file = dd ? open(dd->path, O_RDONLY | O_CLOEXEC) : dup(STDOUT_FILENO);
    bool is_saved = file >= 0 && (fsync(file) == 0 || errno == EINVAL);
    if (file >= 0)
        close(file);
    return is_saved;
}

static bool is_added_to(const struct dd *dd)
{
    return dd->kind == DD_SYSOUT || (dd->kind == DD_DATA_SET && dd->disposition == DISP_MOD && !data_set_is_keyed(dd));
}

static void transfer_tail(struct image *image, const struct dd *dd)
{
    struct tail tail = tail_of(dd);
    if (!image->restoring && tail.size > 0 && !tail.is_special && !synchronize(dd))
        fail_for(image, dd, "cannot be saved");
    IMAGE_TRANSFER(image, tail);
    if (image->restoring && !image->failed)
        cut_back(image, dd, tail);
}

/* Each follows its ddname, and an empty name ends the list. */
static void save_tails(struct image *image)
{
    for (const struct dd *dd = runtime.options.dds ? runtime.options.dds->first : NULL; dd; dd = dd->next) {
        if (is_added_to(dd)) {
            image_transfer(image, (char *)dd->name, strlen(dd->name));
            transfer_tail(image, dd);
        }
    }
    image_transfer_text(image, &(struct text){ 0 });
}

static void restore_tails(struct image *image)
{
    struct text name = { 0 };
    for (image_transfer_text(image, &name); name.length > 0; image_transfer_text(image, &name)) {
        const struct dd *dd = dd_find(runtime.options.dds, text_string(&name));
        if (dd && is_added_to(dd))
            transfer_tail(image, dd);
        else
            IMAGE_TRANSFER(image, (struct tail){ 0 });
        text_cut(&name, 0);
    }
    text_release(&name);
}

/* ---- Open files ---- */

struct saved_file {
    struct fcb *fcb; /* only while it is being saved */
    struct reopening reopening;
    struct data_set_position position;
};

typedef VECTOR(struct saved_file) saved_files;

static bool stream_makes_sense(struct image *image, const struct stream *state, const struct stream *opened)
{
    return IMAGE_REQUIRE_FLAGS(image, &state->started, &state->endpage_raised, &state->past_page,
                               &state->line.continued, &state->line_spent, &state->comma_optional, &state->shifted,
                               &state->prompted, &state->internal) &&
           image_require(image, state->size <= LINE_LENGTH_LIMIT && state->column <= state->size &&
                                    state->line.length <= LINE_LENGTH_LIMIT &&
                                    state->line.unpadded <= LINE_LENGTH_LIMIT && state->internal == opened->internal);
}

static void transfer_stream(struct image *image, struct stream *stream)
{
    struct stream state = *stream;
    IMAGE_TRANSFER(image, state);
    if (image->restoring && !stream_makes_sense(image, &state, stream))
        return;
    state.file = stream->file;
    state.text = stream->text;
    state.copy = NULL;
    *stream = state;
    image_transfer(image, stream->text, stream->size);
}

/* The data set must be of the kind that it was, and every length must lie within the buffer. */
static bool records_make_sense(struct image *image, const struct record_file *state, const struct record_file *opened)
{
    uint32_t size = state->buffer_size;
    return IMAGE_REQUIRE_FLAGS(image, &state->fixed_length, &state->has_current, &state->was_set, &state->same_key,
                               &state->located, &state->located_has_key) &&
           image_require(image, state->organization == opened->organization &&
                                    state->key_length == opened->key_length && !state->queue[0]) &&
           image_require(image, getmain_length(state->buffer) >= MAXIMUM(size, opened->buffer_size) &&
                                    state->room <= size && state->located_length <= size &&
                                    state->located_key.length <= SOURCE_KEY_LIMIT);
}

/* The program may hold a pointer into the buffer that the file had, so that one is used again. */
static void transfer_records(struct image *image, struct record_file *records)
{
    struct record_file state = *records;
    IMAGE_TRANSFER(image, state);
    if (image->restoring && records_make_sense(image, &state, records)) {
        freemain(records->buffer);
        *records = state;
    }
}

static void transfer_state(struct image *image, struct fcb *fcb)
{
    if (fcb->file.attributes & FILE_STREAM)
        transfer_stream(image, stream_of(&fcb->file));
    else
        transfer_records(image, &fcb->records);
}

static void take_position(struct image *image, struct fcb *fcb, struct data_set_position *position)
{
    struct problem problem;
    if (!fcb->set)
        image_fail(image, "a TRANSIENT file is open");
    else if (data_set_checkpoint(fcb->set, position, &problem) != IO_OK)
        image_fail(image, problem.text);
}

/* PLIREST closes the files, and so writes the line that was unfinished at the checkpoint. A pipe cannot take it back.
 */
static void note_unfinished_line(struct saved_file *saved)
{
    struct file *file = &saved->fcb->file;
    if (file->attributes & FILE_STREAM && file->attributes & FILE_OUTPUT)
        saved->position.output.unfinished = stream_of(file)->column;
}

static void list_file(struct file *file, void *files)
{
    struct fcb *fcb = (struct fcb *)file;
    VECTOR_PUSH(NULL, (saved_files *)files, (struct saved_file){ fcb, .reopening = fcb->reopening });
}

static void save_files(struct image *image)
{
    struct problem problem;
    saved_files files = { 0 };
    files_visit(list_file, &files);
    VECTOR_EACH (file, &files) {
        take_position(image, file->fcb, &file->position);
        note_unfinished_line(file);
    }
    if (!stability_save_deferred(&problem))
        image_fail(image, problem.text);
    save_tails(image);
    IMAGE_TRANSFER(image, files.count);
    VECTOR_EACH (file, &files) {
        IMAGE_TRANSFER(image, file->reopening);
        IMAGE_TRANSFER(image, file->position);
        transfer_state(image, file->fcb);
    }
    free(files.items);
}

/* Taking the position anew tells the data set that a restart still depends on it. */
static void restore_file(struct image *image)
{
    struct problem problem;
    struct saved_file file;
    IMAGE_TRANSFER(image, file.reopening);
    IMAGE_TRANSFER(image, file.position);
    if (!image_require(image, file.position.key_length <= sizeof file.position.key))
        return;
    file.position.line_is_seen = checkpoint_restart_is_by_program();
    struct fcb *fcb = open_again(&file.reopening, &file.position, &problem);
    if (!fcb) {
        image_fail(image, problem.text);
        return;
    }
    take_position(image, fcb, &file.position);
    transfer_state(image, fcb);
}

static void restore_files(struct image *image)
{
    size_t count;
    restore_tails(image);
    IMAGE_TRANSFER(image, count);
    while (count-- > 0 && !image->failed)
        restore_file(image);
}

/* Standard output comes last, so that a restart that fails leaves it alone. A job has none of its own. */
void files_transfer(struct image *image)
{
    (image->restoring ? restore_files : save_files)(image);
    if (!runtime.options.under_jcl && !dd_list_is_confined(runtime.options.dds))
        transfer_tail(image, NULL);
}
