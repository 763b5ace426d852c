/* Function references, and the CALL, FETCH and RELEASE statements. */
#include "compiler/semantics/calls.h"

#include "compiler/semantics/check_condition.h"
#include "compiler/semantics/services.h"
#include "compiler/semantics/statements.h"
#include "compiler/semantics/storage.h"

struct expression *entry_value(struct symbol *symbol)
{
    if (!symbol->entry)
        symbol->entry = map_get(&checker->external_entries, symbol->external_name);
    if (!symbol->entry) {
        symbol->entry = make_entry(NULL, symbol->name, symbol->position);
        symbol->entry->external_name = symbol->external_name;
        map_put(checker->arena, &checker->external_entries, symbol->external_name, symbol->entry);
    }
    return make_entry_value(symbol->entry, symbol->type.signature);
}

static const char *name_of(const struct expression *callee)
{
    if (callee->kind == EXPRESSION_ENTRY)
        return callee->entry->name;
    bool is_named = callee->kind == EXPRESSION_REFERENCE && callee->reference.symbol;
    return is_named ? symbol_full_name(callee->reference.symbol) : "this entry";
}

static bool is_optional(const struct signature *signature, size_t index)
{
    return index < signature->is_optional.count && signature->is_optional.items[index];
}

static bool count_agrees(const struct expression *callee, size_t count)
{
    const struct signature *signature = callee->type.signature;
    size_t most = signature->parameters.count, fewest = most;
    while (fewest && is_optional(signature, fewest - 1))
        fewest--;
    /* A routine in another language finds the end of its list for itself. */
    bool is_foreign = signature->without_locators && !(callee->kind == EXPRESSION_ENTRY && callee->entry->block);
    if (!signature->has_parameters || is_foreign || (count >= fewest && count <= most))
        return true;
    complain("%s has %zu parameter%s, but %zu argument%s given", name_of(callee), most, most == 1 ? "" : "s", count,
             count == 1 ? " is" : "s are");
    return false;
}

/* Appends what its arguments need beforehand. NULL after an error. */
static struct expression *make_call(struct expression *callee, const expression_list *arguments, struct type result)
{
    const struct signature *signature = callee->type.signature;
    struct position focus = checker->at.focus;
    if (!count_agrees(callee, arguments->count))
        return NULL;
    struct expression *call = make_expression(EXPRESSION_CALL, result);
    call->call = NEW(struct call);
    *call->call = (struct call){
        .callee = callee,
        .without_locators = signature->without_locators,
        .sets_return_code = signature->sets_return_code,
    };
    for (size_t i = 0; i < arguments->count || i < signature->parameters.count; i++) {
        const struct symbol *parameter = i < signature->parameters.count ? signature->parameters.items[i] : NULL;
        if (i >= arguments->count && !is_optional(signature, i))
            break;
        bool is_omitted =
            i >= arguments->count || (is_optional(signature, i) && arguments->items[i]->kind == SYNTAX_ASTERISK);
        PUSH(&call->call->arguments,
             is_omitted ? omitted_argument() : check_argument(arguments->items[i], parameter, signature));
    }
    checker->at.focus = focus;
    map_foreign_arguments(call);
    append_stack_checks(call->call);
    append_check_of_entry(callee);
    return call;
}

/* An aggregate result goes to a temporary, whose locator makes the call. */
static const struct operand *call_for_aggregate(struct expression *callee, const expression_list *arguments)
{
    const struct symbol *aggregate = callee->type.signature->aggregate;
    struct nest nest = open_sequence();
    const struct view *result = view_of_temporary(aggregate, constant_extents(aggregate));
    struct expression *call = result ? make_call(callee, arguments, type_none) : NULL;
    if (!call)
        return scalar_operand(close_sequence(nest, make_wrong()));
    struct expression *start = view_as(result, type_fullword, NULL);
    PUSH(&call->call->arguments, (struct argument){ .value = start, .type = start->type });
    append_clearing(result);
    append_evaluate(call);
    append_foreign_results(call);
    struct reference origin = { .locator = close_sequence(nest, address_of(view_storage(result))) };
    return view_operand(view_new(result->layout, origin));
}

static const struct operand *call_function(const struct operand *entry, const expression_list *arguments)
{
    struct expression *callee = entry->scalar;
    if (operand_is_wrong(entry))
        return entry;
    if (!callee || callee->type.kind != TYPE_ENTRY)
        return scalar_operand(complain("this function returns no entry, so it takes only one list of arguments"));
    const struct signature *signature = callee->type.signature;
    if (signature->result.kind == TYPE_NONE)
        return scalar_operand(complain("%s returns no value, so it must be invoked by CALL", name_of(callee)));
    if (signature->aggregate)
        return call_for_aggregate(callee, arguments);
    struct nest nest = open_sequence();
    struct expression *call = make_call(callee, arguments, signature->result);
    struct expression *result = call ? finish_foreign_function(call) : make_wrong();
    if (call && checker->at.checked) {
        result = save_value(result);
        append_check_of_arguments(call->call);
    }
    return scalar_operand(close_sequence(nest, result));
}

static struct expression *call_subroutine(struct expression *callee, const expression_list *arguments)
{
    if (!callee || callee->type.kind != TYPE_ENTRY)
        return complain("this is not an entry, so it cannot be called");
    const struct signature *signature = callee->type.signature;
    if (signature->aggregate)
        return complain("%s is a function, so it cannot be invoked by CALL", name_of(callee));
    if (signature->has_returns)
        warn_at(checker->at.focus, "%s is a function; CALL discards its result", name_of(callee));
    struct expression *call = make_call(callee, arguments, signature->has_returns ? signature->result : type_none);
    return call ? call : make_wrong();
}

const struct operand *invoke(const struct operand *entry, const expression_list *lists, size_t count,
                             enum entry_use use)
{
    size_t functions = use == ENTRY_CALLED && count ? count - 1 : count;
    for (size_t i = 0; i < functions; i++)
        entry = call_function(entry, &lists[i]);
    if (use != ENTRY_CALLED || operand_is_wrong(entry))
        return entry;
    return scalar_operand(call_subroutine(entry->scalar, count ? &lists[count - 1] : &(expression_list){ 0 }));
}

const struct operand *invoke_if_function(const struct operand *operand)
{
    if (!operand_is_entry(operand))
        return operand;
    const struct signature *signature = operand->scalar->type.signature;
    if (signature->result.kind == TYPE_NONE || signature->parameters.count)
        return operand;
    checker->at.focus = operand->position;
    return call_function(operand, &(expression_list){ 0 });
}

/* ---- Statements ---- */

static struct expression *address_option(const option_list *options, enum option_kind option, enum type_kind kind)
{
    struct expression *variable = check_kind(option_value(options, option), kind);
    return variable ? address_of(variable) : NULL;
}

static void attach(struct call *call, const option_list *options)
{
    if (!checker->dialect->subtask_limit)
        complain_at(options->items[0].position, "the dialect %s has no multitasking", checker->dialect->name);
    call->attaches = true;
    call->callee_name = name_of(call->callee);
    const struct syntax_expression *task = option_value(options, OPTION_TASK);
    if (task && task->kind == SYNTAX_REFERENCE)
        call->task_name = VECTOR_LAST(&task->reference.parts).name;
    call->task = address_option(options, OPTION_TASK, TYPE_TASK);
    call->event = address_option(options, OPTION_EVENT, TYPE_EVENT);
    call->priority = check_fullword(option_value(options, OPTION_PRIORITY));
    checker->at.block->needs_block_end = true;
}

void append_call(const struct syntax_expression *reference, const option_list *options)
{
    struct nest group = open_group();
    const struct operand *result = check_reference(reference, ENTRY_CALLED);
    if (!result && options->count)
        complain_at(options->items[0].position, "a built-in subroutine cannot be attached as a task");
    if (result && result->scalar && result->scalar->kind == EXPRESSION_CALL) {
        if (options->count)
            attach(result->scalar->call, options);
        append_evaluate(result->scalar);
        append_foreign_results(result->scalar);
        append_check_of_arguments(result->scalar->call);
    }
    close_nest(group);
}

static void fetch_or_release(struct symbol *symbol, bool fetches)
{
    struct expression *entry = entry_value(symbol);
    entry->entry->is_fetched = true;
    struct library_argument code = by_word(OPERATION(CODE_ADDRESS, type_pointer, entry));
    struct library_argument name = by_word(make_name(symbol->external_name));
    append_evaluate(fetches ? LIBRARY(FETCH, type_none, code, name) : LIBRARY(RELEASE, type_none, code, name));
}

void check_fetch(const struct syntax_statement *statement)
{
    VECTOR_EACH (item, &statement->items) {
        struct symbol *symbol = check_symbol(item->reference);
        if (symbol && symbol->kind == SYMBOL_ENTRY && symbol->external_name)
            fetch_or_release(symbol, statement->kind == SYNTAX_FETCH);
        else if (symbol)
            complain("%s needs an external entry", statement_keyword(statement->kind));
        if (option_value(&item->options, OPTION_TITLE) || option_value(&item->options, OPTION_SET))
            complain_at(item->position, "the options of FETCH are not supported");
    }
}
