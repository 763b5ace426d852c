/* Views: the address and size of a variable, a member, an element or a cross-section. */
#include "compiler/semantics/storage.h"

static struct view *view_with_layout(const struct view *view, const struct layout *layout)
{
    struct view *copy = arena_copy(checker->arena, view, sizeof *view);
    copy->layout = layout;
    copy->symbol = layout->symbol;
    copy->subscripts = NEW_ARRAY(struct expression *, layout->rank + 1);
    for (int i = 0; view->subscripts && i < view->layout->rank; i++)
        copy->subscripts[i] = view->subscripts[i];
    return copy;
}

struct view *view_new(const struct layout *layout, struct reference origin)
{
    return view_with_layout(&(struct view){ .origin = origin }, layout);
}

const struct view *view_at(const struct layout *layout, struct expression *pointer)
{
    return view_new(layout, (struct reference){ .locator = pointer });
}

struct view *view_member(const struct view *view, size_t index)
{
    return view_with_layout(view, view->layout->members.items[index]);
}

const struct view *view_of_member(const struct view *root, const struct symbol *member)
{
    if (member == root->layout->symbol || !member->parent)
        return root;
    return view_member(view_of_member(root, member->parent), member->place);
}

static struct expression *checked_subscript(struct expression *subscript, const struct dimension *dimension)
{
    if (!subscript || !(checker->at.enabled & CONDITION_BIT(CONDITION_SUBSCRIPTRANGE)))
        return subscript;
    struct nest sequence = open_sequence();
    subscript = steady_value(subscript);
    append_raise_if(
        either(WORD_TEST(LESS, subscript, dimension->lower), WORD_TEST(GREATER, subscript, dimension->upper)),
        checker->at.isubs ? ONCODE_ISUB_RANGE : ONCODE_SUBSCRIPTRANGE);
    return close_sequence(sequence, subscript);
}

struct view *view_element(const struct view *view, struct expression *const *subscripts)
{
    struct view *element = view_with_layout(view, view->layout);
    for (int i = 0; i < view->layout->rank; i++)
        if (!view->subscripts[i])
            element->subscripts[i] = checked_subscript(*subscripts++, &view->layout->dimensions[i]);
    return element;
}

int view_rank(const struct view *view)
{
    int rank = 0;
    for (int i = 0; i < view->layout->rank; i++)
        rank += !view->subscripts[i];
    return rank;
}

struct expression *view_count(const struct view *view)
{
    struct expression *count = make_word(1);
    for (int i = 0; i < view->layout->rank; i++)
        if (!view->subscripts[i])
            count =
                word_multiply(count, word_count(view->layout->dimensions[i].lower, view->layout->dimensions[i].upper));
    return count;
}

struct reference view_start(const struct view *view)
{
    const struct layout *layout = view->layout;
    struct expression *offset = layout->offset;
    for (int i = 0; i < layout->rank; i++) {
        const struct dimension *dimension = &layout->dimensions[i];
        if (view->subscripts[i])
            offset = word_add(
                offset, word_multiply(word_subtract(view->subscripts[i], dimension->lower), dimension->multiplier));
    }
    struct reference start = view->origin;
    start.symbol = view->symbol;
    if (!layout->in_bits && start.bit_offset) {
        reference_advance(&start, word_divide(start.bit_offset, make_word(8)));
        start.bit_offset = NULL;
    }
    (layout->in_bits ? reference_advance_bits : reference_advance)(&start, offset);
    return start;
}

static struct expression *refer_at(struct reference start, struct type type, struct expression *length)
{
    struct expression whole = { .kind = EXPRESSION_REFERENCE, .type = type, .reference = start };
    return overlay(&whole, make_word(0), type, length);
}

struct expression *view_first(const struct view *view)
{
    while (view->layout->members.count)
        view = view_member(view, 0);
    struct type type = view->layout->symbol->type;
    const struct variable *variable = view->origin.variable;
    if (variable && variable->symbol == view->layout->symbol && variable->type.kind == TYPE_BIT)
        type.is_aligned = true; /* it has its bytes to itself */
    return refer_at(view_start(view), type, view->layout->length);
}

/* ---- Sizes. A span is in the units of its layout. ---- */

static struct expression *element_span(const struct layout *layout);

static struct expression *array_span(const struct layout *layout, int first, struct expression *const *subscripts)
{
    struct expression *span = element_span(layout);
    bool may_be_empty = false;
    for (int i = first; i < layout->rank; i++) {
        const struct dimension *dimension = &layout->dimensions[i];
        if (subscripts && subscripts[i])
            continue;
        struct expression *steps = word_subtract(word_count(dimension->lower, dimension->upper), make_word(1));
        span = word_add(span, word_multiply(steps, dimension->multiplier));
        may_be_empty |= !is_constant(steps);
    }
    return may_be_empty ? word_max(span, make_word(0)) : span;
}

static struct expression *element_span(const struct layout *layout)
{
    if (!layout->members.count)
        return layout->in_bits ? layout->length : element_size(layout->symbol->type, layout->length);
    struct expression *end = NULL;
    bool is_union = symbol_has(layout->symbol, ATTRIBUTE_UNION);
    for (size_t i = is_union ? 0 : layout->members.count - 1; i < layout->members.count; i++) {
        const struct layout *member = layout->members.items[i];
        struct expression *own = word_add(member->offset, array_span(member, layout->rank, NULL));
        if (member->in_bits && !layout->in_bits)
            own = bytes_for_bits(own);
        end = end ? word_max(end, own) : own;
    }
    return word_subtract(end, layout->offset);
}

struct expression *view_bit_size(const struct view *view)
{
    return word_multiply(array_span(view->layout, 0, view->subscripts), make_word(view->layout->in_bits ? 1 : 8));
}

struct expression *view_first_bit(const struct view *view)
{
    struct expression *bit_offset = view_start(view).bit_offset;
    return bit_offset ? word_mask(bit_offset, 7) : make_word(0);
}

struct expression *view_size(const struct view *view)
{
    struct expression *span = array_span(view->layout, 0, view->subscripts);
    return view->layout->in_bits ? bytes_for_bits(word_add(span, view_first_bit(view))) : span;
}

const struct view *view_final_area(const struct view *view)
{
    while (view->layout->members.count)
        view = view_member(view, view->layout->members.count - 1);
    return view->layout->symbol->type.kind == TYPE_AREA && !view_rank(view) ? view : NULL;
}

struct expression *view_size_in_use(const struct view *view)
{
    struct type type = view->layout->symbol->type;
    if (type.is_varying && !view->layout->members.count && !view_rank(view))
        return element_size(type, length_of(view_first(view)));
    const struct view *area = view_final_area(view);
    if (!area)
        return view_size(view);
    struct expression *extent = overlay(view_first(area), make_word(AREA_EXTENT), type_fullword, NULL);
    return word_add(word_subtract(view_size(view), area->layout->length), extent);
}

struct expression *layout_size(const struct layout *layout)
{
    return view_size(view_new(layout, (struct reference){ 0 }));
}

struct expression *view_as(const struct view *view, struct type type, struct expression *length)
{
    return refer_at(view_start(view), type, length);
}

struct expression *view_storage(const struct view *view)
{
    return view_as(view, type_of_kind(TYPE_STORAGE), view_size(view));
}

/* Simple defining can leave gaps that the declaration does not show. */
static bool multipliers_leave_gaps(const struct layout *layout, int first)
{
    struct expression *needed = element_span(layout);
    for (int i = layout->rank - 1; i >= first; i--) {
        const struct dimension *dimension = &layout->dimensions[i];
        int64_t gap, padding = symbol_is_structure(layout->symbol) || layout->symbol->type.is_varying ? 7 : 0;
        if (expression_is_integer(word_subtract(dimension->multiplier, needed), &gap) && gap > padding)
            return true;
        needed = word_multiply(word_count(dimension->lower, dimension->upper), dimension->multiplier);
    }
    return false;
}

bool view_is_connected(const struct view *view, bool must_be_sure)
{
    const struct layout *layout = view->layout;
    const struct symbol *root = symbol_root(layout->symbol);
    int first = layout->rank - view_rank(view);
    for (int i = first; i < layout->rank; i++)
        if (view->subscripts[i])
            return false;
    for (const struct symbol *outer = layout->symbol->parent; outer; outer = outer->parent)
        if (symbol_total_rank(outer) > first && outer->members.count > 1)
            return false;
    if (view->is_by_isub || layout->is_scattered ||
        (root->storage == STORAGE_DEFINED && multipliers_leave_gaps(layout, first)))
        return false;
    bool is_unsure = root->storage == STORAGE_DEFINED || (root->storage == STORAGE_PARAMETER && root->rank > first &&
                                                          !symbol_has(root, ATTRIBUTE_CONNECTED));
    return !must_be_sure || !is_unsure;
}
