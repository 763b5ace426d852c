#include "library/abi/dialect.h"

#include <strings.h>

#include "base/memory.h"

static const struct dialect dialects[] = {
    {
        .name = "v2",
        .later_features = true,
        .identifier_length = 100,
        .decimal_digits = 31,
        .allocation_counts = true,
        .unspec_includes_length = true,
        .messages = MESSAGES_V2,
        .parm_has_options = true,
        .standard_input = "SYSIN",
        .standard_output = "SYSPRINT",
        .subtask_limit = 1000,
    },
    {
        .name = "f",
        .lacks_extended_float = true,
        .invokes_compared_entries = true,
        .checks_whole_statements = true,
        .identifier_length = 31,
        .decimal_digits = 15,
        .round_keeps_scale = true,
        .aggregates_sum_in_float = true,
        .translates_bits = true,
        .messages = MESSAGES_F,
        .has_f_oncodes = true,
        .error_is_reported_first = true,
        .stringrange_is_silent = true,
        .subscript_unit_may_return = true,
        .data_subscripts_are_not_names = true,
        .disabled_conversion_goes_on = true,
        .limits_sinh = true,
        .copy_lists_fields = true,
        .return_code_wraps = true,
        .narrow_field_is_silent = true,
        .list_strings_need_quotes = true,
        .list_takes_one_separator = true,
        .opens_on_line_one = true,
        .embedded_key_is_compared = true,
        .standard_input = "SYSIN",
        .standard_output = "SYSPRINT",
        .subtask_limit = 254,
        .one_waiter_per_event = true,
    },
    {
        .name = "dos",
        .lacks_extended_float = true,
        .identifier_length = 31,
        .decimal_digits = 15,
        .allocation_counts = true,
        .unspec_includes_length = true,
        .messages = MESSAGES_V2,
        .list_strings_need_quotes = true,
        .delay_in_seconds = true,
        .names_devices = true,
        .checkpoint_blames_caller = true,
        .standard_input = "SYSIPT",
        .standard_output = "SYSLST",
    },
    {
        .name = "call360",
        .lacks_extended_float = true,
        .invokes_compared_entries = true,
        .numbered_lines = true,
        .supplies_procedure = true,
        .identifier_length = 8,
        .decimal_digits = 9,
        .fixed_is_one_type = true,
        .refuses_recursion = true,
        .round_keeps_scale = true,
        .aggregates_sum_in_float = true,
        .messages = MESSAGES_CALL360,
        .error_is_reported_first = true,
        .data_subscripts_are_not_names = true,
        .limits_exp = true,
        .list_strings_need_quotes = true,
        .conversational = true,
        .titles_name_files = true,
        .standard_input = "SYSIN",
        .standard_output = "SYSPRINT",
    },
};

const struct dialect *const default_dialect = &dialects[0];

const struct dialect *dialect_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(dialects); i++)
        if (strcasecmp(dialects[i].name, name) == 0)
            return &dialects[i];
    return NULL;
}
