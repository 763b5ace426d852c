#include "compiler/s390/sections.h"

#include <stdio.h>
#include <string.h>

#include "base/big_endian.h"
#include "base/memory.h"
#include "compiler/s390/frame.h"
#include "library/abi/linkage.h"

enum { CODE_SECTION }; /* the first external symbol */

static struct external_symbol *symbol_at(const struct sections *sections, uint32_t index)
{
    return &sections->object->symbols.items[index];
}

static uint32_t add_symbol(struct sections *sections, enum external_kind kind, const char *name, uint32_t length)
{
    struct external_symbol symbol = { .kind = kind, .length = length, .amode_31 = true };
    snprintf(symbol.name, sizeof symbol.name, "%s", name);
    VECTOR_PUSH(sections->module->arena, &sections->object->symbols, symbol);
    return (uint32_t)sections->object->symbols.count - 1;
}

static void mark_needed(struct ir_module *module, struct arena *scratch)
{
    VECTOR(struct ir_object *) work = { 0 };
    VECTOR_EACH (symbol, &module->symbols)
        if (symbol->ded)
            symbol->ded->is_needed = true;
    VECTOR_EACH (object, &module->objects) {
        (*object)->is_needed |= (*object)->kind == IR_SECTION || (*object)->kind == IR_COMMON;
        if ((*object)->is_needed)
            VECTOR_PUSH(scratch, &work, *object);
    }
    while (work.count) {
        const struct ir_object *object = work.items[--work.count];
        VECTOR_EACH (constant, &object->address_constants) {
            if (!constant->target->is_needed)
                VECTOR_PUSH(scratch, &work, constant->target);
            constant->target->is_needed = true;
        }
    }
}

/* LARL reaches only even addresses. */
static void place_read_only(struct text *code, struct ir_object *object)
{
    while (code->length % MAXIMUM(object->alignment, 2))
        text_add_byte(code, 0);
    object->location = (uint32_t)code->length;
    if (object->bytes)
        text_add(code, object->bytes, object->size);
    while (code->length < object->location + object->size)
        text_add_byte(code, 0);
}

static bool has_initial_value(const struct ir_object *object)
{
    return object->bytes || object->address_constants.count;
}

static bool place_static(struct sections *sections, struct ir_object *object, uint32_t *section)
{
    if (*section == CODE_SECTION) /* that is, not made yet */
        *section = add_symbol(sections, EXTERNAL_PRIVATE_CODE, "", 0);
    struct external_symbol *symbol = symbol_at(sections, *section);
    size_t start = round_up(symbol->length, object->alignment), end = start + (object->size ? object->size : 1);
    sections->symbols[object->index] = *section;
    object->location = (uint32_t)start;
    symbol->length = (uint32_t)end;
    return end <= AREA_SIZE_LIMIT;
}

static uint64_t hash_of_external_entries(const struct ir_module *module)
{
    uint64_t hash = 0;
    VECTOR_EACH (procedure, &module->procedures)
        VECTOR_EACH (entry, &(*procedure)->entries)
            if ((*entry)->is_external)
                hash = hash * 31 + hash_bytes((*entry)->name, strlen((*entry)->name));
    return hash;
}

/* The loader knows pseudo-registers by name alone. A private one gets a name that no identifier can have, made from the
 * module's external entries, which no other module of the program can have. */
static const char *private_name(const struct sections *sections, const struct ir_object *pseudo_register)
{
    static const char digits[] = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";
    const uint64_t key[] = { sections->identity, pseudo_register->index };
    uint64_t hash = hash_bytes(key, sizeof key);
    char name[EXTERNAL_NAME_LENGTH] = { '*' };
    for (size_t i = 1; i < sizeof name; i++, hash /= sizeof digits - 1)
        name[i] = digits[hash % (sizeof digits - 1)];
    return arena_string(sections->module->arena, name, sizeof name);
}

static void place_external(struct sections *sections, const struct ir_object *object)
{
    static const enum external_kind kinds[] = { [IR_SECTION] = EXTERNAL_SECTION,
                                                [IR_COMMON] = EXTERNAL_COMMON,
                                                [IR_REFERENCE] = EXTERNAL_REFERENCE,
                                                [IR_WEAK_REFERENCE] = EXTERNAL_WEAK_REFERENCE,
                                                [IR_PSEUDO_REGISTER] = EXTERNAL_PSEUDO_REGISTER };
    const char *name = object->name ? object->name : private_name(sections, object);
    uint32_t length = object->kind == IR_PSEUDO_REGISTER && object->size < 4 ? 4 : object->size;
    sections->symbols[object->index] = add_symbol(sections, kinds[object->kind], name, length);
}

static void add_label(struct sections *sections, const struct ir_object *entry)
{
    uint32_t index = add_symbol(sections, EXTERNAL_LABEL, entry->name, 0);
    struct external_symbol *label = symbol_at(sections, index);
    label->section = CODE_SECTION;
    label->offset = entry->location;
}

static bool place_objects(struct sections *sections)
{
    uint32_t initialized = CODE_SECTION, zeroed = CODE_SECTION;
    VECTOR_EACH (each, &sections->module->objects) {
        struct ir_object *object = *each;
        if (object->kind == IR_ENTRY && object->is_external)
            add_label(sections, object);
        if (!object->is_needed || object->procedure)
            continue;
        if (object->kind == IR_READ_ONLY)
            place_read_only(sections->code, object);
        else if (object->kind != IR_STATIC)
            place_external(sections, object);
        else if (!place_static(sections, object, has_initial_value(object) ? &initialized : &zeroed))
            return false;
    }
    return sections->code->length <= AREA_SIZE_LIMIT;
}

static uint8_t *text_of(struct sections *sections, uint32_t section)
{
    if (section == CODE_SECTION)
        return (uint8_t *)sections->code->bytes;
    struct external_symbol *symbol = symbol_at(sections, section);
    if (!symbol->text)
        symbol->text = arena_allocate(sections->module->arena, symbol->length);
    return symbol->text;
}

static void relocate(struct sections *sections, uint32_t section, uint32_t offset, const struct ir_object *target)
{
    uint8_t *word = text_of(sections, section) + offset;
    store32(word, load32(word) + target->location);
    enum relocation_kind kind = target->kind == IR_PSEUDO_REGISTER ? RELOCATION_Q_TYPE
                                : target->kind == IR_REFERENCE     ? RELOCATION_V_TYPE
                                                                   : RELOCATION_A_TYPE;
    VECTOR_PUSH(sections->module->arena, &sections->object->relocations,
                (struct relocation){ kind, section, offset, sections->symbols[target->index], 4, false });
}

void add_address_constant(struct sections *sections, uint32_t place, const struct ir_object *target)
{
    relocate(sections, CODE_SECTION, place, target);
}

static void initialize(struct sections *sections, const struct ir_object *object)
{
    uint32_t section = sections->symbols[object->index];
    if (object->bytes)
        memcpy(text_of(sections, section) + object->location, object->bytes, object->size);
    VECTOR_EACH (constant, &object->address_constants) {
        store32(text_of(sections, section) + object->location + constant->offset, (uint32_t)constant->addend);
        relocate(sections, section, object->location + constant->offset, constant->target);
    }
}

static void name_main_procedure(struct sections *sections)
{
    const struct ir_object *main = sections->module->main;
    relocate(sections, add_symbol(sections, EXTERNAL_SECTION, MAIN_SECTION_NAME, 4), 0, main);
}

bool lay_out_sections(struct sections *sections, struct problem *problem)
{
    struct ir_module *module = sections->module;
    struct arena scratch = { 0 };
    mark_needed(module, &scratch);
    arena_release(&scratch);

    sections->identity = hash_of_external_entries(module);
    sections->symbols = ARENA_ARRAY(module->arena, uint32_t, module->objects.count);
    symbol_at(sections, add_symbol(sections, EXTERNAL_PRIVATE_CODE, "", 0))->read_only = true;
    if (!place_objects(sections))
        return problem_set(problem, "the code and the STATIC variables do not fit in 31-bit storage");
    VECTOR_EACH (object, &module->objects)
        if ((*object)->is_needed && (*object)->kind >= IR_STATIC && (*object)->kind <= IR_SECTION)
            initialize(sections, *object);
    if (module->main)
        name_main_procedure(sections);
    return true;
}

void finish_sections(struct sections *sections)
{
    struct external_symbol *code = symbol_at(sections, CODE_SECTION);
    code->length = (uint32_t)sections->code->length;
    code->text = arena_copy(sections->module->arena, sections->code->bytes, code->length);
}
