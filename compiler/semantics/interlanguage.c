/* Aggregates as COBOL and FORTRAN lay them out.
 *
 * FORTRAN stores an array with its first subscript varying fastest. COBOL puts each member of a structure at the next
 * boundary that suits it, and never moves one towards the next. Neither knows arrays with gaps. An argument,
 * parameter or record that PL/I maps otherwise is copied to a dummy first and back afterwards, unless NOMAP, NOMAPIN
 * or NOMAPOUT says not to. */
#include <stdlib.h>
#include <string.h>

#include "compiler/semantics/services.h"
#include "compiler/semantics/storage.h"

/* ---- The options ---- */

/* NOMAP alone is for all the arguments; NOMAP(ARG2) names them by position, and on a procedure by their own names. */
static bool covers(const struct option_word *word, size_t position, const char *parameter)
{
    VECTOR_EACH (argument, &word->arguments) {
        const char *name = expression_name(*argument);
        if (name && ((strncmp(name, "ARG", 3) == 0 && strtoul(name + 3, NULL, 10) == position) ||
                     (parameter && strcmp(name, parameter) == 0)))
            return true;
    }
    return word->arguments.count == 0;
}

static bool is_exempt(const struct attribute *options, const char *option, size_t position, const char *parameter)
{
    VECTOR_EACH (word, &options->words)
        if (strcmp(word->name, option) == 0 && covers(word, position, parameter))
            return true;
    return false;
}

/* ---- Layouts ---- */

/* A copy of a view's layout that starts at 0, with only the dimensions that the view has. */
static struct layout *own_layout(const struct view *view, struct expression *start)
{
    struct layout *layout = arena_copy(checker->arena, view->layout, sizeof *layout);
    layout->offset = word_subtract(layout->offset, start);
    layout->dimensions = NEW_ARRAY(struct dimension, layout->rank + 1);
    layout->rank = 0;
    for (int i = 0; i < view->layout->rank; i++)
        if (!view->subscripts[i])
            layout->dimensions[layout->rank++] = view->layout->dimensions[i];
    layout->members = (__typeof__(layout->members)){ 0 };
    for (size_t i = 0; i < view->layout->members.count; i++)
        PUSH(&layout->members, own_layout(view_member(view, i), start));
    return layout;
}

static int32_t element_alignment(const struct layout *layout)
{
    return layout->symbol->type.is_aligned ? type_alignment(layout->symbol->type) : 1;
}

static int32_t first_alignment(const struct layout *layout)
{
    return layout->members.count ? first_alignment(layout->members.items[0]) : element_alignment(layout);
}

static int32_t strictest_alignment(const struct layout *layout)
{
    int32_t alignment = layout->members.count ? 1 : element_alignment(layout);
    VECTOR_EACH (member, &layout->members) {
        int32_t its = strictest_alignment(*member);
        alignment = MAXIMUM(alignment, its);
    }
    return alignment;
}

static void set_multiplier(struct layout *layout, int dimension, struct expression *multiplier)
{
    layout->dimensions[dimension].multiplier = multiplier;
    VECTOR_EACH (member, &layout->members)
        set_multiplier(*member, dimension, multiplier);
}

static struct expression *extent_of(const struct layout *layout, int dimension)
{
    return word_count(layout->dimensions[dimension].lower, layout->dimensions[dimension].upper);
}

/* Places a member, which inherits so many dimensions, at `offset` or after. Returns where it ends. */
static struct expression *map_for_cobol(struct layout *layout, int inherited, struct expression *offset)
{
    struct expression *start = layout->offset = word_round_up(offset, first_alignment(layout)), *end = start;
    if (!layout->members.count)
        end = word_add(start, element_size(layout->symbol->type, layout->length));
    VECTOR_EACH (member, &layout->members)
        end = map_for_cobol(*member, layout->rank, end);
    if (layout->rank == inherited)
        return end;
    struct expression *stride = word_round_up(word_subtract(end, start), strictest_alignment(layout));
    for (int i = layout->rank - 1; i >= inherited; i--) {
        set_multiplier(layout, i, stride);
        stride = word_multiply(stride, extent_of(layout, i));
    }
    return word_add(start, stride);
}

static void map_for_fortran(struct layout *layout)
{
    struct expression *stride =
        word_round_up(element_size(layout->symbol->type, layout->length), element_alignment(layout));
    for (int i = 0; i < layout->rank; i++) {
        set_multiplier(layout, i, stride);
        stride = word_multiply(stride, extent_of(layout, i));
    }
}

static bool is_same_word(struct expression *one, struct expression *other)
{
    return one == other || word_is(word_subtract(one, other), 0);
}

static bool is_same_layout(const struct layout *one, const struct layout *other)
{
    bool same = is_same_word(one->offset, other->offset);
    for (int i = 0; i < one->rank; i++)
        same &= is_same_word(one->dimensions[i].multiplier, other->dimensions[i].multiplier);
    for (size_t i = 0; i < one->members.count; i++)
        same &= is_same_layout(one->members.items[i], other->members.items[i]);
    return same;
}

static bool has_counterpart(const struct layout *layout)
{
    VECTOR_EACH (member, &layout->members)
        if (!has_counterpart(*member))
            return false;
    return !layout->in_bits && !symbol_has(layout->symbol, ATTRIBUTE_UNION);
}

enum language { LANGUAGE_PLI, LANGUAGE_ASSEMBLER, LANGUAGE_COBOL, LANGUAGE_FORTRAN };

static enum language language_of(const struct attribute *options)
{
    return has_option_word(options, "COBOL")                    ? LANGUAGE_COBOL
           : has_option_word(options, "FORTRAN")                ? LANGUAGE_FORTRAN
           : has_option_word(options, OPTIONS_WITHOUT_LOCATORS) ? LANGUAGE_ASSEMBLER
                                                                : LANGUAGE_PLI;
}

/* NULL if the language has it as PL/I does, or has nothing like it. */
static struct layout *foreign_layout(const struct view *view, enum language language)
{
    bool is_structure = view->layout->members.count > 0;
    if (language < LANGUAGE_COBOL || (!is_structure && view_rank(view) == 0))
        return NULL;
    if (!has_counterpart(view->layout) || (is_structure && language == LANGUAGE_FORTRAN)) {
        warn_at(checker->at.focus, "%s has no counterpart of this aggregate, so it is not remapped",
                language == LANGUAGE_FORTRAN ? "FORTRAN" : "COBOL");
        return NULL;
    }
    struct layout *layout = own_layout(view, view->layout->offset);
    if (language == LANGUAGE_FORTRAN)
        map_for_fortran(layout);
    else
        map_for_cobol(layout, 0, make_word(0));
    return is_same_layout(layout, own_layout(view, view->layout->offset)) ? NULL : layout;
}

/* ---- Copies ---- */

/* Bytes are moved, since an element may have no valid value yet. */
static void append_copy(const struct operand *target, const struct operand *source)
{
    if (target->rank) {
        struct element_loops loops = open_elements(target);
        append_copy(operand_element(target, loops.subscripts), operand_element(source, loops.subscripts));
        close_elements(&loops);
    } else if (target->structure) {
        for (size_t i = 0; i < target->structure->members.count; i++)
            append_copy(operand_member(target, i), operand_member(source, i));
    } else {
        append_store(view_storage(target->view), view_storage(source->view));
    }
}

static void add_copy(statement_vector *statements, const struct view *target, const struct view *source)
{
    statement_vector *output = checker->at.output;
    checker->at.output = statements;
    append_copy(view_operand(target), view_operand(source));
    checker->at.output = output;
}

static const struct view *append_room_for(const struct layout *layout)
{
    struct expression *room = append_reserve(layout_size(layout));
    return view_at(layout, room);
}

/* ---- Arguments ---- */

static void map_argument(struct call *call, struct argument *argument, const struct layout *layout, size_t position)
{
    const struct attribute *options = call->callee->type.signature->options;
    const struct view *dummy = append_room_for(layout);
    if (!is_exempt(options, "NOMAPIN", position, NULL))
        add_copy(checker->at.output, dummy, argument->view);
    if (!argument->is_dummy && !is_exempt(options, "NOMAPOUT", position, NULL))
        add_copy(&call->copying_back, argument->view, dummy);
    argument->value = view_storage(dummy);
    argument->is_dummy = true;
}

void map_foreign_arguments(struct expression *expression)
{
    struct call *call = expression->call;
    const struct attribute *options = call->callee->type.signature->options;
    for (size_t i = 0; options && i < call->arguments.count; i++) {
        struct argument *argument = &call->arguments.items[i];
        const struct layout *layout = argument->view && !is_exempt(options, "NOMAP", i + 1, NULL)
                                          ? foreign_layout(argument->view, language_of(options))
                                          : NULL;
        if (layout)
            map_argument(call, argument, layout, i + 1);
    }
}

/* A subtask has a dummy of its own, which nothing is copied back from. */
void append_foreign_results(const struct expression *call)
{
    if (!call->call->attaches)
        append_statements(&call->call->copying_back);
}

struct expression *finish_foreign_function(struct expression *call)
{
    if (has_option_word(call->call->callee->type.signature->options, "FORTRAN"))
        return complain("%s", FORTRAN_FUNCTION_FAULT);
    if (!call->call->copying_back.count)
        return call;
    struct expression *result = save_value(call);
    append_foreign_results(call);
    return result;
}

/* ---- Parameters ---- */

bool are_of_one_language(const struct attribute *options, const struct attribute *other_options)
{
    return language_of(options) == language_of(other_options);
}

/* Another entry may have been called, which lacks the parameter. */
static void copy_back_on_return(const struct view *original, const struct view *dummy)
{
    struct scope *procedure = original->layout->symbol->scope;
    struct expression *is_present = make_temporary(type_fullword);
    statement_vector *output = checker->at.output;
    append_store(is_present, make_word(1));
    VECTOR_EACH (entry, &procedure->block->entries) {
        checker->at.output = &(*entry)->prologue;
        append_store(is_present, make_word(0));
    }
    checker->at.output = &procedure->copying_back;
    struct nest nest = open_if(WORD_TEST(EQUAL, is_present, make_word(1)));
    add_copy(checker->at.output, original, dummy);
    close_nest(nest);
    checker->at.output = output;
}

const struct view *view_of_foreign_parameter(const struct view *view, const struct attribute *options, size_t position)
{
    const struct symbol *parameter = view->layout->symbol;
    struct layout *layout =
        is_exempt(options, "NOMAP", position, parameter->name) ? NULL : foreign_layout(view, language_of(options));
    if (!layout)
        return view;
    const struct view *original = view_new(layout, view->origin);
    const struct view *dummy = view_of_temporary(parameter, constant_extents(parameter));
    if (!dummy)
        return NULL;
    if (!is_exempt(options, "NOMAPIN", position, parameter->name))
        add_copy(checker->at.output, dummy, original);
    if (!is_exempt(options, "NOMAPOUT", position, parameter->name))
        copy_back_on_return(original, dummy);
    return view_new(dummy->layout, (struct reference){ .locator = address_of(view_storage(dummy)) });
}

/* ---- Records ---- */

bool is_cobol_file(const struct syntax_expression *file)
{
    const struct symbol *symbol = file ? symbol_named_by(checker->at.scope, file) : NULL;
    return symbol && has_option_word(symbol->attributes[ATTRIBUTE_ENVIRONMENT], "COBOL");
}

/* The dummy of a READ is filled too, so that a short record leaves the rest of the variable as it is. */
const struct view *view_of_cobol_record(const struct view *record, statement_vector *copying_back)
{
    const struct layout *layout = record->layout->members.count ? foreign_layout(record, LANGUAGE_COBOL) : NULL;
    if (!layout)
        return record;
    const struct view *dummy = append_room_for(layout);
    add_copy(checker->at.output, dummy, record);
    if (copying_back)
        add_copy(copying_back, record, dummy);
    return dummy;
}
