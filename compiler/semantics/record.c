/* READ, WRITE, REWRITE, DELETE, LOCATE and UNLOCK, as the calls of entries_record.h. */
#include "compiler/semantics/services.h"
#include "compiler/semantics/transmission.h"

/* The arguments of the call, and what is to be done after it. */
struct request {
    const struct syntax_statement *statement;
    struct expression *file, *address, *length, *event;
    struct expression *key, *key_length; /* characters; or for KEYTO, an address and a length */
    unsigned options;
    struct expression *key_target, *key_stand_in; /* for a KEYTO that is no character variable */
    VECTOR(const struct operand *) targets;
    statement_vector copying_back; /* see interlanguage.c */
};

bool find_character_target(struct expression *target, struct character_target *found)
{
    if (!is_place(target) || target->type.kind != TYPE_CHARACTER)
        return false;
    target = steady_place(target);
    found->address = address_of(target);
    found->is_varying = target->kind == EXPRESSION_REFERENCE && target->type.is_varying;
    found->length = found->is_varying ? target->reference.length : length_of(target);
    return true;
}

static const struct operand *check_assigned(struct request *request, const struct syntax_expression *syntax)
{
    PUSH(&request->targets, check_target(syntax));
    return VECTOR_LAST(&request->targets);
}

static void take_variable(struct request *request, const struct operand *variable)
{
    struct type type = variable->scalar ? variable->scalar->type : type_none;
    if (!view_is_connected(variable->view, false))
        complain_at(variable->position, "a record must lie in connected storage");
    else if (view_first(variable->view)->reference.bit_offset && !variable->view->symbol->is_parameter &&
             variable->view->symbol->parent)
        complain_at(variable->position, "a record must start on a byte, and this unaligned bit string may not");
    request->address = address_of(view_storage(variable->view));
    request->length = view_size(variable->view);
    if (type.is_varying) {
        request->options |= RECORD_VARYING | (type.kind == TYPE_BIT ? RECORD_VARYING_BITS : 0) |
                            (type.kind == TYPE_GRAPHIC ? RECORD_VARYING_GRAPHICS : 0);
        request->length = word_subtract(request->length, make_word(LENGTH_PREFIX_SIZE));
    } else if (type.kind == TYPE_AREA) {
        request->options |= RECORD_AREA;
    } else if (view_final_area(variable->view)) {
        request->options |= RECORD_ENDS_WITH_AREA;
        if (request->statement->kind != SYNTAX_READ)
            request->length = word_min(request->length, view_size_in_use(variable->view));
    }
}

static const struct operand *as_the_file_maps_it(struct request *request, const struct operand *variable)
{
    const option_list *options = &request->statement->options;
    if (!is_cobol_file(option_value(options, OPTION_FILE)))
        return variable;
    bool is_read = request->statement->kind == SYNTAX_READ;
    const struct view *view = view_of_cobol_record(variable->view, is_read ? &request->copying_back : NULL);
    if (view != variable->view && option_find(options, OPTION_EVENT))
        complain_at(variable->position, "COBOL maps this record otherwise, so it cannot be transmitted with EVENT");
    return view == variable->view ? variable : view_operand(view);
}

static void take_record(struct request *request, const struct operand *record)
{
    struct character_target string;
    if (operand_is_wrong(record))
        return;
    if (record->view && !record->view->is_by_isub) {
        take_variable(request, as_the_file_maps_it(request, operand_pin(record)));
    } else if (record->scalar && find_character_target(record->scalar, &string)) {
        request->address = string.address;
        request->length = string.length;
        request->options |= string.is_varying ? RECORD_VARYING : 0;
    } else {
        complain_at(record->position, "a record must be a variable");
    }
}

/* The later compilers also write a character expression. */
static const struct operand *check_source(const struct syntax_expression *syntax)
{
    const struct operand *record = check_operand(syntax);
    struct expression *value = record->scalar;
    if (value && value->type.kind == TYPE_CHARACTER && !is_place(value) && checker->dialect->later_features) {
        struct expression *copy = make_temporary(type_string(TYPE_CHARACTER, STRING_LENGTH_LIMIT, true));
        append_store(copy, value);
        return scalar_operand(copy);
    }
    return record;
}

static void take_pointer(struct request *request, struct expression *pointer, struct position position)
{
    if (!is_wrong(pointer) && (pointer->type.kind != TYPE_POINTER || !is_place(pointer)))
        complain_at(position, "a POINTER variable is needed here, not %s", describe_type(pointer->type));
    request->address = address_of(pointer);
}

/* A GRAPHIC key is its bytes. */
static struct expression *check_key(const struct syntax_expression *syntax)
{
    struct expression *key = check_scalar(syntax);
    return key->type.kind == TYPE_GRAPHIC ? key : to_characters(key);
}

/* What the temporary of KEYTO holds, as a value that its target takes. */
static struct expression *key_for(struct type target, struct expression *stand_in)
{
    if (target.kind != TYPE_GRAPHIC)
        return stand_in;
    return overlay(stand_in, make_word(LENGTH_PREFIX_SIZE), type_string(TYPE_GRAPHIC, LENGTH_UNKNOWN, false),
                   word_divide(length_of(stand_in), make_word(type_unit(target))));
}

static void take_key_target(struct request *request, const struct syntax_expression *syntax)
{
    struct expression *target = operand_scalar(check_assigned(request, syntax));
    struct character_target string = { 0 };
    if (!find_character_target(target, &string)) {
        if (!is_wrong(target) && option_find(&request->statement->options, OPTION_EVENT))
            complain_at(syntax->position, "with EVENT, KEYTO needs a CHARACTER variable");
        request->key_target = target;
        request->key_stand_in = make_temporary(type_string(TYPE_CHARACTER, KEY_TEMPORARY_LENGTH, true));
        find_character_target(request->key_stand_in, &string);
    }
    request->key = string.address;
    request->key_length = string.length;
    request->options |= string.is_varying ? RECORD_KEYTO_VARYING : 0;
}

/* Options of one group exclude each other. */
enum option_group { GROUP_NONE, GROUP_RECORD, GROUP_KEY, GROUP_COUNT };

static const struct {
    enum record_option bit;
    enum option_group group;
} record_options[OPTION_COUNT] = {
    [OPTION_INTO] = { RECORD_INTO, GROUP_RECORD },   [OPTION_FROM] = { RECORD_FROM, GROUP_RECORD },
    [OPTION_SET] = { RECORD_SET, GROUP_RECORD },     [OPTION_IGNORE] = { RECORD_IGNORE, GROUP_RECORD },
    [OPTION_KEY] = { RECORD_KEY, GROUP_KEY },        [OPTION_KEYFROM] = { RECORD_KEYFROM, GROUP_KEY },
    [OPTION_KEYTO] = { RECORD_KEYTO, GROUP_KEY },    [OPTION_EVENT] = { RECORD_EVENT, GROUP_NONE },
    [OPTION_NOLOCK] = { RECORD_NOLOCK, GROUP_NONE },
};

static void take_option(struct request *request, const struct statement_option *option)
{
    const struct syntax_expression *value = option->value;
    request->options |= record_options[option->kind].bit;
    switch (option->kind) {
    case OPTION_FILE: request->file = check_file(value); break;
    case OPTION_INTO: take_record(request, check_assigned(request, value)); break;
    case OPTION_FROM: take_record(request, check_source(value)); break;
    case OPTION_SET:
        if (request->statement->kind != SYNTAX_LOCATE)
            take_pointer(request, operand_scalar(check_assigned(request, value)), value->position);
        break;
    case OPTION_IGNORE: request->length = check_fullword(value); break;
    case OPTION_KEY:
    case OPTION_KEYFROM: request->key = check_key(value); break;
    case OPTION_KEYTO: take_key_target(request, value); break;
    case OPTION_EVENT: request->event = check_event_address(value); break;
    default: break;
    }
}

static void require(const struct syntax_statement *statement, enum option_kind kind)
{
    if (!option_find(&statement->options, kind))
        complain_at(statement->position, "%s needs the %s option", statement_keyword(statement->kind),
                    option_table[kind].name);
}

static void take_options(struct request *request)
{
    const struct syntax_statement *statement = request->statement;
    const struct statement_option *taken[GROUP_COUNT] = { 0 };
    VECTOR_EACH (option, &statement->options) {
        enum option_group group = record_options[option->kind].group;
        if (group != GROUP_NONE && taken[group])
            complain_at(option->position, "%s cannot go with %s", option_table[option->kind].name,
                        option_table[taken[group]->kind].name);
        else
            take_option(request, option);
        taken[group] = option;
    }
    require(statement, OPTION_FILE);
    if (statement->kind == SYNTAX_WRITE)
        require(statement, OPTION_FROM);
    if (statement->kind == SYNTAX_UNLOCK)
        require(statement, OPTION_KEY);
}

/* A boolean: whether a record was transmitted. */
static struct expression *make_request(const struct request *request)
{
    static const enum library_entry entries[SYNTAX_STATEMENT_COUNT] = {
        [SYNTAX_READ] = LIBRARY_READ,     [SYNTAX_WRITE] = LIBRARY_WRITE,   [SYNTAX_REWRITE] = LIBRARY_REWRITE,
        [SYNTAX_DELETE] = LIBRARY_DELETE, [SYNTAX_LOCATE] = LIBRARY_LOCATE, [SYNTAX_UNLOCK] = LIBRARY_UNLOCK,
    };
    struct library_argument arguments[7] = { by_word(request->file), by_integer((int32_t)request->options),
                                             by_word(request->address), by_word(request->length) };
    size_t count = 4;
    if (request->key_length) {
        arguments[count++] = by_word(request->key);
        arguments[count++] = by_word(request->key_length);
    } else {
        arguments[count++] = by_characters(request->key);
    }
    arguments[count++] = by_word(request->event);
    return make_library_call(entries[request->statement->kind], type_boolean, count, arguments);
}

static void locate(struct request *request)
{
    const struct syntax_statement *statement = request->statement;
    struct symbol *symbol = check_symbol(statement->operand);
    struct generation generation;
    if (!symbol || !plan_generation(&generation, symbol, option_value(&statement->options, OPTION_SET)))
        return;
    struct expression *pointer = steady_place(generation.locator);
    take_pointer(request, pointer, statement->operand->position);
    request->length = generation.size;
    request->options |= RECORD_SET;
    struct nest nest = open_if(make_request(request));
    start_generation(&generation, pointer);
    close_nest(nest);
}

void check_record_statement(const struct syntax_statement *statement)
{
    struct request request = { .statement = statement };
    take_options(&request);
    if (request.options & RECORD_SET || statement->kind == SYNTAX_LOCATE)
        if (is_cobol_file(option_value(&statement->options, OPTION_FILE)))
            warn_at(statement->position, "a record in the buffer of a COBOL file is not remapped");
    if (statement->kind == SYNTAX_LOCATE) {
        locate(&request);
        return;
    }
    struct nest nest = open_if(make_request(&request));
    append_statements(&request.copying_back);
    if (request.key_target)
        append_assignment(request.key_target, key_for(request.key_target->type, request.key_stand_in));
    VECTOR_EACH (target, &request.targets)
        append_check(*target);
    close_nest(nest);
}
