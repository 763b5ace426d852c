#include "library/storage/heap.h"

#include "library/abi/entries.h"
#include "library/program/program.h"
#include "shm/getmain.h"
#include "task/task.h"

enum { ONCODE_BAD_FREE = 9013 };

/* What precedes each generation of a CONTROLLED variable. */
enum { GENERATION_PREVIOUS = 0, GENERATION_NUMBER = 4, GENERATION_TASK = 8, GENERATION_HEADER_SIZE = 16 };

uint32_t heap_obtain(uint32_t length)
{
    return getmain(length, loaded_program.below_line ? GETMAIN_BELOW_LINE : GETMAIN_ANYWHERE);
}

uint32_t heap_allocate(uint32_t length)
{
    uint32_t address = length <= ADDRESS_MASK_31 ? heap_obtain(length ? length : 1) : 0;
    if (!address)
        raise_region_full(length);
    return address;
}

uint32_t entry_allocate(const uint32_t *argument)
{
    return heap_allocate(argument[0]);
}

uint32_t entry_free(const uint32_t *argument)
{
    if (argument[0] != NULL_POINTER && !freemain(argument[0] & ADDRESS_MASK_31 & ~7U))
        raise_error(ONCODE_BAD_FREE, "FREE names storage that is not allocated, or has been freed already");
    return 0;
}

/* Of its attacher's generations, a task knows only the latest. */
uint32_t entry_allocation(const uint32_t *argument)
{
    uint32_t generation = guest_word(argument[0]), header = generation - GENERATION_HEADER_SIZE;
    if (!generation)
        return 0;
    return guest_word(header + GENERATION_TASK) == task_serial() ? guest_word(header + GENERATION_NUMBER) : 1;
}

uint32_t entry_allocate_controlled(const uint32_t *argument)
{
    uint32_t pseudo_register = argument[0], length = argument[1], earlier = entry_allocation(argument);
    uint32_t header = heap_allocate(length > ADDRESS_MASK_31 ? length : length + GENERATION_HEADER_SIZE);
    guest_set_word(header + GENERATION_PREVIOUS, guest_word(pseudo_register));
    guest_set_word(header + GENERATION_NUMBER, earlier + 1);
    guest_set_word(header + GENERATION_TASK, task_serial());
    guest_set_word(header + GENERATION_HEADER_SIZE - GENERATION_SPARE_WORD_BEFORE, 0);
    guest_set_word(pseudo_register, header + GENERATION_HEADER_SIZE);
    return header + GENERATION_HEADER_SIZE;
}

/* With no generation, or one that another task allocated, FREE does nothing. */
uint32_t entry_free_controlled(const uint32_t *argument)
{
    uint32_t generation = guest_word(argument[0]), header = generation - GENERATION_HEADER_SIZE;
    if (generation && guest_word(header + GENERATION_TASK) == task_serial()) {
        guest_set_word(argument[0], guest_word(header + GENERATION_PREVIOUS));
        freemain(header);
    }
    return 0;
}
