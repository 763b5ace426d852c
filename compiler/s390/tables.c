#include "compiler/s390/tables.h"

#include <string.h>

#include "base/big_endian.h"
#include "library/abi/statement_table.h"

struct tables {
    struct sections *sections;
    struct text *code;
    struct arena arena;
    struct map names, calls; /* their places */
};

/* Adds zeros on a word boundary, and returns their place. */
static uint32_t reserve(struct text *code, size_t size)
{
    while (code->length % 4)
        text_add_byte(code, 0);
    uint32_t place = (uint32_t)code->length;
    while (size--)
        text_add_byte(code, 0);
    return place;
}

void reserve_header(struct text *code)
{
    reserve(code, MODULE_HEADER_SIZE);
}

static void set_word(const struct tables *tables, uint32_t place, uint32_t value)
{
    store32(tables->code->bytes + place, value);
}

static uint32_t place_of_name(struct tables *tables, const char *name)
{
    if (!name)
        name = "";
    uint32_t *place = map_get(&tables->names, name);
    if (!place) {
        size_t length = strnlen(name, UINT16_MAX);
        place = ARENA_NEW(&tables->arena, uint32_t);
        *place = reserve(tables->code, 2);
        store16(tables->code->bytes + *place, (uint16_t)length);
        text_add(tables->code, name, length);
        map_put(&tables->arena, &tables->names, name, place);
    }
    return *place;
}

/* A call that was inlined has no code, so it gets a halfword after the code to be the place of its row. */
static uint32_t place_of_call(struct tables *tables, struct assembler *a, const struct ir_statement *call)
{
    uint32_t *place = map_get_bytes(&tables->calls, &call, sizeof call);
    if (!place) {
        place = ARENA_NEW(&tables->arena, uint32_t);
        *place = reserve(tables->code, 2);
        VECTOR_PUSH(a->arena, &a->rows, (struct statement_row){ *place, call });
        map_put_bytes(&tables->arena, &tables->calls, &call, sizeof call, place);
    }
    return *place;
}

static void add_statements(struct tables *tables, struct assembler *a)
{
    for (size_t i = 0; i < a->rows.count; i++) /* the rows grow, since a call may itself be in inlined code */
        if (a->rows.items[i].statement->called_from)
            place_of_call(tables, a, a->rows.items[i].statement->called_from);
    uint32_t row = reserve(tables->code, a->rows.count * STATEMENT_ROW_SIZE);
    set_word(tables, MODULE_HEADER_STATEMENTS, row);
    set_word(tables, MODULE_HEADER_STATEMENT_COUNT, (uint32_t)a->rows.count);
    VECTOR_EACH (each, &a->rows) {
        const struct ir_statement *statement = each->statement;
        set_word(tables, row + STATEMENT_PLACE, each->place);
        set_word(tables, row + STATEMENT_LINE, statement->line);
        set_word(tables, row + STATEMENT_NUMBER, statement->number);
        set_word(tables, row + STATEMENT_FILE, place_of_name(tables, statement->file));
        set_word(tables, row + STATEMENT_PROCEDURE, place_of_name(tables, statement->procedure));
        set_word(tables, row + STATEMENT_ENABLED, statement->enabled);
        if (statement->called_from)
            set_word(tables, row + STATEMENT_CALLER, place_of_call(tables, a, statement->called_from));
        row += STATEMENT_ROW_SIZE;
    }
}

/* Returns, for each procedure, the index of its row. */
static const uint32_t *add_blocks(struct tables *tables, uint32_t header, const struct frame *frames)
{
    const struct ir_module *module = tables->sections->module;
    uint32_t *indexes = ARENA_ARRAY(&tables->arena, uint32_t, module->procedures.count), count = 0;
    VECTOR_EACH (procedure, &module->procedures)
        indexes[(*procedure)->index] = (*procedure)->is_dropped ? SYMBOL_NO_BLOCK : count++;
    uint32_t row = reserve(tables->code, count * BLOCK_ROW_SIZE);
    set_word(tables, header + SYMBOL_TABLE_BLOCKS, row);
    set_word(tables, header + SYMBOL_TABLE_BLOCK_COUNT, count);
    VECTOR_EACH (procedure, &module->procedures) {
        if ((*procedure)->is_dropped)
            continue;
        const struct frame *frame = &frames[(*procedure)->index];
        set_word(tables, row + BLOCK_ROW_START, frame->code_start);
        set_word(tables, row + BLOCK_ROW_END, frame->code_end);
        set_word(tables, row + BLOCK_ROW_NAME, place_of_name(tables, (*procedure)->name));
        set_word(tables, row + BLOCK_ROW_DSA_SIZE, frame->size);
        row += BLOCK_ROW_SIZE;
    }
    return indexes;
}

static uint32_t add_bounds(struct tables *tables, const struct ir_symbol *symbol)
{
    uint32_t place = reserve(tables->code, ARRAY_DIMENSIONS + symbol->dimension_count * (size_t)DIMENSION_SIZE);
    uint32_t origin = 0;
    for (uint32_t i = 0; i < symbol->dimension_count; i++) {
        const struct ir_dimension *dimension = &symbol->dimensions[i];
        uint32_t at = place + ARRAY_DIMENSIONS + i * DIMENSION_SIZE;
        set_word(tables, at + DIMENSION_MULTIPLIER, (uint32_t)dimension->multiplier);
        set_word(tables, at + DIMENSION_UPPER_BOUND, (uint32_t)dimension->upper);
        set_word(tables, at + DIMENSION_LOWER_BOUND, (uint32_t)dimension->lower);
        origin += (uint32_t)dimension->multiplier * (uint32_t)dimension->lower;
    }
    set_word(tables, place + ARRAY_ORIGIN, origin);
    return place;
}

static void add_symbol(struct tables *tables, uint32_t row, const struct ir_symbol *symbol, const uint32_t *blocks)
{
    const struct ir_object *object = symbol->object;
    bool is_automatic = object->kind == IR_AUTOMATIC;
    set_word(tables, row + SYMBOL_ROW_NAME, place_of_name(tables, symbol->name));
    set_word(tables, row + SYMBOL_ROW_BLOCK, is_automatic ? blocks[object->procedure->index] : SYMBOL_NO_BLOCK);
    set_word(tables, row + SYMBOL_ROW_LOCATION, symbol->object_offset + (is_automatic ? object->location : 0));
    if (!is_automatic)
        add_address_constant(tables->sections, row + SYMBOL_ROW_LOCATION, object);
    set_word(tables, row + SYMBOL_ROW_OFFSET, symbol->offset);
    set_word(tables, row + SYMBOL_ROW_LENGTH, symbol->length);
    set_word(tables, row + SYMBOL_ROW_DED, symbol->ded ? symbol->ded->location : 0);
    if (symbol->dimensions && symbol->dimension_count)
        set_word(tables, row + SYMBOL_ROW_BOUNDS, add_bounds(tables, symbol));
    uint8_t *bytes = (uint8_t *)tables->code->bytes + row;
    bytes[SYMBOL_ROW_PLACE] = (uint8_t)symbol->place;
    bytes[SYMBOL_ROW_FLAGS] = symbol->in_bits ? SYMBOL_FLAG_IN_BITS : 0;
    bytes[SYMBOL_ROW_SPARE_BITS] = symbol->spare_bits;
    bytes[SYMBOL_ROW_DIMENSIONS] = symbol->dimension_count;
}

static bool is_in_storage(const struct ir_symbol *symbol)
{
    return symbol->object->is_needed && !symbol->object->is_promoted;
}

static void add_symbols(struct tables *tables, const struct frame *frames)
{
    const struct ir_module *module = tables->sections->module;
    uint32_t header = reserve(tables->code, SYMBOL_TABLE_HEADER_SIZE), count = 0;
    set_word(tables, MODULE_HEADER_SYMBOLS, header);
    const uint32_t *blocks = add_blocks(tables, header, frames);
    VECTOR_EACH (symbol, &module->symbols)
        count += is_in_storage(symbol);
    uint32_t row = reserve(tables->code, count * (size_t)SYMBOL_ROW_SIZE);
    set_word(tables, header + SYMBOL_TABLE_SYMBOLS, row);
    set_word(tables, header + SYMBOL_TABLE_SYMBOL_COUNT, count);
    VECTOR_EACH (symbol, &module->symbols) {
        if (is_in_storage(symbol)) {
            add_symbol(tables, row, symbol, blocks);
            row += SYMBOL_ROW_SIZE;
        }
    }
}

static void add_controlled_rows(struct tables *tables, const struct ir_object *entry)
{
    for (size_t i = 0; i < entry->controlled_parameter_count; i++) {
        uint32_t row = reserve(tables->code, CONTROLLED_ROW_SIZE);
        set_word(tables, row + CONTROLLED_ENTRY, entry->location);
        set_word(tables, row + CONTROLLED_POSITION, entry->controlled_parameters[i]);
    }
}

static void add_controlled_parameters(struct tables *tables)
{
    uint32_t first = reserve(tables->code, 0);
    VECTOR_EACH (procedure, &tables->sections->module->procedures)
        if (!(*procedure)->is_dropped)
            VECTOR_EACH (entry, &(*procedure)->entries)
                add_controlled_rows(tables, *entry);
    if (tables->code->length == first)
        return;
    reserve(tables->code, CONTROLLED_ROW_SIZE);
    set_word(tables, MODULE_HEADER_CONTROLLED, first);
}

void add_tables(struct sections *sections, struct assembler *a, const struct frame *frames)
{
    struct tables tables = { .sections = sections, .code = sections->code };
    set_word(&tables, MODULE_HEADER_MAGIC, MODULE_MAGIC);
    store16(tables.code->bytes + MODULE_HEADER_VERSION, MODULE_VERSION);
    store16(tables.code->bytes + MODULE_HEADER_FLAGS,
            (sections->module->ieee ? MODULE_FLAG_IEEE : 0) | (sections->module->takes_dumps ? MODULE_FLAG_DUMPS : 0));
    add_statements(&tables, a);
    add_symbols(&tables, frames);
    add_controlled_parameters(&tables);
    arena_release(&tables.arena);
}
