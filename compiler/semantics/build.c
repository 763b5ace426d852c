/* Makes the variables, labels, blocks and expressions of the checked program. */
#include <string.h>

#include "base/big_endian.h"
#include "compiler/semantics/checker.h"

/* ---- Variables, labels and blocks ---- */

struct variable *make_variable(struct block *block, enum residence residence, struct type type)
{
    struct variable *variable = NEW(struct variable);
    *variable = (struct variable){
        .index = checker->program->variable_count++,
        .block = block,
        .residence = residence,
        .type = type,
        .size = type_size(type),
        .alignment = type_alignment(type),
    };
    /* A package has no code. Its temporaries come from expressions that were checked only to learn their attributes. */
    if (block->kind != BLOCK_PACKAGE || residence != RESIDENCE_AUTOMATIC)
        PUSH(&block->variables, variable);
    return variable;
}

struct expression *make_temporary(struct type type)
{
    type.is_aligned = true;
    return refer_to_variable(make_variable(checker->at.block, RESIDENCE_AUTOMATIC, type));
}

struct variable *make_table(const void *bytes, size_t size)
{
    struct type type = type_string(TYPE_STORAGE, (int32_t)size, false);
    struct variable *table = make_variable(checker->program->root, RESIDENCE_STATIC, type);
    table->alignment = 4;
    table->image = arena_copy(checker->arena, bytes, size);
    table->is_read_only = true;
    return table;
}

struct label *make_label(struct block *block, const char *name)
{
    struct label *label = NEW(struct label);
    *label = (struct label){ .index = checker->program->label_count++, .name = name, .block = block };
    return label;
}

struct block *make_block(struct block *parent, enum block_kind kind, struct position position)
{
    struct block *block = NEW(struct block);
    *block = (struct block){
        .index = checker->program->block_count++,
        .kind = kind,
        .position = position,
        .end_position = position,
        .parent = parent,
    };
    if (parent) {
        block->name = parent->name;
        block->is_reorder = parent->is_reorder;
        PUSH(&parent->children, block);
    }
    return block;
}

struct entry *make_entry(struct block *block, const char *name, struct position position)
{
    struct entry *entry = NEW(struct entry);
    *entry =
        (struct entry){ .index = checker->program->entry_count++, .name = name, .block = block, .position = position };
    if (block)
        PUSH(&block->entries, entry);
    else
        PUSH(&checker->program->imports, entry);
    return entry;
}

/* ---- Expressions ---- */

struct expression *make_expression(enum expression_kind kind, struct type type)
{
    struct expression *expression = NEW(struct expression);
    expression->kind = kind;
    expression->type = type;
    return expression;
}

struct expression *make_operation(enum operation operation, struct type type, size_t count,
                                  struct expression *const *operands)
{
    struct expression *expression = make_expression(EXPRESSION_OPERATION, type);
    expression->operation = operation;
    for (size_t i = 0; i < count; i++) {
        if (is_wrong(operands[i]))
            return make_wrong();
        PUSH(&expression->operands, operands[i]);
    }
    return expression;
}

static struct expression *make_reference(struct reference reference, struct type type)
{
    struct expression *expression = make_expression(EXPRESSION_REFERENCE, type);
    bool has_length = type_has_length(type) || type.kind == TYPE_STORAGE;
    if (!has_length)
        reference.length = NULL;
    else if (!reference.length)
        reference.length = make_word(type.length);
    expression->reference = reference;
    return expression;
}

struct expression *refer_to_variable(struct variable *variable)
{
    return make_reference((struct reference){ .variable = variable, .symbol = variable->symbol }, variable->type);
}

struct expression *refer_through(struct expression *pointer, int32_t displacement, struct type type)
{
    return make_reference((struct reference){ .locator = pointer, .displacement = displacement }, type);
}

struct expression *overlay(const struct expression *reference, struct expression *offset, struct type type,
                           struct expression *length)
{
    if (is_wrong(reference))
        return make_wrong();
    struct reference place = reference->reference;
    if (place.bit_offset && type.kind != TYPE_BIT) {
        offset = word_add(offset, word_divide(place.bit_offset, make_word(8)));
        place.bit_offset = NULL;
    }
    reference_advance(&place, offset);
    place.length = length;
    int64_t known;
    if (length)
        type.length = expression_is_integer(length, &known) ? (int32_t)known : LENGTH_UNKNOWN;
    return make_reference(place, type);
}

struct expression *address_of(struct expression *value)
{
    if (value->kind == EXPRESSION_REFERENCE && value->reference.bit_offset)
        value = overlay(value, make_word(0), type_of_kind(TYPE_STORAGE), make_word(1));
    return OPERATION(ADDRESS, type_pointer, value);
}

struct expression *retype(struct expression *word, struct type type)
{
    if (word->kind == EXPRESSION_OPERATION && word->operation == OPERATION_RETYPE)
        word = word->operands.items[0];
    if (is_constant(word) && type_is_locator(type)) {
        struct expression *locator = make_expression(EXPRESSION_CONSTANT, type);
        locator->constant.bytes = word->constant.bytes;
        return locator;
    }
    if (word->type.kind != type.kind)
        return OPERATION(RETYPE, type, word);
    struct expression *same = arena_copy(checker->arena, word, sizeof *word);
    same->type = type;
    return same;
}

struct expression *make_entry_value(struct entry *entry, const struct signature *signature)
{
    struct expression *expression = make_expression(EXPRESSION_ENTRY, type_of_kind(TYPE_ENTRY));
    expression->type.signature = signature;
    expression->entry = entry;
    return expression;
}

struct expression *make_label_value(struct label *label)
{
    struct expression *expression = make_expression(EXPRESSION_LABEL, type_of_kind(TYPE_LABEL));
    expression->label = label;
    return expression;
}

struct expression *make_frame(struct block *block)
{
    struct expression *expression = make_expression(EXPRESSION_FRAME, type_pointer);
    expression->block = block;
    return expression;
}

static struct variable *table_of_characters(const uint8_t *ebcdic, size_t length)
{
    size_t size = LENGTH_PREFIX_SIZE + length;
    uint8_t *bytes = NEW_ARRAY(uint8_t, size);
    store16(bytes, (uint16_t)length);
    memcpy(bytes + LENGTH_PREFIX_SIZE, ebcdic, length);
    struct variable *table = map_get_bytes(&checker->constants, bytes, size);
    if (!table) {
        table = make_table(bytes, size);
        map_put_bytes(checker->arena, &checker->constants, bytes, size, table);
    }
    return table;
}

struct variable *table_of_name(const char *name)
{
    const struct expression *characters = make_text(name);
    return table_of_characters(characters->constant.bytes, (size_t)characters->type.length);
}

struct expression *make_name(const char *name)
{
    return address_of(refer_to_variable(table_of_name(name)));
}

/* The library compares the whole name, and shows only what precedes X'00'. */
struct expression *make_internal_name(const struct symbol *symbol)
{
    const struct block *procedure = symbol->scope->block;
    while (procedure->parent && procedure->parent->parent)
        procedure = procedure->parent;
    const char *name = symbol_full_name(symbol);
    const struct expression *whole = make_text(arena_format(
        checker->arena, "%s %s %d", name, procedure->name ? procedure->name : "", symbol->scope->block->index));
    uint8_t *bytes = arena_copy(checker->arena, whole->constant.bytes, (size_t)whole->type.length);
    bytes[make_text(name)->type.length] = 0;
    return address_of(refer_to_variable(table_of_characters(bytes, (size_t)whole->type.length)));
}

struct expression *make_library_call(enum library_entry entry, struct type type, size_t count,
                                     const struct library_argument *arguments)
{
    struct expression *expression = make_expression(EXPRESSION_LIBRARY, type);
    expression->library.entry = entry;
    for (size_t i = 0; i < count; i++) {
        bool is_absent = !arguments[i].value;
        PUSH(&expression->library.arguments, is_absent ? by_integer(0) : arguments[i]);
        if (is_absent && arguments[i].passing == PASS_CHARACTERS)
            PUSH(&expression->library.arguments, by_integer(0));
    }
    return expression;
}

struct library_argument by_passing(enum passing passing, struct expression *value)
{
    return (struct library_argument){ passing, value };
}

struct library_argument by_word(struct expression *value)
{
    return by_passing(PASS_WORD, value);
}

struct library_argument by_integer(int32_t value)
{
    return by_word(make_word(value));
}

struct library_argument by_address(struct expression *value)
{
    return by_word(value ? address_of(value) : NULL);
}

struct library_argument by_characters(struct expression *value)
{
    return by_passing(PASS_CHARACTERS, value);
}

bool is_place(const struct expression *expression)
{
    switch (expression->kind) {
    case EXPRESSION_REFERENCE: return true;
    case EXPRESSION_OPERATION:
        return expression->operation == OPERATION_SUBSTR && is_place(expression->operands.items[0]);
    case EXPRESSION_SEQUENCE: return !expression->sequence.is_pseudo_variable && is_place(expression->sequence.value);
    default: return false;
    }
}
