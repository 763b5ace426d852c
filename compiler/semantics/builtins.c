/* Finds a built-in and applies its rule. */
#include "compiler/semantics/builtins.h"

#include <string.h>

#include "compiler/source/characters.h"
#include "compiler/source/misspelling.h"

static const struct builtin *const families[] = { arithmetic_builtins, string_builtins,  array_builtins,
                                                  storage_builtins,    type_builtins,    byte_builtins,
                                                  editing_builtins,    graphic_builtins, date_builtins,
                                                  inquiry_builtins,    system_builtins,  service_builtins,
                                                  integer_builtins,    sort_builtins };

static const struct builtin *find_builtin(const char *name, bool later_too)
{
    for (size_t i = 0; i < COUNT_OF(families); i++)
        for (const struct builtin *builtin = families[i]; builtin->names; builtin++)
            if (word_is_among(name, builtin->names) && (!builtin->is_later || later_too))
                return builtin;
    return NULL;
}

const struct builtin *builtin_named(const char *name)
{
    return find_builtin(name, checker->dialect->later_features);
}

bool builtin_is_beyond_dialect(const char *name)
{
    return !builtin_named(name) && find_builtin(name, true);
}

void offer_builtin_names(struct misspelling *search)
{
    for (size_t i = 0; i < COUNT_OF(families); i++)
        for (const struct builtin *builtin = families[i]; builtin->names; builtin++)
            if (!builtin->is_later || checker->dialect->later_features)
                misspelling_offer(search, builtin->names);
}

const char *builtin_name(const struct builtin *builtin)
{
    return arena_string(checker->arena, builtin->names, strcspn(builtin->names, " "));
}

struct expression *builtin_argument(const struct builtin_use *use, size_t index)
{
    return index < use->count ? use->arguments[index] : NULL;
}

const struct syntax_expression *builtin_syntax(const struct builtin_use *use, size_t index)
{
    return index < use->count ? use->syntax[index] : NULL;
}

struct expression *builtin_characters(const struct builtin_use *use, size_t index, struct expression *otherwise)
{
    return index < use->count ? to_characters(use->arguments[index]) : otherwise;
}

struct library_argument by_characters_at(const struct builtin_use *use, size_t index)
{
    return by_characters(check_characters(builtin_syntax(use, index)));
}

void assign_to_argument(const struct syntax_expression *argument, struct expression *value)
{
    const struct operand *target = check_target(argument);
    append_assignment(operand_scalar(target), value);
    append_check(target);
}

bool builtin_integer(const struct builtin_use *use, size_t index, int64_t *value)
{
    struct position focus = checker->at.focus;
    bool is_integer = check_integer(use->syntax[index], value);
    checker->at.focus = focus;
    return is_integer;
}

struct application {
    struct builtin_use use;
    struct expression *(*rule)(const struct builtin_use *use);
};

static struct expression *apply_rule(const void *detail, struct expression **arguments, size_t count)
{
    (void)count;
    const struct application *application = detail;
    struct builtin_use use = application->use;
    use.arguments = arguments;
    return application->rule(&use);
}

static const struct operand *apply_elemental(const struct builtin_use *use, bool is_target)
{
    struct position focus = checker->at.focus;
    const struct operand **operands = NEW_ARRAY(const struct operand *, use->count + 1);
    for (size_t i = 0; i < use->count; i++)
        operands[i] = is_target && i == 0 ? check_target(use->syntax[i]) : check_operand(use->syntax[i]);
    checker->at.focus = focus;
    struct application *application = NEW(struct application);
    *application = (struct application){ *use, is_target ? use->builtin->elemental_target : use->builtin->elemental };
    return elemental_operand(apply_rule, application, operands, use->count);
}

static const struct operand *apply_function(const struct builtin_use *use)
{
    checker->at.inquired = builtin_syntax(use, 0);
    checker->at.inquiry = use->builtin->inquiry;
    const struct operand *result = use->builtin->general ? use->builtin->general(use) : apply_elemental(use, false);
    checker->at.inquired = NULL;
    return result;
}

static struct expression *refuse_count(const struct builtin *builtin)
{
    const char *name = builtin_name(builtin);
    if (builtin->most == 0)
        return complain("%s takes no arguments", name);
    if (builtin->most == ANY_NUMBER)
        return complain("%s takes from %u to %u arguments", name, builtin->fewest, builtin->most);
    if (builtin->fewest == builtin->most)
        return complain("%s takes %u argument%s", name, builtin->most, builtin->most == 1 ? "" : "s");
    return complain("%s takes %u %s %u arguments", name, builtin->fewest,
                    builtin->most == builtin->fewest + 1 ? "or" : "to", builtin->most);
}

const struct operand *check_builtin(const struct builtin *builtin, enum builtin_role role,
                                    const expression_list *arguments)
{
    struct builtin_use use = { builtin, arguments->count, arguments->items, NULL };
    if (use.count < builtin->fewest || use.count > builtin->most)
        return scalar_operand(refuse_count(builtin));
    if (role == BUILTIN_AS_SUBROUTINE && builtin->subroutine) {
        builtin->subroutine(&use);
        return NULL;
    }
    if (role == BUILTIN_AS_TARGET && (builtin->elemental_target || builtin->general_target))
        return builtin->general_target ? builtin->general_target(&use) : apply_elemental(&use, true);
    if (role == BUILTIN_AS_FUNCTION && (builtin->elemental || builtin->general))
        return apply_function(&use);
    static const char *const faults[] = {
        [BUILTIN_AS_FUNCTION] = "is a subroutine, so it must be invoked by CALL",
        [BUILTIN_AS_TARGET] = "is no pseudo-variable, so it cannot be assigned",
        [BUILTIN_AS_SUBROUTINE] = "is a function, so it cannot be invoked by CALL",
    };
    return scalar_operand(complain("the built-in %s %s", builtin_name(builtin), faults[role]));
}
