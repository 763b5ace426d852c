/* The built-in functions of date and time. entries_computation.h says what patterns and windows are. */
#include "compiler/semantics/builtins.h"

static struct type seconds_type(void)
{
    return type_float(true, FLOAT_BINARY_LONG);
}

static struct library_argument window_at(const struct builtin_use *use, size_t index)
{
    struct expression *window = builtin_argument(use, index);
    return by_word(window ? to_fullword(window) : make_word(DEFAULT_CENTURY_WINDOW));
}

/* The result of a function that writes a date, which is as long as its pattern. */
struct date {
    struct nest sequence;
    struct expression *result;
    struct library_argument target, pattern;
};

static struct date open_date(const struct builtin_use *use, size_t pattern_index)
{
    struct date date = { .sequence = open_sequence() };
    struct expression *pattern = builtin_characters(use, pattern_index, NULL);
    pattern = pattern ? steady_value(pattern) : NULL;
    date.result = append_room_for_characters(pattern ? length_of(pattern) : make_word(DATETIME_LENGTH));
    date.target = by_address(date.result);
    date.pattern = by_characters(pattern);
    return date;
}

static struct expression *close_date(struct date date, struct expression *call)
{
    append_evaluate(call);
    return close_sequence(date.sequence, date.result);
}

static struct expression *date_or_time(const struct builtin_use *use)
{
    enum library_entry entry = (enum library_entry)use->builtin->variant;
    struct nest nest = open_sequence();
    struct expression *result =
        append_room_for_characters(make_word(entry == LIBRARY_DATE ? DATE_LENGTH : TIME_LENGTH));
    append_evaluate(make_library_call(entry, type_none, 1, (struct library_argument[]){ by_address(result) }));
    return close_sequence(nest, result);
}

static struct expression *datetime(const struct builtin_use *use)
{
    struct date date = open_date(use, 0);
    return close_date(date, LIBRARY(DATETIME, type_none, date.target, date.pattern));
}

static struct expression *days_to_date(const struct builtin_use *use)
{
    struct date date = open_date(use, 1);
    struct library_argument day = by_word(to_fullword(use->arguments[0]));
    return close_date(date, LIBRARY(DAYSTODATE, type_none, date.target, day, date.pattern, window_at(use, 2)));
}

static struct expression *seconds_to_date(const struct builtin_use *use)
{
    struct date date = open_date(use, 1);
    struct library_argument seconds = by_passing(PASS_NUMBER, convert_to(use->arguments[0], seconds_type()));
    return close_date(date, LIBRARY(SECSTODATE, type_none, date.target, seconds, date.pattern, window_at(use, 2)));
}

static struct expression *repattern(const struct builtin_use *use)
{
    struct date date = open_date(use, 1);
    return close_date(date, LIBRARY(REPATTERN, type_none, date.target, date.pattern,
                                    by_characters(builtin_characters(use, 0, NULL)),
                                    by_characters(builtin_characters(use, 2, NULL)), window_at(use, 3)));
}

static struct expression *days(const struct builtin_use *use)
{
    return LIBRARY(DAYS, type_fullword, by_characters(builtin_characters(use, 0, NULL)),
                   by_characters(builtin_characters(use, 1, NULL)), window_at(use, 2));
}

static struct expression *valid_date(const struct builtin_use *use)
{
    return LIBRARY(VALIDDATE, type_boolean, by_characters(builtin_characters(use, 0, NULL)),
                   by_characters(builtin_characters(use, 1, NULL)), window_at(use, 2));
}

static struct expression *seconds(const struct builtin_use *use)
{
    struct nest nest = open_sequence();
    struct expression *result = make_temporary(seconds_type());
    append_evaluate(LIBRARY(SECS, type_none, by_passing(PASS_NUMBER, result),
                            by_characters(builtin_characters(use, 0, NULL)),
                            by_characters(builtin_characters(use, 1, NULL)), window_at(use, 2)));
    return close_sequence(nest, result);
}

static struct expression *weekday(const struct builtin_use *use)
{
    return LIBRARY(WEEKDAY, type_fullword, by_word(use->count > 0 ? to_fullword(use->arguments[0]) : days(use)));
}

static struct expression *seconds_in_a_day(void)
{
    return convert_to(make_word(SECONDS_IN_A_DAY), seconds_type());
}

static struct expression *days_to_seconds(const struct builtin_use *use)
{
    struct expression *count = convert_to(to_fullword(use->arguments[0]), seconds_type());
    return OPERATION(MULTIPLY, seconds_type(), count, seconds_in_a_day());
}

static struct expression *seconds_to_days(const struct builtin_use *use)
{
    struct expression *count = convert_to(use->arguments[0], seconds_type());
    return to_fullword(OPERATION(DIVIDE, seconds_type(), count, seconds_in_a_day()));
}

const struct builtin date_builtins[] = {
    { "DATE", 0, 0, date_or_time, .variant = LIBRARY_DATE },
    { "TIME", 0, 0, date_or_time, .variant = LIBRARY_TIME },
    { "DATETIME", 0, 1, .elemental = datetime },
    { "DAYS", 0, 3, days, .is_later = true },
    { "SECS", 0, 3, seconds, .is_later = true },
    { "VALIDDATE", 1, 3, valid_date, .is_later = true },
    { "DAYSTODATE", 1, 3, days_to_date, .is_later = true },
    { "SECSTODATE", 1, 3, seconds_to_date, .is_later = true },
    { "REPATTERN", 3, 4, repattern, .is_later = true },
    { "WEEKDAY", 0, 1, weekday, .is_later = true },
    { "DAYSTOSECS", 1, 1, days_to_seconds, .is_later = true },
    { "SECSTODAYS", 1, 1, seconds_to_days, .is_later = true },
    { 0 },
};
