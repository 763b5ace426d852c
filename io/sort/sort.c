/* The order of the stages, and what they share. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/big_endian.h"
#include "base/codepage.h"
#include "base/memory.h"
#include "io/sort/sorter.h"
#include "io/sort/stages.h"

/* ---- Data sets ---- */

const struct dd *sort_find_dd(struct sort *sort, const char *name, struct problem *problem)
{
    struct problem cause;
    struct arena *arena = &sort->control.arena;
    if (*name == '*')
        name = arena_format(arena, "%s%s", sort->prefix && *sort->prefix ? sort->prefix : "SORT", name + 1);
    const struct dd *dd = dd_resolve(sort->list, name, arena, &cause);
    if (!dd)
        problem_set(problem, "%s: %s", name, cause.text);
    return dd;
}

struct open_request sort_request(const struct sort *sort, const struct dd *dd, enum access access)
{
    return (struct open_request){
        .dd = dd, .list = sort->list, .confined = dd_list_is_confined(sort->list), .access = access
    };
}

bool sort_close(struct data_set **set, struct problem *problem)
{
    struct data_set *closing = *set;
    *set = NULL;
    return !closing || data_set_close(closing, problem) == IO_OK;
}

/* ---- Records ---- */

enum shortage sort_shortage(const struct sort *sort, enum field_purpose purpose)
{
    if (sort->are_ragged)
        return SHORT_IS_BLANKS;
    if (purpose == FOR_SELECTION && sort->control.pads_comparisons)
        return SHORT_IS_ZEROS;
    if (purpose == FOR_CONTENTS || !sort->control.pads_keys)
        return SHORT_IS_FAULT;
    return purpose == FOR_ORDER ? SHORT_IS_ZEROS : SHORT_COMPARES_FALSE;
}

bool sort_describe_reformat(const struct reformat *reformat, const char *statement, struct dcb *attributes,
                            struct problem *problem)
{
    if (reformat->clauses.count == 0)
        return true;
    if (descriptor_size(attributes) && !reformat_keeps_descriptor(reformat))
        return problem_set(problem, "%s: a new V record starts with its descriptor word, 1,4, and has its data from 5",
                           statement);
    if (attributes->lrecl)
        attributes->lrecl = reformat_length(reformat, attributes->lrecl);
    attributes->blksize = 0;
    return true;
}

void sort_reformat(struct reformat *reformat, const struct dcb *made, struct image *image)
{
    if (reformat->clauses.count == 0)
        return;
    reformat_apply(reformat, image);
    if (descriptor_size(made)) {
        image->length = MAXIMUM(image->length, DESCRIPTOR_WORD_SIZE);
        store32(image->bytes, image->length << 16);
    } else if (made->recfm & RECFM_F && made->lrecl > image->length) {
        memset(image->bytes + image->length, EBCDIC_BLANK, made->lrecl - image->length);
        image->length = made->lrecl;
    }
}

bool sort_check_image(const struct image *image, const char *stage, uint64_t number, struct problem *problem)
{
    return !image->fault || problem_set(problem, "%s record %" PRIu64 ": the field at position %u %s", stage, number,
                                        image->fault_position, image->fault);
}

/* ---- The whole ---- */

static bool overlap(const struct sort_field *one, const struct sort_field *other)
{
    return one->position <= field_end(other) && other->position <= field_end(one);
}

static bool check_control(const struct sort_control *control, struct problem *problem)
{
    if (!control->has_order)
        return problem_set(problem, "there is no SORT statement with FIELDS");
    if (control->sums && control->field_count == 0)
        return problem_set(problem, "SUM needs control fields, and a copy has none");
    VECTOR_EACH (summed, &control->summed)
        for (unsigned i = 0; i < control->field_count; i++)
            if (overlap(summed, &control->fields[i]))
                return problem_set(problem, "the SUM field at position %u overlaps a control field", summed->position);
    return true;
}

bool sort_run(struct sort *sort, struct problem *problem)
{
    struct problem absence;
    const struct dd *more_control = sort_find_dd(sort, "*CNTL", &absence);
    sort->image = memory_new(sizeof *sort->image);
    sort->spare = memory_new(sizeof *sort->spare);
    bool sorted = (!more_control || sort_read_control(sort, more_control, problem)) &&
                  check_control(&sort->control, problem) && outlets_find(sort, problem) &&
                  sort_take_input(sort, problem) && sort_give_output(sort, problem);
    sort_release(sort);
    return sorted;
}

void sort_release(struct sort *sort)
{
    struct problem ignored;
    if (sort->input)
        data_set_abandon(sort->input, &ignored);
    VECTOR_EACH (outlet, &sort->outlets)
        if (outlet->set)
            data_set_abandon(outlet->set, &ignored);
    sorter_destroy(sort->sorter);
    free(sort->image);
    free(sort->spare);
    arena_release(&sort->control.arena);
    sort->control = (struct sort_control){ 0 };
    sort->input = NULL;
    sort->sorter = NULL;
    sort->image = sort->spare = NULL;
    sort->outlets.count = 0;
}
