#include "cli/command.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/exit_status.h"

enum { HELP_COLUMN = 30 };

int command_misused(const struct command *command, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("pli360: ", stderr);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fprintf(stderr, "\nTry 'pli360 %s%s--help'.\n", command ? command->name : "", command ? " " : "");
    return STATUS_USAGE;
}

int command_failed(int status, const struct problem *problem)
{
    fprintf(stderr, "pli360: %s\n", problem->text);
    return status;
}

static bool reader_has_left(void)
{
    struct pollfd output = { .fd = STDOUT_FILENO };
    return poll(&output, 1, 0) > 0 && output.revents & (POLLERR | POLLHUP);
}

int command_finish(int status)
{
    if (status != 0 || (fflush(stdout) == 0 && !ferror(stdout)) || reader_has_left())
        return status;
    fputs("pli360: cannot write to standard output\n", stderr);
    return STATUS_USAGE;
}

static void describe_option(const struct command_option *option, FILE *out)
{
    int width = option->letter ? fprintf(out, "  -%c, ", option->letter) : fprintf(out, "      ");
    width += fprintf(out, "--%s %s", option->name, option->operand ? option->operand : "");
    if (width >= HELP_COLUMN - 1)
        width = fprintf(out, "\n") - 1;
    fprintf(out, "%*s%s\n", HELP_COLUMN - width, "", option->help);
}

static bool is_listed(const struct command *command, const struct command_option *option)
{
    for (const char *const *name = command->unlisted; name && *name; name++)
        if (strcmp(*name, option->name) == 0)
            return false;
    return true;
}

void command_describe_options(const struct command *command,
                              void (*describe)(const struct command_option *option, FILE *out), FILE *out)
{
    for (int list = 0; list < OPTION_LIST_LIMIT && command->options[list]; list++)
        for (const struct command_option *option = command->options[list]; option->name; option++)
            if (is_listed(command, option))
                describe(option, out);
}

void command_help(const struct command *command, FILE *out)
{
    fprintf(out, "Usage: pli360 %s [OPTION]...%s%s\n%s.\n\nOptions:\n", command->name, *command->operands ? " " : "",
            command->operands, command->summary);
    command_describe_options(command, describe_option, out);
    describe_option(&(struct command_option){ "help", NULL, "print this help", NULL, 'h' }, out);
    fputs("\nExamples:\n", out);
    for (const char *line = command->examples; *line;) {
        int length = (int)strcspn(line, "\n");
        fprintf(out, "  %.*s\n", length, line);
        line += length + (line[length] != '\0');
    }
}

/* Names must be spelled out, so that a new option never makes a script's abbreviation ambiguous. `*attached` is set
 * to an operand within the word, as in --cpus=1 or -Ilib. */
static const struct command_option *find_option(const struct command *command, const char *word, const char **attached)
{
    size_t length = strcspn(word + 2, "=");
    for (int list = 0; list < OPTION_LIST_LIMIT && command->options[list]; list++) {
        for (const struct command_option *option = command->options[list]; option->name; option++) {
            bool named =
                word[1] == '-' && strlen(option->name) == length && strncmp(option->name, word + 2, length) == 0;
            if (!named && word[1] != option->letter)
                continue;
            const char *rest = named ? word + 2 + length : word + 2;
            *attached = *rest ? rest + named : NULL;
            return option;
        }
    }
    return NULL;
}

/* Returns how many of the following words it took. */
static int take_option(const struct command *command, char **words, void *request)
{
    if (strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0) {
        command_help(command, stdout);
        exit(command_finish(0));
    }
    const char *attached;
    const struct command_option *option = find_option(command, words[0], &attached);
    if (!option)
        exit(command_misused(command, "%s has no option %s", command->name, words[0]));
    const char *operand = attached || !option->operand ? attached : words[1];
    if (!operand != !option->operand)
        exit(command_misused(command, "--%s takes %s", option->name, option->operand ? option->operand : "no operand"));
    struct problem problem;
    if (!option->take(request, operand, &problem))
        exit(command_misused(command, "--%s: %s", option->name, problem.text));
    return operand && !attached;
}

struct operands command_parse(const struct command *command, int argc, char **argv, void *request)
{
    struct operands operands = { .items = argv + 1 };
    bool options_ended = false;
    for (int i = 1; i < argc; i++) {
        if (options_ended || argv[i][0] != '-' || argv[i][1] == '\0')
            operands.items[operands.count++] = argv[i];
        else if (strcmp(argv[i], "--") == 0)
            options_ended = true;
        else
            i += take_option(command, &argv[i], request);
    }
    return operands;
}

bool paths_name_one_file(const char *first, const char *second)
{
    struct stat a, b;
    return stat(first, &a) == 0 && stat(second, &b) == 0 && S_ISREG(a.st_mode) && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

bool operands_include_file(struct operands operands, const char *path)
{
    for (int i = 0; i < operands.count; i++)
        if (paths_name_one_file(operands.items[i], path))
            return true;
    return false;
}

bool operand_number(const char *operand, uint64_t lowest, uint64_t highest, uint64_t *number, struct problem *problem)
{
    char *end;
    errno = 0;
    *number = strtoull(operand, &end, 10);
    return (isdigit((unsigned char)*operand) && !*end && !errno && *number >= lowest && *number <= highest) ||
           problem_set(problem, "'%s' is not a number from %" PRIu64 " to %" PRIu64, operand, lowest, highest);
}

bool operand_is_either(const char *operand, const char *first, const char *second, bool *is_second,
                       struct problem *problem)
{
    *is_second = strcasecmp(operand, second) == 0;
    return *is_second || strcasecmp(operand, first) == 0 ||
           problem_set(problem, "'%s' is neither %s nor %s", operand, first, second);
}

const struct units units_of_storage = {
    "KMGT", "a size such as 512K, 64M or 1G", "bytes", { KILOBYTE, MEGABYTE, GIGABYTE, 1024 * GIGABYTE }
};
const struct units units_of_time = { "SMHD", "a time such as 90, 15m, 12h or 7d", "seconds", { 1, MINUTE, HOUR, DAY } };

bool operand_quantity(const char *operand, const struct units *units, uint64_t *quantity, struct problem *problem)
{
    char *end;
    uint64_t count = strtoull(operand, &end, 10);
    const char *letter = *end ? strchr(units->letters, toupper((unsigned char)*end)) : NULL;
    if (__builtin_mul_overflow(count, letter ? units->sizes[letter - units->letters] : 1, quantity))
        *quantity = UINT64_MAX;
    return (isdigit((unsigned char)*operand) && (!*end || (letter && !end[1]))) ||
           problem_set(problem, "'%s' is not %s", operand, units->example);
}
