/* The values that a generation starts with. */
#include <string.h>

#include "compiler/semantics/statements.h"
#include "compiler/semantics/storage.h"

/* ---- What must be valid from the start ---- */

static bool needs_clearing(const struct symbol *symbol)
{
    VECTOR_EACH (member, &symbol->members)
        if (needs_clearing(*member))
            return !symbol_has(symbol, ATTRIBUTE_UNION);
    return symbol->type.is_varying || type_is_stateful(symbol->type);
}

static void append_clear(const struct expression *reference, struct expression *size)
{
    append_statement(STATEMENT_CLEAR)->target = overlay(reference, make_word(0), type_of_kind(TYPE_STORAGE), size);
}

static void clear_scalar(const struct operand *operand, void *unused)
{
    (void)unused;
    struct type type = operand->scalar->type;
    if (type.is_varying)
        append_assignment(operand->scalar, make_text(""));
    else
        append_clear(operand->scalar, make_word(type.kind == TYPE_AREA ? AREA_HEADER_SIZE : type_size(type)));
}

void append_clearing(const struct view *view)
{
    if (!needs_clearing(view->symbol))
        return;
    if (!symbol_is_structure(view->symbol))
        for_each_scalar(view_operand(view), clear_scalar, NULL);
    for (size_t i = 0; i < view->layout->members.count; i++)
        append_clearing(view_member(view, i));
}

/* ---- INITIAL, by statements ---- */

const struct attribute *initial_of(const struct symbol *symbol)
{
    const struct attribute *value = symbol->attributes[ATTRIBUTE_VALUE];
    if (!value)
        return symbol->attributes[ATTRIBUTE_INITIAL];
    struct attribute *initial = NEW(struct attribute);
    PUSH(&initial->initial, (struct initial_item){ .position = value->position, .value = value->arguments.items[0] });
    return initial;
}

static struct expression *check_initial_value(const struct syntax_expression *syntax, struct type type)
{
    struct expression *value = operand_scalar(check_operand_for(syntax, type));
    checker->at.focus = syntax->position;
    return value;
}

static void warn_of_excess(const struct initial_item *item, const struct view *view)
{
    warn_at(item->position, "%s has more initial values than elements; the rest are ignored",
            symbol_full_name(view->symbol));
}

struct cursor {
    const struct view *view;
    struct expression *count;
    struct expression *index; /* of the next element, from 0: a constant, until an iteration makes it a temporary */
};

static struct expression *element_at(const struct view *view, struct expression *index)
{
    struct expression *subscripts[DIMENSION_LIMIT];
    for (int i = view->layout->rank - 1; i >= 0; i--) {
        const struct dimension *dimension = &view->layout->dimensions[i];
        struct expression *count = word_count(dimension->lower, dimension->upper);
        subscripts[i] = word_add(dimension->lower, i ? word_modulo(index, count) : index);
        index = word_divide(index, count);
    }
    return view_first(view_element(view, subscripts));
}

static void append_item(struct cursor *cursor, const struct initial_item *item)
{
    struct expression *has_room = WORD_TEST(LESS, cursor->index, cursor->count);
    if (is_constant(has_room) && !has_room->constant.bytes[0]) {
        warn_of_excess(item, cursor->view);
    } else if (item->value->kind != SYNTAX_ASTERISK) {
        struct nest nest = is_constant(has_room) ? open_group() : open_if(has_room);
        struct expression *element = element_at(cursor->view, cursor->index);
        append_assignment(element, check_initial_value(item->value, element->type));
        close_nest(nest);
    }
    struct expression *next = word_add(cursor->index, make_word(1));
    if (is_constant(next))
        cursor->index = next;
    else
        append_store(cursor->index, next);
}

static void append_items(struct cursor *cursor, const initial_list *items)
{
    VECTOR_EACH (item, items) {
        struct nest nest = { .outer = checker->at.output };
        if (item->iterations && is_constant(cursor->index)) {
            struct expression *index = make_temporary(type_fullword);
            append_store(index, cursor->index);
            cursor->index = index;
        }
        if (item->iterations) {
            bool fills = item->iterations->kind == SYNTAX_ASTERISK;
            nest = open_count(make_word(1),
                              fills ? word_subtract(cursor->count, cursor->index) : check_fullword(item->iterations));
        }
        if (item->value)
            append_item(cursor, item);
        append_items(cursor, &item->items);
        close_nest(nest);
    }
}

void append_initial_values(const struct view *view, const struct map *overrides)
{
    for (size_t i = 0; i < view->layout->members.count; i++)
        append_initial_values(view_member(view, i), overrides);
    const struct attribute *given = overrides ? map_get_bytes(overrides, &view->symbol, sizeof view->symbol) : NULL;
    const struct attribute *initial = given ? given : initial_of(view->symbol);
    if (!initial)
        return;
    struct locus outer = checker->at;
    if (!given)
        checker->at.scope = view->symbol->expression_scope;
    if (initial->is_call)
        append_call(initial->arguments.items[0], &(option_list){ 0 });
    else
        append_items(&(struct cursor){ view, save_value(view_count(view)), make_word(0) }, &initial->initial);
    if (view->symbol->storage != STORAGE_STATIC && !checker->dialect->checks_whole_statements)
        append_check(view_operand(view));
    checker->at = outer;
}

static void append_label_elements(const struct symbol *root, const struct view *view)
{
    VECTOR_EACH (element, &root->elements) {
        struct expression *subscripts[DIMENSION_LIMIT];
        for (int i = 0; i < root->rank; i++)
            subscripts[i] = check_subscript(element->syntax->subscripts.items[i], &view->layout->dimensions[i]);
        element->label->is_value = true;
        append_store(view_first(view_element(view, subscripts)), make_label_value(element->label));
    }
}

/* The language leaves a variable without INITIAL undefined. An element that could live in a register starts as zero
 * all the same, so that what a faulty program does will not depend on the optimiser. */
void initialize_automatic(struct symbol *root, const struct view *view)
{
    struct type type = root->type;
    if (root->elements.count)
        append_clear(view_first(view), view_size(view));
    else if (!root->rank && !initial_of(root) && (type.kind == TYPE_FIXED || type.kind == TYPE_FLOAT))
        append_assignment(view_first(view), make_word(0));
    else if (!root->rank && !initial_of(root) && type.kind == TYPE_POINTER)
        append_assignment(view_first(view), make_zero_pointer());
    append_clearing(view);
    append_label_elements(root, view);
    append_initial_values(view, NULL);
}

/* ---- STATIC INITIAL, in the image ---- */

struct painter {
    const struct view *view;
    struct variable *variable;
    uint8_t *image;
    int64_t index, count;
};

static bool paint_address(struct painter *painter, int32_t offset, const struct expression *value)
{
    if (value->kind == EXPRESSION_ENTRY && (!value->entry->block || !value->entry->block->parent->parent)) {
        PUSH(&painter->variable->address_constants, (struct address_constant){ offset, .entry = value->entry });
        return true;
    }
    while (value->kind == EXPRESSION_OPERATION && value->operation == OPERATION_RETYPE)
        value = value->operands.items[0];
    if (value->kind != EXPRESSION_OPERATION || value->operation != OPERATION_ADDRESS ||
        value->operands.items[0]->kind != EXPRESSION_REFERENCE)
        return false;
    const struct reference *place = &value->operands.items[0]->reference;
    if (!place->variable || place->variable->residence != RESIDENCE_STATIC || place->offset)
        return false;
    memcpy(painter->image + offset, make_word(place->displacement)->constant.bytes, 4);
    PUSH(&painter->variable->address_constants, (struct address_constant){ offset, .variable = place->variable });
    return true;
}

static bool paint_element(struct painter *painter, const struct expression *value)
{
    const struct layout *layout = painter->view->layout;
    int64_t at = (int64_t)layout->offset->constant.integer, index = painter->index;
    for (int i = layout->rank - 1; i >= 0; i--) {
        const struct dimension *dimension = &layout->dimensions[i];
        int64_t count = (int64_t)(dimension->upper->constant.integer - dimension->lower->constant.integer + 1);
        at += index % count * (int64_t)dimension->multiplier->constant.integer;
        index /= count;
    }
    struct type type = layout->symbol->type;
    if (!is_constant(value))
        return paint_address(painter, (int32_t)at, value);
    if (type_is_string(type))
        return constant_store(value, type, painter->image + (layout->in_bits ? at / 8 : at),
                              layout->in_bits ? (uint32_t)(at % 8) : 0);
    memcpy(painter->image + at, value->constant.bytes, (size_t)type_size(type));
    return true;
}

static bool paint_items(struct painter *painter, const initial_list *items)
{
    struct type type = painter->view->symbol->type;
    VECTOR_EACH (item, items) {
        int64_t iterations = 1;
        bool fills = item->iterations && item->iterations->kind == SYNTAX_ASTERISK;
        if (item->iterations && !fills && !expression_is_integer(check_fullword(item->iterations), &iterations))
            return false;
        bool has_value = item->value && item->value->kind != SYNTAX_ASTERISK;
        const struct expression *value = has_value ? convert_to(check_initial_value(item->value, type), type) : NULL;
        for (int64_t i = 0; i < (fills ? painter->count : iterations); i++) {
            if (painter->index >= painter->count) {
                if (!fills && !item->iterations && painter->index++ == painter->count)
                    warn_of_excess(item, painter->view);
                break;
            }
            if ((value && !paint_element(painter, value)) || !paint_items(painter, &item->items))
                return false;
            painter->index += item->value != NULL;
        }
    }
    return true;
}

/* False if some value is known only at run time. */
static bool paint(struct painter *painter, const struct view *view)
{
    bool is_whole = true;
    for (size_t i = 0; i < view->layout->members.count; i++)
        is_whole &= paint(painter, view_member(view, i));
    const struct attribute *initial = initial_of(view->symbol);
    if (!initial)
        return is_whole;
    if (!painter->image)
        painter->image = NEW_ARRAY(uint8_t, painter->variable->size + 1);
    painter->view = view;
    painter->index = 0;
    painter->count = (int64_t)view_count(view)->constant.integer;
    checker->at.scope = view->symbol->expression_scope;
    return !initial->is_call && paint_items(painter, &initial->initial);
}

/* What the image cannot hold is assigned when the block is first entered. Labels are assigned each time, since those
 * of an earlier activation are of no use. */
void initialize_static(struct symbol *root, const struct view *view)
{
    struct painter painter = { .variable = root->variable };
    unsigned errors = checker->diagnostics->errors;
    append_label_elements(root, view);
    if (root->variable->image)
        return;
    bool is_whole = paint(&painter, view);
    root->variable->image = painter.image;
    if (is_whole || checker->diagnostics->errors > errors)
        return;

    struct expression *done = refer_to_variable(make_variable(checker->at.block, RESIDENCE_STATIC, type_fullword));
    struct nest nest = root->type.kind == TYPE_LABEL ? open_group() : open_if(WORD_TEST(EQUAL, done, make_word(0)));
    append_store(done, make_word(1));
    append_initial_values(view, NULL);
    close_nest(nest);
}
