/* The report as text. */
#include <string.h>

#include "base/memory.h"
#include "base/plural.h"
#include "control/stress/stress.h"

enum { ENTRIES_SHOWN = 60, NAME_SIZE = 100 };

static const char *string_in(const json_t *object, const char *key)
{
    const char *string = json_string_value(json_object_get(object, key));
    return string ? string : "";
}

static unsigned long long number_in(const json_t *object, const char *key)
{
    return (unsigned long long)json_integer_value(json_object_get(object, key));
}

static int name_task(const json_t *entry, char name[NAME_SIZE])
{
    return snprintf(name, NAME_SIZE, "task %llu %s", number_in(entry, "task"), string_in(entry, "name"));
}

/* Plain hand-overs show in the change of task. */
static bool is_shown(const json_t *entry)
{
    return strcmp(string_in(entry, "kind"), "hand-over") != 0;
}

static void write_entry(const json_t *entry, int task_width, FILE *out)
{
    const char *kind = string_in(entry, "kind");
    char name[NAME_SIZE];
    fprintf(out, "  %s ", strcmp(kind, "race") == 0 ? "!!" : strcmp(kind, "preemption") == 0 ? "--" : "  ");
    name_task(entry, name);
    fprintf(out, "%-*s", task_width, name);
    if (json_object_get(entry, "line"))
        fprintf(out, "  line %-5llu", number_in(entry, "line"));
    else
        fprintf(out, "%12s", "");
    fprintf(out, " %s\n", string_in(entry, "text"));
}

static void write_interleaving(const json_t *finding, FILE *out)
{
    const json_t *entries = json_object_get(finding, "interleaving");
    size_t count = json_array_size(entries), first = count;
    int task_width = 0;
    for (int shown = 0; first > 0 && shown < ENTRIES_SHOWN;) {
        char name[NAME_SIZE];
        const json_t *entry = json_array_get(entries, --first);
        task_width = MAXIMUM(task_width, name_task(entry, name));
        shown += is_shown(entry);
    }
    unsigned long long preemptions = number_in(finding, "preemptions");
    fprintf(out, "\n  How it came about, with %llu preemption%s%s:\n", preemptions, plural(preemptions),
            first > 0 || number_in(finding, "earlier_entries") > 0 ? " (the last part)" : "");
    for (size_t i = first; i < count; i++)
        if (is_shown(json_array_get(entries, i)))
            write_entry(json_array_get(entries, i), task_width, out);
}

static void write_finding(const json_t *finding, size_t number, FILE *out)
{
    fprintf(out, "Finding %zu (%s)", number, string_in(finding, "kind"));
    if (json_object_get(finding, "runs"))
        fprintf(out, ", seen in %llu run%s, first in run %llu", number_in(finding, "runs"),
                plural(number_in(finding, "runs")), number_in(finding, "first_run"));
    fprintf(out, "\n%s\n", string_in(finding, "message"));
    if (json_array_size(json_object_get(finding, "interleaving")) > 0)
        write_interleaving(finding, out);
    fputc('\n', out);
}

static void write_coverage(const json_t *report, FILE *out)
{
    unsigned long long covered = number_in(report, "covered_preemptions");
    if (json_is_true(json_object_get(report, "covered_all")))
        fputs("Every schedule was covered.\n", out);
    else if (json_is_integer(json_object_get(report, "covered_preemptions")))
        fprintf(out, "Every schedule with at most %llu preemption%s was covered.\n", covered, plural(covered));
    if (json_is_true(json_object_get(report, "races_incomplete")))
        fputs("A run touched more storage or resources than the race detector can follow; races may be missed.\n", out);
    if (json_is_true(json_object_get(report, "more_findings")))
        fputs("There are more findings than these.\n", out);
    if (json_is_true(json_object_get(report, "cancelled")))
        fputs("The search was cancelled.\n", out);
}

void stress_write_text(const json_t *report, FILE *out)
{
    const json_t *findings = json_object_get(report, "findings");
    unsigned long long count = json_array_size(findings), runs = number_in(report, "runs");
    const char *mode = string_in(report, "mode");
    for (size_t i = 0; i < json_array_size(findings); i++)
        write_finding(json_array_get(findings, i), i + 1, out);
    if (strcmp(mode, "replay") == 0) {
        fprintf(out, "Replayed %llu finding%s exactly.\n", count, plural(count));
        return;
    }
    if (count == 0)
        fputs("Nothing found", out);
    else
        fprintf(out, "%llu finding%s", count, plural(count));
    fprintf(out, " in %llu %srun%s from seed %llu.\n", runs, strcmp(mode, "native") == 0 ? "native " : "", plural(runs),
            number_in(report, "seed"));
    write_coverage(report, out);
}
