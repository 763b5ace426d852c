#include "batch/programs/idcams/phrases.h"

#include <ctype.h>
#include <string.h>

#include "base/names.h"
#include "base/text.h"

enum { PARENTHESIS_LIMIT = 20 };

const struct phrase *phrase_named(const struct phrase *within, const char *keywords)
{
    for (size_t i = 0; within && i < within->inner.count; i++)
        if (word_is_among(within->inner.items[i].word, keywords))
            return &within->inner.items[i];
    return NULL;
}

const char *phrase_value(const struct phrase *within, const char *keywords, size_t index)
{
    const struct phrase *phrase = phrase_named(within, keywords);
    return phrase && index < phrase->inner.count ? phrase->inner.items[index].word : NULL;
}

/* ---- From cards to commands ---- */

struct joiner {
    struct text commands; /* a line each, without comments */
    bool in_comment, in_quotes, in_word;
    bool comment_has_cards; /* the open one has gone on past its own */
};

static void add_card(struct joiner *joiner, const char *card)
{
    joiner->comment_has_cards = joiner->in_comment && (joiner->comment_has_cards || *card);
    for (const char *each = card + (joiner->in_word ? strspn(card, " ") : 0); *each; each++) {
        bool turns = !joiner->in_quotes && has_prefix(each, joiner->in_comment ? "*/" : "/*");
        if (!joiner->in_comment) {
            text_add_byte(&joiner->commands, turns ? ' ' : *each);
            joiner->in_quotes ^= *each == '\'';
        }
        joiner->in_comment ^= turns;
        joiner->comment_has_cards &= !turns;
        each += turns;
    }
}

/* A hyphen at the end of a card continues its command, as does an open comment. A plus sign continues its last word. */
static void end_card(struct joiner *joiner)
{
    struct text *commands = &joiner->commands;
    while (commands->length > 0 && commands->bytes[commands->length - 1] == ' ')
        text_cut(commands, commands->length - 1);
    const char *last = commands->length ? &commands->bytes[commands->length - 1] : "";
    bool is_hyphen = *last == '-';
    joiner->in_word = *last == '+';
    joiner->in_quotes &= is_hyphen || joiner->in_word;
    if (is_hyphen || joiner->in_word)
        text_cut(commands, commands->length - 1);
    if (!joiner->in_word)
        text_add_byte(commands, is_hyphen || joiner->in_comment ? ' ' : '\n');
}

/* ---- From commands to phrases ---- */

struct scanner {
    struct arena *arena;
    const char *next;
    struct problem *problem;
};

/* Two apostrophes stand for one. NULL if the command ends first. */
static const char *scan_quoted(struct scanner *scanner)
{
    struct text word = { 0 };
    const char *each = scanner->next + 1;
    for (; *each && *each != '\n' && (*each != '\'' || each[1] == '\''); each += 1 + (*each == '\''))
        text_add_byte(&word, *each);
    const char *kept = *each == '\'' ? arena_string(scanner->arena, text_string(&word), word.length) : NULL;
    text_release(&word);
    scanner->next = each + (kept != NULL);
    return kept;
}

static size_t sign_length(const char *text)
{
    return has_prefix(text, NOT_SIGN) ? strlen(NOT_SIGN) : *text && strchr("=<>^", *text);
}

/* The signs of a comparison make a word by themselves. */
static const char *scan_word(struct scanner *scanner)
{
    const char *start = scanner->next, *end = start;
    if (*start == '\'')
        return scan_quoted(scanner);
    while (sign_length(end))
        end += sign_length(end);
    if (end == start)
        while (*end && !strchr(" ,;()\n", *end) && !sign_length(end))
            end++;
    scanner->next = end;
    return capitalize(arena_string(scanner->arena, start, (size_t)(end - start)));
}

static bool parse_phrases(struct scanner *scanner, int depth, phrases *list);

/* phrase: word [( phrases )]. What follows DELETE is a list of names, not its own parentheses. */
static bool parse_phrase(struct scanner *scanner, int depth, struct phrase *phrase)
{
    phrase->hexadecimal = has_prefix(scanner->next, "X'");
    scanner->next += phrase->hexadecimal;
    if (!(phrase->word = scan_word(scanner)))
        return problem_set(scanner->problem, "the quotes do not pair off");
    bool is_delete = depth == 0 && word_is_among(phrase->word, "DELETE DEL");
    const char *next = scanner->next + strspn(scanner->next, " ");
    if (is_delete || *next != '(')
        return true;
    if (depth == PARENTHESIS_LIMIT)
        return problem_set(scanner->problem, "parentheses are nested more than %d deep", PARENTHESIS_LIMIT);
    scanner->next = next + 1;
    bool parsed = parse_phrases(scanner, depth + 1, &phrase->inner);
    scanner->next += *scanner->next == ')'; /* the end of a command closes what is open */
    return parsed;
}

/* Reads to the end of the command or of the parentheses. */
static bool parse_phrases(struct scanner *scanner, int depth, phrases *list)
{
    for (;;) {
        scanner->next += strspn(scanner->next, " ,");
        if (!*scanner->next || strchr(");\n", *scanner->next))
            return true;
        struct phrase phrase = { 0 };
        if (!parse_phrase(scanner, depth, &phrase))
            return false;
        VECTOR_PUSH(scanner->arena, list, phrase);
    }
}

bool phrases_read(struct arena *arena, const control_cards *cards, phrases *list, struct problem *problem)
{
    struct joiner joiner = { .in_comment = false };
    VECTOR_EACH (card, cards) {
        add_card(&joiner, *card);
        end_card(&joiner);
    }
    struct scanner scanner = { arena, text_string(&joiner.commands), problem };
    bool sound = !joiner.comment_has_cards || problem_set(problem, "a comment is never closed");
    for (; sound && *scanner.next; scanner.next += *scanner.next != '\0') {
        sound = parse_phrases(&scanner, 0, list) &&
                (*scanner.next != ')' || problem_set(problem, "the parentheses do not pair off"));
        VECTOR_PUSH(arena, list, (struct phrase){ .word = END_OF_COMMAND });
    }
    text_release(&joiner.commands);
    return sound;
}
