/* What the parts of the parser share.
 *
 * The parser descends recursively over a list of tokens. After an error it has `failed`, and sees only the end of the
 * text, so that every rule returns at once with whatever it has; the statement that was being read then recovers and
 * is left out of the tree. */
#pragma once

#include "compiler/source/listing.h"
#include "compiler/syntax/lexer.h"

enum {
    NESTING_LIMIT = 1000,           /* of blocks, groups, units and parentheses together */
    COPY_LIMIT = 128 * 1024 * 1024, /* see parser_may_copy */
    EXPRESSION_DEPTH_LIMIT = 2000,  /* a chain of operators is as deep as it is long */
};

/* A block or group whose END has not been reached. */
struct open_group {
    struct syntax_statement *opener;
    const struct open_group *outer;
    unsigned blocks, groups; /* the depths that the listing shows */
    bool follows_then;
};

struct parser {
    struct arena *arena;
    struct diagnostics *diagnostics;
    const struct options *options;
    struct listing *listing;

    const struct token *token; /* the next one */
    const struct token *first, *last;
    const struct token *opening; /* the first of the latest statement, after its prefixes; NULL in the preprocessor */
    bool failed;
    bool has_failed; /* at any time: the nesting is then in doubt, and not worth more messages */
    bool abandoned;  /* a limit was passed, perhaps that on errors, so there is no recovery */
    unsigned depth;
    unsigned failures;
    size_t copied_bytes;
    struct map shortened_names;

    bool establishes_attention;
    uint32_t statement_count;
    const struct open_group *group;
    struct syntax_statement *pending_end;     /* an END that has yet to reach the group it closes, */
    const struct open_group *closing;         /* which is this one */
    bool closed_by_name;                      /* the latest END had the label of its group */
    const struct syntax_statement *lacks_end; /* the first opener whose END stands to its left */
};

/* ---- parser.c: tokens ---- */

struct parser parser_start(struct arena *arena, struct diagnostics *diagnostics, const struct options *options,
                           struct listing *listing, const token_list *tokens);

bool token_is(const struct token *token, const char *spellings); /* any of several, with blanks between them */
bool token_ends_statement(const struct token *token);
bool token_ends_operand(const struct token *token);
const struct token *token_after(const struct token *token); /* the next, or what follows a parenthesized list */
const struct token *token_after_reference(const struct token *token); /* NULL if no reference starts there */

const struct token *next_token(struct parser *parser); /* gives the token that it passes */
bool at_name(const struct parser *parser);
bool at_integer(const struct parser *parser);
bool begins_line(const struct parser *parser, const struct token *token);
bool at_new_line(const struct parser *parser);
void expect_token(struct parser *parser, const char *spelling);
struct identifier expect_name(struct parser *parser, const char *what);
unsigned expect_integer(struct parser *parser, const char *what); /* a huge one is UINT_MAX */

void parser_fail(struct parser *parser, struct position position, const char *format, ...) REPORT_FORMAT;
void fail_expecting(struct parser *parser, const char *what);
void require_later_features(struct parser *parser, struct position position, const char *what);

/* Every rule that can contain itself goes between these. `parser_descend` fails at the limit. */
bool parser_descend(struct parser *parser);
void parser_ascend(struct parser *parser);

/* Repetition and factoring make much of little text. This counts what they copy, and fails past a limit. */
bool parser_may_copy(struct parser *parser, struct position position, size_t bytes);

static inline const struct token *peek(const struct parser *parser)
{
    return parser->failed ? parser->last : parser->token;
}

static inline bool at(const struct parser *parser, const char *spellings)
{
    return token_is(peek(parser), spellings);
}

static inline bool consume(struct parser *parser, const char *spellings)
{
    bool found = at(parser, spellings);
    if (found)
        next_token(parser);
    return found;
}

/* ---- recovery.c ---- */

/* Takes the semicolon, or recovers. Returns whether the statement was sound. */
bool finish_statement(struct parser *parser);
/* After a failure, passes the next `word` of this statement and goes on from there, if there is one. */
bool recover_after(struct parser *parser, const char *word);
struct position end_of_previous(const struct token *token); /* the column just after the token before this one */

/* ---- expressions.c ---- */

struct syntax_expression *parse_expression(struct parser *parser);
struct syntax_expression *parse_expression_or_asterisk(struct parser *parser);
struct syntax_expression *parse_parenthesized(struct parser *parser); /* gives what is inside */
struct syntax_expression *parse_reference(struct parser *parser);
struct syntax_expression *parse_extent(struct parser *parser);
expression_list parse_expression_list(struct parser *parser); /* in parentheses, and not empty */
expression_list parse_arguments(struct parser *parser);       /* in parentheses; perhaps empty, or with asterisks */
const char *parse_picture(struct parser *parser);
bool at_repeated_string(const struct parser *parser);
bool infix_operator(const struct token *token, enum operator_kind *kind);

/* ---- declarations.c ---- */

bool consume_attribute(struct parser *parser, attribute_list *attributes);
void parse_attributes(struct parser *parser, attribute_list *attributes, const char *stop_words);
void parse_declaration(struct parser *parser, declaration_list *declarations, const char *stop_words);
void parse_declare(struct parser *parser, struct syntax_statement *statement);
void parse_default(struct parser *parser, struct syntax_statement *statement);
void parse_define(struct parser *parser, struct syntax_statement *statement);

/* ---- transmission.c ---- */

#define OPTION_BIT(name) (1U << OPTION_##name)

bool consume_option(struct parser *parser, option_list *options, uint32_t allowed);
void parse_statement_options(struct parser *parser, struct syntax_statement *statement, uint32_t allowed);
void parse_get_or_put(struct parser *parser, struct syntax_statement *statement, uint32_t allowed);
void parse_open_or_close(struct parser *parser, struct syntax_statement *statement, uint32_t allowed);
void parse_format(struct parser *parser, struct syntax_statement *statement);

/* ---- statements.c ---- */

struct syntax_statement *parse_statement(struct parser *parser); /* a faulty one comes back as a null statement */
struct syntax_statement *new_syntax_statement(struct parser *parser, enum syntax_statement_kind kind,
                                              struct position position);
bool begins_assignment(const struct token *token);
bool begins_statement(const struct token *token); /* with a label, a keyword or an assignment; ELSE and WHEN count */
bool at_keyword(const struct parser *parser, const char *spellings); /* and it begins no assignment and is no label */
struct syntax_condition parse_condition(struct parser *parser, bool in_prefix);

/* ---- groups.c: the statements that contain others. Each takes its own semicolons. ---- */

void parse_block(struct parser *parser, struct syntax_statement *statement);
void parse_do(struct parser *parser, struct syntax_statement *statement);
void parse_select(struct parser *parser, struct syntax_statement *statement);
void parse_if(struct parser *parser, struct syntax_statement *statement);
void parse_on(struct parser *parser, struct syntax_statement *statement);
void parse_block_heading(struct parser *parser, struct syntax_statement *statement);
struct do_control parse_do_control(struct parser *parser);
const struct open_group *group_labelled(const struct parser *parser, const char *name); /* the innermost, or NULL */
statement_list parse_program(struct parser *parser);

/* ---- causes.c ---- */

/* After an error at that token. `expected` is what the message asked for, or empty. */
void suggest_cause(const struct parser *parser, const struct token *token, const char *expected);
void explain_stray_else(const struct parser *parser, const struct token *token);
bool blame_open_string(struct parser *parser, const struct token *token); /* reports one just before it, if any */
void watch_null_unit(const struct parser *parser, const struct syntax_statement *test); /* just after an IF */
void watch_indentation(struct parser *parser, const struct syntax_statement *opener,
                       const struct syntax_statement *end);
void suggest_missing_end(struct parser *parser);
bool lacks_only_last_end(const struct parser *parser); /* at the end of the text: no other END can be the one missing */
