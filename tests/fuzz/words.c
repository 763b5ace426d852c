/* Mutation of text by whole words, phrases and statements. Changing bytes nearly always makes a syntax error, which
 * leaves the later phases of a compiler unvisited. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "tests/fuzz/harness.h"

size_t LLVMFuzzerMutate(uint8_t *bytes, size_t length, size_t room);
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t length, size_t room, unsigned seed);

enum unit { WORD, PHRASE, STATEMENT, UNIT_COUNT };
enum { POOL_SIZE = 4096, PIECE_LIMIT = 160 };

struct span {
    size_t start, end;
};

/* Pieces of earlier inputs, of each unit. */
static struct piece {
    uint8_t bytes[PIECE_LIMIT];
    size_t length;
} pools[UNIT_COUNT][POOL_SIZE];
static size_t pooled[UNIT_COUNT];

static unsigned random_state;

/* A semicolon in PL/I. Text that has none is taken for cards, where a statement is a line, and a blank ends operands.
 */
static uint8_t statement_end;

static size_t random_below(size_t limit)
{
    return (size_t)rand_r(&random_state) % limit;
}

static bool is_within(enum unit unit, uint8_t byte)
{
    return unit == STATEMENT ? byte != statement_end : isalnum(byte) || byte == '_';
}

static size_t after_parentheses(const uint8_t *bytes, size_t length, size_t at)
{
    for (int depth = 0; at < length && (depth > 0 || bytes[at] == '('); at++)
        depth += (bytes[at] == '(') - (bytes[at] == ')');
    return at;
}

/* A phrase is a word with the parentheses that follow it. A statement includes its end. */
static struct span random_span(enum unit unit, const uint8_t *bytes, size_t length)
{
    size_t start = random_below(length);
    while (start < length && !is_within(unit, bytes[start]))
        start++;
    size_t end = start;
    while (start > 0 && is_within(unit, bytes[start - 1]))
        start--;
    while (end < length && is_within(unit, bytes[end]))
        end++;
    if (unit == PHRASE)
        end = after_parentheses(bytes, length, end);
    return (struct span){ start, end + (unit == STATEMENT && end < length) };
}

static const struct piece *add_to_pool(enum unit unit, const uint8_t *bytes, struct span span)
{
    struct piece *piece = &pools[unit][pooled[unit]++ % POOL_SIZE];
    piece->length = MINIMUM(span.end - span.start, PIECE_LIMIT - 1);
    memcpy(piece->bytes, bytes + span.start, piece->length);
    if (statement_end == ';')
        piece->bytes[piece->length++] = ' ';
    return piece;
}

static struct piece edge_of_a_number(void)
{
    static const char *const edges[] = { "0",     "-1",    "1",     "15",         "16",         "31",
                                         "32",    "63",    "64",    "127",        "256",        "32767",
                                         "32768", "65536", "1E300", "2147483647", "2147483648", "-2147483648",
                                         "*",     "''",    "'1'B",  "0.5",        "2I",         "9999999999999999999" };
    struct piece piece;
    piece.length = snprintf((char *)piece.bytes, PIECE_LIMIT, "%s", edges[random_below(COUNT_OF(edges))]);
    return piece;
}

/* A piece of this input, or of an earlier one. */
static struct piece random_piece(enum unit unit, const uint8_t *bytes, size_t length)
{
    const struct piece *own = add_to_pool(unit, bytes, random_span(unit, bytes, length));
    return random_below(2) ? *own : pools[unit][random_below(MINIMUM(pooled[unit], POOL_SIZE))];
}

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t length, size_t room, unsigned seed)
{
    random_state = seed;
    if (length == 0 || random_below(8) == 0)
        return LLVMFuzzerMutate(bytes, length, room);
    statement_end = memchr(bytes, ';', length) ? ';' : '\n';
    enum unit unit = random_below(UNIT_COUNT);
    struct span span = random_span(unit, bytes, length);
    bool is_number = unit != STATEMENT && span.start < length && isdigit(bytes[span.start]);
    struct piece piece = is_number && random_below(2) ? edge_of_a_number() : random_piece(unit, bytes, length);
    if (random_below(8) == 0)
        piece.length = 0;
    else if (unit != WORD && random_below(3) == 0)
        span.end = span.start;
    size_t rest = length - span.end, changed = span.start + piece.length + rest;
    if (changed > room)
        return LLVMFuzzerMutate(bytes, length, room);
    memmove(bytes + span.start + piece.length, bytes + span.end, rest);
    memcpy(bytes + span.start, piece.bytes, piece.length);
    return changed;
}
