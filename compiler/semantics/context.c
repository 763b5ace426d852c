/* Contextual declarations: a name that is not declared, and stands where only one kind of thing can, is that kind of
 * thing throughout its external procedure. So they are all made before any statement is checked. */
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
    for (const struct scope *scope = survey.scope; scope; scope = scope->parent)
        if (map_get(&scope->types, name) || (builtin && (builtin->fewest == 0 || builtin->is_entry)))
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

/* A procedure that is not in sight may allocate its argument anew, with other extents. */
static void survey_arguments(struct survey survey, const char *callee, const expression_list *arguments)
{
    const struct symbol *entry = symbol_named(survey.scope, callee);
    if (entry ? entry->entry_scope != NULL : builtin_named(callee) != NULL)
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
        if (option->kind == OPTION_INTO || option->kind == OPTION_KEYTO)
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

static void survey_allocation(struct survey survey, const struct syntax_statement *statement)
{
    struct symbol *variable = NULL;
    VECTOR_EACH (item, &statement->items) {
        const struct declaration *declaration = &item->declaration;
        if (declaration->level <= 1 && declaration->name)
            variable = symbol_named(survey.scope, declaration->name);
        if (variable && declaration->attributes.count)
            variable->is_reshaped = true;
        survey_options(survey, &item->options);
    }
}

static void survey_controlled(struct survey survey, const struct declaration *declaration)
{
    const struct symbol *symbol = declaration->name ? symbol_in_scope(survey.scope, declaration->name) : NULL;
    checker->has_controlled_parameters |= !symbol || symbol->is_parameter;
}

static void survey_declarations(struct survey survey, const declaration_list *declarations)
{
    VECTOR_EACH (declaration, declarations)
        VECTOR_EACH (attribute, &declaration->attributes) {
            if (attribute->kind == ATTRIBUTE_CONTROLLED)
                survey_controlled(survey, declaration);
            if (attribute->kind == ATTRIBUTE_ENTRY)
                survey_declarations(survey, &attribute->descriptors);
            if (attribute->kind == ATTRIBUTE_BASED && attribute->arguments.count)
                imply(survey, attribute->arguments.items[0], ATTRIBUTE_POINTER);
            if (attribute->kind == ATTRIBUTE_OFFSET && attribute->arguments.count)
                imply(survey, attribute->arguments.items[0], ATTRIBUTE_AREA);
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
    case SYNTAX_DECLARE: survey_declarations(survey, &statement->declarations); break;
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
        VECTOR_EACH (clause, &statement->select.clauses)
            survey_statement(survey, clause->unit);
        break;
    case SYNTAX_CALL: survey_call(survey, statement->operand); break;
    case SYNTAX_RETURN: survey_expression(survey, statement->operand); break;
    case SYNTAX_WAIT:
        VECTOR_EACH (event, &statement->operands)
            imply(survey, *event, ATTRIBUTE_EVENT);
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
        VECTOR_EACH (item, &statement->items)
            survey_options(survey, &item->options);
        break;
    case SYNTAX_GET:
    case SYNTAX_PUT:
        checker->gets_all_data |= statement->kind == SYNTAX_GET &&
                                  statement->stream.transmission == TRANSMISSION_DATA &&
                                  !statement->stream.specifications.count;
        VECTOR_EACH (specification, &statement->stream.specifications)
            survey_data(survey, &specification->items, statement->kind == SYNTAX_GET);
        break;
    default: break;
    }
}

void declare_contextually(struct scope *outermost, const statement_list *statements)
{
    for (enum round round = ROUND_OF_CONTEXTS; round <= ROUND_OF_VALUES; round++)
        survey_statements((struct survey){ outermost, round }, statements);
}
