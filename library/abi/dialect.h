/* Everything that differs between the systems whose programs run here. Code tests a column, never a name. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum message_style { MESSAGES_V2, MESSAGES_F, MESSAGES_CALL360 };

struct dialect {
    const char *name;

    /* Source */
    bool later_features;       /* TRIM, compound assignment, DO FOREVER and the other additions after Version 2 */
    bool numbered_lines;       /* each line starts with its number, and messages cite that */
    bool supplies_procedure;   /* a program needs no PROCEDURE and END of its own */
    uint8_t identifier_length; /* the characters of a name that count */
    uint8_t decimal_digits;    /* the longest FIXED DECIMAL that may be declared */
    bool fixed_is_one_type; /* FIXED counts decimal digits, by default all, even for a name that starts with I to N */
    bool refuses_recursion; /* entering an active block that is not RECURSIVE is an error */
    bool lacks_extended_float;     /* a change of base never makes a long FLOAT value extended */
    bool invokes_compared_entries; /* F = G compares the results of two functions, not the entries themselves */
    bool checks_whole_statements;  /* CHECK is raised once an assignment is over, and not for INITIAL */

    /* Built-in functions */
    bool allocation_counts;       /* ALLOCATION is the number of generations, not one bit */
    bool unspec_includes_length;  /* UNSPEC of a VARYING string starts with its length prefix */
    bool translates_bits;         /* TRANSLATE of bit strings is a bit string */
    bool round_keeps_scale;       /* ROUND of a fixed-point value keeps its scale factor */
    bool aggregates_sum_in_float; /* SUM and PROD of a fixed-point array are FLOAT */

    /* Conditions */
    enum message_style messages;
    bool has_f_oncodes;                 /* those of PL/I (F), which tell some errors apart that later ones do not */
    bool error_is_reported_first;       /* the message comes before an ERROR on-unit is entered, not after it returns */
    bool stringrange_is_silent;         /* its system action is to go on, with no message */
    bool subscript_unit_may_return;     /* the normal return from a SUBSCRIPTRANGE on-unit is no ERROR */
    bool data_subscripts_are_not_names; /* wrong subscripts in the input of GET DATA do not raise NAME */
    bool disabled_conversion_goes_on;   /* a number is read as if its bad characters were not there */
    bool limits_exp, limits_sinh; /* too large an argument is an ERROR of its own, not OVERFLOW; COSH is as SINH */

    /* Run time */
    bool copy_lists_fields;      /* the COPY option prints each field on a line, rather than the stream as it is read */
    bool return_code_wraps;      /* after STOP or ERROR the program's own code counts modulo 1024, not up to 999 */
    bool parm_has_options;       /* run-time options stand before the first slash of the PARM */
    bool narrow_field_is_silent; /* an F or E field too narrow for its value raises SIZE only if that is enabled */
    bool list_strings_need_quotes; /* GET LIST takes an unquoted item for a number */
    bool list_takes_one_separator; /* GET LIST stops after the first blank or comma that follows its last value */
    bool opens_on_line_one;        /* a PRINT file does, so that a first SKIP goes to line 2 rather than line 1 */
    bool conversational;           /* each GET from a terminal starts a fresh line, and the prompt is a question mark */
    bool embedded_key_is_compared; /* a KEYFROM that differs from the embedded key raises KEY, and leaves that */
    bool delay_in_seconds;         /* DELAY rounds to whole seconds */
    bool titles_name_files;        /* a file with no DD is the host file that has its title for a name */
    bool names_devices; /* PLICKPT takes a device and gives an identifier, and a sort takes DOS's statements */
    bool checkpoint_blames_caller; /* PLICKPT gives 8, not 12, while an EVENT operation or a REPLY is outstanding */
    const char *standard_input;    /* the ddname of SYSIN */
    const char *standard_output;   /* the ddname of SYSPRINT */

    /* Multitasking */
    uint16_t subtask_limit; /* live at once; 0 where there is no multitasking */
    bool one_waiter_per_event;
};

extern const struct dialect *const default_dialect;
const struct dialect *dialect_named(const char *name); /* NULL if there is none */
