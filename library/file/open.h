/* Opening a file by a statement that transmits. */
#pragma once

#include "library/file/fcb.h"

/* The open file of a file value. If it is closed, it is opened with the `implied` attributes, of which INPUT and
 * OUTPUT give way to a declared UPDATE. Raises UNDEFINEDFILE, and ERROR if the file is still closed after that. */
struct fcb *open_implicitly(uint32_t value, unsigned implied);

/* Opens a closed file as it once was, at a checkpoint's position or with NULL at its start. NULL if that fails. */
struct fcb *open_again(const struct reopening *how, const struct data_set_position *resume, struct problem *problem);

void open_begin_task(void);
