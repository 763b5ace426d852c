/* Locators and descriptors (linkage.h): how an argument's extents reach its parameter.
 *
 * A structure's descriptor has, for each of its base elements in order, a word with its offset from the structure's
 * address, then its array descriptor if it has dimensions, then the second word of its locator if it has one. */
#include "compiler/semantics/storage.h"

enum { LENGTH_FACTOR = 1 << 16 }; /* a string's length is the high half of its word */

/* ---- The caller's side ---- */

static struct expression *bits_from_start(const struct layout *layout)
{
    return word_multiply(layout->offset, make_word(layout->in_bits ? 1 : 8));
}

static void describe_dimensions(expression_vector *words, const struct view *view)
{
    size_t origin = words->count;
    PUSH(words, make_word(0));
    for (int i = 0; i < view->layout->rank; i++) {
        const struct dimension *dimension = &view->layout->dimensions[i];
        if (view->subscripts[i])
            continue;
        words->items[origin] = word_add(words->items[origin], word_multiply(dimension->lower, dimension->multiplier));
        PUSH(words, dimension->multiplier);
        PUSH(words, dimension->upper);
        PUSH(words, dimension->lower);
    }
}

static void describe_part(expression_vector *words, const struct view *part, const struct view *whole)
{
    const struct layout *layout = part->layout;
    for (size_t i = 0; i < layout->members.count; i++)
        describe_part(words, view_member(part, i), whole);
    if (layout->members.count)
        return;
    struct expression *bits = make_word(0), *bytes = word_subtract(layout->offset, whole->layout->offset);
    if (layout->in_bits) {
        bits = word_add(view_first_bit(whole), word_subtract(layout->offset, bits_from_start(whole->layout)));
        bytes = word_divide(bits, make_word(8));
    }
    if (part != whole)
        PUSH(words, bytes);
    if (view_rank(part))
        describe_dimensions(words, part);
    struct type type = layout->symbol->type;
    if (type.kind == TYPE_AREA)
        PUSH(words, element_size(type, layout->length));
    else if (layout->length)
        PUSH(words, word_add(word_multiply(layout->length, make_word(LENGTH_FACTOR)),
                             type.is_varying ? make_word(LOCATOR_VARYING) : word_mask(bits, LOCATOR_BIT_OFFSET_MASK)));
}

expression_vector describe_aggregate(const struct view *view)
{
    expression_vector words = { 0 };
    describe_part(&words, view, view);
    return words;
}

/* ---- The parameter's side ---- */

struct reader {
    struct expression *descriptor;
    int32_t at;
    const struct symbol *root;
};

static struct expression *next_word(struct reader *reader)
{
    reader->at += 4;
    return refer_through(reader->descriptor, reader->at - 4, type_fullword);
}

static struct expression *declared_or(const struct reader *reader, size_t extent, struct expression *passed)
{
    struct expression *constant = reader->root->extents.items[extent].constant;
    return constant ? constant : passed;
}

static struct dimension *read_dimensions(struct reader *reader, const struct symbol *symbol, struct dimension *next)
{
    if (symbol->parent)
        next = read_dimensions(reader, symbol->parent, next);
    for (size_t i = 0; i < (size_t)symbol->rank; i++, next++) {
        next->multiplier = next_word(reader);
        next->upper = declared_or(reader, symbol->first_extent + 2 * i + 1, next_word(reader));
        next->lower = declared_or(reader, symbol->first_extent + 2 * i, next_word(reader));
    }
    return next;
}

static void read_element(struct reader *reader, struct layout *layout)
{
    const struct symbol *symbol = layout->symbol;
    layout->offset = symbol->parent ? next_word(reader) : make_word(0);
    if (layout->rank) {
        next_word(reader); /* the virtual origin, which follows from the rest */
        read_dimensions(reader, symbol, layout->dimensions);
    }
    if (!type_has_length(symbol->type))
        return;
    struct expression *word = next_word(reader);
    layout->length = declared_or(reader, length_extent(symbol),
                                 symbol->type.kind == TYPE_AREA ? word_subtract(word, make_word(AREA_HEADER_SIZE))
                                                                : word_divide(word, make_word(LENGTH_FACTOR)));
    if (layout->in_bits)
        layout->offset =
            word_add(word_multiply(layout->offset, make_word(8)), word_mask(word, LOCATOR_BIT_OFFSET_MASK));
}

/* A structure lies where its first member does, and has the dimensions that this inherits. */
static struct layout *read_layout(struct reader *reader, const struct symbol *symbol)
{
    struct layout *layout = NEW(struct layout);
    *layout =
        (struct layout){ .symbol = symbol, .in_bits = symbol_is_in_bits(symbol), .rank = symbol_total_rank(symbol) };
    layout->dimensions = NEW_ARRAY(struct dimension, layout->rank);
    if (!symbol_is_structure(symbol)) {
        read_element(reader, layout);
        return layout;
    }
    VECTOR_EACH (member, &symbol->members)
        PUSH(&layout->members, read_layout(reader, *member));
    const struct layout *first = layout->members.items[0];
    struct expression *unit = make_word(first->in_bits && !layout->in_bits ? 8 : 1);
    layout->offset = word_divide(first->offset, unit);
    for (int i = 0; i < layout->rank; i++) {
        layout->dimensions[i] = first->dimensions[i];
        layout->dimensions[i].multiplier = word_divide(first->dimensions[i].multiplier, unit);
    }
    return layout;
}

const struct view *unpack_parameter(const struct symbol *parameter, struct expression *address, bool has_locator)
{
    bool is_aggregate = symbol_is_aggregate(parameter);
    has_locator &= is_aggregate || parameter->extents.count;
    struct reference origin = { .locator = address };
    if (has_locator)
        origin.locator = save_value(refer_through(address, LOCATOR_ADDRESS, type_pointer));

    bool is_as_declared = has_constant_extents(parameter) && !symbol_is_in_bits(parameter) &&
                          (!parameter->rank || symbol_has(parameter, ATTRIBUTE_CONNECTED));
    if (!has_locator && !has_constant_extents(parameter)) {
        complain("%s needs a descriptor for its extents, and the OPTIONS of its procedure give none", parameter->name);
        return NULL;
    }
    if (!has_locator || is_as_declared)
        return view_new(map_symbol(parameter, constant_extents(parameter)), origin);
    struct reader reader = { address, LOCATOR_DESCRIPTOR, parameter };
    if (is_aggregate)
        reader = (struct reader){ save_value(refer_through(address, LOCATOR_DESCRIPTOR, type_pointer)), 0, parameter };
    return view_new(layout_save(read_layout(&reader, parameter)), origin);
}
