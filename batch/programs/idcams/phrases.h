/* The command language of IDCAMS: words, each of which may have more words in parentheses. */
#pragma once

#include "batch/programs/control_cards.h"

struct phrase;
typedef VECTOR(struct phrase) phrases;

struct phrase {
    const char *word; /* in capitals unless it was quoted; empty before a bare parenthesis */
    bool hexadecimal; /* it was X'word' */
    phrases inner;
};

#define END_OF_COMMAND ";"

/* Adds the phrases of all the commands, with END_OF_COMMAND after each. */
bool phrases_read(struct arena *arena, const control_cards *cards, phrases *list, struct problem *problem);

/* Spells out the keywords in a phrase's parentheses, from the one at `first` on. Each must be among `meant`, and have
 * its values; or among `idle`, which are IBM's but mean nothing here. */
bool settle_keywords(const struct phrase *within, size_t first, const char *meant, const char *idle,
                     struct problem *problem);

/* The first of `keywords` in a phrase, and one of its values. These take NULL, and give NULL for none. */
const struct phrase *phrase_named(const struct phrase *within, const char *keywords);
const char *phrase_value(const struct phrase *within, const char *keywords, size_t index);
