#include "control/stress/sandbox.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libgen.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/folder.h"
#include "base/map.h"
#include "control/stress/shared.h"
#include "io/data_set.h"
#include "io/dd.h"
#include "io/housekeeping.h"
#include "library/abi/entries.h"

enum { INPUT_LIMIT = 1 << 30, MILLISECONDS_FOR_INPUT = 200 };

static char folder[PATH_MAX];
static _Atomic bool *folder_is_used;
static struct dd_list dds;
static int captures[CAPTURE_COUNT], callers_input, callers_output;

/* ---- Data sets ---- */

/* Two paths of one file must lead to one copy, whether or not the file exists yet. False if its folder does not. */
static bool name_copy(const char *path, char copy[PATH_MAX], struct arena *arena)
{
    char resolved[PATH_MAX];
    const char *name = "";
    if (!realpath(path, resolved)) {
        name = arena_format(arena, "/%s", basename(arena_format(arena, "%s", path)));
        if (!realpath(dirname(arena_format(arena, "%s", path)), resolved))
            return false;
    }
    const char *whole = arena_format(arena, "%s%s", resolved, name);
    return snprintf(copy, PATH_MAX, "%s/%016" PRIx64, folder, hash_bytes(whole, strlen(whole))) < PATH_MAX;
}

/* A marker says that the copy has been made in this run, though the program may have removed it since. */
static bool copy_once(const char *path, const char *copy, struct arena *arena, struct problem *problem)
{
    *folder_is_used = true;
    int marker = open(arena_format(arena, "%s.taken", copy), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (marker < 0)
        return problem_set(problem, "cannot make a copy of %s in %s: %s", path, folder, strerror(errno));
    flock(marker, LOCK_EX);
    bool is_there = lseek(marker, 0, SEEK_END) > 0 ||
                    ((access(path, F_OK) != 0 || data_set_copy(path, copy, problem)) && write(marker, "", 1) == 1);
    close(marker);
    return is_there;
}

static bool needs_copy(const struct dd *dd)
{
    struct stat status;
    return (dd->kind == DD_DATA_SET || dd->kind == DD_SYSOUT) && strcmp(dd->path, "-") != 0 &&
           strncmp(dd->path, folder, strlen(folder)) != 0 && !(stat(dd->path, &status) == 0 && S_ISCHR(status.st_mode));
}

/* A path in no folder stays as it is, and fails as it would. */
static struct dd *copy_dd(const struct dd *dd, struct arena *arena, struct problem *problem)
{
    char path[PATH_MAX];
    struct dd *copy = arena_copy(arena, dd, sizeof *dd);
    if (dd->concatenated && !(copy->concatenated = copy_dd(dd->concatenated, arena, problem)))
        return NULL;
    if (!needs_copy(dd))
        return copy;
    if (!name_copy(dd->path, path, arena)) {
        if (errno == ENOENT)
            return copy;
        problem_set(problem, "%s: %s", dd->path, strerror(errno));
        return NULL;
    }
    copy->dsname = dd_data_set_name(dd);
    copy->path = arena_format(arena, "%s", path);
    copy->temporary = true;
    return copy_once(dd->path, path, arena, problem) ? copy : NULL;
}

/* copy_dd, with the type that a dd_list wants. */
static const struct dd *substitute(const struct dd *dd, struct arena *arena, struct problem *problem)
{
    return copy_dd(dd, arena, problem);
}

static void empty_folder(void)
{
    DIR *entries = *folder_is_used ? opendir(folder) : NULL;
    if (!entries)
        return;
    for (const struct dirent *entry; (entry = readdir(entries));)
        unlinkat(dirfd(entries), entry->d_name, 0);
    closedir(entries);
    *folder_is_used = false;
}

/* ---- Standard input and output ---- */

static bool calls(const object_modules *modules, enum library_entry entry)
{
    VECTOR_EACH (module, modules)
        VECTOR_EACH (symbol, &module->symbols)
            if (strcmp(symbol->name, library_entries[entry].external_name) == 0)
                return true;
    return false;
}

/* A terminal gives no input. Nor does a pipe with nothing in it, to a program that reads no file: it may never end. */
static bool has_input(const object_modules *modules)
{
    if (isatty(STDIN_FILENO))
        return false;
    return calls(modules, LIBRARY_GET_FILE) || calls(modules, LIBRARY_READ) ||
           (calls(modules, LIBRARY_DISPLAY) &&
            poll(&(struct pollfd){ STDIN_FILENO, POLLIN, 0 }, 1, MILLISECONDS_FOR_INPUT) > 0);
}

static bool keep_input(int kept)
{
    char buffer[64 * 1024];
    for (ssize_t length, total = 0; (length = read(STDIN_FILENO, buffer, sizeof buffer)) != 0; total += length) {
        if (total > INPUT_LIMIT)
            errno = EFBIG;
        if (length < 0 || total > INPUT_LIMIT || write(kept, buffer, (size_t)length) != length)
            return false;
    }
    return true;
}

static bool redirect(const object_modules *modules)
{
    for (int i = 0; i < CAPTURE_COUNT; i++)
        if ((captures[i] = memfd_create("pli360-capture", MFD_CLOEXEC)) < 0 ||
            fcntl(captures[i], F_SETFL, O_APPEND) < 0)
            return false;
    int input = memfd_create("pli360-input", MFD_CLOEXEC);
    if (input < 0 || (has_input(modules) && !keep_input(input)))
        return false;
    fflush(stdout);
    callers_input = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    callers_output = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    return dup2(input, STDIN_FILENO) >= 0 && dup2(captures[CAPTURE_OUTPUT], STDOUT_FILENO) >= 0 && close(input) == 0;
}

bool sandbox_open(const object_modules *modules, struct step_options *options, struct problem *problem)
{
    if (!redirect(modules))
        return problem_set(problem, "cannot keep the standard input for every run: %s", strerror(errno));
    snprintf(folder, sizeof folder, "%s/pli360-stress-XXXXXX", folder_for_scratch());
    folder_is_used = shared_new(sizeof *folder_is_used);
    if (!mkdtemp(folder)) {
        problem_set(problem, "cannot make the scratch folder %s: %s", folder, strerror(errno));
        sandbox_close();
        return false;
    }
    dds = options->program.dds ? *options->program.dds : (struct dd_list){ 0 };
    dds.substitute = substitute;
    options->program.dds = &dds;
    options->program.console_descriptor = captures[CAPTURE_CONSOLE];
    options->message_descriptor = captures[CAPTURE_SUPERVISOR];
    return true;
}

void sandbox_close(void)
{
    empty_folder();
    rmdir(folder);
    dup2(callers_input, STDIN_FILENO);
    dup2(callers_output, STDOUT_FILENO);
    close(callers_input);
    close(callers_output);
    for (int i = 0; i < CAPTURE_COUNT; i++)
        close(captures[i]);
}

void sandbox_reset(void)
{
    empty_folder();
    lseek(STDIN_FILENO, 0, SEEK_SET);
    for (int i = 0; i < CAPTURE_COUNT; i++)
        if (lseek(captures[i], 0, SEEK_END) > 0 && ftruncate(captures[i], 0) == 0)
            lseek(captures[i], 0, SEEK_SET);
}

void sandbox_read(enum capture capture, struct text *text)
{
    char buffer[64 * 1024];
    text_cut(text, 0);
    for (ssize_t length; (length = pread(captures[capture], buffer, sizeof buffer, (off_t)text->length)) > 0;)
        text_add(text, buffer, (size_t)length);
}
