/* The symbol table, by which dumps and the race detector name storage. */
#include "compiler/lower/lowering.h"
#include "compiler/semantics/symbol.h"

/* An extent or offset that is not known until run time is recorded as 0. */
static int32_t constant_or_zero(const struct expression *word)
{
    int64_t value;
    return word && expression_is_integer(word, &value) ? (int32_t)value : 0;
}

static const struct ir_dimension *dimensions_of(struct arena *arena, const struct layout *layout)
{
    struct ir_dimension *dimensions = ARENA_ARRAY(arena, struct ir_dimension, layout->rank);
    for (int i = 0; i < layout->rank; i++) {
        const struct dimension *dimension = &layout->dimensions[i];
        dimensions[i] = (struct ir_dimension){ constant_or_zero(dimension->lower), constant_or_zero(dimension->upper),
                                               constant_or_zero(dimension->multiplier) };
    }
    return dimensions;
}

static const char *name_of(const struct symbol *symbol)
{
    return symbol->name ? symbol->name : "*";
}

/* `row` says where the level-1 variable is, and names the structure around the layout. */
static void describe_layout(struct ir_module *module, struct ir_symbol row, const struct layout *layout)
{
    const char *name = name_of(layout->symbol);
    row.name = row.name ? arena_format(module->arena, "%s.%s", row.name, name) : name;
    VECTOR_EACH (member, &layout->members)
        describe_layout(module, row, *member);
    if (layout->members.count > 0)
        return;
    struct type type = layout->symbol->type;
    if (layout->length)
        type.length = constant_or_zero(layout->length);
    row.offset = row.offset * (layout->in_bits ? 8 : 1) + (uint32_t)constant_or_zero(layout->offset);
    row.ded = type_is_computational(type) ? ded_of(module, type) : NULL;
    row.in_bits = layout->in_bits;
    row.length = (uint32_t)(layout->in_bits ? type.length : type_size(type));
    row.spare_bits = type.kind == TYPE_BIT && !layout->in_bits ? -type.length & 7 : 0;
    row.dimension_count = (uint8_t)layout->rank;
    row.dimensions = dimensions_of(module->arena, layout);
    ir_describe(module, row);
}

static struct ir_symbol row_at(const struct lowered *lowered, const struct variable *variable, enum symbol_place place)
{
    return (struct ir_symbol){
        .procedure = lowered->blocks[variable->block->index],
        .place = place,
        .object = lowered->variables[variable->index],
        .object_offset = (uint32_t)variable->skew,
    };
}

void describe_variable(const struct lowered *lowered, const struct variable *variable)
{
    const struct symbol *symbol = variable->symbol;
    if (symbol && symbol->layout && symbol->variable == variable && variable->residence != RESIDENCE_PSEUDO_REGISTER)
        describe_layout(lowered->module, row_at(lowered, variable, SYMBOL_DIRECT), symbol->layout);
}

void describe_dumped_variable(const struct lowered *lowered, const struct dumped_variable *dumped)
{
    const struct symbol *parent = dumped->layout->symbol->parent;
    struct ir_symbol row = row_at(lowered, dumped->variable, dumped->place);
    row.offset = (uint32_t)dumped->offset;
    for (; parent; parent = parent->parent)
        row.name =
            row.name ? arena_format(lowered->module->arena, "%s.%s", name_of(parent), row.name) : name_of(parent);
    describe_layout(lowered->module, row, dumped->layout);
}
