/* References: what a name means, with its qualifiers, subscripts and arguments. */
#include "compiler/semantics/builtins.h"
#include "compiler/semantics/calls.h"
#include "compiler/semantics/statements.h"
#include "compiler/semantics/storage.h"

/* A reference whose name has been looked up. */
struct resolved {
    const struct syntax_expression *syntax;
    struct symbol *symbol;         /* NULL for a built-in that is not declared, or after an error */
    const struct builtin *builtin; /* or NULL */
    struct expression *locator;    /* or NULL */
    enum inquiry inquiry;
    struct symbol *function;       /* in F(X).MEMBER, where the symbol is a member of its result */
    VECTOR(expression_list) lists; /* of all its parts, in order */
    size_t qualifier_lists;        /* how many of them stand before the last name */
};

static const char *written_name(const struct syntax_expression *syntax)
{
    const char *name = NULL;
    VECTOR_EACH (part, &syntax->reference.parts)
        name = name ? arena_format(checker->arena, "%s.%s", name, part->name) : part->name;
    return name;
}

static void warn_of_external_function(const char *name, struct position position)
{
    if (builtin_is_beyond_dialect(name)) {
        warn_at(position, "the built-in %s is not part of the dialect %s; it is taken for an external function", name,
                checker->dialect->name);
    } else {
        warn_at(position, "%s is not declared and is no built-in function; it is taken for an external one", name);
        suggest_name(checker->at.scope, name, position);
    }
}

/* An unknown name with arguments is an external function, as in PL/I (F). One without is a variable. */
static struct symbol *declare_unknown(const struct resolved *resolved, bool is_target)
{
    const struct syntax_expression *syntax = resolved->syntax;
    const char *name = written_name(syntax);
    if (syntax->reference.parts.count > 1 || resolved->locator || (is_target && resolved->lists.count)) {
        complain("%s is not declared", name);
        suggest_name(checker->at.scope, VECTOR_LAST(&syntax->reference.parts).name, syntax->position);
        return NULL;
    }
    if (!resolved->lists.count && type_named(checker->at.scope, name)) {
        complain("%s is a type, and has no value", name);
        return NULL;
    }
    struct symbol *symbol = symbol_declare_outermost(checker->at.scope, name, syntax->position, DECLARED_IMPLICITLY);
    if (resolved->lists.count) {
        warn_of_external_function(name, syntax->position);
        symbol->declared = DECLARED_CONTEXTUALLY;
        symbol_imply(symbol, ATTRIBUTE_ENTRY);
    }
    return symbol;
}

static struct symbol *member_of_result(struct resolved *resolved, const struct reference_part *parts, size_t count)
{
    struct symbol *function =
        count > 1 && parts->lists.count == 1 ? symbol_named(checker->at.scope, parts->name) : NULL;
    if (function)
        symbol_complete(function);
    if (!function || function->kind != SYMBOL_ENTRY || !function->type.signature ||
        !function->type.signature->aggregate)
        return NULL;
    resolved->function = function;
    return symbol_find_member((struct symbol *)function->type.signature->aggregate, parts + 1, count - 1);
}

static void look_up(struct resolved *resolved, bool is_target)
{
    const struct reference_part *parts = resolved->syntax->reference.parts.items;
    size_t count = resolved->syntax->reference.parts.count;
    bool has_pointer = resolved->locator && resolved->locator->type.kind == TYPE_POINTER;
    struct symbol *handled = has_pointer ? resolved->locator->type.handled : NULL, *symbol = NULL;
    if (handled && symbol_expand(handled))
        symbol = symbol_find_within(handled, parts, count);
    if (!symbol)
        symbol = symbol_find(checker->at.scope, parts, count);
    if (!symbol && !is_target)
        symbol = member_of_result(resolved, parts, count);
    bool may_be_builtin = count == 1 && !resolved->locator &&
                          (!symbol || (symbol->declared == DECLARED_IMPLICITLY && resolved->lists.count));
    if (may_be_builtin && (resolved->builtin = builtin_named(parts->name))) {
        if (resolved->lists.count || resolved->builtin->fewest == 0)
            return;
        resolved->builtin = NULL;
    }
    resolved->symbol = symbol ? symbol : declare_unknown(resolved, is_target);
}

static struct resolved resolve(const struct syntax_expression *syntax, bool is_target)
{
    struct resolved resolved = { .syntax = syntax };
    resolved.inquiry = syntax == checker->at.inquired ? checker->at.inquiry : INQUIRY_OF_VALUE;
    if (syntax->kind != SYNTAX_REFERENCE) {
        complain_at(syntax->position, "a name is needed here, not %s",
                    syntax->kind == SYNTAX_NUMBER || syntax->kind == SYNTAX_STRING ? "a constant" : "an expression");
        return resolved;
    }
    if (syntax->reference.locator && is_wrong(resolved.locator = check_scalar(syntax->reference.locator)))
        return resolved;
    checker->at.focus = syntax->position;
    VECTOR_EACH (part, &syntax->reference.parts) {
        resolved.qualifier_lists = resolved.lists.count;
        VECTOR_EACH (list, &part->lists)
            PUSH(&resolved.lists, *list);
    }
    look_up(&resolved, is_target);
    struct symbol *symbol = resolved.symbol;
    if (!symbol)
        return resolved;
    symbol_complete(symbol);
    symbol->is_referenced = symbol_root(symbol)->is_referenced = true;
    if (symbol->kind == SYMBOL_BUILTIN) {
        resolved.symbol = NULL;
        resolved.builtin = symbol->builtin;
        if (!symbol->builtin && builtin_is_beyond_dialect(symbol->name))
            complain("the built-in %s is not part of the dialect %s", symbol->name, checker->dialect->name);
        else if (!symbol->builtin)
            complain("there is no built-in function or subroutine called %s", symbol->name);
    }
    return resolved;
}

struct symbol *check_symbol(const struct syntax_expression *syntax)
{
    struct resolved resolved = resolve(syntax, false);
    if (resolved.builtin)
        complain("%s is a built-in, which cannot stand here", builtin_name(resolved.builtin));
    return resolved.symbol;
}

/* ---- Variables ---- */

/* Takes lists from the front until there is a subscript for each dimension. If only the structures around a member
 * are subscripted, it keeps its own dimensions. The later compilers let one asterisk stand for all. */
static const struct view *apply_subscripts(struct resolved *resolved, const struct view *view)
{
    const struct layout *layout = view->layout;
    size_t rank = (size_t)layout->rank, count = 0, taken = 0;
    while (taken < resolved->lists.count && (count < rank || taken < resolved->qualifier_lists))
        count += resolved->lists.items[taken++].count;
    bool is_one_asterisk = count == 1 && resolved->lists.items->count == 1 && checker->dialect->later_features &&
                           resolved->lists.items->items[0]->kind == SYNTAX_ASTERISK;
    bool keeps_dimensions = count < rank && (taken == resolved->qualifier_lists || is_one_asterisk);
    if (count != rank && !keeps_dimensions) {
        complain("%s has %zu dimension%s, but %zu subscript%s given", symbol_full_name(view->symbol), rank,
                 rank == 1 ? "" : "s", count, count == 1 ? " is" : "s are");
        return NULL;
    }
    struct expression *subscripts[DIMENSION_LIMIT] = { 0 };
    count = 0;
    for (size_t i = 0; i < taken; i++)
        VECTOR_EACH (syntax, &resolved->lists.items[i]) {
            if ((*syntax)->kind != SYNTAX_ASTERISK)
                subscripts[count] = check_subscript(*syntax, &layout->dimensions[count]);
            count++;
        }
    if (taken) {
        resolved->lists.items += taken;
        resolved->lists.count -= taken;
    }
    checker->at.focus = resolved->syntax->position;
    return view_element(view, subscripts);
}

static const struct view *view_of_result(struct resolved *resolved)
{
    resolved->lists.count--;
    resolved->qualifier_lists--;
    return invoke(scalar_operand(entry_value(resolved->function)), resolved->lists.items++, 1, ENTRY_AS_VALUE)->view;
}

/* Any locator will do where none is given, if the extents are constant and only they are wanted. */
static struct expression *locator_of(const struct resolved *resolved)
{
    struct symbol *root = symbol_root(resolved->symbol);
    bool needs_data = resolved->inquiry == INQUIRY_OF_VALUE ||
                      (resolved->inquiry == INQUIRY_OF_LENGTH &&
                       (resolved->symbol->type.is_varying || symbol_is_structure(resolved->symbol)));
    if (resolved->locator || needs_data || root->storage != STORAGE_BASED)
        return resolved->locator;
    symbol_place(root);
    return root->layout ? make_zero_pointer() : NULL;
}

static const struct operand *variable_operand(struct resolved *resolved)
{
    const struct view *view = resolved->function
                                  ? view_of_result(resolved)
                                  : view_of_variable(symbol_root(resolved->symbol), locator_of(resolved));
    checker->at.focus = resolved->syntax->position;
    return view_operand(view ? apply_subscripts(resolved, view_of_member(view, resolved->symbol)) : NULL);
}

/* ---- References as values ---- */

static struct expression *constant_value(struct symbol *symbol)
{
    if (symbol->stage < STAGE_COMPLETE)
        return complain("%s is declared in terms of itself", symbol->name);
    switch (symbol->kind) {
    case SYMBOL_VALUE: return has_effects(symbol->value) ? evaluate_named_constant(symbol) : symbol->value;
    case SYMBOL_ENTRY: return entry_value(symbol);
    case SYMBOL_FILE: return file_value(symbol);
    case SYMBOL_FORMAT: return format_value(symbol);
    case SYMBOL_LABEL: symbol->label->is_value = true; return make_label_value(symbol->label);
    default: return complain("%s is a condition, and has no value", symbol->name);
    }
}

static const struct operand *builtin_operand(const struct resolved *resolved, enum builtin_role role)
{
    if (resolved->lists.count > 1)
        return scalar_operand(complain("%s takes one list of arguments", builtin_name(resolved->builtin)));
    return check_builtin(resolved->builtin, role,
                         resolved->lists.count ? resolved->lists.items : &(expression_list){ 0 });
}

/* A member that has VALUE is stored with its structure, but counts as a constant where its value is one. */
static const struct operand *with_constant_value(const struct operand *variable)
{
    struct symbol *symbol = variable->view ? (struct symbol *)variable->view->symbol : NULL;
    if (!symbol || !symbol_has(symbol, ATTRIBUTE_VALUE) || variable->view->layout->rank || symbol->type.is_varying ||
        symbol->is_being_located || (symbol->storage != STORAGE_AUTOMATIC && symbol->storage != STORAGE_STATIC))
        return variable;
    symbol->is_being_located = true;
    struct expression *value = symbol->value ? symbol->value : evaluate_named_constant(symbol);
    symbol->is_being_located = false;
    symbol->value = value;
    struct operand *constant = arena_copy(checker->arena, variable, sizeof *variable);
    constant->scalar = value;
    return is_constant(value) ? constant : variable;
}

static const struct operand *named_operand(struct resolved *resolved)
{
    const struct symbol *symbol = resolved->symbol;
    if (symbol->kind == SYMBOL_VARIABLE)
        return with_constant_value(variable_operand(resolved));
    if (resolved->locator)
        return scalar_operand(complain("%s is not BASED, so it cannot be qualified by a locator", symbol->name));
    if (symbol->kind == SYMBOL_GENERIC)
        return select_generic(symbol, resolved->lists.count ? resolved->lists.items : &(expression_list){ 0 });
    return scalar_operand(constant_value(resolved->symbol));
}

const struct operand *check_reference(const struct syntax_expression *syntax, enum entry_use use)
{
    struct resolved resolved = resolve(syntax, false);
    if (resolved.builtin)
        return builtin_operand(&resolved, use == ENTRY_CALLED ? BUILTIN_AS_SUBROUTINE : BUILTIN_AS_FUNCTION);
    if (!resolved.symbol)
        return wrong_operand();
    const struct operand *operand = named_operand(&resolved);
    checker->at.focus = syntax->position;
    if (operand_is_wrong(operand) || (!resolved.lists.count && use != ENTRY_CALLED))
        return use == ENTRY_INVOKED_IF_FUNCTION ? invoke_if_function(operand) : operand;
    if (operand_is_entry(operand))
        return invoke(operand, resolved.lists.items, resolved.lists.count, use);
    const char *name = symbol_full_name(resolved.symbol);
    if (use == ENTRY_CALLED)
        complain("%s is not an entry, so it cannot be called", name);
    else if (symbol_total_rank(resolved.symbol))
        complain("%s has too many lists of subscripts", name);
    else
        complain("%s is neither an array nor a function", name);
    report_note(checker->diagnostics, resolved.symbol->position, "%s is declared here%s", name,
                resolved.symbol->name && builtin_named(resolved.symbol->name) ? ", and hides the built-in" : "");
    return wrong_operand();
}

/* ---- References as targets ---- */

static bool is_assignable(const struct symbol *symbol)
{
    for (; symbol; symbol = symbol->parent) {
        if (symbol_has(symbol, ATTRIBUTE_ASSIGNABLE))
            return true;
        if (symbol_has(symbol, ATTRIBUTE_NONASSIGNABLE) || symbol_has(symbol, ATTRIBUTE_VALUE))
            return false;
    }
    return true;
}

static const struct operand *pseudo_variable_operand(const struct resolved *resolved)
{
    const struct operand *target = builtin_operand(resolved, BUILTIN_AS_TARGET);
    if (!checker->at.checked || operand_is_wrong(target) || !resolved->lists.count || !resolved->lists.items->count)
        return target;
    struct operand *checked = arena_copy(checker->arena, target, sizeof *target);
    const struct operand *variable = check_target(resolved->lists.items->items[0]);
    checked->changes = variable->changes ? variable->changes : variable;
    return checked;
}

const struct operand *check_target(const struct syntax_expression *syntax)
{
    struct resolved resolved = resolve(syntax, true);
    if (resolved.builtin)
        return pseudo_variable_operand(&resolved);
    if (!resolved.symbol)
        return wrong_operand();
    const struct symbol *symbol = resolved.symbol;
    if (symbol->kind != SYMBOL_VARIABLE)
        return scalar_operand(complain("%s is not a variable, so it cannot be assigned", symbol_full_name(symbol)));
    if (!is_assignable(symbol))
        return scalar_operand(complain("%s is NONASSIGNABLE", symbol_full_name(symbol)));
    const struct operand *operand = variable_operand(&resolved);
    if (resolved.lists.count && !operand_is_wrong(operand))
        return scalar_operand(complain("%s is not an array", symbol_full_name(symbol)));
    return operand;
}
