/* The larger parts of a checkpoint. */
#pragma once

#include "library/checkpoint/image.h"

/* Static storage, and all that the task has obtained. At a restart it must have obtained nothing yet. */
void storage_transfer(struct image *image);

/* The open files. Taking a checkpoint puts what they hold on stable storage. A restart takes back what was written
 * afterwards, and opens them again where they stood; storage must have been restored. */
void files_transfer(struct image *image);

bool checkpoint_restart_is_by_program(void); /* by PLIREST, and not by a new run */
