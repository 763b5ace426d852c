#include "compiler/s390/frame.h"

#include <stdlib.h>

#include "base/memory.h"
#include "compiler/ir/code.h"

/* In bytes. Room for slots is set aside where the variables take more than those of a small DSA. */
enum { SMALL_DSA = 2048, SLOT_ROOM = 768 };

typedef VECTOR(struct ir_object *) variables;

/* Marks the automatic objects that it uses, and returns the length of its longest argument list. */
static uint32_t survey(const struct ir_procedure *procedure)
{
    uint32_t longest = 0;
    IR_EACH_BLOCK (block, procedure) {
        IR_EACH_INSTRUCTION (instruction, block) {
            if (ir_has_trait(instruction, IR_CALLS) && instruction->operand_count > longest)
                longest = instruction->operand_count;
            for (unsigned i = 0; i < ir_address_count(instruction); i++) {
                struct ir_object *object = instruction->places[i].object;
                if (object && object->kind == IR_AUTOMATIC)
                    object->is_needed = true;
            }
        }
    }
    return 4 * longest;
}

static int by_size(const void *x, const void *y)
{
    const struct ir_object *first = *(struct ir_object *const *)x, *second = *(struct ir_object *const *)y;
    if (first->size != second->size)
        return first->size < second->size ? -1 : 1;
    return first->index < second->index ? -1 : 1;
}

static bool place_variables(struct frame *frame, variables *objects)
{
    size_t end = frame->next_slot, total = 0;
    VECTOR_EACH (object, objects)
        total += (*object)->size;
    if (total > SMALL_DSA)
        end += SLOT_ROOM;
    frame->slots_end = (uint32_t)end;
    if (objects->count)
        qsort(objects->items, objects->count, sizeof *objects->items, by_size);
    VECTOR_EACH (object, objects) {
        end = round_up(end, (*object)->alignment);
        (*object)->location = (uint32_t)end;
        end += (*object)->size;
    }
    frame->size = (uint32_t)round_up(end, 8);
    return end <= AREA_SIZE_LIMIT;
}

struct frame *lay_out_frames(struct ir_module *module, struct problem *problem)
{
    struct frame *frames = ARENA_ARRAY(module->arena, struct frame, module->procedures.count);
    VECTOR_EACH (procedure, &module->procedures)
        if (!(*procedure)->is_dropped)
            frames[(*procedure)->index].next_slot = (uint32_t)round_up(DSA_ARGUMENTS + survey(*procedure), 8);

    variables *owned = ARENA_ARRAY(module->arena, variables, module->procedures.count);
    VECTOR_EACH (object, &module->objects)
        if ((*object)->kind == IR_AUTOMATIC && (*object)->is_needed)
            VECTOR_PUSH(module->arena, &owned[(*object)->procedure->index], *object);

    for (size_t i = 0; i < module->procedures.count; i++) {
        if (!place_variables(&frames[i], &owned[i])) {
            problem_set(problem, "the AUTOMATIC variables of %s do not fit in 31-bit storage",
                        module->procedures.items[i]->name);
            return NULL;
        }
    }
    return frames;
}

uint32_t frame_take_slot(struct frame *frame, uint32_t size)
{
    size = (uint32_t)round_up(size, 8);
    uint32_t *next = frame->next_slot + size <= frame->slots_end ? &frame->next_slot : &frame->size;
    *next += size;
    return *next - size;
}
