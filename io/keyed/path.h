/* Paths: small files that lead to a cluster by one of its alternate keys. */
#pragma once

#include "io/dd.h"
#include "io/status.h"

/* Gives the KSDS or ESDS `base` an alternate index on the key that the `rkp` and `keylen` of `path` describe, and makes
 * `path` a data set that reaches the records by that key. The index is kept up to date from then on. */
enum io_status data_set_define_path(const struct dd *path, const struct dd *base, bool unique, struct problem *problem);

/* Makes `path` another name for the alternate index `index`, as DEFINE PATH does. */
enum io_status data_set_define_path_entry(const struct dd *path, const struct dd *index, struct problem *problem);
bool data_set_is_path_entry(const char *path);

/* Before an alternate index is removed: its cluster stops insisting that its keys are unique. */
bool data_set_retire_index(const char *index, bool confined, struct problem *problem);

/* Whether `path` is a path that is of no use without `other`: its cluster, or the index that it is an entry to. */
bool data_set_depends_on(const char *path, const char *other);

/* Gives the copy of a path the full name of the cluster that the original leads to. */
bool keyed_anchor_path(const char *original, const char *copy, struct problem *problem);
