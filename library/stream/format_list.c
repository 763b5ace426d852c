#include "library/stream/format_list.h"

#include "library/stream/stream.h"

void format_start(struct format_cursor *cursor, uint32_t list, uint32_t environment)
{
    cursor->list = cursor->row = list;
    cursor->environment = environment;
    cursor->fruitful = false;
    cursor->depth = 0;
}

/* Calls the function of a computed operand. `second` receives the second word of its result. */
static uint32_t compute(const struct format_cursor *cursor, uint32_t function, uint32_t *second)
{
    uint32_t mark = scratch_mark(), result = scratch_take(LABEL_VALUE_SIZE);
    guest_call((struct entry_value){ function, cursor->environment }, &result, 1);
    scratch_release(mark);
    *second = guest_word(result + 4);
    return guest_word(result);
}

/* Returns a bit for each operand that has yet to be computed. */
static inline unsigned read_row(uint32_t address, struct format_item *item)
{
    const uint8_t *row = guest_readable(address, FORMAT_ROW_SIZE);
    item->code = row[FORMAT_ROW_CODE];
#pragma GCC unroll 3
    for (unsigned i = 0; i < 3; i++)
        item->operand[i] =
            i < row[FORMAT_ROW_OPERAND_COUNT] ? (int32_t)load32(row + FORMAT_ROW_OPERANDS + 4 * i) : FORMAT_OMITTED;
    return row[FORMAT_ROW_COMPUTED] & 7;
}

static void read_item(struct format_cursor *cursor, struct format_item *item, uint32_t *remote_environment)
{
    unsigned computed = read_row(cursor->row, item);
    cursor->row += FORMAT_ROW_SIZE;
    for (unsigned i = 0; computed; i++, computed >>= 1)
        if (computed & 1)
            item->operand[i] = (int32_t)compute(cursor, (uint32_t)item->operand[i], remote_environment);
}

static void nest(struct format_cursor *cursor, int32_t iterations)
{
    if (cursor->depth == FORMAT_NESTING_LIMIT)
        raise_error(ONCODE_BAD_FORMAT, "format lists nest more than %d deep; does an R item lead back to itself?",
                    FORMAT_NESTING_LIMIT);
    cursor->nesting[cursor->depth++] = (struct format_nesting){ cursor->row, cursor->environment, iterations };
}

static void pass_group(struct format_cursor *cursor)
{
    for (int open = 1; open > 0; cursor->row += FORMAT_ROW_SIZE) {
        uint8_t code = guest_readable(cursor->row, FORMAT_ROW_SIZE)[FORMAT_ROW_CODE];
        open += (code == FORMAT_GROUP) - (code == FORMAT_END_GROUP);
    }
}

static void end_group(struct format_cursor *cursor)
{
    if (cursor->depth == 0)
        raise_error(ONCODE_BAD_FORMAT, "the format list is damaged");
    struct format_nesting *group = &cursor->nesting[cursor->depth - 1];
    if (--group->iterations_left > 0)
        cursor->row = group->row;
    else
        cursor->depth--;
}

static void end_list(struct format_cursor *cursor)
{
    if (cursor->depth > 0) {
        const struct format_nesting *caller = &cursor->nesting[--cursor->depth];
        cursor->row = caller->row;
        cursor->environment = caller->environment;
    } else if (cursor->fruitful) {
        format_start(cursor, cursor->list, cursor->environment);
    } else {
        raise_error(ONCODE_BAD_FORMAT, "the format list has no data format item");
    }
}

__attribute__((noinline)) static void walk_to_item(struct format_cursor *cursor, struct format_item *item)
{
    for (;;) {
        uint32_t remote_environment = cursor->environment;
        read_item(cursor, item, &remote_environment);
        switch (item->code) {
        case FORMAT_END: end_list(cursor); break;
        case FORMAT_END_GROUP: end_group(cursor); break;
        case FORMAT_GROUP:
            if (item->operand[0] > 0)
                nest(cursor, item->operand[0]);
            else
                pass_group(cursor);
            break;
        case FORMAT_R:
            nest(cursor, 0);
            cursor->row = (uint32_t)item->operand[0];
            cursor->environment = remote_environment;
            break;
        default: cursor->fruitful |= format_is_data(item->code); return;
        }
    }
}

static bool steers_the_walk(enum format_code code)
{
    return code <= FORMAT_END_GROUP || code == FORMAT_R;
}

/* Most rows are plain items with constant operands, and need none of the walk's registers saved. */
void format_next(struct format_cursor *cursor, struct format_item *item)
{
    if (read_row(cursor->row, item) != 0 || steers_the_walk(item->code)) {
        walk_to_item(cursor, item);
        return;
    }
    cursor->row += FORMAT_ROW_SIZE;
    cursor->fruitful |= format_is_data(item->code);
}

bool format_find_constant_items(uint32_t row, struct constant_items *items)
{
    struct format_item *item = &items->data_item;
    for (items->blanks = 0;; items->blanks += item->operand[0]) {
        if ((row & ADDRESS_MASK_31) + FORMAT_ROW_SIZE > runtime.storage.read_only_end || read_row(row, item) != 0)
            return false;
        items->next_row = row += FORMAT_ROW_SIZE;
        if (item->code != FORMAT_X)
            return format_is_data(item->code);
        if (item->operand[0] < 0 || item->operand[0] > STRING_LENGTH_LIMIT - items->blanks)
            return false;
    }
}
