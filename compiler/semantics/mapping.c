/* Structure mapping, by IBM's rules.
 *
 * The members of a structure are joined in pairs from the left, the deepest structures first. The second of a pair goes
 * at the first place that suits it, and then the first moves towards it as far as its own alignment allows. So padding
 * ends up before a structure rather than inside it, and a structure may start some way past its boundary: its skew.
 *
 * Everything is an expression, so the same code maps constant, adjustable and REFER extents. */
#include "compiler/semantics/storage.h"

struct mapper {
    struct expression *const *extents;
    int32_t byte;              /* the units in a byte: 8 if the variable has unaligned bit strings, else 1 */
    struct sum_keeper *keeper; /* or NULL */
};

/* An element, an array or a structure, measured in the mapper's units. */
struct unit {
    struct expression *length, *skew;
    int32_t alignment;
};

static bool is_adjustable(const struct symbol *symbol, struct expression *const *extents)
{
    size_t end = length_extent(symbol) + type_has_length(symbol->type);
    for (size_t i = symbol->first_extent; i < end; i++)
        if (!is_constant(extents[i]))
            return true;
    VECTOR_EACH (member, &symbol->members)
        if (is_adjustable(*member, extents))
            return true;
    return false;
}

/* The sum of the lengths up to a member, in the form that the offsets after it are to start from. */
static struct expression *keep_sum(const struct mapper *mapper, const struct layout *member, struct expression *sum)
{
    struct sum_keeper *keeper = mapper->keeper;
    return keeper && is_adjustable(member->symbol, keeper->extents) ? keeper->keep(keeper, sum) : sum;
}

bool symbol_is_in_bits(const struct symbol *symbol)
{
    VECTOR_EACH (member, &symbol->members)
        if (!symbol_is_in_bits(*member))
            return false;
    return symbol_is_structure(symbol) ||
           (symbol->type.kind == TYPE_BIT && !symbol->type.is_aligned && !symbol->type.is_varying);
}

static bool has_unaligned_bits(const struct symbol *symbol)
{
    VECTOR_EACH (member, &symbol->members)
        if (has_unaligned_bits(*member))
            return true;
    return symbol_is_in_bits(symbol);
}

struct expression *bytes_for_bits(struct expression *bits)
{
    return word_divide(word_add(bits, make_word(7)), make_word(8));
}

struct expression *element_size(struct type type, struct expression *length)
{
    if (!length)
        return make_word(type_size(type));
    type.length = 0;
    length = type.kind == TYPE_BIT ? bytes_for_bits(length) : word_multiply(length, make_word(type_unit(type)));
    return word_add(length, make_word(type_size(type)));
}

static struct unit measure_element(const struct mapper *mapper, const struct layout *layout)
{
    struct type type = layout->symbol->type;
    if (layout->in_bits)
        return (struct unit){ layout->length, make_word(0), 1 };
    return (struct unit){ word_multiply(element_size(type, layout->length), make_word(mapper->byte)), make_word(0),
                          (type.is_aligned ? type_alignment(type) : 1) * mapper->byte };
}

/* The members that have been joined so far. Both ends count from the boundary before the first. */
struct pair {
    struct expression *start, *end;
    int32_t alignment;
};

/* The first place from `end` on that lies `skew` past a boundary. */
static struct expression *next_place(struct expression *end, struct expression *skew, int32_t alignment)
{
    return alignment == 1 ? end : word_add(word_round_up(word_subtract(end, skew), alignment), skew);
}

/* Makes `pair` of itself and `second`, and gives the offset of that. Bits move only by whole bytes. */
static struct expression *join_pair(const struct mapper *mapper, struct pair *pair, struct unit second)
{
    if (second.alignment >= mapper->byte && pair->alignment < mapper->byte)
        pair->alignment = mapper->byte;
    struct expression *place = next_place(pair->end, second.skew, MINIMUM(pair->alignment, second.alignment));
    struct expression *offset = word_subtract(place, pair->start);
    if (second.alignment > pair->alignment) {
        pair->alignment = second.alignment;
        pair->start = word_mask(word_subtract(second.skew, offset), second.alignment - 1);
        place = word_add(pair->start, offset);
    }
    pair->end = word_add(place, second.length);
    return offset;
}

/* Each element starts as the first does, so there may be padding between them, though none after the last. */
static void measure_array(struct layout *layout, struct unit *unit)
{
    if (!layout->rank)
        return;
    struct expression *stride = word_round_up(unit->length, unit->alignment);
    struct expression *padding = word_subtract(stride, unit->length);
    for (int i = layout->rank - 1; i >= 0; i--) {
        struct dimension *dimension = &layout->dimensions[i];
        dimension->multiplier = stride;
        stride = word_multiply(word_count(dimension->lower, dimension->upper), stride);
    }
    unit->length = word_is(padding, 0) ? stride : word_max(word_subtract(stride, padding), make_word(0));
}

static struct layout *start_layout(const struct mapper *mapper, const struct symbol *symbol)
{
    struct expression *const *extent = mapper->extents + symbol->first_extent;
    struct layout *layout = NEW(struct layout);
    *layout = (struct layout){
        .symbol = symbol,
        .in_bits = symbol_is_in_bits(symbol),
        .offset = make_word(0),
        .rank = symbol->rank,
        .dimensions = NEW_ARRAY(struct dimension, symbol->rank),
    };
    for (int i = 0; i < symbol->rank; i++, extent += 2)
        layout->dimensions[i] = (struct dimension){ .lower = extent[0], .upper = extent[1] };
    if (type_has_length(symbol->type))
        layout->length = *extent;
    return layout;
}

static struct unit measure(const struct mapper *mapper, struct layout *layout);

static struct unit measure_structure(const struct mapper *mapper, const struct layout *layout)
{
    struct unit first = measure(mapper, layout->members.items[0]);
    struct pair pair = { first.skew, word_add(first.skew, first.length), first.alignment };
    for (size_t i = 1; i < layout->members.count; i++) {
        struct layout *member = layout->members.items[i];
        struct unit second = measure(mapper, member);
        member->offset = join_pair(mapper, &pair, second);
        pair.end = keep_sum(mapper, member, pair.end);
    }
    return (struct unit){ word_subtract(pair.end, pair.start), pair.start, pair.alignment };
}

/* The members of a union all start at its boundary, each with its own skew. */
static struct unit measure_union(const struct mapper *mapper, const struct layout *layout)
{
    struct unit all = { make_word(0), make_word(0), 1 };
    VECTOR_EACH (member, &layout->members) {
        struct unit one = measure(mapper, *member);
        (*member)->offset = one.skew;
        all.alignment = MAXIMUM(all.alignment, one.alignment);
        all.length = keep_sum(mapper, *member, word_max(all.length, word_add(one.skew, one.length)));
    }
    return all;
}

/* Leaves each offset relative to the structure around it, and each layout with only its own dimensions. */
static struct unit measure(const struct mapper *mapper, struct layout *layout)
{
    const struct symbol *symbol = layout->symbol;
    VECTOR_EACH (member, &symbol->members)
        PUSH(&layout->members, start_layout(mapper, *member));
    struct unit unit = !symbol_is_structure(symbol)          ? measure_element(mapper, layout)
                       : symbol_has(symbol, ATTRIBUTE_UNION) ? measure_union(mapper, layout)
                                                             : measure_structure(mapper, layout);
    measure_array(layout, &unit);
    return unit;
}

/* Makes each offset relative to level 1 and in the units of its layout, and adds the inherited dimensions. */
static void finish(const struct mapper *mapper, struct layout *layout, const struct layout *parent)
{
    int inherited = parent ? parent->rank : 0;
    struct dimension *dimensions = NEW_ARRAY(struct dimension, inherited + layout->rank);
    for (int i = 0; i < inherited + layout->rank; i++)
        dimensions[i] = i < inherited ? parent->dimensions[i] : layout->dimensions[i - inherited];
    layout->dimensions = dimensions;
    layout->rank += inherited;
    if (parent)
        layout->offset = word_add(parent->offset, layout->offset);
    VECTOR_EACH (member, &layout->members)
        finish(mapper, *member, layout);

    struct expression *unit = make_word(layout->in_bits ? 1 : mapper->byte);
    layout->offset = word_divide(layout->offset, unit);
    for (int i = 0; i < layout->rank; i++)
        dimensions[i].multiplier = word_divide(dimensions[i].multiplier, unit);
}

static struct mapper mapper_for(const struct symbol *root, struct expression *const *extents, struct sum_keeper *keeper)
{
    return (struct mapper){ extents, has_unaligned_bits(root) ? 8 : 1, keeper };
}

struct layout *map_keeping(const struct symbol *root, struct expression *const *extents, struct sum_keeper *keeper)
{
    struct mapper mapper = mapper_for(root, extents, keeper);
    struct layout *layout = start_layout(&mapper, root);
    struct unit unit = measure(&mapper, layout);
    finish(&mapper, layout, NULL);
    layout->alignment = unit.alignment > mapper.byte ? unit.alignment / mapper.byte : 1;
    layout->skew = word_divide(unit.skew, make_word(mapper.byte));
    return layout;
}

struct layout *map_symbol(const struct symbol *root, struct expression *const *extents)
{
    return map_keeping(root, extents, NULL);
}

static struct expression *keep_in_temporary(struct sum_keeper *keeper, struct expression *sum)
{
    (void)keeper;
    return save_value(sum);
}

struct layout *append_mapping(const struct symbol *root, struct expression *const *extents)
{
    return layout_save(map_keeping(root, extents, &(struct sum_keeper){ extents, keep_in_temporary }));
}

/* ---- Sizes that pass a fullword ---- */

static struct expression *as_float(struct expression *word)
{
    return convert_to(word, type_float(true, FLOAT_BINARY_LONG));
}

/* A size in units that padding cannot pass, as `known` plus the expression, which is NULL if all of it is known.
 * It appends the sums on the way. */
static struct expression *estimate(const struct mapper *mapper, const struct symbol *symbol, double *known)
{
    const struct layout *layout = start_layout(mapper, symbol);
    struct expression *unknown = NULL;
    int64_t value = 0;
    if (!symbol_is_structure(symbol)) {
        struct expression *length = measure_element(mapper, layout).length;
        unknown = expression_is_integer(length, &value) ? NULL : as_float(length);
    }
    *known = (double)value;
    VECTOR_EACH (member, &symbol->members) {
        double part;
        struct expression *rest = estimate(mapper, *member, &part);
        *known += part;
        if (rest)
            unknown = unknown ? save_value(apply_infix(OPERATOR_ADD, unknown, rest)) : rest;
    }
    for (int i = 0; i < layout->rank; i++) {
        int64_t lower, upper;
        const struct dimension *dimension = &layout->dimensions[i];
        if (!unknown && expression_is_integer(dimension->lower, &lower) &&
            expression_is_integer(dimension->upper, &upper)) {
            *known *= (double)(upper - lower + 1);
            continue;
        }
        struct expression *each = as_float(make_word(*known < INT32_MAX ? (int64_t)*known : INT32_MAX));
        unknown = apply_infix(OPERATOR_MULTIPLY, unknown ? apply_infix(OPERATOR_ADD, unknown, each) : each,
                              as_float(word_count(dimension->lower, dimension->upper)));
        *known = 0;
    }
    return unknown;
}

bool append_size_check(const struct symbol *root, struct expression *const *extents)
{
    enum { SIZE_LIMIT = 0x7F000000 };
    struct mapper mapper = mapper_for(root, extents, NULL);
    double known;
    struct expression *unknown = estimate(&mapper, root, &known);
    if (known > SIZE_LIMIT) {
        complain("%s is too large: the limit is %d %s", symbol_full_name(root), SIZE_LIMIT,
                 mapper.byte == 1 ? "bytes" : "bits");
        return false;
    }
    if (unknown && symbol_is_aggregate(root)) {
        append_raise_if(apply_infix(OPERATOR_GREATER, unknown, make_word(SIZE_LIMIT - (int64_t)known)),
                        ONCODE_AGGREGATE_TOO_LONG);
    }
    return true;
}

/* ---- Keeping a layout ---- */

static struct expression *save_once(struct map *saved, struct expression *word)
{
    bool is_temporary = word && word->kind == EXPRESSION_REFERENCE && word->reference.variable;
    if (!word || is_constant(word) || is_temporary)
        return word;
    struct expression *temporary = map_get_bytes(saved, &word, sizeof word);
    if (!temporary) {
        temporary = save_value(word);
        map_put_bytes(checker->arena, saved, &word, sizeof word, temporary);
    }
    return temporary;
}

static struct layout *save_layout(struct map *saved, struct layout *layout)
{
    layout->offset = save_once(saved, layout->offset);
    layout->length = save_once(saved, layout->length);
    for (int i = 0; i < layout->rank; i++) {
        struct dimension *dimension = &layout->dimensions[i];
        dimension->lower = save_once(saved, dimension->lower);
        dimension->upper = save_once(saved, dimension->upper);
        dimension->multiplier = save_once(saved, dimension->multiplier);
    }
    VECTOR_EACH (member, &layout->members)
        save_layout(saved, *member);
    return layout;
}

struct layout *layout_save(struct layout *layout)
{
    struct map saved = { 0 };
    return save_layout(&saved, layout);
}
