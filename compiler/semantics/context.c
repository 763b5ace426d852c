/* Contextual declarations: a name that is not declared, and stands where only one kind of thing can, is that kind of
 * thing throughout its external procedure. So they are all made before any statement is checked.
 *
 * The same survey finds the CONTROLLED variables that may be allocated with other extents than they are declared with.
 */
#include <string.h>

#include "compiler/semantics/builtins.h"
#include "compiler/source/characters.h"

enum round {
    ROUND_OF_CONTEXTS,
    ROUND_OF_TARGETS, /* a name that is assigned to is a variable, even if it is TIME or DATE */
    ROUND_OF_VALUES,  /* any that is left is a variable that nothing sets: most likely a slip */
};

struct survey {
    struct scope *scope;
    enum round round;
};

static void survey_statement(struct survey survey, const struct syntax_statement *statement);

static const char *first_name(const struct syntax_expression *syntax)
{
    bool is_simple =
        syntax && syntax->kind == SYNTAX_REFERENCE && !syntax->reference.locator && syntax->reference.parts.count == 1;
    return is_simple ? syntax->reference.parts.items[0].name : NULL;
}

static void imply(struct survey survey, const struct syntax_expression *syntax, enum attribute_kind kind)
{
    const char *name = kind == ATTRIBUTE_ENTRY ? first_name(syntax) : syntax ? expression_name(syntax) : NULL;
    if (!name || survey.round != ROUND_OF_CONTEXTS)
        return;
    struct symbol *symbol = symbol_named(survey.scope, name);
    const struct builtin *builtin = symbol ? NULL : builtin_named(name);
    if (builtin && (kind == ATTRIBUTE_ENTRY ? builtin->subroutine != NULL : strcmp(name, "NULL") == 0))
        return;
    if (!symbol)
        symbol = symbol_declare_outermost(survey.scope, name, syntax->position, DECLARED_IMPLICITLY);
    if (symbol->declared == DECLARED_IMPLICITLY) {
        symbol->declared = DECLARED_CONTEXTUALLY;
        symbol_imply(symbol, kind);
    }
}

static void declare_value(struct survey survey, const struct syntax_expression *syntax)
{
    const char *name = expression_name(syntax);
    if (survey.round != ROUND_OF_VALUES || !name || symbol_named(survey.scope, name))
        return;
    const struct builtin *builtin = builtin_named(name);
    if (type_named(survey.scope, name) || (builtin && (builtin->fewest == 0 || builtin->is_entry)))
        return;
    const struct symbol *symbol = symbol_declare_outermost(survey.scope, name, syntax->position, DECLARED_IMPLICITLY);
    if (symbol->declared == DECLARED_IMPLICITLY && !checker->gets_all_data) {
        warn_at(syntax->position, "%s is not declared, and no statement assigns to it", name);
        suggest_name(survey.scope, name, syntax->position);
    }
}

static void survey_expression(struct survey survey, const struct syntax_expression *syntax);

static void survey_expressions(struct survey survey, const expression_list *list)
{
    VECTOR_EACH (syntax, list)
        survey_expression(survey, *syntax);
}

static bool may_take_stacks_unseen(const struct symbol *entry)
{
    return !entry->entry_scope && !symbol_has(entry, ATTRIBUTE_BUILTIN) &&
           !has_option_word(entry->attributes[ATTRIBUTE_OPTIONS], OPTIONS_WITHOUT_LOCATORS);
}

/* A procedure that is not in sight may allocate its argument anew, with other extents. */
static void survey_arguments(struct survey survey, const char *callee, const expression_list *arguments)
{
    const struct symbol *entry = symbol_named(survey.scope, callee);
    if (entry ? !may_take_stacks_unseen(entry) : builtin_named(callee) != NULL)
        return;
    VECTOR_EACH (argument, arguments) {
        struct symbol *variable = symbol_named_by(survey.scope, *argument);
        if (variable)
            variable->is_handed_over = true;
    }
}

static void survey_expression(struct survey survey, const struct syntax_expression *syntax)
{
    if (!syntax)
        return;
    if (syntax->kind == SYNTAX_PREFIX || syntax->kind == SYNTAX_INFIX || syntax->kind == SYNTAX_PARENTHESES) {
        survey_expression(survey, syntax->left);
        survey_expression(survey, syntax->right);
    } else if (syntax->kind == SYNTAX_REFER) {
        survey_expression(survey, syntax->left);
    } else if (syntax->kind == SYNTAX_REFERENCE) {
        declare_value(survey, syntax);
        imply(survey, syntax->reference.locator, ATTRIBUTE_POINTER);
        survey_expression(survey, syntax->reference.locator);
        VECTOR_EACH (part, &syntax->reference.parts)
            VECTOR_EACH (list, &part->lists) {
                survey_arguments(survey, part->name, list);
                survey_expressions(survey, list);
            }
    }
}

/* For a reference that must name something declared: if it does not, that is an error, which the checker reports. */
static void survey_within(struct survey survey, const struct syntax_expression *syntax)
{
    if (syntax && !expression_name(syntax))
        survey_expression(survey, syntax);
}

/* STATUS is a likelier variable than pseudo-variable; ONCHAR, ONSOURCE and PRIORITY are not. */
static void survey_target(struct survey survey, const struct syntax_expression *syntax)
{
    const char *name = syntax ? expression_name(syntax) : NULL;
    if (survey.round == ROUND_OF_TARGETS && name && !symbol_named(survey.scope, name) &&
        !word_is_among(name, "ONCHAR ONSOURCE PRIORITY"))
        symbol_declare_outermost(survey.scope, name, syntax->position, DECLARED_IMPLICITLY);
    if (survey.round == ROUND_OF_TARGETS && first_name(syntax) &&
        word_is_among(first_name(syntax), "COMPLEX CPLX UNSPEC"))
        VECTOR_EACH (list, &syntax->reference.parts.items->lists)
            VECTOR_EACH (part, list)
                survey_target(survey, *part);
    survey_expression(survey, syntax);
}

static void survey_call(struct survey survey, const struct syntax_expression *reference)
{
    imply(survey, reference, ATTRIBUTE_ENTRY);
    if (reference->kind == SYNTAX_REFERENCE)
        VECTOR_EACH (list, &VECTOR_LAST(&reference->reference.parts).lists)
            VECTOR_EACH (argument, list)
                if (expression_name(*argument) && !builtin_named(expression_name(*argument)))
                    survey_target(survey, *argument);
    survey_expression(survey, reference);
}

static void survey_options(struct survey survey, const option_list *options)
{
    VECTOR_EACH (option, options) {
        if (option->kind == OPTION_INTO || option->kind == OPTION_KEYTO || option->kind == OPTION_REPLY)
            survey_target(survey, option->value);
        else
            survey_expression(survey, option->value);
        switch (option->kind) {
        case OPTION_FILE:
        case OPTION_COPY: imply(survey, option->value, ATTRIBUTE_FILE); break;
        case OPTION_SET: imply(survey, option->value, ATTRIBUTE_POINTER); break;
        case OPTION_IN: imply(survey, option->value, ATTRIBUTE_AREA); break;
        case OPTION_TASK: imply(survey, option->value, ATTRIBUTE_TASK); break;
        case OPTION_EVENT: imply(survey, option->value, ATTRIBUTE_EVENT); break;
        default: break;
        }
    }
}

static void survey_control(struct survey survey, const struct do_control *control)
{
    survey_target(survey, control->variable);
    VECTOR_EACH (specification, &control->specifications) {
        const struct syntax_expression *parts[] = { specification->start,      specification->to,
                                                    specification->by,         specification->repeat,
                                                    specification->upthru,     specification->downthru,
                                                    specification->while_test, specification->until_test };
        for (size_t i = 0; i < COUNT_OF(parts); i++)
            survey_expression(survey, parts[i]);
    }
}

static void survey_data(struct survey survey, const data_list *items, bool is_input)
{
    VECTOR_EACH (item, items) {
        (is_input ? survey_target : survey_expression)(survey, item->expression);
        survey_data(survey, &item->items, is_input);
        survey_control(survey, &item->control);
    }
}

static void survey_formats(struct survey survey, const format_list *formats)
{
    VECTOR_EACH (format, formats) {
        survey_expression(survey, format->iterations);
        VECTOR_EACH (argument, &format->arguments)
            (format->kind == FORMAT_ITEM_R ? survey_within : survey_expression)(survey, *argument);
        survey_formats(survey, &format->items);
    }
}

static void survey_stream(struct survey survey, const struct syntax_statement *statement)
{
    bool is_input = statement->kind == SYNTAX_GET;
    checker->gets_all_data |=
        is_input && statement->stream.transmission == TRANSMISSION_DATA && !statement->stream.specifications.count;
    VECTOR_EACH (specification, &statement->stream.specifications) {
        survey_data(survey, &specification->items, is_input);
        survey_formats(survey, &specification->formats);
    }
}

/* ---- Declarations ---- */

static void survey_initial(struct survey survey, const initial_list *items)
{
    VECTOR_EACH (item, items) {
        survey_expression(survey, item->iterations);
        survey_expression(survey, item->value);
        survey_initial(survey, &item->items);
    }
}

static void survey_declarations(struct survey survey, const declaration_list *declarations);

static void survey_attribute(struct survey survey, const struct attribute *attribute)
{
    const struct syntax_expression *first = attribute->arguments.count ? attribute->arguments.items[0] : NULL;
    if (attribute->kind == ATTRIBUTE_BASED || attribute->kind == ATTRIBUTE_OFFSET)
        imply(survey, first, attribute->kind == ATTRIBUTE_BASED ? ATTRIBUTE_POINTER : ATTRIBUTE_AREA);
    switch (attribute_table[attribute->kind].form) {
    case FORM_DESCRIPTORS: survey_declarations(survey, &attribute->descriptors); break;
    case FORM_EXTENT:
    case FORM_EXPRESSION: survey_expression(survey, first); break;
    case FORM_OPTIONAL:
    case FORM_REFERENCE: survey_within(survey, first); break;
    case FORM_BOUNDS:
        VECTOR_EACH (bounds, &attribute->bounds) {
            survey_expression(survey, bounds->lower);
            survey_expression(survey, bounds->upper);
        }
        break;
    case FORM_INITIAL:
        if (attribute->is_call)
            survey_call(survey, first);
        else
            survey_initial(survey, &attribute->initial);
        break;
    default: break;
    }
}

static void survey_declarations(struct survey survey, const declaration_list *declarations)
{
    VECTOR_EACH (declaration, declarations) {
        if (attribute_find(&declaration->attributes, ATTRIBUTE_CONTROLLED)) {
            const struct symbol *symbol = declaration->name ? symbol_in_scope(survey.scope, declaration->name) : NULL;
            checker->has_controlled_parameters |= !symbol || symbol->is_parameter;
        }
        VECTOR_EACH (attribute, &declaration->attributes)
            survey_attribute(survey, attribute);
    }
}

/* ---- Statements ---- */

static void survey_allocation(struct survey survey, const struct syntax_statement *statement)
{
    struct symbol *variable = NULL;
    VECTOR_EACH (item, &statement->items) {
        const struct declaration *declaration = &item->declaration;
        if (declaration->level <= 1 && declaration->name)
            variable = symbol_named(survey.scope, declaration->name);
        if (variable && declaration->attributes.count)
            variable->is_reshaped = true;
        VECTOR_EACH (attribute, &declaration->attributes)
            survey_attribute(survey, attribute);
        survey_options(survey, &item->options);
    }
}

static void survey_statements(struct survey survey, const statement_list *statements)
{
    VECTOR_EACH (statement, statements)
        survey_statement(survey, *statement);
}

static void survey_conditions(struct survey survey, const struct syntax_statement *statement)
{
    VECTOR_EACH (condition, &statement->on.conditions)
        if (condition_table[condition->condition].qualifier == QUALIFIER_FILE)
            VECTOR_EACH (file, &condition->qualifiers)
                imply(survey, *file, ATTRIBUTE_FILE);
    if (statement->kind == SYNTAX_ON && scope_of_statement(statement)) {
        survey.scope = scope_of_statement(statement);
        survey_statement(survey, statement->on.unit);
    }
}

static void survey_statement(struct survey survey, const struct syntax_statement *statement)
{
    if (!statement)
        return;
    survey_options(survey, &statement->options);
    switch (statement->kind) {
    case SYNTAX_PACKAGE:
    case SYNTAX_PROCEDURE:
    case SYNTAX_BEGIN:
        if (scope_of_statement(statement))
            survey.scope = scope_of_statement(statement);
        survey_statements(survey, &statement->block.body);
        break;
    case SYNTAX_DECLARE:
    case SYNTAX_DEFINE_ALIAS:
    case SYNTAX_DEFINE_STRUCTURE: survey_declarations(survey, &statement->declarations); break;
    case SYNTAX_FORMAT: survey_formats(survey, &statement->formats); break;
    case SYNTAX_ASSIGNMENT:
        VECTOR_EACH (target, &statement->assignment.targets)
            survey_target(survey, *target);
        survey_expression(survey, statement->assignment.value);
        break;
    case SYNTAX_IF:
        survey_expression(survey, statement->if_statement.test);
        survey_statement(survey, statement->if_statement.then_unit);
        survey_statement(survey, statement->if_statement.else_unit);
        break;
    case SYNTAX_DO:
        survey_control(survey, &statement->do_group.control);
        survey_statements(survey, &statement->do_group.body);
        break;
    case SYNTAX_SELECT:
        survey_expression(survey, statement->select.subject);
        VECTOR_EACH (clause, &statement->select.clauses) {
            survey_expressions(survey, &clause->values);
            survey_statement(survey, clause->unit);
        }
        break;
    case SYNTAX_CALL: survey_call(survey, statement->operand); break;
    case SYNTAX_RETURN:
    case SYNTAX_DELAY:
    case SYNTAX_DISPLAY: survey_expression(survey, statement->operand); break;
    case SYNTAX_GO_TO: survey_within(survey, statement->operand); break;
    case SYNTAX_WAIT:
        VECTOR_EACH (event, &statement->operands)
            imply(survey, *event, ATTRIBUTE_EVENT);
        survey_expressions(survey, &statement->operands);
        survey_expression(survey, statement->operand);
        break;
    case SYNTAX_ON:
    case SYNTAX_REVERT:
    case SYNTAX_SIGNAL: survey_conditions(survey, statement); break;
    case SYNTAX_FETCH:
    case SYNTAX_RELEASE:
        VECTOR_EACH (item, &statement->items)
            imply(survey, item->reference, ATTRIBUTE_ENTRY);
        break;
    case SYNTAX_ALLOCATE: survey_allocation(survey, statement); break;
    case SYNTAX_FREE:
    case SYNTAX_OPEN:
    case SYNTAX_CLOSE:
    case SYNTAX_FLUSH:
        VECTOR_EACH (item, &statement->items) {
            survey_within(survey, item->reference);
            survey_options(survey, &item->options);
        }
        break;
    case SYNTAX_GET:
    case SYNTAX_PUT: survey_stream(survey, statement); break;
    default: break;
    }
}

void declare_contextually(struct scope *outermost, const statement_list *statements)
{
    for (enum round round = ROUND_OF_CONTEXTS; round <= ROUND_OF_VALUES; round++)
        survey_statements((struct survey){ outermost, round }, statements);
}
