/* IEBGENER: copies SYSUT1 to SYSUT2. RECORD statements divide the records into groups and rearrange their fields, and
 * MEMBER statements send the groups to the members of a library. */
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "base/plural.h"
#include "batch/programs/control_cards.h"
#include "batch/programs/programs.h"
#include "io/repro.h"

enum { DEFAULT_FIELD_LENGTH = 80 };

/* FIELD=(length,input position or 'literal',conversion,output position); positions count from 1. */
struct field {
    unsigned length, from, to;
    const char *literal;
    enum { AS_IT_IS, PACKED_TO_ZONED, ZONED_TO_PACKED } conversion;
};

/* What a RECORD statement says. IDENT=(length,'name',position) knows the last record of its group. */
struct group {
    const char *member; /* that begins with it, or NULL */
    struct field last;
    VECTOR(struct field) fields;
};

struct copier {
    struct running_step *step;
    struct data_set *input, *output;
    VECTOR(struct group) groups;
    size_t current;
    bool group_is_new;
    uint8_t *edited;
    unsigned long count;
};

/* ---- Control statements ---- */

static bool read_position(const char *text, unsigned otherwise, unsigned *number)
{
    *number = otherwise;
    return !*text || (text_is_number(text, BLOCK_SIZE_LIMIT, number) && *number > 0);
}

static bool read_field(const struct parameter *stated, struct field *field)
{
    const char *conversion = subparameter(stated, 2);
    *field = (struct field){ .conversion = strcmp(conversion, "PZ") == 0   ? PACKED_TO_ZONED
                                           : strcmp(conversion, "ZP") == 0 ? ZONED_TO_PACKED
                                                                           : AS_IT_IS };
    if (stated->items.count > 1 && stated->items.items[1].quoted)
        field->literal = subparameter(stated, 1);
    return read_position(subparameter(stated, 0), DEFAULT_FIELD_LENGTH, &field->length) &&
           (field->literal || read_position(subparameter(stated, 1), 1, &field->from)) &&
           (!*conversion || (field->conversion && !field->literal)) &&
           read_position(subparameter(stated, 3), 1, &field->to);
}

static bool read_record_operand(struct arena *arena, struct group *group, const struct parameter *stated,
                                struct problem *problem)
{
    struct field field = { .literal = subparameter(stated, 1) };
    if (stated->keyword && strcmp(stated->keyword, "IDENT") == 0) {
        bool sound = read_position(subparameter(stated, 0), 1, &field.length) &&
                     read_position(subparameter(stated, 2), 1, &field.from);
        group->last = field;
        return sound || problem_set(problem, "IDENT is (length,'name',position), not (%.40s)", stated->text);
    }
    if (!stated->keyword || strcmp(stated->keyword, "FIELD") != 0 || !read_field(stated, &field))
        return problem_set(problem,
                           "RECORD takes IDENT and FIELD=(length,from or 'literal',[PZ or ZP],to), not (%.40s)",
                           stated->text);
    VECTOR_PUSH(arena, &group->fields, field);
    return true;
}

/* A MEMBER statement begins a group, and the RECORD statement after it describes that one. */
static bool read_statement(struct copier *copier, const struct control_statement *statement, bool follows_member,
                           struct problem *problem)
{
    struct arena *arena = &copier->step->dds.arena;
    parameters list = { 0 };
    bool is_member = strcmp(statement->verb, "MEMBER") == 0;
    if (!is_member && strcmp(statement->verb, "RECORD") != 0)
        return word_is_among(statement->verb, "GENERATE LABELS") ||
               problem_set(problem, "the control statement %.20s is not supported",
                           *statement->verb ? statement->verb : statement->operands);
    if (!parameters_parse(arena, statement->operands, &list, problem))
        return false;
    if (is_member && *subparameter(parameter_named(&list, "NAME"), 1))
        job_log(copier->step->job, "%s: a member gets its first name only, and no alias", copier->step->step->program);
    if (is_member || !follows_member)
        VECTOR_PUSH(arena, &copier->groups,
                    (struct group){ .member = is_member ? subparameter(parameter_named(&list, "NAME"), 0) : NULL });
    for (size_t i = 0; !is_member && i < list.count; i++)
        if (!read_record_operand(arena, &VECTOR_LAST(&copier->groups), &list.items[i], problem))
            return false;
    return true;
}

static bool read_groups(struct copier *copier, struct problem *problem)
{
    control_statements statements = { 0 };
    if (!read_control_statements(copier->step, "SYSIN", &statements, problem))
        return false;
    VECTOR_EACH (statement, &statements)
        if (!read_statement(copier, statement,
                            statement > statements.items && strcmp(statement[-1].verb, "MEMBER") == 0, problem))
            return false;
    if (copier->groups.count == 0)
        VECTOR_PUSH(&copier->step->dds.arena, &copier->groups, (struct group){ 0 });
    return true;
}

/* ---- Records ---- */

static uint32_t converted_length(const struct field *field)
{
    return field->conversion == PACKED_TO_ZONED   ? 2 * field->length - 1
           : field->conversion == ZONED_TO_PACKED ? field->length / 2 + 1
                                                  : field->length;
}

static uint8_t swapped_halves(uint8_t byte)
{
    return (uint8_t)(byte << 4 | byte >> 4);
}

/* As the instructions UNPK and PACK do. */
static void convert(const struct field *field, const uint8_t *from, uint8_t *to)
{
    uint32_t last = converted_length(field) - 1;
    memset(to, 0, last);
    to[last] = swapped_halves(from[field->length - 1]);
    for (uint32_t i = 0; field->conversion == PACKED_TO_ZONED && i < last; i++)
        to[i] = EBCDIC_ZERO | (from[i / 2] >> (i % 2 ? 0 : 4) & 0xF);
    for (uint32_t i = 0; field->conversion == ZONED_TO_PACKED && i + 1 < field->length; i++)
        to[last - 1 - i / 2] |= (uint8_t)((from[field->length - 2 - i] & 0xF) << (i % 2 ? 4 : 0));
}

static bool edit(struct copier *copier, const struct group *group, struct record *record, struct problem *problem)
{
    uint32_t room = MINIMUM(copier->output->record_room, BLOCK_SIZE_LIMIT), end = 0;
    memset(copier->edited, EBCDIC_BLANK, room);
    VECTOR_EACH (field, &group->fields) {
        uint8_t *to = copier->edited + field->to - 1;
        end = MAXIMUM(end, field->to - 1 + converted_length(field));
        if (end > room || (!field->literal && field->from - 1 + field->length > record->length))
            return problem_set(problem, "a FIELD reaches past the end of record %lu", copier->count);
        if (field->literal)
            ebcdic_from_utf8(to, field->length, field->literal);
        else if (field->conversion)
            convert(field, record->bytes + field->from - 1, to);
        else
            memcpy(to, record->bytes + field->from - 1, field->length);
    }
    *record = (struct record){ .bytes = copier->edited, .length = end };
    return true;
}

static bool ends_group(struct copier *copier, const struct field *last, const struct record *record)
{
    if (!last->literal || last->from - 1 + last->length > record->length)
        return false;
    memset(copier->edited, EBCDIC_BLANK, last->length);
    ebcdic_from_utf8(copier->edited, last->length, last->literal);
    return memcmp(copier->edited, record->bytes + last->from - 1, last->length) == 0;
}

static bool begin_group(struct copier *copier, struct problem *problem)
{
    const char *member = copier->groups.items[copier->current].member;
    struct data_set *earlier = copier->output;
    copier->group_is_new = false;
    if (earlier && !member)
        return true;
    copier->output = NULL;
    const struct dd *dd = required_dd(copier->step, "SYSUT2", problem);
    return finish_data_set(earlier, true, problem) &&
           (copier->output = open_dd(copier->step, member ? member_dd(copier->step, dd, member, problem) : dd,
                                     ACCESS_OUTPUT, copier->input, problem));
}

/* What follows the end of the last group is not copied. */
static bool copy_record(void *data, struct record *record, struct problem *problem)
{
    struct copier *copier = data;
    if (copier->current == copier->groups.count)
        return true;
    if (copier->group_is_new && !begin_group(copier, problem))
        return false;
    const struct group *group = &copier->groups.items[copier->current];
    copier->count++;
    copier->group_is_new = ends_group(copier, &group->last, record);
    copier->current += copier->group_is_new;
    return (group->fields.count == 0 || edit(copier, group, record, problem)) &&
           put_record(copier->output, record, problem);
}

static bool open_input(struct copier *copier, struct problem *problem)
{
    const struct dd *dd = required_dd(copier->step, "SYSUT1", problem);
    copier->input = open_dd(copier->step, dd, ACCESS_INPUT, NULL, problem);
    return copier->input && repro_check_data_suffice(copier->input, dd, problem);
}

void run_iebgener(struct running_step *step)
{
    struct problem problem;
    struct copier copier = { step, .edited = arena_allocate(&step->dds.arena, BLOCK_SIZE_LIMIT) };
    bool copied = read_groups(&copier, &problem) && open_input(&copier, &problem) && begin_group(&copier, &problem) &&
                  each_record(copier.input, copy_record, &copier, &problem);
    if (finish_data_set(copier.output, finish_data_set(copier.input, copied, &problem), &problem))
        job_log(step->job, "%s: %lu record%s copied", step->step->program, copier.count, plural(copier.count));
    else
        step_fails(step, CODE_SEVERE, &problem);
}
