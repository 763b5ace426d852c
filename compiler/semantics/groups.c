/* DO and SELECT groups, and LEAVE and ITERATE. */
#include "compiler/semantics/builtins.h"
#include "compiler/semantics/calls.h"
#include "compiler/semantics/statements.h"

/* ---- One specification of a DO ---- */

/* Its TO and BY values are fixed when it starts. */
struct iteration {
    const struct do_specification *syntax;
    const struct operand *variable; /* NULL for DO WHILE and DO UNTIL */
    struct expression *limit, *step;
};

/* Where the variable itself needs no conversion to meet the value, the value is converted once and for all. */
static struct expression *saved_number(const struct syntax_expression *syntax, struct expression *variable)
{
    if (!syntax)
        return NULL;
    struct expression *value = check_scalar(syntax);
    if (type_is_arithmetic(value->type) && type_is_arithmetic(variable->type) && !is_long_decimal(value)) {
        struct expression *operands[] = { variable, value };
        unify_arithmetic(operands, 2);
        value = operands[0] == variable ? operands[1] : value;
    }
    return save_value(value);
}

static void assign_variable(const struct iteration *iteration, struct expression *value)
{
    append_assignment(iteration->variable->scalar, value);
    append_check(iteration->variable);
}

static struct iteration start_iteration(const struct do_specification *syntax, const struct operand *variable)
{
    struct iteration iteration = { syntax, variable, NULL, NULL };
    if (!variable)
        return iteration;
    struct expression *start = operand_scalar(check_operand_for(syntax->start, variable->scalar->type));
    const struct syntax_expression *limit = syntax->to       ? syntax->to
                                            : syntax->upthru ? syntax->upthru
                                                             : syntax->downthru;
    if (limit || syntax->by)
        start = save_value(start);
    iteration.limit = saved_number(limit, variable->scalar);
    iteration.step = saved_number(syntax->by, variable->scalar);
    if (limit && !iteration.step)
        iteration.step = make_fixed(type_fixed(false, 1, 0), syntax->downthru ? -1 : 1);
    checker->at.focus = syntax->start->position;
    assign_variable(&iteration, start);
    return iteration;
}

/* Whether to go round again; NULL for always. */
static struct expression *entry_test(const struct iteration *iteration)
{
    struct expression *in_range = NULL;
    if (iteration->syntax->to) {
        struct expression *variable = iteration->variable->scalar;
        struct expression *ascends = apply_infix(OPERATOR_GREATER_EQUAL, iteration->step, make_word(0));
        struct expression *below = apply_infix(OPERATOR_LESS_EQUAL, variable, iteration->limit);
        struct expression *above = apply_infix(OPERATOR_GREATER_EQUAL, variable, iteration->limit);
        in_range = !is_constant(ascends)        ? OPERATION(CHOOSE, type_boolean, ascends, below, above)
                   : ascends->constant.bytes[0] ? below
                                                : above;
    }
    return both(in_range, check_test(iteration->syntax->while_test));
}

/* Whether the specification is done with, after a time round; NULL for never. UPTHRU and DOWNTHRU test here, so that
 * the variable never passes the limit. */
static struct expression *exit_test(const struct iteration *iteration)
{
    const struct do_specification *syntax = iteration->syntax;
    struct expression *done = check_test(syntax->until_test);
    if (syntax->upthru || syntax->downthru)
        return either(done, apply_infix(syntax->upthru ? OPERATOR_GREATER_EQUAL : OPERATOR_LESS_EQUAL,
                                        iteration->variable->scalar, iteration->limit));
    bool runs_once = iteration->variable && !iteration->step && !syntax->repeat;
    return runs_once ? either(done, make_boolean(true)) : done;
}

static void append_step(const struct iteration *iteration)
{
    const struct do_specification *syntax = iteration->syntax;
    if ((syntax->upthru || syntax->downthru) && type_is_ordinal(iteration->variable->scalar->type))
        assign_variable(iteration, ordinal_step(iteration->variable->scalar, syntax->downthru ? -1 : 1));
    else if (iteration->step)
        assign_variable(iteration, apply_infix(OPERATOR_ADD, iteration->variable->scalar, iteration->step));
    else if (iteration->syntax->repeat)
        assign_variable(
            iteration, operand_scalar(check_operand_for(iteration->syntax->repeat, iteration->variable->scalar->type)));
}

static void append_go_to_if(struct expression *test, struct label *label)
{
    struct nest nest = test ? open_if(test) : open_group();
    append_go_to(label);
    close_nest(nest);
}

/* ---- Loops ---- */

struct body {
    void (*check)(void *detail);
    void *detail;
};

static void repeat_one(const struct do_specification *syntax, const struct operand *variable, struct body body)
{
    struct iteration iteration = start_iteration(syntax, variable);
    struct nest loop = open_loop(entry_test(&iteration));
    body.check(body.detail);
    struct expression *done = exit_test(&iteration);
    struct label *end = done ? make_label(checker->at.block, NULL) : NULL;
    if (done)
        append_go_to_if(done, end);
    append_step(&iteration);
    close_nest(loop);
    append_label(end);
}

/* A loop of several specifications has one copy of its body, and so must remember which of them is in control. */
struct succession {
    const struct do_control *control;
    const struct operand *variable;
    struct expression *state; /* 2 n before specification n has started, and 2 n + 1 while it runs */
    struct label *skip;       /* just after the body */
};

static bool is_single_value(const struct do_specification *syntax)
{
    return !syntax->to && !syntax->by && !syntax->repeat && !syntax->upthru && !syntax->downthru &&
           !syntax->while_test && !syntax->until_test;
}

/* Starts specification n or moves it on. Then either the body runs, or it is skipped and the next takes over. */
static void append_turn(const struct succession *succession, int64_t n)
{
    const struct do_specification *syntax = &succession->control->specifications.items[n];
    if (is_single_value(syntax)) {
        start_iteration(syntax, succession->variable);
        append_store(succession->state, make_word(2 * n + 2));
        return;
    }
    struct expression *starts = save_value(WORD_TEST(EQUAL, succession->state, make_word(2 * n)));
    append_store(succession->state, make_word(2 * n + 2));
    struct nest nest = open_if(starts);
    struct iteration iteration = start_iteration(syntax, succession->variable);
    open_else(&nest);
    struct expression *done = exit_test(&iteration);
    if (done)
        append_go_to_if(done, succession->skip);
    append_step(&iteration);
    close_nest(nest);

    struct expression *goes_on = entry_test(&iteration);
    if (goes_on) {
        nest = open_if(goes_on);
        open_else(&nest);
        append_go_to(succession->skip);
        close_nest(nest);
    }
    append_store(succession->state, make_word(2 * n + 1));
}

/* The turns of the specifications from `first` up to `end`, under a binary search for the one in control. */
static void append_turns(const struct succession *succession, int64_t first, int64_t end)
{
    if (end - first == 1) {
        append_turn(succession, first);
        return;
    }
    int64_t middle = (first + end) / 2;
    struct nest nest = open_if(WORD_TEST(LESS, succession->state, make_word(2 * middle)));
    append_turns(succession, first, middle);
    open_else(&nest);
    append_turns(succession, middle, end);
    close_nest(nest);
}

static void repeat_several(const struct do_control *control, const struct operand *variable, struct body body)
{
    int64_t count = (int64_t)control->specifications.count;
    struct succession succession = { control, variable, make_temporary(type_fullword),
                                     make_label(checker->at.block, NULL) };
    append_store(succession.state, make_word(0));
    struct nest loop = open_loop(WORD_TEST(LESS, succession.state, make_word(2 * count)));
    append_turns(&succession, 0, count);
    body.check(body.detail);
    append_label(succession.skip);
    close_nest(loop);
}

/* The generation of the control variable is fixed before the loop starts. */
static const struct operand *control_variable(const struct syntax_expression *syntax)
{
    const struct operand *target = check_target(syntax);
    struct expression *place = operand_scalar(target);
    if (!is_wrong(place) && !is_place(place))
        place = complain_at(syntax->position, "this pseudo-variable cannot control a loop");
    return is_wrong(place) ? scalar_operand(place) : operand_pin_place(target);
}

void check_repetition(const struct do_control *control, void (*check)(void *detail), void *detail)
{
    const struct operand *variable = control->variable ? control_variable(control->variable) : NULL;
    if (control->specifications.count == 0)
        check(detail);
    else if (control->specifications.count == 1)
        repeat_one(control->specifications.items, variable, (struct body){ check, detail });
    else
        repeat_several(control, variable, (struct body){ check, detail });
}

static void check_group_body(void *detail)
{
    struct group *group = detail;
    checker->at.group = group;
    check_statements(&group->statement->do_group.body);
    check_statement(group->statement->end);
    append_label(group->iterate);
    checker->at.group = group->outer;
}

void check_do(const struct syntax_statement *statement)
{
    struct group group = { .outer = checker->at.group, .statement = statement };
    check_repetition(&statement->do_group.control, check_group_body, &group);
    append_label(group.leave);
}

/* ---- LEAVE and ITERATE ---- */

/* With no label, LEAVE takes the nearest DO group, even one that does not repeat; ITERATE takes the nearest loop. */
void check_leave(const struct syntax_statement *statement)
{
    bool iterates = statement->kind == SYNTAX_ITERATE;
    struct group *group = checker->at.group;
    for (; group; group = group->outer)
        if (statement->operand ? labels_include(&group->statement->labels, expression_name(statement->operand))
                               : !iterates || group->statement->do_group.control.specifications.count)
            break;
    if (!group) {
        complain("%s needs a DO %s around it in the same block%s", statement_keyword(statement->kind),
                 iterates ? "loop" : "group", statement->operand ? ", with that label" : "");
        return;
    }
    struct label **label = iterates ? &group->iterate : &group->leave;
    if (!*label)
        *label = make_label(checker->at.block, NULL);
    append_go_to(*label);
}

/* ---- SELECT ---- */

static struct expression *when_test(const struct when_clause *clause, struct expression *subject)
{
    struct expression *test = NULL;
    VECTOR_EACH (syntax, &clause->values)
        test = either(test, subject ? apply_infix(OPERATOR_EQUAL, subject,
                                                  operand_scalar(check_operand_for(*syntax, subject->type)))
                                    : check_test(*syntax));
    return test;
}

static bool has_only_constants(const struct syntax_statement *select)
{
    VECTOR_EACH (clause, &select->select.clauses)
        VECTOR_EACH (value, &clause->values)
            if ((*value)->kind != SYNTAX_NUMBER && (*value)->kind != SYNTAX_STRING)
                return false;
    return true;
}

/* The subject is evaluated once. A variable is copied only if a function in a WHEN clause might change it. An entry
 * variable is compared with entries, unless it is declared to return something. */
static struct expression *check_subject(const struct syntax_statement *select)
{
    const struct operand *subject = check_uninvoked(select->select.subject);
    bool is_entry_variable =
        subject->view && operand_is_entry(subject) && !subject->scalar->type.signature->has_returns;
    struct expression *value = operand_scalar(is_entry_variable ? subject : invoke_if_function(subject));
    return has_only_constants(select) || value->type.length == LENGTH_UNKNOWN ? steady_value(value) : save_value(value);
}

void check_select(const struct syntax_statement *statement)
{
    struct expression *subject = statement->select.subject ? check_subject(statement) : NULL;
    struct label *end = make_label(checker->at.block, NULL);
    bool has_otherwise = false;
    VECTOR_EACH (clause, &statement->select.clauses) {
        has_otherwise = clause->values.count == 0;
        struct nest nest = has_otherwise ? open_group() : open_if(when_test(clause, subject));
        check_statement(clause->unit);
        append_go_to(end);
        close_nest(nest);
    }
    if (!has_otherwise)
        append_raise(ONCODE_NO_WHEN);
    append_label(end);
    check_statement(statement->end);
}
