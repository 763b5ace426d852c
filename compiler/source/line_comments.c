#include "compiler/source/line_comments.h"

static bool ends_operand(uint32_t character)
{
    return continues_name(character) || character == ')' || character == '\'' || character == '"' || character == '.';
}

/* After an operand, two slashes and an asterisk are a division and the start of an ordinary comment. */
static bool begins_comment(const struct context *context, const uint32_t *at, const uint32_t *end)
{
    if (!context_is_code(context) || end - at < 2 || at[0] != '/' || at[1] != '/')
        return false;
    return end - at == 2 || at[2] != '*' || !ends_operand(context->last);
}

static bool has_pair(const uint32_t *at, const uint32_t *end, uint32_t first, uint32_t second)
{
    for (; at + 1 < end; at++)
        if (at[0] == first && at[1] == second)
            return true;
    return false;
}

/* A line with the semicolon of the 48-character set most likely has the slashes for its percent sign. */
void context_step_line(struct context *context, const struct source_line *line, uint32_t start, uint32_t end)
{
    const uint32_t *stop = line->characters + end;
    for (uint32_t i = start; i < end; i++) {
        const uint32_t *at = line->characters + i;
        if (begins_comment(context, at, stop) && !has_pair(at, stop, ',', '.'))
            break;
        context_step(context, *at);
    }
    context->previous = 0;
}

/* A card of job control is left to be refused, lest the program run without what it asks for. */
static bool is_job_control(const uint32_t *at, const uint32_t *end)
{
    char operation[sizeof "EXEC "] = "";
    while (at < end && !is_blank(*at))
        at++;
    while (at < end && is_blank(*at))
        at++;
    for (size_t i = 0; i + 1 < sizeof operation && at < end && *at >= 'A' && *at <= 'Z'; i++)
        operation[i] = (char)*at++;
    return (at == end || is_blank(*at)) && word_is_among(operation, "JOB EXEC DD");
}

void blank_line_comments(struct source_text *text, const struct options *options)
{
    if (!options->dialect->later_features || options->character_set == CHARACTER_SET_48)
        return;
    uint32_t *characters = text->characters.items;
    if (!characters || !has_pair(characters, characters + text->characters.count, '/', '/'))
        return;
    struct context context = { 0 };
    for (uint32_t at = 0, end = 0; at < text->characters.count; at++) {
        if (at == end)
            end = source_text_run_end(text, at);
        if (begins_comment(&context, characters + at, characters + end) &&
            !(source_text_position(text, at).column == 1 && is_job_control(characters + at, characters + end)))
            for (uint32_t i = at; i < end && characters[i] < LINE_END; i++)
                characters[i] = ' ';
        context_step(&context, characters[at]);
    }
}
