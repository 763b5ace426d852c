/* The contents of a checkpoint file.
 *
 *     "pli360 checkpoint\n"   version (4)   build (8)   items ...   hash of all that (8)
 *
 * An item is a length (4) and that many bytes. Whoever keeps state lists it once, in a function that transfers it:
 * out when a checkpoint is taken, and in at a restart. The items are the library's own structures, so only the
 * build that wrote them may read them: `build` is a hash of its machine code. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/problem.h"
#include "base/text.h"

struct image {
    struct text bytes;
    bool restoring;
    size_t next; /* of the bytes, while restoring */
    bool failed; /* from then on, what is restored is zeros */
    struct problem problem;
};

void image_begin(struct image *image);

/* Replaces a file, on stable storage, whole or not at all. It may be called again, but nothing more may be added. */
bool image_write(struct image *image, const char *path, struct problem *problem);

/* Fails for what is no whole checkpoint of this version. The caller releases the bytes in either case. */
bool image_read(struct image *image, const char *path, struct problem *problem);

void image_transfer(struct image *image, void *bytes, size_t length);
#define IMAGE_TRANSFER(image, object) image_transfer(image, &(object), sizeof(object))

void image_transfer_text(struct image *image, struct text *text);

/* Notes the first failure. image_require notes one unless what was restored makes sense, and returns that. */
void image_fail(struct image *image, const char *reason);
bool image_require(struct image *image, bool makes_sense);

/* The same for the addresses of restored flags, whose bytes must be 0 or 1 before they are read. */
bool image_require_flags(struct image *image, const bool *const *flags);
#define IMAGE_REQUIRE_FLAGS(image, ...) image_require_flags(image, (const bool *const[]){ __VA_ARGS__, NULL })
