#include "library/checkpoint/image.h"

#include <errno.h>
#include <link.h>
#include <stdio.h>
#include <unistd.h>

#include "base/big_endian.h"
#include "base/map.h"
#include "io/host_file.h"
#include "io/stability.h"

static const char mark[] = "pli360 checkpoint\n";

enum { VERSION = 1, HASH_LENGTH = 8, MARK_LENGTH = sizeof mark - 1 };
enum { HEADER_VERSION = MARK_LENGTH, HEADER_BUILD = HEADER_VERSION + 4, HEADER_LENGTH = HEADER_BUILD + HASH_LENGTH };

#define SIZE_LIMIT (1ULL << 32)

/* The first object that is listed is the executable. */
static int hash_machine_code(struct dl_phdr_info *object, size_t size, void *hash)
{
    (void)size;
    const char *headers = (const char *)object->dlpi_phdr;
    const char *base = headers - ((uintptr_t)headers - object->dlpi_addr);
    for (const ElfW(Phdr) *segment = object->dlpi_phdr; segment < object->dlpi_phdr + object->dlpi_phnum; segment++)
        if (segment->p_type == PT_LOAD && segment->p_flags & PF_X)
            *(uint64_t *)hash = hash_bytes(base + segment->p_vaddr, segment->p_filesz);
    return 1;
}

static uint64_t this_build(void)
{
    static uint64_t hash;
    if (!hash)
        dl_iterate_phdr(hash_machine_code, &hash);
    return hash;
}

static void add_word(struct image *image, size_t value)
{
    uint8_t word[4];
    store32(word, (uint32_t)value);
    text_add(&image->bytes, word, sizeof word);
}

void image_begin(struct image *image)
{
    *image = (struct image){ .restoring = false };
    text_add_string(&image->bytes, mark);
    add_word(image, VERSION);
    add_word(image, this_build() >> 32);
    add_word(image, (uint32_t)this_build());
}

void image_fail(struct image *image, const char *reason)
{
    if (!image->failed)
        problem_set(&image->problem, "%s", reason);
    image->failed = true;
}

bool image_require(struct image *image, bool makes_sense)
{
    if (!makes_sense)
        image_fail(image, "the checkpoint is damaged");
    return !image->failed;
}

bool image_require_flags(struct image *image, const bool *const *flags)
{
    for (; *flags; flags++)
        image_require(image, *(const uint8_t *)*flags <= 1);
    return !image->failed;
}

/* Returns the bytes of the next item, or NULL. */
static const char *next_item(struct image *image, size_t *length)
{
    size_t left = image->bytes.length - image->next;
    *length = left >= 4 ? load32(image->bytes.bytes + image->next) : 0;
    if (!image_require(image, left >= 4 + *length))
        return NULL;
    image->next += 4 + *length;
    return image->bytes.bytes + image->next - *length;
}

void image_transfer(struct image *image, void *bytes, size_t length)
{
    if (!image->restoring) {
        add_word(image, length);
        text_add(&image->bytes, bytes, length);
        return;
    }
    size_t found;
    const char *item = next_item(image, &found);
    if (item && image_require(image, found == length))
        memcpy(bytes, item, length);
    else
        memset(bytes, 0, length);
}

void image_transfer_text(struct image *image, struct text *text)
{
    size_t length = 0;
    const char *item = image->restoring ? next_item(image, &length) : NULL;
    if (item)
        text_add(text, item, length);
    else if (!image->restoring)
        image_transfer(image, (char *)text_string(text), text->length);
}

/* ---- The file ---- */

static bool write_draft(const struct text *bytes, const char *path)
{
    uint8_t hash[HASH_LENGTH];
    store64(hash, hash_bytes(bytes->bytes, bytes->length));
    unlink(path);
    FILE *file = fopen(path, "wbxe");
    if (!file)
        return false;
    bool written = fwrite(bytes->bytes, bytes->length, 1, file) == 1 && fwrite(hash, sizeof hash, 1, file) == 1 &&
                   fflush(file) == 0 && fsync(fileno(file)) == 0;
    return fclose(file) == 0 && written;
}

bool image_write(struct image *image, const char *path, struct problem *problem)
{
    char draft[PATH_MAX];
    if (!host_path_beside(path, "new", draft))
        return problem_set(problem, "cannot write %s: %s", path, strerror(errno));
    if (!write_draft(&image->bytes, draft) || rename(draft, path) != 0) {
        problem_set(problem, "cannot write %s: %s", path, strerror(errno));
        unlink(draft);
        return false;
    }
    stability_save_entry(path);
    return true;
}

bool image_read(struct image *image, const char *path, struct problem *problem)
{
    *image = (struct image){ .restoring = true, .next = HEADER_LENGTH };
    struct text *bytes = &image->bytes;
    if (!text_read_file(bytes, path, SIZE_LIMIT, problem))
        return false;
    if (bytes->length < HEADER_LENGTH + HASH_LENGTH || memcmp(bytes->bytes, mark, MARK_LENGTH) != 0)
        return problem_set(problem, "%s is not a checkpoint", path);
    if (load32(bytes->bytes + HEADER_VERSION) != VERSION)
        return problem_set(problem, "%s is a checkpoint of version %u, and this pli360 reads version %d", path,
                           load32(bytes->bytes + HEADER_VERSION), VERSION);
    size_t length = bytes->length - HASH_LENGTH;
    if (load64(bytes->bytes + length) != hash_bytes(bytes->bytes, length))
        return problem_set(problem, "the checkpoint %s is damaged", path);
    if (load64(bytes->bytes + HEADER_BUILD) != this_build())
        return problem_set(problem,
                           "%s was written by another build of pli360, and only that build can restart from it", path);
    text_cut(bytes, length);
    return true;
}
