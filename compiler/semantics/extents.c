/* The extents of a declaration: its bounds, string lengths and area sizes. */
#include "compiler/semantics/storage.h"

static bool is_asterisk(const struct syntax_expression *syntax)
{
    return syntax && syntax->kind == SYNTAX_ASTERISK;
}

struct expression *evaluate_extent(const struct extent *extent, const struct syntax_expression *syntax)
{
    struct locus outer = checker->at;
    if (syntax == extent->syntax)
        checker->at.scope = extent->symbol->expression_scope;
    struct expression *value = check_fullword(syntax->kind == SYNTAX_REFER ? syntax->left : syntax);
    checker->at = outer;
    return extent->is_length ? word_max(value, make_word(0)) : value;
}

void append_length_check(const struct extent *extent, struct expression *value)
{
    if (!extent->is_length || extent->symbol->type.kind == TYPE_AREA || is_constant(value))
        return;
    append_raise_if(WORD_TEST(GREATER, value, make_word(type_length_limit(extent->symbol->type.kind))),
                    ONCODE_STRING_TOO_LONG);
}

/* ---- What INITIAL says of an asterisk ---- */

static int64_t count_initial_items(const initial_list *items)
{
    int64_t count = 0;
    VECTOR_EACH (item, items) {
        int64_t iterations = 1;
        if (item->iterations && !check_integer(item->iterations, &iterations))
            return 1;
        count += iterations * (item->value ? 1 : count_initial_items(&item->items));
    }
    return count;
}

static int32_t longest_initial_item(const initial_list *items)
{
    int32_t longest = 0;
    VECTOR_EACH (item, items) {
        int32_t length = !item->value               ? longest_initial_item(&item->items)
                         : is_asterisk(item->value) ? 0
                                                    : to_string_or_graphics(check_scalar(item->value))->type.length;
        if (length == LENGTH_UNKNOWN)
            return LENGTH_UNKNOWN;
        longest = length > longest ? length : longest;
    }
    return longest;
}

static struct expression *extent_from_initial(const struct extent *extent)
{
    const struct symbol *symbol = extent->symbol;
    const struct attribute *initial = initial_of(symbol);
    if (initial && !initial->is_call && !extent->is_length && symbol->rank == 1)
        return make_word(count_initial_items(&initial->initial));
    int32_t length =
        initial && !initial->is_call && extent->is_length ? longest_initial_item(&initial->initial) : LENGTH_UNKNOWN;
    if (length != LENGTH_UNKNOWN)
        return make_word(length);
    return complain_at(extent->syntax->position,
                       "%s cannot have an asterisk for an extent: it is not a parameter or CONTROLLED",
                       symbol_full_name(symbol));
}

/* ---- Declared extents ---- */

static struct expression *declared_constant(struct extent *extent)
{
    const struct symbol *symbol = extent->symbol, *root = symbol_root(symbol);
    const struct syntax_expression *syntax = extent->syntax;
    if (syntax->kind == SYNTAX_REFER)
        return root->storage == STORAGE_BASED && symbol->parent
                   ? NULL
                   : complain_at(syntax->position, "REFER is only for the members of a BASED structure");
    if (is_asterisk(syntax)) {
        bool takes_any = root->storage == STORAGE_PARAMETER || root->storage == STORAGE_CONTROLLED || root->is_result ||
                         symbol_has(root, ATTRIBUTE_VALUE);
        return takes_any ? NULL : extent_from_initial(extent);
    }
    struct expression *value = evaluate_extent(extent, syntax);
    if (is_constant(value) || is_wrong(value))
        return value;
    if (root->storage == STORAGE_STATIC || root->is_result)
        return complain_at(syntax->position, "the extents of %s must be constants",
                           root->is_result ? "a function's result" : "a STATIC variable");
    if (root->storage == STORAGE_PARAMETER)
        warn_at(syntax->position, "this extent of a parameter is not a constant, so the argument's own is used");
    return NULL;
}

static bool add_extent(struct symbol *symbol, const struct syntax_expression *syntax, struct expression *implied,
                       bool is_length)
{
    struct extent extent = { .symbol = symbol, .syntax = syntax, .is_length = is_length };
    extent.constant = syntax ? declared_constant(&extent) : implied;
    PUSH(&symbol_root(symbol)->extents, extent);
    return !extent.constant || !is_wrong(extent.constant);
}

static bool add_bounds(struct symbol *symbol, const struct syntax_bounds *bounds)
{
    struct symbol *root = symbol_root(symbol);
    if (!add_extent(symbol, bounds->lower, make_word(1), false) || !add_extent(symbol, bounds->upper, NULL, false))
        return false;
    struct extent *upper = &VECTOR_LAST(&root->extents), *lower = upper - 1;
    if (is_asterisk(bounds->upper) && !upper->constant && !bounds->lower)
        *lower = *upper;
    if (!lower->constant || !upper->constant || !known_above(lower->constant, upper->constant))
        return true;
    complain_at(bounds->upper->position, "an upper bound of %s is less than its lower bound", symbol_full_name(symbol));
    return false;
}

/* A string that has VALUE is as long as that. NULL for a named constant, which has no storage. */
static struct expression *implied_length(const struct symbol *symbol)
{
    if (!symbol_has(symbol, ATTRIBUTE_VALUE))
        return make_word(symbol->type.kind == TYPE_AREA ? AREA_DEFAULT_SIZE : 1);
    if (!symbol->parent && !symbol->rank)
        return NULL;
    int32_t length = longest_initial_item(&initial_of(symbol)->initial);
    return length != LENGTH_UNKNOWN ? make_word(length)
                                    : complain_at(symbol->position, "%s needs a length", symbol_full_name(symbol));
}

static bool add_length(struct symbol *symbol, const struct syntax_expression *syntax)
{
    bool is_area = symbol->type.kind == TYPE_AREA;
    if (!add_extent(symbol, syntax, syntax ? NULL : implied_length(symbol), true))
        return false;
    const struct expression *length = VECTOR_LAST(&symbol_root(symbol)->extents).constant;
    if (length)
        symbol->type.length = (int32_t)length->constant.integer;
    if (is_area || symbol->type.length <= type_length_limit(symbol->type.kind))
        return true;
    complain_at(symbol->position, "%s is longer than %d, the limit for a string", symbol_full_name(symbol),
                type_length_limit(symbol->type.kind));
    return false;
}

bool add_extents(struct symbol *symbol, bool has_length, const struct syntax_expression *length)
{
    const struct attribute *dimension = symbol->attributes[ATTRIBUTE_DIMENSION];
    symbol->first_extent = symbol_root(symbol)->extents.count;
    symbol->rank = dimension ? (int)dimension->bounds.count : 0;
    if (symbol_total_rank(symbol) > DIMENSION_LIMIT) {
        complain_at(symbol->position, "%s has more than %d dimensions", symbol_full_name(symbol), DIMENSION_LIMIT);
        return false;
    }
    for (int i = 0; i < symbol->rank; i++)
        if (!add_bounds(symbol, &dimension->bounds.items[i]))
            return false;
    return !has_length || add_length(symbol, length);
}

int symbol_total_rank(const struct symbol *symbol)
{
    return symbol ? symbol->rank + symbol_total_rank(symbol->parent) : 0;
}

bool has_constant_extents(const struct symbol *root)
{
    VECTOR_EACH (extent, &root->extents)
        if (!extent->constant)
            return false;
    return true;
}

struct expression **constant_extents(const struct symbol *root)
{
    struct expression **values = NEW_ARRAY(struct expression *, root->extents.count + 1);
    for (size_t i = 0; i < root->extents.count; i++)
        values[i] = root->extents.items[i].constant;
    return values;
}
