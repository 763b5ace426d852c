/* The short way for the pairs that fill most reports: characters with A, and FIXED with an F that keeps all its places.
 * It gives what format_output would, but straight into the line.
 *
 * `argument` describes the item, as for guest_source_item. Each function is false, with nothing moved on, for any other
 * pair, and where a condition or the end of the line would be met. */
#pragma once

#include "library/stream/format_list.h"
#include "library/stream/stream.h"

bool put_plain_field(struct stream *stream, const struct format_item *format, const uint32_t *argument);

/* Takes the format item from the list, with any X items before it. What constant ones come to is worked out once. */
bool put_next_plain_field(struct stream *stream, struct format_cursor *cursor, const uint32_t *argument);
