/* The objects that hold variables. */
#include "base/big_endian.h"
#include "compiler/lower/lowering.h"
#include "compiler/semantics/symbol.h"
#include "cpu360/deck/deck.h"

static bool is_within_character(char byte)
{
    return ((uint8_t)byte & 0xC0) == 0x80;
}

/* IBM's compilers keep the first four and the last three characters of a long name. An eighth, worked out from the
 * whole name, keeps most such names apart. The lengths are of UTF-8, and a letter that they would cut is left out. */
static const char *shortened(struct arena *arena, const char *name)
{
    static const char checks[] = "0123456789abcdefghijklmnopqrstuvwxyz";
    enum { HEAD = 4, TAIL = 3 };
    size_t length = strlen(name);
    if (length <= EXTERNAL_NAME_LENGTH)
        return name;
    char check = checks[hash_bytes(name, length) % (sizeof checks - 1)];
    const char *tail = name + length - TAIL;
    return arena_format(arena, "%.*s%c%s", HEAD - is_within_character(name[HEAD]), name, check,
                        tail + is_within_character(*tail));
}

const char *deck_name(struct lowered *lowered, const char *external_name, struct position position)
{
    if (!external_name)
        return NULL;
    const char *name = shortened(lowered->module->arena, external_name);
    const char *earlier = map_get(lowered->full_names, name);
    if (!earlier)
        map_put(lowered->module->arena, lowered->full_names, name, (void *)external_name);
    else if (strcmp(earlier, external_name) != 0)
        report_error(lowered->diagnostics, position, "the external names %s and %s are both %s in an object deck",
                     earlier, external_name, name);
    return name;
}

static struct ir_object *new_static(struct ir_module *module, const struct variable *variable, const char *name,
                                    uint32_t size)
{
    if (name) {
        bool has_initial_values = variable->image || variable->address_constants.count > 0;
        return ir_external(module, has_initial_values ? IR_SECTION : IR_COMMON, name, size);
    }
    if (variable->is_read_only)
        return ir_new_read_only(module, variable->name, size, (uint32_t)variable->alignment);
    return ir_new_static(module, variable->name, size, (uint32_t)variable->alignment);
}

void declare_variable(struct lowered *lowered, const struct variable *variable)
{
    uint32_t size = (uint32_t)(variable->skew + variable->size);
    struct ir_module *module = lowered->module;
    struct position position = variable->symbol ? variable->symbol->position : variable->block->position;
    const char *name = deck_name(lowered, variable->external_name, position);
    struct ir_object **object = &lowered->variables[variable->index];
    switch (variable->residence) {
    case RESIDENCE_AUTOMATIC:
        *object = ir_new_automatic(lowered->blocks[variable->block->index], variable->name, size,
                                   (uint32_t)variable->alignment);
        break;
    case RESIDENCE_STATIC: *object = new_static(module, variable, name, size); break;
    case RESIDENCE_PSEUDO_REGISTER: *object = ir_external(module, IR_PSEUDO_REGISTER, name, WORD_SIZE); break;
    }
}

struct ir_address variable_address(const struct lowered *lowered, const struct variable *variable)
{
    return ir_offset(ir_at(lowered->variables[variable->index]), variable->skew);
}

void initialize_variable(const struct lowered *lowered, const struct variable *variable)
{
    if (!variable->image && variable->address_constants.count == 0)
        return;
    struct ir_object *object = lowered->variables[variable->index];
    uint8_t *bytes = ir_bytes(lowered->module, object) + variable->skew;
    if (variable->image)
        memcpy(bytes, variable->image, (size_t)variable->size);
    VECTOR_EACH (constant, &variable->address_constants) {
        struct ir_address target = constant->variable ? variable_address(lowered, constant->variable)
                                                      : ir_at(lowered->entries[constant->entry->index]);
        target = ir_offset(target, (int32_t)load32(bytes + constant->offset));
        store32(bytes + constant->offset, 0);
        ir_set_address(lowered->module, object, (uint32_t)(variable->skew + constant->offset), target.object,
                       target.offset);
    }
}
