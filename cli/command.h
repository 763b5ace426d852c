/* A command of pli360, as one description that serves both parsing and --help. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "base/problem.h"

/* A list of these ends with a zeroed one. */
struct command_option {
    const char *name;    /* without its dashes */
    const char *operand; /* what help calls it; NULL if there is none */
    const char *help;
    /* `request` is what the command gave to command_parse. The problem need not name the option. */
    bool (*take)(void *request, const char *operand, struct problem *problem);
    char letter; /* of a short form, or 0 */
};

/* For the definition of a `take` function, which may have no use for some of them. */
#define OPTION_PARAMETERS \
    void *data, __attribute__((unused)) const char *operand, __attribute__((unused)) struct problem *problem

enum { OPTION_LIST_LIMIT = 4 };

struct command {
    const char *name;
    const char *operands;
    const char *summary;
    const char *examples; /* a line each */
    const struct command_option *options[OPTION_LIST_LIMIT];
    int (*main)(const struct command *command, int argc, char **argv); /* argv[0] is the command's name */
    const char *const *unlisted; /* names of options in those lists that do not apply to it; NULL ends them */
};

struct operands {
    char **items;
    int count;
};

/* Takes the options, wherever they stand, and returns the rest. For --help it prints that and exits with 0; for a
 * fault, it says so and exits with STATUS_USAGE. */
struct operands command_parse(const struct command *command, int argc, char **argv, void *request);

void command_help(const struct command *command, FILE *out);

/* Calls `describe` for each option that applies to the command. */
void command_describe_options(const struct command *command,
                              void (*describe)(const struct command_option *option, FILE *out), FILE *out);

/* The status to exit with: a success counts only if what was printed could be written, or its reader has left. */
int command_finish(int status);

/* Each prints "pli360: " and the message on standard error. The first adds where help is, and returns STATUS_USAGE. */
int command_misused(const struct command *command, const char *format, ...) __attribute__((format(printf, 2, 3)));
int command_failed(int status, const struct problem *problem);

/* Only regular files count. */
bool paths_name_one_file(const char *first, const char *second);
bool operands_include_file(struct operands operands, const char *path);

/* Operands of options */
bool operand_number(const char *operand, uint64_t lowest, uint64_t highest, uint64_t *number, struct problem *problem);
bool operand_is_either(const char *operand, const char *first, const char *second, bool *is_second,
                       struct problem *problem);

#define KILOBYTE 1024ULL
#define MEGABYTE (1024 * KILOBYTE)
#define GIGABYTE (1024 * MEGABYTE)
enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR };

struct units {
    const char *letters, *example, *plain; /* `plain` is what a number without a letter counts */
    uint64_t sizes[4];
};

extern const struct units units_of_storage, units_of_time;

/* A number, which a letter for its unit may follow. One that is too large to hold comes out as UINT64_MAX. */
bool operand_quantity(const char *operand, const struct units *units, uint64_t *quantity, struct problem *problem);

extern const struct command run_command, compile_command, stress_command;
