/* GET and PUT, as the calls of entries_stream.h. */
#include "compiler/semantics/builtins.h"
#include "compiler/semantics/transmission.h"

/* The part of a statement that deals with its data lists. */
struct transfer {
    bool is_input;
    enum transmission transmission;
    struct label *end; /* of a GET: where it goes once ENDFILE has abandoned it */
};

static struct expression *refuse_item(const struct operand *scalar)
{
    struct expression *value = scalar->scalar;
    if (is_wrong(value) || type_is_computational(value->type))
        return value;
    return complain_at(scalar->position, "a data list cannot hold %s", describe_type(value->type));
}

/* The later compilers show a locator in hexadecimal. */
bool is_printable(struct type type)
{
    return type_is_computational(type) || (type_is_locator(type) && checker->dialect->later_features);
}

struct expression *printable(const struct operand *scalar)
{
    if (!type_is_locator(scalar->scalar->type) || !is_printable(scalar->scalar->type))
        return refuse_item(scalar);
    struct expression *digits = make_temporary(type_string(TYPE_CHARACTER, 2 * type_size(type_pointer), false));
    append_evaluate(
        LIBRARY(HEX, type_none, by_address(digits), by_address(scalar->scalar), by_integer(type_size(type_pointer))));
    return digits;
}

static void put_scalar(const struct operand *scalar, void *detail)
{
    const struct transfer *transfer = detail;
    bool shows_name = type_is_ordinal(scalar->scalar->type) && transfer->transmission == TRANSMISSION_LIST;
    struct library_argument item = by_passing(PASS_ITEM, shows_name ? ordinal_name(scalar->scalar) : printable(scalar));
    append_evaluate(transfer->transmission == TRANSMISSION_LIST ? LIBRARY(PUT_LIST, type_none, item)
                                                                : LIBRARY(PUT_EDIT, type_none, item));
}

static void leave_if(const struct transfer *transfer, struct expression *is_abandoned)
{
    struct nest nest = open_if(is_abandoned);
    append_go_to(transfer->end);
    close_nest(nest);
}

/* A variable to stand in for a target that the library cannot store in. */
static struct expression *stand_in_for(struct type type)
{
    if (type_is_string(type))
        type = type_string(type.kind, type.length == LENGTH_UNKNOWN ? type_length_limit(type.kind) : type.length, true);
    return make_temporary(type);
}

/* The first bytes of a stand-in, as no input leaves them: a negative length, a binary number beyond its precision, a
 * decimal one without a sign, or a FLOAT that is not normalized. */
static struct expression *mark_of_no_value(struct type type)
{
    size_t size = type.is_varying ? LENGTH_PREFIX_SIZE : (size_t)type_size(type);
    uint8_t *bytes = NEW_ARRAY(uint8_t, size);
    bytes[0] = 0x80;
    bytes[size - 1] |= type.kind == TYPE_FLOAT;
    return make_characters(bytes, size);
}

static void get_into(const struct transfer *transfer, struct expression *place)
{
    struct library_argument item = by_passing(PASS_TARGET, place);
    leave_if(transfer, transfer->transmission == TRANSMISSION_LIST ? LIBRARY(GET_LIST, type_boolean, item)
                                                                   : LIBRARY(GET_EDIT, type_boolean, item));
}

/* A null field leaves the pseudo-variable as it is. */
static void get_into_pseudo_variable(const struct transfer *transfer, struct expression *target)
{
    struct expression *stand_in = stand_in_for(target->type), *mark = mark_of_no_value(stand_in->type);
    struct expression *start = overlay(stand_in, make_word(0), mark->type, NULL);
    append_store(start, mark);
    get_into(transfer, stand_in);
    struct nest nest = open_if(apply_infix(OPERATOR_NOT_EQUAL, start, mark));
    append_assignment(target, stand_in);
    close_nest(nest);
}

static void get_scalar(const struct operand *scalar, void *transfer)
{
    struct expression *target = refuse_item(scalar);
    if (!is_wrong(target))
        (is_place(target) ? get_into : get_into_pseudo_variable)(transfer, target);
}

static void transmit_expression(struct transfer *transfer, const struct data_item *item)
{
    if (transfer->transmission == TRANSMISSION_DATA) {
        (transfer->is_input ? offer_data_item : put_data_item)(item);
    } else if (transfer->is_input) {
        const struct operand *target = operand_pin(check_target(item->expression));
        for_each_scalar(target, get_scalar, transfer);
        append_check(target);
    } else {
        for_each_scalar(operand_pin(check_operand(item->expression)), put_scalar, transfer);
    }
}

struct repetition {
    struct transfer *transfer;
    const data_list *items;
};

static void transmit_items(void *detail)
{
    const struct repetition *list = detail;
    struct transfer *transfer = list->transfer;
    VECTOR_EACH (item, list->items) {
        if (item->expression)
            transmit_expression(transfer, item);
        else if (transfer->is_input && transfer->transmission == TRANSMISSION_DATA)
            complain_at(item->position, "the list of GET DATA holds only names, and no repetition");
        else
            check_repetition(&item->control, transmit_items, &(struct repetition){ transfer, &item->items });
    }
}

static void transmit(struct transfer *transfer, const struct syntax_statement *statement)
{
    if (transfer->transmission == TRANSMISSION_DATA && statement->stream.specifications.count == 0)
        (transfer->is_input ? offer_all_data : put_all_data)();
    VECTOR_EACH (specification, &statement->stream.specifications) {
        if (transfer->transmission == TRANSMISSION_EDIT)
            append_evaluate(LIBRARY(STREAM_FORMAT, type_none, by_word(check_format_list(&specification->formats)),
                                    by_word(make_frame(checker->at.block))));
        transmit_items(&(struct repetition){ transfer, &specification->items });
    }
}

static struct expression *file_of(const struct syntax_statement *statement, enum option_kind kind, const char *standard)
{
    const struct syntax_expression *file = option_value(&statement->options, kind);
    return file ? check_file(file) : standard_file(standard);
}

static void append_options(const struct syntax_statement *statement)
{
    const option_list *options = &statement->options;
    if (option_find(options, OPTION_COPY))
        append_evaluate(LIBRARY(STREAM_COPY, type_none, by_word(file_of(statement, OPTION_COPY, "SYSPRINT"))));
    if (option_find(options, OPTION_PAGE))
        append_library_call(LIBRARY_STREAM_PAGE);
    if (option_find(options, OPTION_LINE))
        append_evaluate(LIBRARY(STREAM_LINE, type_none, by_word(check_fullword(option_value(options, OPTION_LINE)))));
    if (option_find(options, OPTION_SKIP)) {
        struct expression *count = check_fullword(option_value(options, OPTION_SKIP));
        append_evaluate(LIBRARY(STREAM_SKIP, type_none, by_word(count ? count : make_word(1))));
    }
    VECTOR_EACH (option, options)
        if (option->kind == OPTION_FLOW || option->kind == OPTION_SNAP || option->kind == OPTION_ALL)
            warn_at(option->position, "PUT %s is for the checkout compiler, and is ignored",
                    option_table[option->kind].name);
}

void check_get(const struct syntax_statement *statement)
{
    struct transfer transfer = { true, statement->stream.transmission, make_label(checker->at.block, NULL) };
    const struct syntax_expression *string = option_value(&statement->options, OPTION_STRING);
    append_evaluate(string ? LIBRARY(GET_STRING, type_none, by_characters(check_characters(string)))
                           : LIBRARY(GET_FILE, type_none, by_word(file_of(statement, OPTION_FILE, "SYSIN"))));
    append_options(statement);
    transmit(&transfer, statement);
    if (transfer.transmission == TRANSMISSION_DATA)
        append_library_call(LIBRARY_GET_DATA);
    if (transfer.transmission == TRANSMISSION_DATA && checker->at.checked)
        check_data_input(statement);
    append_label(transfer.end);
    append_library_call(LIBRARY_STREAM_END);
}

static void finish_put(const struct syntax_statement *statement)
{
    append_options(statement);
    transmit(&(struct transfer){ .transmission = statement->stream.transmission }, statement);
    append_library_call(LIBRARY_STREAM_END);
}

static void put_string(const struct syntax_statement *statement, const struct syntax_expression *syntax)
{
    const struct operand *operand = check_target(syntax);
    struct expression *target = operand_scalar(operand);
    bool is_characters = target->type.kind == TYPE_CHARACTER;
    if (!is_wrong(target) && !is_characters && target->type.kind != TYPE_PICTURE)
        target =
            complain_at(syntax->position, "PUT STRING needs a character variable, not %s", describe_type(target->type));
    struct type stand_in = type_string(TYPE_CHARACTER, LENGTH_UNKNOWN, false);
    struct expression *place = is_characters && is_place(target) ? target : stand_in_for(stand_in);
    append_evaluate(LIBRARY(PUT_STRING, type_none, by_passing(PASS_TARGET, place)));
    finish_put(statement);
    if (place != target)
        append_assignment(target, place);
    append_check(operand);
}

void check_put(const struct syntax_statement *statement)
{
    const struct syntax_expression *string = option_value(&statement->options, OPTION_STRING);
    if (string) {
        put_string(statement, string);
        return;
    }
    append_evaluate(LIBRARY(PUT_FILE, type_none, by_word(file_of(statement, OPTION_FILE, "SYSPRINT"))));
    finish_put(statement);
}

static void start_line_of_sysprint(void)
{
    append_evaluate(LIBRARY(PUT_FILE, type_none, by_word(standard_file("SYSPRINT"))));
    append_evaluate(LIBRARY(STREAM_SKIP, type_none, by_integer(1)));
}

void append_put_data(const struct operand *variable)
{
    start_line_of_sysprint();
    put_data_variable(variable);
    append_library_call(LIBRARY_STREAM_END);
}

void append_put_line(struct expression *characters)
{
    start_line_of_sysprint();
    append_evaluate(LIBRARY(PUT_LIST, type_none, by_passing(PASS_ITEM, characters)));
    append_library_call(LIBRARY_STREAM_END);
}
