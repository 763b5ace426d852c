/* GET DATA and PUT DATA: assignments of the form NAME(SUBSCRIPTS)=VALUE, ending with a semicolon. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/codepage.h"
#include "library/abi/entries.h"
#include "library/stream/disk_file.h"

enum { ARGUMENT_NAME = 4, ARGUMENT_DIMENSIONS, ARGUMENT_SUBSCRIPTS, ARGUMENT_DESCRIPTOR = ARGUMENT_SUBSCRIPTS };
enum { NAME_LIMIT = 1024, SUBSCRIPT_WIDTH = 12 };
enum { ONCODE_NOT_ALLOCATED = 4001 };

static uint32_t dimension_count(const uint32_t *argument)
{
    if (argument[ARGUMENT_DIMENSIONS] > DIMENSION_LIMIT || guest_name(argument[ARGUMENT_NAME]).length > NAME_LIMIT)
        raise_error(ONCODE_OPERATION_CONFLICTS, "a name in data-directed transmission is too long");
    return argument[ARGUMENT_DIMENSIONS];
}

static uint32_t spell_target(uint8_t *spelled, const uint32_t *argument)
{
    char rest[DIMENSION_LIMIT * SUBSCRIPT_WIDTH + 3], *end = rest;
    uint32_t count = dimension_count(argument);
    for (uint32_t i = 0; i < count; i++)
        end += sprintf(end, "%c%d", i ? ',' : '(', (int32_t)guest_word(argument[ARGUMENT_SUBSCRIPTS] + 4 * i));
    end = stpcpy(end, count ? ")=" : "=");
    struct characters name = guest_name(argument[ARGUMENT_NAME]);
    memcpy(spelled, name.bytes, name.length);
    ebcdic_fill(spelled + name.length, (size_t)(end - rest), rest);
    return name.length + (uint32_t)(end - rest);
}

static void put_bare_name(struct stream_statement *statement, struct characters name)
{
    output_tab(statement->stream, name.length);
    output_characters(statement->stream, name.bytes, name.length);
}

uint32_t entry_put_data(const uint32_t *argument)
{
    struct stream_statement *statement = current_put();
    disk_file_require_characters(statement->stream, ONCODE_DATA_ON_INTERNAL);
    if (statement->wrote_data)
        put_separator(statement->stream);
    statement->wrote_data = true;
    struct characters target = { statement->work, spell_target(statement->work, argument) };
    if (argument[0]) {
        struct item source = guest_source_item(argument);
        put_value(statement, target, &source);
    } else {
        put_bare_name(statement, (struct characters){ target.bytes, target.length - 1 });
    }
    statement_count_item(statement);
    return 0;
}

uint32_t entry_get_data_name(const uint32_t *argument)
{
    struct stream_statement *statement = current_get();
    struct data_name name = { .name = guest_name(argument[ARGUMENT_NAME]),
                              .dimension_count = dimension_count(argument) };
    memcpy(name.item, argument, sizeof name.item);
    for (uint32_t i = 0; i < name.dimension_count; i++) {
        uint32_t dimension = argument[ARGUMENT_DESCRIPTOR] + ARRAY_DIMENSIONS + i * DIMENSION_SIZE;
        name.dimensions[i] = (struct data_dimension){ (int32_t)guest_word(dimension + DIMENSION_MULTIPLIER),
                                                      (int32_t)guest_word(dimension + DIMENSION_LOWER_BOUND),
                                                      (int32_t)guest_word(dimension + DIMENSION_UPPER_BOUND) };
    }
    VECTOR_PUSH(NULL, &statement->names, name);
    return statement->abandoned;
}

/* Blanks may stand only beside the punctuation of a name. */
static bool may_be_apart(char before, char after)
{
    return strchr(".(,+-", before) || strchr(".(),=", after);
}

/* Takes what stands before an equals sign into the statement's field, less the blanks that may be there. It stops
 * early where an assignment cannot go on: at a semicolon, at the end, or at a separator outside subscripts. */
static uint32_t scan_target(struct stream_statement *statement)
{
    struct stream *stream = statement->stream;
    uint32_t length = 0;
    bool in_subscripts = false;
    for (char last = '\0'; last != '=' && length < NAME_LIMIT - 1;) {
        bool follows_gap = length > 0 && is_at_gap(stream);
        int next = peek_nonblank(stream);
        char character = from_ebcdic((uint8_t)next);
        bool is_apart = follows_gap && !may_be_apart(last, character);
        if (next == END_OF_STREAM || character == ';' || (is_apart && !in_subscripts))
            break;
        stream->column++;
        if (character == ',' && !in_subscripts)
            break;
        if (is_apart)
            statement->field[length++] = EBCDIC_BLANK;
        statement->field[length++] = (uint8_t)next;
        in_subscripts = character == '(' || (in_subscripts && character != ')');
        last = character;
    }
    return length;
}

static struct data_name *find_name(const struct stream_statement *statement, const char *wanted, size_t length)
{
    VECTOR_EACH (name, &statement->names) {
        size_t same = 0;
        while (same < length && same < name->name.length && from_ebcdic(name->name.bytes[same]) == wanted[same])
            same++;
        if (same == length && same == name->name.length)
            return name;
    }
    return NULL;
}

enum finding { FOUND, UNKNOWN_NAME, WRONG_SUBSCRIPTS, OUT_OF_RANGE };

/* `subscripts` is what follows the name, with the equals sign. */
static enum finding find_element(const struct data_name *name, const char *subscripts, int64_t *offset)
{
    for (uint32_t i = 0; i < name->dimension_count; i++) {
        const struct data_dimension *dimension = &name->dimensions[i];
        if (*subscripts++ != (i ? ',' : '('))
            return WRONG_SUBSCRIPTS;
        char *end;
        long long subscript = strtoll(subscripts, &end, 10);
        if (end == subscripts)
            return WRONG_SUBSCRIPTS;
        if (subscript < dimension->lower || subscript > dimension->upper)
            return OUT_OF_RANGE;
        *offset += (int32_t)((subscript - dimension->lower) * dimension->multiplier);
        subscripts = end;
    }
    return strcmp(subscripts, name->dimension_count ? ")=" : "=") == 0 ? FOUND : WRONG_SUBSCRIPTS;
}

static struct item element_at(const struct data_name *name, int64_t offset)
{
    uint32_t item[4];
    memcpy(item, name->item, sizeof item);
    if (item[1] < runtime.storage.read_only_start)
        raise_error(ONCODE_NOT_ALLOCATED, "GET DATA names a CONTROLLED variable that is not allocated");
    struct data_type type = *guest_type(item[0]);
    item[type.kind == DATA_BIT && !type.is_varying ? 3 : 1] += (uint32_t)offset;
    return guest_target_item(item);
}

static enum finding find_target(struct stream_statement *statement, uint32_t length, struct item *target)
{
    char written[NAME_LIMIT + 1] = "";
    for (uint32_t i = 0; i < length; i++)
        written[i] = (char)toupper(latin1_from_ebcdic[statement->field[i]]);
    size_t name_length = strcspn(written, "(=");
    struct data_name *name = find_name(statement, written, name_length);
    int64_t offset = 0;
    enum finding finding = name ? find_element(name, written + name_length, &offset) : UNKNOWN_NAME;
    if (finding != FOUND)
        return finding;
    *target = element_at(name, offset);
    name->was_assigned = true;
    if (name->dimension_count)
        VECTOR_PUSH(NULL, &statement->elements, (struct data_element){ name->name.bytes, offset });
    return FOUND;
}

static void refuse_assignment(const struct stream *stream, enum finding finding, struct characters field)
{
    if (finding == UNKNOWN_NAME || !runtime.options.dialect->data_subscripts_are_not_names) {
        if (!stream->file)
            raise_error(ONCODE_BAD_NAME_IN_STRING, "the string of GET STRING DATA names what is not in the data list");
        stream_raise(stream, CONDITION_NAME, field);
    } else if (finding == OUT_OF_RANGE) {
        raise_condition(&(struct occurrence){ CONDITION_SUBSCRIPTRANGE, ONCODE_SUBSCRIPTRANGE, .field = field,
                                              .cannot_be_disabled = true });
    } else {
        raise_condition(&(struct occurrence){ CONDITION_ERROR, ONCODE_WRONG_SUBSCRIPTS,
                                              "the subscripts do not suit the variable", .field = field });
    }
}

static void get_assignment(struct stream_statement *statement)
{
    struct stream *stream = statement->stream;
    uint32_t start = scan_target(statement), end = start;
    if (start == 0)
        return;
    if (from_ebcdic(statement->field[start - 1]) == '=' && peek_nonblank(stream) != END_OF_STREAM)
        end = scan_value(statement, start, true);
    struct item target;
    enum finding finding = find_target(statement, start, &target);
    if (finding != FOUND) {
        refuse_assignment(stream, finding, (struct characters){ statement->field, end });
    } else if (end > start) {
        assign_value(statement, &target, statement->field + start, end - start);
        statement_count_item(statement);
    }
}

uint32_t entry_get_data(const uint32_t *argument)
{
    (void)argument;
    struct stream_statement *statement = current_get();
    struct stream *stream = statement->stream;
    disk_file_require_characters(stream, ONCODE_DATA_ON_INTERNAL);
    if (statement->abandoned)
        return 1;
    if (peek_nonblank(stream) == END_OF_STREAM)
        return statement_meets_end(statement);
    int next;
    while ((next = peek_nonblank(stream)) != END_OF_STREAM && next != to_ebcdic(';'))
        get_assignment(statement);
    stream->column += next != END_OF_STREAM;
    stream->comma_optional = false;
    return 0;
}

static const struct data_name *offered_name(uint32_t address)
{
    struct characters wanted = guest_name(address);
    VECTOR_EACH (name, &current_get()->names)
        if (name->name.bytes == wanted.bytes)
            return name;
    return NULL;
}

uint32_t entry_got_data(const uint32_t *argument)
{
    const struct data_name *name = offered_name(argument[0]);
    return name && name->was_assigned;
}

static int compare_elements(const void *left, const void *right)
{
    const struct data_element *a = left, *b = right;
    if (a->name != b->name)
        return a->name < b->name ? -1 : 1;
    return (a->offset > b->offset) - (a->offset < b->offset);
}

/* CHECK asks about every element of an array, so the first question sorts those that were assigned. */
static bool was_assigned(struct stream_statement *statement, struct data_element wanted)
{
    size_t count = statement->elements.count;
    if (count == 0)
        return false;
    if (statement->sorted_elements != count)
        qsort(statement->elements.items, count, sizeof wanted, compare_elements);
    statement->sorted_elements = count;
    return bsearch(&wanted, statement->elements.items, count, sizeof wanted, compare_elements) != NULL;
}

uint32_t entry_got_element(const uint32_t *argument)
{
    const struct data_name *name = offered_name(argument[0]);
    if (!name)
        return 0;
    int64_t offset = 0;
    for (uint32_t i = 0; i < name->dimension_count; i++) {
        int64_t subscript = (int32_t)guest_word(argument[1] + 4 * i);
        offset += (subscript - name->dimensions[i].lower) * name->dimensions[i].multiplier;
    }
    return was_assigned(current_get(), (struct data_element){ name->name.bytes, offset });
}
