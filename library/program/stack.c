#include "library/program/stack.h"

#include "base/memory.h"
#include "library/program/ending.h"
#include "library/storage/heap.h"
#include "shm/getmain.h"

/* Segments double up to the longest, but a DSA or variable data area of any size gets one that fits. Limiting their
 * number stops a runaway recursion at about 270M, without refusing large arrays. */
enum {
    FIRST_SEGMENT = 64 * 1024,
    LONGEST_SEGMENT = 16 * 1024 * 1024,
    SEGMENT_LIMIT = 24,
    RESERVE_SEGMENT = 256 * 1024, /* one more, for the on-unit that is told of the runaway */
    SEGMENT_GAP = 16,             /* so that a NAB at the end of one segment is not at the start of another */
    FOREIGN_SAVE_AREA_LIMIT = 1000,
};

enum { ONCODE_STACK_EXHAUSTED = 3920 };

static struct {
    struct segment {
        uint32_t start, end;
    } segments[SEGMENT_LIMIT + 1];
    unsigned count;
    bool reserve_allowed;
} stack;

static bool add_segment(uint32_t length)
{
    uint32_t start = heap_obtain(length);
    if (start)
        stack.segments[stack.count++] = (struct segment){ start, start + length - SEGMENT_GAP };
    return start != 0;
}

static uint32_t length_to_hold(uint32_t bytes, uint32_t least)
{
    return (uint32_t)round_up(MINIMUM((size_t)bytes, ADDRESS_MASK_31) + least, GETMAIN_BLOCK);
}

uint32_t stack_begin(uint32_t reserved)
{
    stack.count = 0;
    stack.reserve_allowed = false;
    return add_segment(length_to_hold(reserved, FIRST_SEGMENT - GETMAIN_BLOCK)) ? stack.segments[0].start : 0;
}

/* Returns stack.count if the address is in none. */
static unsigned segment_of(uint32_t address)
{
    unsigned index = 0;
    while (index < stack.count && (address < stack.segments[index].start || address > stack.segments[index].end))
        index++;
    return index;
}

uint64_t stack_height(uint32_t dsa)
{
    unsigned index = segment_of(dsa);
    return index < stack.count ? (uint64_t)index << 32 | dsa : 0;
}

void stack_select(uint32_t address)
{
    const struct segment *segment = &stack.segments[segment_of(address)];
    guest_set_word(runtime.tca + TCA_SEGMENT_START, segment->start);
    guest_set_word(runtime.tca + TCA_SEGMENT_END, segment->end);
}

uint32_t stack_top_dsa(void)
{
    uint32_t dsa = runtime.cpu->gpr[REGISTER_DSA] & runtime.cpu->address_mask;
    for (int passed = 0; !stack_height(dsa); passed++) {
        if (passed == FOREIGN_SAVE_AREA_LIMIT || !guest_holds(runtime.storage.read_only_end, dsa, DSA_SAVE_AREA))
            task_abend("the chain of save areas is damaged");
        dsa = guest_word(dsa + DSA_BACK_CHAIN) & runtime.cpu->address_mask;
    }
    return dsa;
}

static void withdraw_reserve(void *unused)
{
    (void)unused;
    stack.reserve_allowed = false;
}

static _Noreturn void report_runaway(void)
{
    if (stack.reserve_allowed)
        task_abend("the stack ran out again in the on-unit for that");
    stack.reserve_allowed = true;
    cleanup_push(withdraw_reserve, NULL);
    raise_error(ONCODE_STACK_EXHAUSTED, "the stack has run out; is there a recursion with no end?");
}

/* Makes segment `index` one that holds `length` bytes. Those from there on are not in use. */
static void provide_segment(unsigned index, uint32_t length)
{
    if (index > SEGMENT_LIMIT || (index == SEGMENT_LIMIT && !stack.reserve_allowed))
        report_runaway();
    if (index < stack.count && length <= stack.segments[index].end - stack.segments[index].start)
        return;
    while (stack.count > index)
        freemain(stack.segments[--stack.count].start);
    uint32_t usual =
        index == SEGMENT_LIMIT ? RESERVE_SEGMENT : (uint32_t)MINIMUM((uint64_t)FIRST_SEGMENT << index, LONGEST_SEGMENT);
    if (add_segment(length < usual / 2 ? usual : length_to_hold(length, usual / 2)) ||
        add_segment(length_to_hold(length, FIRST_SEGMENT)))
        return;
    if (length < FIRST_SEGMENT)
        report_runaway();
    raise_region_full(length);
}

uint32_t stack_room(uint32_t length)
{
    uint32_t room = guest_word(stack_top_dsa() + DSA_NEXT_AVAILABLE);
    unsigned index = segment_of(room);
    if (index == stack.count)
        task_abend("the stack is damaged");
    if (length > stack.segments[index].end - room) {
        provide_segment(index + 1, length);
        room = stack.segments[index + 1].start;
    }
    stack_select(room);
    return room;
}

uint32_t scratch_mark(void)
{
    return guest_word(stack_top_dsa() + DSA_NEXT_AVAILABLE);
}

uint32_t scratch_take(uint32_t length)
{
    length = (uint32_t)round_up(MINIMUM(length, ADDRESS_MASK_31), 8);
    uint32_t room = stack_room(length);
    scratch_release(room + length);
    return room;
}

void scratch_release(uint32_t mark)
{
    guest_set_word(stack_top_dsa() + DSA_NEXT_AVAILABLE, mark);
}

uint64_t stack_size(void)
{
    uint64_t size = 0;
    for (unsigned index = 0; index < stack.count; index++)
        size += stack.segments[index].end - stack.segments[index].start + SEGMENT_GAP;
    return size;
}

void stack_transfer(struct image *image)
{
    IMAGE_TRANSFER(image, stack);
    if (!image_require(image, stack.count <= COUNT_OF(stack.segments)) ||
        !IMAGE_REQUIRE_FLAGS(image, &stack.reserve_allowed))
        memset(&stack, 0, sizeof stack);
}
