/* The DD statement. */
#include <ctype.h>
#include <string.h>

#include "base/memory.h"
#include "batch/jcl/interpreter.h"
#include "batch/job/catalog.h"

#define DCB_KEYWORDS "BLKSIZE DSORG KEYLEN LIMCT LRECL NCP OPTCD RECFM RKP"
#define IDLE_DCB_KEYWORDS \
    "BFALN BFTEK BUFL BUFNO BUFOFF CODE CYLOFL DEN DIAGNS EROPT FUNC HIARCHY MODE NTM PRTSP STACK TRTCH"

/* These are about devices, volumes, printers and the like, and mean nothing here. */
#define IDLE_KEYWORDS                                                                                                 \
    "ACCODE AFF AMP AVGREC BLKSZLIM BURST CHARS CHKPT COPIES DATACLAS DEST DSID DSKEYLBL EATTR EXPDT FCB FLASH FREE " \
    "FREEVOL HOLD LABEL MAXGENS MGMTCLAS MODIFY OUTLIM OUTPUT PROTECT RETPD RLS ROACCESS SECMODEL SEGMENT SEP SPIN "  \
    "SPLIT STORCLAS SUBALLOC SYMLIST TERM UCS UNIT VOL VOLUME"

#define OUR_KEYWORDS "FORMAT CODEPAGE BUFSP"

static const char dd_keywords[] = "DSN DSNAME DISP DCB DDNAME DLM SYSOUT SPACE DSNTYPE RECORG KEYOFF LIKE REFDD QNAME "
                                  "SYMBOLS " OUR_KEYWORDS " " DCB_KEYWORDS " " IDLE_KEYWORDS " " IDLE_DCB_KEYWORDS;

static bool has_positional(const parameters *list, const char *word)
{
    return list->count > 0 && !list->items[0].keyword && strcmp(list->items[0].text, word) == 0;
}

static const char *dsname_of(const parameters *list)
{
    const char *name = parameter_text(list, "DSN");
    return name ? name : parameter_text(list, "DSNAME");
}

static bool set_attribute(struct dcb *dcb, const struct parameter *attribute, struct problem *problem)
{
    if (!*attribute->text || word_is_among(attribute->keyword, IDLE_DCB_KEYWORDS))
        return true;
    if (strcmp(attribute->keyword, "LRECL") == 0 && strcmp(attribute->text, "X") == 0) /* RECSIZE has the length */
        return true;
    if (strcmp(attribute->keyword, "DSORG") == 0) /* the program's ENVIRONMENT says which kind of IS or DA */
        return word_is_among(attribute->text, "PS PSU PO POU IS ISU DA DAU") ||
               problem_set(problem, "DSORG is PS, PO, IS or DA, not %s", attribute->text);
    return dcb_set(dcb, attribute->keyword, attribute->text, problem);
}

parameters dcb_subparameters(struct arena *arena, const struct parameter *dcb)
{
    parameters list = { 0 };
    struct problem unused;
    if (dcb && dcb->items.count == 0)
        parameters_parse(arena, dcb->text, &list, &unused);
    return dcb && dcb->items.count > 0 ? dcb->items : list;
}

/* A backward reference gives what that DD statement says. The name of a data set gives what it has, at allocation. */
static bool take_model(const struct standpoint *at, struct definition *definition, const char *model,
                       struct problem *problem)
{
    if (!model || *model != '*') {
        definition->model = model && catalog_name_is_valid(model) ? model : definition->model;
        return true;
    }
    const struct definition *earlier = find_definition(at, model, problem);
    if (earlier)
        dcb_complete(&definition->dcb, &earlier->dcb);
    if (earlier && earlier->kind == DEFINES_DATA_SET && !earlier->member && !earlier->is_generation)
        definition->model = earlier->dsname;
    return earlier;
}

static bool interpret_dcb(const struct standpoint *at, struct definition *definition, struct problem *problem)
{
    parameters list = dcb_subparameters(at->arena, parameter_named(&definition->parameters, "DCB"));
    if (!take_model(at, definition, parameter_text(&definition->parameters, "LIKE"), problem) ||
        !take_model(at, definition, parameter_text(&definition->parameters, "REFDD"), problem))
        return false;
    VECTOR_EACH (item, &list) {
        if (!(item->keyword ? set_attribute(&definition->dcb, item, problem)
                            : take_model(at, definition, item->text, problem)))
            return false;
    }
    VECTOR_EACH (item, &definition->parameters)
        if (item->keyword && word_is_among(item->keyword, DCB_KEYWORDS " " OUR_KEYWORDS) &&
            !set_attribute(&definition->dcb, item, problem))
            return false;
    const char *organization = parameter_text(&list, "DSORG");
    organization = organization ? organization : parameter_text(&definition->parameters, "DSORG");
    definition->is_library |= organization && strncmp(organization, "PO", 2) == 0;
    definition->is_like_model = definition->model && !organization && parameter_named(&definition->parameters, "LIKE");
    definition->is_indexed = organization && strncmp(organization, "IS", 2) == 0;
    return true;
}

static bool interpret_vsam(struct definition *definition, struct problem *problem)
{
    const char *organization = parameter_text(&definition->parameters, "RECORG");
    const char *key_offset = parameter_text(&definition->parameters, "KEYOFF");
    if (organization && !word_is_among(organization, "KS ES RR"))
        return problem_set(problem, "RECORG is KS, ES or RR, not %s", organization);
    if (organization)
        definition->dcb.organization = *organization == 'K'   ? ORGANIZATION_KSDS
                                       : *organization == 'E' ? ORGANIZATION_ESDS
                                                              : ORGANIZATION_RRDS;
    return !key_offset || dcb_set(&definition->dcb, "rkp", key_offset, problem);
}

/* SPACE=(unit,(primary,secondary,directory)) matters twice: directory blocks make a library, unless they are the index
 * of an INDEXED data set; and the primary allocation is the size of a REGIONAL one. Cylinders are those of a 3330. */
static void interpret_space(struct definition *definition)
{
    enum { TRACKS_PER_CYLINDER = 19 };
    const struct parameter *space = parameter_named(&definition->parameters, "SPACE");
    const struct parameter *amounts = space && space->items.count > 1 ? &space->items.items[1] : NULL;
    unsigned primary, directory;
    if (!text_is_number(subparameter(amounts, 0), REGION_LIMIT, &primary))
        return;
    definition->is_library |= !definition->is_indexed && !definition->dcb.key_length &&
                              text_is_number(subparameter(amounts, 2), REGION_LIMIT, &directory) && directory > 0;
    const char *unit = subparameter(space, 0);
    definition->tracks = strcmp(unit, "TRK") == 0   ? primary
                         : strcmp(unit, "CYL") == 0 ? primary * TRACKS_PER_CYLINDER
                                                    : 0;
    definition->dcb.regions = definition->tracks ? 0 : primary;
}

static bool interpret_fate(const char *text, enum fate *fate, struct problem *problem)
{
    *fate = !*text                        ? FATE_DEFAULT
            : strcmp(text, "DELETE") == 0 ? FATE_DELETE
            : strcmp(text, "PASS") == 0   ? FATE_PASS
                                          : FATE_KEEP;
    return *fate != FATE_KEEP || word_is_among(text, "KEEP CATLG UNCATLG") ||
           problem_set(problem, "a disposition is KEEP, CATLG, UNCATLG, DELETE or PASS, not %s", text);
}

static bool interpret_disp(struct definition *definition, struct problem *problem)
{
    static const char *const statuses[] = {
        [DISP_UNSTATED] = "", [DISP_NEW] = "NEW", [DISP_OLD] = "OLD", [DISP_SHR] = "SHR", [DISP_MOD] = "MOD"
    };
    const struct parameter *disp = parameter_named(&definition->parameters, "DISP");
    const char *stated = strcmp(subparameter(disp, 0), "SHARE") == 0 ? "SHR" : subparameter(disp, 0);
    size_t status = 0;
    while (status < COUNT_OF(statuses) && strcmp(statuses[status], stated) != 0)
        status++;
    if (status == COUNT_OF(statuses))
        return problem_set(problem, "DISP starts with NEW, OLD, SHR or MOD, not %s", stated);
    definition->status = status == DISP_UNSTATED ? DISP_NEW : (enum disposition)status;
    return interpret_fate(subparameter(disp, 1), &definition->normal, problem) &&
           interpret_fate(subparameter(disp, 2), &definition->abnormal, problem);
}

/* What stands in parentheses after a data set's name: a member, a relative generation, or an area of INDEXED data. */
static bool interpret_qualifier(struct definition *definition, char *qualifier, struct problem *problem)
{
    size_t length = strcspn(qualifier, ")");
    unsigned number;
    if (strcmp(qualifier + length, ")") != 0)
        return problem_set(problem, "something follows the parentheses of the data set's name");
    qualifier[length] = '\0';
    if (text_is_number(qualifier + (*qualifier == '+' || *qualifier == '-'), GENERATION_LIMIT, &number)) {
        definition->is_generation = true;
        definition->generation = *qualifier == '-' ? -(int)number : (int)number;
    } else if (!word_is_among(qualifier, "INDEX PRIME OVFLOW") ||
               !(definition->is_indexed || definition->dcb.key_length)) {
        definition->member = qualifier;
        definition->is_library = true;
    }
    return !definition->member || jcl_is_name(qualifier, length) ||
           problem_set(problem, "%s is not a member's name", qualifier);
}

static bool interpret_dsname(const struct standpoint *at, struct definition *definition, const char *stated,
                             struct problem *problem)
{
    bool temporary = *stated == '&';
    stated += strspn(stated, "&");
    char *name = arena_string(at->arena, stated, strlen(stated)), *qualifier = strchr(name, '(');
    if (qualifier)
        *qualifier++ = '\0';
    if (strchr(name, '&'))
        return problem_set(problem, "a symbol in %s has no value", stated);
    if (!catalog_name_is_valid(name) || (temporary && strchr(name, '.')))
        return problem_set(problem, temporary ? "the symbol in &%s has no value" : "%s is not a data set's name", name);
    definition->dsname = temporary ? arena_format(at->arena, "&&%s", name) : name;
    return !qualifier || interpret_qualifier(definition, qualifier, problem);
}

static bool refer_back(const struct standpoint *at, struct definition *definition, const char *reference,
                       struct problem *problem)
{
    const struct definition *earlier = find_definition(at, reference, problem);
    if (!earlier)
        return false;
    if (earlier->kind == DEFINES_SYSOUT || earlier->kind == DEFINES_IN_STREAM)
        return problem_set(problem, "%s is not a data set that can be named again", reference);
    definition->kind = earlier->kind;
    definition->dsname = earlier->dsname;
    definition->member = earlier->member;
    definition->is_generation = earlier->is_generation;
    definition->generation = earlier->generation;
    return true;
}

static bool interpret_sysout(const struct standpoint *at, struct definition *definition, const struct parameter *sysout,
                             struct problem *problem)
{
    const char *class = subparameter(sysout, 0), *writer = subparameter(sysout, 1);
    definition->kind = DEFINES_SYSOUT;
    definition->sysout_class = *(isalnum((unsigned char)*class) ? class : &at->job->message_class);
    return !*writer || problem_set(problem, "there is no external writer %s", writer);
}

/* A DDNAME that is still here has named no later statement. */
static bool interpret_kind(const struct standpoint *at, struct definition *definition, struct problem *problem)
{
    const parameters *list = &definition->parameters;
    const char *dsname = dsname_of(list);
    if (parameter_named(list, "DSN") && parameter_named(list, "DSNAME"))
        return problem_set(problem, "DSN is given twice");
    definition->queue = parameter_text(list, "QNAME");
    if (definition->data)
        definition->kind = DEFINES_IN_STREAM;
    else if (has_positional(list, "DUMMY") || definition->queue || parameter_text(list, "DDNAME") ||
             (dsname && strcmp(dsname, "NULLFILE") == 0))
        definition->kind = DEFINES_DUMMY;
    else if (parameter_named(list, "SYSOUT"))
        return interpret_sysout(at, definition, parameter_named(list, "SYSOUT"), problem);
    else if (dsname)
        return (*dsname == '*' ? refer_back : interpret_dsname)(at, definition, dsname, problem);
    return true;
}

static bool check_positionals(const parameters *list, struct problem *problem)
{
    VECTOR_EACH (parameter, list)
        if (!parameter->keyword && *parameter->text &&
            (parameter > list->items || !word_is_among(parameter->text, "* DATA DUMMY")))
            return problem_set(problem, "%s is not a parameter of the DD statement", parameter->text);
    return true;
}

bool interpret_dd(const struct standpoint *at, struct definition *definition, struct problem *problem)
{
    const parameters *list = &definition->parameters;
    if (!check_positionals(list, problem) || !check_keywords(list, dd_keywords, "DD", problem) ||
        !interpret_dcb(at, definition, problem) || !interpret_vsam(definition, problem) ||
        !interpret_disp(definition, problem))
        return false;
    interpret_space(definition);
    definition->is_library |= word_is_among(subparameter(parameter_named(list, "DSNTYPE"), 0), "LIBRARY PDS");
    return interpret_kind(at, definition, problem);
}

bool definition_is_temporary(const struct definition *definition)
{
    return *definition->dsname == '&';
}

bool definition_is_system_library(const struct definition *definition)
{
    char first[JCL_NAME_LIMIT + 1];
    const char *last = strrchr(definition->dsname, '.');
    snprintf(first, sizeof first, "%.*s", (int)strcspn(definition->dsname, "."), definition->dsname);
    return !definition->member &&
           (word_is_among(first, "SYS1 SYS2 SYSC CEE IBMZ IEL PLI") ||
            (last &&
             word_is_among(last + 1, "PL1LIB PLIBASE PLICOMP PLILINK PLITASK SCEELKED SCEERUN SCEERUN2 SIBMBASE "
                                     "SIBMLINK SIBMTASK SIBMZCMP SIELCOMP SORTLIB")));
}
