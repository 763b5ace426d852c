/* The date and time built-in functions.
 *
 * Day 1 of the Lilian count is 15 October 1582, the first of the Gregorian calendar. Here a moment is a number of
 * milliseconds from the start of day 0, in local time. */
#include <ctype.h>
#include <string.h>
#include <time.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "library/abi/entries.h"
#include "library/computation/assign.h"
#include "library/conversion/convert.h"
#include "task/task.h"

enum { ONCODE_DATE_OUT_OF_RANGE = 2112, ONCODE_NOT_A_DATE = 2114, ONCODE_BAD_PATTERN = 2115 };
enum {
    UNIX_EPOCH_DAY = 141428,
    LAST_YEAR = 9999,
    LAST_DAY = 3074324,
    PATTERN_LIMIT = 80,
    MILLISECONDS_IN_A_DAY = 1000 * SECONDS_IN_A_DAY
};

enum unit { YEAR, SHORT_YEAR, MONTH, DAY, DAY_OF_YEAR, HOUR, MINUTE, SECOND, MILLISECOND, UNIT_COUNT };
enum form { DIGITS, CAPITALS, CAPITALIZED };

/* A word that starts another comes after it. */
static const struct word {
    const char *text;
    enum unit unit;
    enum form form;
} words[] = {
    { "YYYY", YEAR, DIGITS },      { "YY", SHORT_YEAR, DIGITS },   { "MMM", MONTH, CAPITALS },
    { "Mmm", MONTH, CAPITALIZED }, { "MM", MONTH, DIGITS },        { "DDD", DAY_OF_YEAR, DIGITS },
    { "DD", DAY, DIGITS },         { "HH", HOUR, DIGITS },         { "MI", MINUTE, DIGITS },
    { "SS", SECOND, DIGITS },      { "999", MILLISECOND, DIGITS },
};

static const char month_names[] = "JanFebMarAprMayJunJulAugSepOctNovDec";

struct pattern {
    char text[PATTERN_LIMIT + 1];
};

/* NULL where the pattern has punctuation. */
static const struct word *word_at(const char *text)
{
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strncmp(text, words[i].text, strlen(words[i].text)) == 0)
            return &words[i];
    return NULL;
}

static size_t width_of(const struct word *word)
{
    return word == NULL ? 1 : strlen(word->text);
}

static struct pattern guest_pattern(const uint32_t *argument)
{
    if (argument[0] == 0)
        return (struct pattern){ "YYYYMMDDHHMISS999" };
    struct characters characters = guest_characters(argument);
    struct pattern pattern = { "" };
    if (characters.length == 0 || characters.length > PATTERN_LIMIT)
        raise_error(ONCODE_BAD_PATTERN, "a date pattern must have from 1 to %d characters", PATTERN_LIMIT);
    for (uint32_t i = 0; i < characters.length; i++) {
        char character = from_ebcdic(characters.bytes[i]);
        pattern.text[i] = character >= ' ' && character <= '~' ? character : '?';
    }
    for (const char *at = pattern.text; *at != '\0'; at += width_of(word_at(at)))
        if (word_at(at) == NULL && strchr(" -/.,:T", *at) == NULL)
            raise_error(ONCODE_BAD_PATTERN, "'%s' is not a date pattern", pattern.text);
    return pattern;
}

static int64_t moment_of(struct tm *time, int milliseconds)
{
    return 1000 * (timegm(time) + (int64_t)UNIX_EPOCH_DAY * SECONDS_IN_A_DAY) + milliseconds;
}

static int64_t now(void)
{
    struct timespec clock = task_time_of_day();
    struct tm local;
    localtime_r(&clock.tv_sec, &local);
    return moment_of(&local, (int)(clock.tv_nsec / 1000000));
}

static void split(int64_t moment, int value[UNIT_COUNT])
{
    time_t seconds = moment / 1000 - (int64_t)UNIX_EPOCH_DAY * SECONDS_IN_A_DAY;
    struct tm time;
    gmtime_r(&seconds, &time);
    value[YEAR] = time.tm_year + 1900;
    value[SHORT_YEAR] = value[YEAR] % 100;
    value[MONTH] = time.tm_mon + 1;
    value[DAY] = time.tm_mday;
    value[DAY_OF_YEAR] = time.tm_yday + 1;
    value[HOUR] = time.tm_hour;
    value[MINUTE] = time.tm_min;
    value[SECOND] = time.tm_sec;
    value[MILLISECOND] = (int)(moment % 1000);
}

static bool is_in_range(int64_t moment)
{
    return moment >= MILLISECONDS_IN_A_DAY && moment / MILLISECONDS_IN_A_DAY <= LAST_DAY;
}

static void check_range(int64_t moment)
{
    if (!is_in_range(moment))
        raise_error(ONCODE_DATE_OUT_OF_RANGE, "a date must be from 15 October 1582 to 31 December 9999");
}

/* A window that is not above 0 counts back from this year. */
static int first_year_of(uint32_t window)
{
    int year = MAXIMUM(-LAST_YEAR, MINIMUM((int32_t)window, LAST_YEAR));
    if (year > 0)
        return year;
    int today[UNIT_COUNT];
    split(now(), today);
    return today[YEAR] + year;
}

/* Writing */

static void write_word(uint8_t *out, const struct word *word, int value)
{
    for (size_t i = width_of(word); i-- > 0;) {
        if (word->form == DIGITS) {
            out[i] = (uint8_t)(EBCDIC_ZERO + value % 10);
            value /= 10;
        } else {
            char letter = month_names[3 * (size_t)(value - 1) + i];
            out[i] = to_ebcdic(word->form == CAPITALS ? (char)toupper(letter) : letter);
        }
    }
}

static void write_moment(uint32_t target, struct pattern pattern, int64_t moment)
{
    int value[UNIT_COUNT];
    check_range(moment);
    split(moment, value);
    uint8_t *out = guest_writable(target, (uint32_t)strlen(pattern.text));
    for (size_t at = 0; pattern.text[at] != '\0'; at += width_of(word_at(pattern.text + at))) {
        const struct word *word = word_at(pattern.text + at);
        if (word == NULL)
            out[at] = to_ebcdic(pattern.text[at]);
        else
            write_word(out + at, word, value[word->unit]);
    }
}

/* A year that two digits would put in another century is refused. */
static void write_in_window(uint32_t target, struct pattern pattern, int64_t moment, uint32_t window)
{
    int value[UNIT_COUNT], first_year = first_year_of(window);
    check_range(moment);
    split(moment, value);
    if (strstr(pattern.text, "YY") != NULL && strstr(pattern.text, "YYYY") == NULL &&
        (value[YEAR] < first_year || value[YEAR] > first_year + 99))
        raise_error(ONCODE_DATE_OUT_OF_RANGE, "the year %d is outside the century window that starts in %d",
                    value[YEAR], first_year);
    write_moment(target, pattern, moment);
}

/* Reading */

/* -1 if the characters do not suit the word. */
static int read_word(const uint8_t *in, const struct word *word)
{
    char text[5] = "";
    for (size_t i = 0; i < width_of(word); i++)
        text[i] = from_ebcdic(in[i]);
    if (word->form != DIGITS) {
        for (size_t month = 0; month < 12; month++)
            if (strncasecmp(text, month_names + 3 * month, 3) == 0)
                return (int)month + 1;
        return -1;
    }
    int value = 0;
    for (size_t i = 0; i < width_of(word); i++) {
        if (!isdigit((unsigned char)text[i]))
            return -1;
        value = 10 * value + text[i] - '0';
    }
    return value;
}

/* Units that the pattern lacks are left at -1. Blanks around the date are ignored. */
static bool read_units(struct characters date, struct pattern pattern, int given[UNIT_COUNT])
{
    size_t length = strlen(pattern.text);
    while (date.length > length && date.bytes[date.length - 1] == EBCDIC_BLANK)
        date.length--;
    while (date.length > length && date.bytes[0] == EBCDIC_BLANK)
        date = (struct characters){ date.bytes + 1, date.length - 1 };
    for (int unit = 0; unit < UNIT_COUNT; unit++)
        given[unit] = -1;
    if (date.length != length)
        return false;
    for (size_t at = 0; at < length; at += width_of(word_at(pattern.text + at))) {
        const struct word *word = word_at(pattern.text + at);
        if (word != NULL)
            given[word->unit] = read_word(date.bytes + at, word);
        if (word != NULL ? given[word->unit] < 0 : date.bytes[at] != to_ebcdic(pattern.text[at]))
            return false;
    }
    return true;
}

static int given_or(int value, int otherwise)
{
    return value < 0 ? otherwise : value;
}

/* A date is real if splitting its moment gives the same units again: 30 February does not. */
static bool read_moment(struct characters date, struct pattern pattern, uint32_t window, int64_t *moment)
{
    int given[UNIT_COUNT], again[UNIT_COUNT], first_year = first_year_of(window);
    if (!read_units(date, pattern, given) || (given[YEAR] < 0 && given[SHORT_YEAR] < 0))
        return false;
    int year = given_or(given[YEAR], first_year + ((given[SHORT_YEAR] - first_year) % 100 + 100) % 100);
    struct tm time = { .tm_year = year - 1900,
                       .tm_mon = given_or(given[MONTH], 1) - 1,
                       .tm_mday = given_or(given[DAY], given_or(given[DAY_OF_YEAR], 1)),
                       .tm_hour = given_or(given[HOUR], 0),
                       .tm_min = given_or(given[MINUTE], 0),
                       .tm_sec = given_or(given[SECOND], 0) };
    *moment = moment_of(&time, given_or(given[MILLISECOND], 0));
    if (!is_in_range(*moment))
        return false;
    split(*moment, again);
    for (int unit = 0; unit < UNIT_COUNT; unit++)
        if (given[unit] >= 0 && given[unit] != again[unit])
            return false;
    return true;
}

/* From the arguments of DAYS. */
static int64_t guest_moment(const uint32_t *argument)
{
    if (argument[0] == 0)
        return now();
    struct characters date = guest_characters(argument);
    struct pattern pattern = guest_pattern(argument + 2);
    int64_t moment;
    char shown[2 * PATTERN_LIMIT];
    if (!read_moment(date, pattern, argument[4], &moment))
        raise_error(ONCODE_NOT_A_DATE, "'%s' is not a date of the form %s",
                    ebcdic_to_string(shown, sizeof shown, date.bytes, date.length), pattern.text);
    return moment;
}

/* Entries */

uint32_t entry_date(const uint32_t *argument)
{
    write_moment(argument[0], (struct pattern){ "YYMMDD" }, now());
    return 0;
}

uint32_t entry_time(const uint32_t *argument)
{
    write_moment(argument[0], (struct pattern){ "HHMISS999" }, now());
    return 0;
}

uint32_t entry_datetime(const uint32_t *argument)
{
    write_moment(argument[0], guest_pattern(argument + 1), now());
    return 0;
}

uint32_t entry_days(const uint32_t *argument)
{
    return (uint32_t)(guest_moment(argument) / MILLISECONDS_IN_A_DAY);
}

uint32_t entry_validdate(const uint32_t *argument)
{
    int64_t moment;
    return read_moment(guest_characters(argument), guest_pattern(argument + 2), argument[4], &moment);
}

uint32_t entry_secs(const uint32_t *argument)
{
    struct item result = guest_result(argument);
    struct number seconds = { (uint128)guest_moment(argument + 2), -3, DECIMAL, false };
    raise_outcome(value_store_real(&result, seconds));
    return 0;
}

uint32_t entry_daystodate(const uint32_t *argument)
{
    int64_t moment = (int64_t)(int32_t)argument[1] * MILLISECONDS_IN_A_DAY;
    write_in_window(argument[0], guest_pattern(argument + 2), moment, argument[4]);
    return 0;
}

/* The seconds are rounded to a millisecond, which FLOAT cannot hold exactly. */
uint32_t entry_secstodate(const uint32_t *argument)
{
    struct operand seconds;
    guest_operand(argument + 1, &seconds);
    struct scaled tenths = number_scaled(&seconds.part[0], DECIMAL, 4);
    bool is_absurd = seconds.part[0].negative || tenths.too_long || tenths.magnitude >= INT64_MAX;
    write_in_window(argument[0], guest_pattern(argument + 3), is_absurd ? 0 : (int64_t)((tenths.magnitude + 5) / 10),
                    argument[5]);
    return 0;
}

uint32_t entry_repattern(const uint32_t *argument)
{
    write_in_window(argument[0], guest_pattern(argument + 1), guest_moment(argument + 3), argument[7]);
    return 0;
}

/* Day 1 was a Friday. */
uint32_t entry_weekday(const uint32_t *argument)
{
    check_range((int64_t)(int32_t)argument[0] * MILLISECONDS_IN_A_DAY);
    return (argument[0] + 4) % 7 + 1;
}
