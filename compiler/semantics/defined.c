/* DEFINED variables. One that has iSUBs picks its elements from the base. One that matches its base in all but extents
 * is simply defined: each element is the base's with the same subscripts. Any other overlays the base's storage. */
#include "compiler/semantics/storage.h"

static const struct syntax_expression *base_syntax(const struct symbol *root)
{
    return root->attributes[ATTRIBUTE_DEFINED]->arguments.items[0];
}

static bool has_isub(const struct syntax_expression *syntax)
{
    if (!syntax)
        return false;
    if (syntax->kind == SYNTAX_PREFIX || syntax->kind == SYNTAX_INFIX || syntax->kind == SYNTAX_PARENTHESES)
        return has_isub(syntax->left) || has_isub(syntax->right);
    if (syntax->kind == SYNTAX_REFERENCE)
        VECTOR_EACH (part, &syntax->reference.parts)
            VECTOR_EACH (list, &part->lists)
                VECTOR_EACH (subscript, list)
                    if (has_isub(*subscript))
                        return true;
    return syntax->kind == SYNTAX_ISUB;
}

static const struct operand *check_base(const struct symbol *root, struct expression *const *isubs)
{
    struct locus outer = checker->at;
    checker->at.scope = root->expression_scope;
    checker->at.isubs = isubs;
    checker->at.isub_count = isubs ? root->rank : 0;
    const struct operand *base = check_reference(base_syntax(root), ENTRY_AS_VALUE);
    if (!base->view && !operand_is_wrong(base))
        base = scalar_operand(complain_at(base->position, "the base of DEFINED must be a variable"));
    checker->at = outer;
    return base;
}

/* The part of the base's element that stands where `symbol` does in its own structure; NULL if there is none. */
static const struct view *corresponding_member(const struct view *base, const struct symbol *symbol)
{
    if (!symbol->parent)
        return base;
    const struct view *structure = corresponding_member(base, symbol->parent);
    return structure && symbol->place < structure->layout->members.count ? view_member(structure, symbol->place) : NULL;
}

const struct operand *isub_element(const struct view *element)
{
    struct symbol *root = symbol_root(element->symbol);
    if (root->is_being_located)
        return scalar_operand(complain("%s is declared in terms of itself", root->name));
    root->is_being_located = true;
    const struct operand *base = check_base(root, element->subscripts);
    root->is_being_located = false;
    if (operand_is_wrong(base))
        return base;
    const struct view *part = base->rank ? NULL : corresponding_member(base->view, element->symbol);
    if (!part || part->symbol->type.kind != element->symbol->type.kind ||
        view_rank(part) != element->layout->rank - root->rank)
        return scalar_operand(complain_at(base->position, "an element of %s does not match this base", root->name));
    struct operand *operand =
        arena_copy(checker->arena, view_operand(view_element(part, element->subscripts + root->rank)), sizeof *base);
    if (operand->scalar && element->layout->length)
        operand->scalar = overlay(operand->scalar, make_word(0), operand->scalar->type, element->layout->length);
    return operand;
}

/* ---- Simple defining ---- */

static bool types_match(const struct layout *own, const struct layout *base)
{
    struct type type = own->symbol->type, base_type = base->symbol->type;
    type.length = base_type.length;
    return type_equal(type, base_type) && own->in_bits == base->in_bits &&
           !(own->length && known_above(own->length, base->length));
}

/* Whether a member lies otherwise in its structure than it would `alone`, in `own`. */
static bool lies_apart(const struct layout *member, const struct layout *structure, const struct layout *alone,
                       const struct layout *own)
{
    for (int i = own->rank; i < member->rank; i++)
        if (known_unequal(member->dimensions[i].multiplier, alone->dimensions[i].multiplier))
            return true;
    struct expression *unit = make_word(member->in_bits && !own->in_bits ? 8 : 1);
    return known_unequal(word_subtract(member->offset, word_multiply(structure->offset, unit)),
                         word_subtract(alone->offset, word_multiply(own->offset, unit)));
}

/* The layout of `own` within the generation of the base; NULL if the two do not correspond. */
static struct layout *define_simply(const struct layout *own, const struct view *base)
{
    if (own->rank != view_rank(base) || own->members.count != base->layout->members.count ||
        !types_match(own, base->layout))
        return NULL;
    struct layout *layout = arena_copy(checker->arena, own, sizeof *own);
    struct dimension *next = layout->dimensions = NEW_ARRAY(struct dimension, own->rank);
    layout->offset = base->layout->offset;
    for (int i = 0; i < base->layout->rank; i++) {
        const struct dimension *dimension = &base->layout->dimensions[i];
        struct expression *first = base->subscripts[i];
        if (!first) {
            *next = own->dimensions[next - layout->dimensions];
            if (known_above(dimension->lower, next->lower) || known_above(next->upper, dimension->upper))
                return NULL;
            next->multiplier = dimension->multiplier;
            first = next++->lower;
        }
        layout->offset =
            word_add(layout->offset, word_multiply(word_subtract(first, dimension->lower), dimension->multiplier));
    }
    layout->members.items = NEW_ARRAY(struct layout *, own->members.count);
    for (size_t i = 0; i < own->members.count; i++) {
        const struct layout *alone = own->members.items[i];
        struct layout *member = layout->members.items[i] = define_simply(alone, view_member(base, i));
        if (!member)
            return NULL;
        layout->is_scattered |= member->is_scattered || lies_apart(member, layout, alone, own);
    }
    return layout;
}

/* Unless the base is subscripted, that depends only on its layout. The variable's own stands for NULL in the map. */
static const struct layout *simple_layout(struct symbol *root, const struct view *base)
{
    if (view_rank(base) < base->layout->rank)
        return define_simply(root->layout, base);
    const struct layout *layout = map_get_bytes(&root->layouts, &base->layout, sizeof base->layout);
    if (!layout) {
        layout = define_simply(root->layout, base);
        layout = layout ? layout : root->layout;
        map_put_bytes(checker->arena, &root->layouts, &base->layout, sizeof base->layout, (void *)layout);
    }
    return layout == root->layout ? NULL : layout;
}

/* ---- Overlay defining ---- */

static const struct view *define_as_overlay(const struct symbol *root, const struct layout *own,
                                            const struct view *base)
{
    if (!view_is_connected(base, false)) {
        complain_at(base_syntax(root)->position, "%s cannot overlay this base, whose storage is not connected",
                    root->name);
        return NULL;
    }
    struct reference origin = view_start(base);
    const struct attribute *position = root->attributes[ATTRIBUTE_POSITION];
    struct expression *skipped = make_word(0);
    if (position) {
        struct locus outer = checker->at;
        checker->at.scope = root->expression_scope;
        skipped = word_subtract(check_fullword(position->arguments.items[0]), make_word(1));
        checker->at = outer;
    }
    const struct symbol *first = root;
    while (symbol_is_structure(first))
        first = first->members.items[0];
    if (first->type.kind != TYPE_BIT)
        skipped = word_multiply(skipped, make_word(8 * type_unit(first->type)));
    if (known_above(word_add(skipped, view_bit_size(view_new(own, origin))), view_bit_size(base)))
        warn_at(root->position, "%s reaches past the end of its base", root->name);
    if (first->type.kind == TYPE_BIT)
        reference_advance_bits(&origin, skipped);
    else
        reference_advance(&origin, word_divide(skipped, make_word(8)));
    return view_new(own, origin);
}

/* The extents of a DEFINED variable are evaluated as its block starts; the base and POSITION at each reference. */
const struct view *view_of_defined(struct symbol *root)
{
    if (has_isub(base_syntax(root))) {
        struct view *view = view_new(root->layout, (struct reference){ 0 });
        view->is_by_isub = true;
        return view;
    }
    const struct view *base = check_base(root, NULL)->view;
    if (!base)
        return NULL;
    const struct layout *simple =
        symbol_has(root, ATTRIBUTE_POSITION) || base->is_by_isub ? NULL : simple_layout(root, base);
    return simple ? view_new(simple, base->origin) : define_as_overlay(root, root->layout, base);
}
