/* Format lists, as the tables of entries_stream.h. */
#include "base/big_endian.h"
#include "compiler/semantics/thunks.h"
#include "compiler/semantics/transmission.h"
#include "library/conversion/format.h"

struct row {
    uint8_t bytes[FORMAT_ROW_SIZE];
};

struct table {
    struct variable *variable;
    VECTOR(struct row) rows;
};

static void add_row(struct table *table, enum format_code code)
{
    PUSH(&table->rows, (struct row){ .bytes[FORMAT_ROW_CODE] = (uint8_t)code });
}

/* Gives the last row one more operand, and returns the offset of that in the table. */
static int32_t add_number(struct table *table, int32_t number)
{
    uint8_t *row = VECTOR_LAST(&table->rows).bytes;
    int32_t offset = FORMAT_ROW_OPERANDS + 4 * row[FORMAT_ROW_OPERAND_COUNT]++;
    store32(row + offset, (uint32_t)number);
    return (int32_t)(table->rows.count - 1) * FORMAT_ROW_SIZE + offset;
}

static void add_address(struct table *table, const struct variable *variable)
{
    PUSH(&table->variable->address_constants, (struct address_constant){ add_number(table, 0), variable, NULL });
}

static void add_function(struct table *table, const struct entry *entry)
{
    uint8_t *row = VECTOR_LAST(&table->rows).bytes;
    row[FORMAT_ROW_COMPUTED] |= (uint8_t)(1 << row[FORMAT_ROW_OPERAND_COUNT]);
    PUSH(&table->variable->address_constants, (struct address_constant){ add_number(table, 0), NULL, entry });
}

/* Whether an operand names nothing, so that its value is known now. */
static bool is_literal(const struct syntax_expression *syntax)
{
    switch (syntax->kind) {
    case SYNTAX_NUMBER: return true;
    case SYNTAX_PREFIX:
    case SYNTAX_PARENTHESES: return is_literal(syntax->left);
    case SYNTAX_INFIX: return is_literal(syntax->left) && is_literal(syntax->right);
    default: return false;
    }
}

static void add_operand(struct table *table, const struct syntax_expression *syntax)
{
    int64_t number;
    if (is_literal(syntax) && expression_is_integer(check_fullword(syntax), &number)) {
        add_number(table, (int32_t)number);
        return;
    }
    struct thunk thunk = open_thunk();
    add_function(table, close_thunk(&thunk, check_fullword(syntax)));
}

static void add_picture(struct table *table, const struct syntax_format *item)
{
    struct type picture = picture_type(item->picture, false, item->position);
    if (picture.kind == TYPE_NONE)
        return;
    struct data_type type = type_to_data(picture, checker->options->ieee_float);
    uint8_t *ded = NEW_ARRAY(uint8_t, ded_size(&type));
    ded_encode(&type, ded);
    add_address(table, make_table(ded, ded_size(&type)));
}

/* A FORMAT statement may be named before it is reached, so its table starts empty. */
static struct variable *table_of(const struct syntax_statement *statement)
{
    if (!recall(&statement->formats))
        remember(&statement->formats, make_table("", 1));
    return recall(&statement->formats);
}

static void add_remote(struct table *table, const struct syntax_expression *syntax)
{
    struct symbol *symbol = symbol_named_by(checker->at.scope, syntax);
    if (symbol)
        symbol_complete(symbol);
    if (symbol && symbol->kind == SYMBOL_LABEL) {
        complain_at(syntax->position, "%s is not the label of a FORMAT statement", symbol->name);
    } else if (symbol && symbol->kind == SYMBOL_FORMAT && symbol->scope->block == checker->at.block) {
        symbol->is_referenced = true;
        add_address(table, table_of(symbol->statement));
    } else {
        struct thunk thunk = open_thunk();
        add_function(table, close_thunk(&thunk, check_kind(syntax, TYPE_LABEL)));
    }
}

static void add_items(struct table *table, const format_list *items);
static void add_item(struct table *table, const struct syntax_format *item);

static void add_complex(struct table *table, const struct syntax_format *item)
{
    add_item(table, &item->items.items[0]);
    add_item(table, &VECTOR_LAST(&item->items));
}

static void add_bit_item(struct table *table, const struct syntax_format *item)
{
    if (item->arguments.count > 0)
        add_operand(table, item->arguments.items[0]);
    else
        add_number(table, FORMAT_OMITTED);
    add_number(table, 1 + (int32_t)item->kind - FORMAT_ITEM_B);
}

static void add_item(struct table *table, const struct syntax_format *item)
{
    static const enum format_code codes[FORMAT_ITEM_GROUP] = {
        [FORMAT_ITEM_A] = FORMAT_A,           [FORMAT_ITEM_B] = FORMAT_B,       [FORMAT_ITEM_B2] = FORMAT_B,
        [FORMAT_ITEM_B3] = FORMAT_B,          [FORMAT_ITEM_B4] = FORMAT_B,      [FORMAT_ITEM_C] = FORMAT_C,
        [FORMAT_ITEM_E] = FORMAT_E,           [FORMAT_ITEM_F] = FORMAT_F,       [FORMAT_ITEM_L] = FORMAT_L,
        [FORMAT_ITEM_P] = FORMAT_P,           [FORMAT_ITEM_R] = FORMAT_R,       [FORMAT_ITEM_X] = FORMAT_X,
        [FORMAT_ITEM_COLUMN] = FORMAT_COLUMN, [FORMAT_ITEM_LINE] = FORMAT_LINE, [FORMAT_ITEM_PAGE] = FORMAT_PAGE,
        [FORMAT_ITEM_SKIP] = FORMAT_SKIP,     [FORMAT_ITEM_G] = FORMAT_G,
    };
    if (item->kind == FORMAT_ITEM_GROUP) {
        add_items(table, &item->items);
        return;
    }
    add_row(table, codes[item->kind]);
    switch (item->kind) {
    case FORMAT_ITEM_C: add_complex(table, item); break;
    case FORMAT_ITEM_P: add_picture(table, item); break;
    case FORMAT_ITEM_R: add_remote(table, item->arguments.items[0]); break;
    case FORMAT_ITEM_B2:
    case FORMAT_ITEM_B3:
    case FORMAT_ITEM_B4: add_bit_item(table, item); break;
    default: VECTOR_EACH (argument, &item->arguments) add_operand(table, *argument);
    }
}

static void add_items(struct table *table, const format_list *items)
{
    VECTOR_EACH (item, items) {
        if (item->iterations) {
            add_row(table, FORMAT_GROUP);
            add_operand(table, item->iterations);
        }
        add_item(table, item);
        if (item->iterations)
            add_row(table, FORMAT_END_GROUP);
    }
}

static void fill_table(struct variable *variable, const format_list *formats)
{
    struct table table = { .variable = variable };
    add_items(&table, formats);
    add_row(&table, FORMAT_END);
    variable->image = (const uint8_t *)table.rows.items;
    variable->size = (int32_t)table.rows.count * FORMAT_ROW_SIZE;
}

struct expression *check_format_list(const format_list *formats)
{
    struct variable *table = make_table("", 1);
    fill_table(table, formats);
    return address_of(refer_to_variable(table));
}

void check_format(const struct syntax_statement *statement)
{
    fill_table(table_of(statement), &statement->formats);
}

struct expression *format_value(struct symbol *format)
{
    struct nest nest = open_sequence();
    struct expression *value = make_temporary(type_of_kind(TYPE_LABEL));
    append_store(overlay(value, make_word(VALUE_CODE), type_pointer, NULL),
                 address_of(refer_to_variable(table_of(format->statement))));
    append_store(overlay(value, make_word(VALUE_ENVIRONMENT), type_pointer, NULL), make_frame(format->scope->block));
    return close_sequence(nest, value);
}
