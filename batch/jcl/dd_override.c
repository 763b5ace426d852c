/* Overriding a DD statement of a procedure, parameter by parameter. */
#include <string.h>

#include "batch/jcl/converter.h"
#include "batch/jcl/interpreter.h"

/* These say what kind of thing a DD is, so an override that gives one takes away the others. */
static bool says_kind(const struct parameter *parameter)
{
    return *parameter->text && (!parameter->keyword || word_is_among(parameter->keyword, "DSN DSNAME SYSOUT DDNAME"));
}

static struct parameter merged_dcb(struct arena *arena, const struct parameter *original, struct parameter override)
{
    parameters earlier = dcb_subparameters(arena, original), later = dcb_subparameters(arena, &override);
    override.items = (parameters){ 0 };
    VECTOR_EACH (item, &earlier)
        parameters_put(arena, &override.items, *item);
    VECTOR_EACH (item, &later)
        parameters_put(arena, &override.items, *item);
    return override;
}

/* LRECL=80 and DCB=(LRECL=80) are one parameter, so the second overrides the first. */
static bool is_in_dcb(const struct parameter *parameter, const parameters *dcb)
{
    return parameter->keyword && parameter_named(dcb, parameter->keyword);
}

void override_dd(struct arena *arena, struct definition *definition, const struct definition *override)
{
    bool changes_kind = false;
    parameters merged = { 0 }, dcb = dcb_subparameters(arena, parameter_named(&override->parameters, "DCB"));
    VECTOR_EACH (parameter, &override->parameters) {
        changes_kind |= says_kind(parameter);
        if (!parameter->keyword)
            VECTOR_PUSH(arena, &merged, *parameter);
    }
    VECTOR_EACH (parameter, &definition->parameters)
        if (!(changes_kind && says_kind(parameter)) && !is_in_dcb(parameter, &dcb))
            VECTOR_PUSH(arena, &merged, *parameter);
    VECTOR_EACH (parameter, &override->parameters)
        if (parameter->keyword)
            parameters_put(arena, &merged,
                           strcmp(parameter->keyword, "DCB") == 0
                               ? merged_dcb(arena, parameter_named(&merged, "DCB"), *parameter)
                               : *parameter);
    definition->parameters = merged;
    definition->position = override->position;
    if (changes_kind) {
        definition->data = override->data;
        definition->data_line = override->data_line;
    }
}
