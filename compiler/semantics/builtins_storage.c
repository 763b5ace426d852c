/* The built-in functions of storage control. */
#include "compiler/semantics/builtins.h"
#include "compiler/semantics/storage.h"

const struct view *variable_argument(const struct builtin_use *use)
{
    const struct operand *operand = check_operand_for(use->syntax[0], type_of_kind(TYPE_ENTRY));
    if (!operand_is_wrong(operand) && (!operand->view || operand->view->is_by_isub))
        complain_at(operand->position, "%s needs a variable", builtin_name(use->builtin));
    return operand->view && !operand->view->is_by_isub ? operand->view : NULL;
}

/* ---- Addresses ---- */

/* ADDR and ADDRDATA. A CONTROLLED variable with no generation gives NULL. */
static const struct operand *address(const struct builtin_use *use)
{
    const struct view *view = variable_argument(use);
    if (!view)
        return wrong_operand();
    struct expression *pointer = address_of(
        view->layout->members.count ? view_as(view, type_of_kind(TYPE_STORAGE), make_word(1)) : view_first(view));
    if (use->builtin->variant && view->symbol->type.is_varying)
        pointer = pointer_add(pointer, make_word(LENGTH_PREFIX_SIZE));
    struct symbol *root = symbol_root(view->symbol);
    if (root->storage != STORAGE_CONTROLLED)
        return scalar_operand(pointer);
    struct expression *is_absent = pointer_is_zero(pseudo_register_of(root));
    return scalar_operand(OPERATION(CHOOSE, type_pointer, is_absent, make_null(TYPE_POINTER), pointer));
}

static struct expression *null_pointer(const struct builtin_use *use)
{
    return use->builtin->variant ? make_zero_pointer() : make_null(TYPE_POINTER);
}

/* An area at address 0 is the library's way to say EMPTY. */
static struct expression *empty(const struct builtin_use *use)
{
    (void)use;
    return refer_through(make_zero_pointer(), 0, type_string(TYPE_AREA, 0, false));
}

/* POINTER(offset, area) and OFFSET(pointer, area) */
static struct expression *relocated(const struct builtin_use *use)
{
    bool gives_pointer = use->builtin->variant == TYPE_POINTER;
    struct expression *locator = use->arguments[0], *area = use->arguments[1];
    if (!type_is_locator(locator->type) || area->type.kind != TYPE_AREA)
        return complain("%s needs a locator and an AREA", builtin_name(use->builtin));
    if (gives_pointer)
        return offset_to_pointer(convert_to(locator, type_of_kind(TYPE_OFFSET)), area);
    return pointer_to_offset(to_pointer(locator), area);
}

static struct expression *pointer_sum(const struct builtin_use *use)
{
    return apply_infix((enum operator_kind)use->builtin->variant, to_pointer(use->arguments[0]), use->arguments[1]);
}

static struct expression *pointer_value(const struct builtin_use *use)
{
    struct expression *value = use->arguments[0];
    return retype(value->type.kind == TYPE_POINTER ? value : to_fullword(value), type_pointer);
}

static struct expression *binary_value(const struct builtin_use *use)
{
    struct expression *value = use->arguments[0];
    if (!type_is_locator(value->type) && !type_is_ordinal(value->type))
        return complain("BINARYVALUE needs a POINTER, an OFFSET or an ordinal");
    return retype(type_is_ordinal(value->type) ? to_fullword(value) : value, type_fullword);
}

static const struct operand *entry_address(const struct builtin_use *use)
{
    return scalar_operand(OPERATION(CODE_ADDRESS, type_pointer, check_kind(use->syntax[0], TYPE_ENTRY)));
}

static struct expression *entry_address_target(const struct builtin_use *use)
{
    if (use->arguments[0]->type.kind != TYPE_ENTRY)
        return complain("the pseudo-variable ENTRYADDR needs an ENTRY variable");
    return overlay(use->arguments[0], make_word(VALUE_CODE), type_pointer, NULL);
}

/* ---- Sizes ---- */

/* STORAGE and CURRENTSTORAGE */
static const struct operand *storage(const struct builtin_use *use)
{
    if (!symbol_named_by(checker->at.scope, use->syntax[0]) &&
        type_named(checker->at.scope, expression_name(use->syntax[0])))
        return size_of_type(use);
    const struct view *view = variable_argument(use);
    if (!view)
        return wrong_operand();
    if (!view_is_connected(view, false))
        return scalar_operand(complain("%s needs a variable whose storage is connected", builtin_name(use->builtin)));
    return scalar_operand(use->builtin->variant ? view_size_in_use(view) : view_size(view));
}

/* LOCATION: the bytes between the start of a variable and one of its members or elements. */
static const struct operand *location(const struct builtin_use *use)
{
    const struct view *view = variable_argument(use);
    if (!view)
        return wrong_operand();
    struct view *part = arena_copy(checker->arena, view, sizeof *view);
    part->origin = (struct reference){ 0 };
    struct reference start = view_start(part);
    struct expression *bytes = word_add(make_word(start.displacement), start.offset ? start.offset : make_word(0));
    return scalar_operand(start.bit_offset ? word_add(bytes, word_divide(start.bit_offset, make_word(8))) : bytes);
}

static const struct operand *allocation(const struct builtin_use *use)
{
    struct symbol *symbol = check_symbol(use->syntax[0]);
    if (!symbol)
        return wrong_operand();
    if (symbol->kind != SYMBOL_VARIABLE || symbol_root(symbol)->storage != STORAGE_CONTROLLED)
        return scalar_operand(complain("ALLOCATION needs a CONTROLLED variable"));
    struct expression *count = LIBRARY(ALLOCATION, type_fullword, by_address(pseudo_register_of(symbol_root(symbol))));
    return scalar_operand(checker->dialect->allocation_counts ? count : to_test(count));
}

/* OMITTED and PRESENT */
static const struct operand *omitted(const struct builtin_use *use)
{
    struct symbol *symbol = check_symbol(use->syntax[0]);
    if (!symbol || !symbol->is_parameter)
        return scalar_operand(symbol ? complain("%s needs a parameter", builtin_name(use->builtin)) : make_wrong());
    struct expression *word = retype(refer_to_variable(parameter_address(symbol)), type_fullword);
    return scalar_operand(word_test((enum operation)use->builtin->variant, word, make_word(0)));
}

/* ---- UNSPEC ---- */

static struct expression *bits_of(struct expression *place, bool is_target)
{
    struct type type = place->type, bits = type_string(TYPE_BIT, LENGTH_UNKNOWN, false);
    if (type.kind == TYPE_BIT && !type.is_varying)
        return place;
    if (!type.is_varying)
        return overlay(place, make_word(0), bits,
                       word_multiply(element_size(type, place->reference.length), make_word(8)));
    int prefix = checker->dialect->unspec_includes_length ? LENGTH_PREFIX_SIZE : 0;
    struct expression *length = is_target && prefix ? place->reference.length : length_of(place);
    length = word_multiply(length, make_word(type.kind == TYPE_BIT ? 1 : 8 * type_unit(type)));
    return overlay(place, make_word(LENGTH_PREFIX_SIZE - prefix), bits, word_add(length, make_word(8 * prefix)));
}

/* `is_target` is NULL for the function, and anything else for the pseudo-variable. */
static struct expression *unspec(const void *is_target, struct expression **arguments, size_t count)
{
    (void)count;
    struct nest nest = open_sequence();
    struct expression *value = steady_value(arguments[0]);
    if (value->kind == EXPRESSION_REFERENCE)
        return close_sequence(nest, bits_of(value, is_target != NULL));
    if (is_target)
        return close_sequence(nest, complain("the pseudo-variable UNSPEC needs a variable"));
    struct type type = value->type;
    bool is_unknown = type_is_string(type) && type.length == LENGTH_UNKNOWN;
    if (type.kind == TYPE_BIT)
        return close_sequence(nest, value);
    type.is_varying = false;
    struct expression *copy = is_unknown || value->type.is_varying
                                  ? append_room_for_string(type.kind, save_value(length_of(value)))
                                  : make_temporary(type);
    append_store(copy, value);
    return close_sequence(nest, bits_of(copy, false));
}

/* Of an array, it is an array; of a structure, as in the later compilers, one string. */
static const struct operand *unspec_of(const struct operand *operand, const void *is_target)
{
    if (operand->structure && !operand->rank && operand->view)
        return scalar_operand(
            view_as(operand->view, type_string(TYPE_BIT, LENGTH_UNKNOWN, false), view_bit_size(operand->view)));
    return elemental_operand(unspec, is_target, &operand, 1);
}

static const struct operand *unspec_value(const struct builtin_use *use)
{
    return unspec_of(check_operand_for(use->syntax[0], type_of_kind(TYPE_ENTRY)), NULL);
}

static const struct operand *unspec_target(const struct builtin_use *use)
{
    return unspec_of(check_target(use->syntax[0]), use->builtin);
}

const struct builtin storage_builtins[] = {
    { "ADDR", 1, 1, .general = address },
    { "ADDRDATA", 1, 1, .general = address, .variant = true, .is_later = true },
    { "NULL NULLO", 0, 0, .elemental = null_pointer },
    { "SYSNULL", 0, 0, null_pointer, .variant = true },
    { "EMPTY", 0, 0, .elemental = empty },
    { "POINTER PTR", 2, 2, relocated, .variant = TYPE_POINTER },
    { "OFFSET", 2, 2, relocated, .variant = TYPE_OFFSET },
    { "POINTERADD PTRADD", 2, 2, pointer_sum, .variant = OPERATOR_ADD },
    { "POINTERSUBTRACT PTRSUBTRACT", 2, 2, pointer_sum, .variant = OPERATOR_SUBTRACT, .is_later = true },
    { "POINTERDIFF PTRDIFF", 2, 2, pointer_sum, .variant = OPERATOR_SUBTRACT, .is_later = true },
    { "POINTERVALUE PTRVALUE", 1, 1, .elemental = pointer_value },
    { "BINARYVALUE BINVALUE", 1, 1, .elemental = binary_value },
    { "ENTRYADDR", 1, 1, .general = entry_address, .elemental_target = entry_address_target },
    { "STORAGE STG", 1, 1, .general = storage, .inquiry = INQUIRY_OF_EXTENTS },
    { "SIZE", 1, 1, .general = storage, .is_later = true, .inquiry = INQUIRY_OF_EXTENTS },
    { "CURRENTSTORAGE CSTG", 1, 1, .general = storage, .variant = true },
    { "CURRENTSIZE", 1, 1, .general = storage, .variant = true, .is_later = true },
    { "LOCATION LOC", 1, 1, .general = location, .is_later = true, .inquiry = INQUIRY_OF_EXTENTS },
    { "ALLOCATION ALLOCN", 1, 1, .general = allocation },
    { "OMITTED", 1, 1, .general = omitted, .variant = OPERATION_EQUAL, .is_later = true },
    { "PRESENT", 1, 1, .general = omitted, .variant = OPERATION_NOT_EQUAL, .is_later = true },
    { "UNSPEC", 1, 1, .general = unspec_value, .general_target = unspec_target },
    { 0 },
};
