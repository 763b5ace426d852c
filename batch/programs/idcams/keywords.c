/* The keywords of IDCAMS that mean something here. */
#include <string.h>

#include "base/memory.h"
#include "batch/programs/idcams/phrases.h"

/* Those that have neither an abbreviation nor a value need no row. */
static const struct keyword {
    const char *name, *abbreviations;
    size_t least_values;
} keywords[] = {
    { "ALTERNATEINDEX", "AIX", 0 },
    { "CHARACTER", "CHAR", 0 },
    { "CLUSTER", "CL", 0 },
    { "COUNT", "", 1 },
    { "DATASET", "DS", 1 },
    { "EMPTY", "EMP", 0 },
    { "ENTRIES", "ENTRY ENT", 1 },
    { "ERRORLIMIT", "ELIMIT", 1 },
    { "FORCE", "FRC", 0 },
    { "FROMADDRESS", "FADDR", 1 },
    { "FROMKEY", "FKEY", 1 },
    { "FROMNUMBER", "FNUM", 1 },
    { "GENERATIONDATAGROUP", "GDG", 0 },
    { "INDATASET", "IDS", 1 },
    { "INDEXED", "IXD", 0 },
    { "INFILE", "IFILE", 1 },
    { "KEYS", "KEY", 1 },
    { "LEVEL", "LVL", 1 },
    { "LIMIT", "LIM", 1 },
    { "LINEAR", "LIN", 0 },
    { "MODEL", "", 1 },
    { "NAME", "", 1 },
    { "NEWNAME", "NEWNM", 1 },
    { "NONINDEXED", "NIXD", 0 },
    { "NONVSAM", "NVSAM", 0 },
    { "NUMBERED", "NUMD", 0 },
    { "OUTDATASET", "ODS", 1 },
    { "OUTFILE", "OFILE", 1 },
    { "PATHENTRY", "PENT", 1 },
    { "RECORDSIZE", "RECSZ", 2 },
    { "RELATE", "REL", 1 },
    { "REPLACE", "REP", 0 },
    { "REUSE", "RUS", 0 },
    { "SCRATCH", "SCR", 0 },
    { "SKIP", "", 1 },
    { "TOADDRESS", "TADDR", 1 },
    { "TOKEY", "TKEY", 1 },
    { "TONUMBER", "TNUM", 1 },
    { "UNIQUEKEY", "UNQK", 0 },
};

static struct keyword keyword_of(const char *word)
{
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        if (strcmp(word, keywords[i].name) == 0 || word_is_among(word, keywords[i].abbreviations))
            return keywords[i];
    return (struct keyword){ .name = word };
}

/* A keyword in the plural may be given in the singular. */
static bool is_idle(const char *word, const char *idle)
{
    char plural[32];
    return word_is_among(word, idle) ||
           (snprintf(plural, sizeof plural, "%sS", word) < (int)sizeof plural && word_is_among(plural, idle));
}

bool settle_keywords(const struct phrase *within, size_t first, const char *meant, const char *idle,
                     struct problem *problem)
{
    for (size_t i = first; within && i < within->inner.count; i++) {
        struct phrase *phrase = &within->inner.items[i];
        struct keyword keyword = keyword_of(phrase->word);
        if (is_idle(phrase->word, idle) || is_idle(keyword.name, idle))
            continue;
        if (!word_is_among(keyword.name, meant))
            return problem_set(problem, "%.50s is not a parameter that %s takes here",
                               *phrase->word ? phrase->word : "a list in parentheses", within->word);
        if (phrase->inner.count < keyword.least_values)
            return problem_set(problem, "%s needs %s in parentheses", keyword.name,
                               keyword.least_values == 1 ? "a value" : "two values");
        phrase->word = keyword.name;
    }
    return true;
}
