/* IBM's catalogued procedures for sorting and for PL/I, with their step names. A name is a compiler's prefix, then the
 * steps: C compile, P pre-link, L or B link, G go. Going without linking uses the loader. */
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "batch/jcl/converter.h"

static const struct compiler_family {
    const char *prefix;
    const char *sequences;
    const char *compile_step, *compiler;
} families[] = {
    { "PL1LF", "C CL CLG CG LG G", "PL1L", "IEMAA" },
    { "PLIX", "C CL CLG CG LG G", "PLI", "IEL0AA" },
    { "IEL1", "C CL CLG CG", "PLI", "IEL1AA" },
    { "IBMZ", "C CL CLG CG CB CBG CPL CPLG CPG", "PLI", "IBMZPLI" },
};

static void add_compile(struct text *text, const struct compiler_family *family)
{
    text_format(text,
                "//%s EXEC PGM=%s\n"
                "//SYSPRINT DD SYSOUT=*\n"
                "//SYSLIN DD DSN=&&LOADSET,DISP=(MOD,PASS)\n",
                family->compile_step, family->compiler);
}

/* The object decks are those just compiled, then whatever the job gives as SYSIN, or for the loader as SYSLIN. */
static void add_linking(struct text *text, const char *step, const char *program, const char *cond, bool compiled)
{
    text_format(text, "//%s EXEC PGM=%s%s\n//SYSPRINT DD SYSOUT=*\n//SYSLIN DD %s\n", step, program, cond,
                compiled ? "DSN=&&LOADSET,DISP=(OLD,DELETE)" : "DUMMY");
    if (strcmp(program, "IEWL") == 0)
        text_add_string(text, "// DD DDNAME=SYSIN\n//SYSLMOD DD DSN=&&GOSET(&GOPGM),DISP=(MOD,PASS)\n");
}

static void add_steps(struct text *text, struct arena *arena, const struct compiler_family *family,
                      const char *sequence)
{
    bool compiles = strchr(sequence, 'C'), goes = strchr(sequence, 'G');
    const char *link_step = strchr(sequence, 'B') ? "BIND" : strchr(sequence, 'L') ? "LKED" : NULL;
    const char *cond = compiles ? arena_format(arena, ",COND=(9,LT,%s)", family->compile_step) : "";
    text_add_string(text, "// PROC GOPGM=GO\n");
    if (compiles)
        add_compile(text, family);
    if (strchr(sequence, 'P'))
        text_add_string(text, "//PLKED EXEC PGM=IEFBR14\n");
    if (link_step)
        add_linking(text, link_step, "IEWL", cond, compiles);
    if (goes && link_step)
        text_format(text, "//GO EXEC PGM=*.%s.SYSLMOD,\n// COND=((4,LT,%s)%s)\n//SYSPRINT DD SYSOUT=*\n", link_step,
                    link_step, compiles ? arena_format(arena, ",(9,LT,%s)", family->compile_step) : "");
    else if (goes)
        add_linking(text, "GO", "LOADER", cond, compiles);
}

const char *supplied_procedure(struct arena *arena, const char *name)
{
    if (word_is_among(name, "SORT SORTD"))
        return "// PROC\n//SORT EXEC PGM=SORT\n//SYSOUT DD SYSOUT=*\n";
    for (const struct compiler_family *family = families; family < families + COUNT_OF(families); family++) {
        size_t length = strlen(family->prefix);
        if (strncmp(name, family->prefix, length) != 0 || !word_is_among(name + length, family->sequences))
            continue;
        struct text text = { 0 };
        add_steps(&text, arena, family, name + length);
        const char *procedure = arena_string(arena, text.bytes, text.length);
        text_release(&text);
        return procedure;
    }
    return NULL;
}
