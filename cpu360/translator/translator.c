/* When to translate, and what to do when translated code stops. */
#include "cpu360/translator/translator.h"

#include <stdlib.h>

#include "base/memory.h"
#include "cpu360/interpreter/operands.h"
#include "cpu360/translator/host.h"
#include "cpu360/translator/report.h"

/* Translating an instruction costs about as much as interpreting it this often. */
enum { HOT = 50 };

struct translator {
    struct cpu *cpu;
    struct requests requests;
    struct code_space space; /* made when the first region is hot */
    struct gates gates;
    bool is_full;
    unsigned reported;                       /* a bit for each fallback */
    VECTOR(struct translation) translations; /* by host address */
};

static bool is_page_aligned(struct cpu_storage storage)
{
    return !(((uintptr_t)storage.window | storage.read_only_start | storage.read_only_end | storage.end) %
             HOST_PAGE_SIZE);
}

struct translator *translator_create(struct cpu *cpu)
{
    struct requests requests = report_requests();
    if (!host_can_run_translations() || !is_page_aligned(cpu->storage)) {
        if (requests.log)
            report_fallback(host_can_run_translations() ? FALLBACK_LAYOUT : FALLBACK_HOST,
                            cpu->storage.read_only_start);
        return NULL;
    }
    processor_of(cpu)->host.word_reversal = 0x00010203;
    processor_of(cpu)->host.doubleword_reversal = 0x0001020304050607;
    struct translator *translator = memory_new(sizeof *translator);
    *translator = (struct translator){ .cpu = cpu, .requests = requests };
    return translator;
}

static void release_translation(struct translation *translation)
{
    free(translation->points.items);
    free(translation->entries.items);
}

void translator_destroy(struct translator *translator)
{
    if (!translator)
        return;
    host_release_faults(&translator->space);
    code_space_destroy(&translator->space);
    VECTOR_EACH (translation, &translator->translations)
        release_translation(translation);
    free(translator->translations.items);
    free(translator);
}

void translator_be_eager(struct translator *translator)
{
    translator->requests.eager = true;
}

unsigned translator_region_count(const struct translator *translator)
{
    return (unsigned)translator->translations.count;
}

static bool is_translated(const struct translator *translator, const struct site *site)
{
    return site->code && site->code != translator->gates.leave;
}

static struct x86_assembler new_assembler(const struct translator *translator, struct arena *arena)
{
    bool is_low = (uintptr_t)translator->cpu->storage.window == CPU_BEST_WINDOW;
    return (struct x86_assembler){
        .arena = arena,
        .origin = translator->space.next,
        .window_in_segment = !is_low,
        .window_offset = is_low ? CPU_BEST_WINDOW : 0,
    };
}

static bool install(struct translator *translator, const struct x86_assembler *x, uint32_t address)
{
    if (translator->requests.perf)
        report_to_perf(translator->cpu, address, x->origin, x->bytes.count);
    return code_space_add(&translator->space, x->bytes.items, x->bytes.count);
}

static bool start_up(struct translator *translator, struct arena *arena)
{
    struct cpu *cpu = translator->cpu;
    if (!code_space_create(&translator->space, cpu->attention))
        return false;
    struct x86_assembler x = new_assembler(translator, arena);
    translator->gates = generate_gates(&x, cpu);
    host_catch_faults(&translator->space, translator->gates.fault, &processor_of(cpu)->host);
    return (!x.window_in_segment || host_set_segment(cpu->storage.window)) && install(translator, &x, 0);
}

static bool add_region(struct translator *translator, struct arena *arena)
{
    struct cpu *cpu = translator->cpu;
    struct region region = region_analyse(arena, cpu);
    struct x86_assembler x = new_assembler(translator, arena);
    struct translation translation = generate_region(&x, cpu, &region, &translator->gates, &translator->space);
    if (!install(translator, &x, region.entry->address)) {
        release_translation(&translation);
        return false;
    }
    VECTOR_EACH (entry, &translation.entries)
        if (!is_translated(translator, entry->site))
            entry->site->code = translation.code + entry->offset;
    VECTOR_PUSH(NULL, &translator->translations, translation);
    if (translator->requests.log)
        report_translation(cpu, &region, &translation);
    return true;
}

static void translate(struct translator *translator)
{
    struct arena arena = { 0 };
    translator->is_full = (!translator->space.start && !start_up(translator, &arena)) ||
                          !code_space_has_room(&translator->space) || !add_region(translator, &arena);
    arena_release(&arena);
}

/* The region is entered no more, and its code must get hot again. */
static void discard(struct translator *translator, const struct translation *translation, const struct point *cause)
{
    VECTOR_EACH (entry, &translation->entries) {
        if (entry->site->code == translation->code + entry->offset) {
            entry->site->code = translator->gates.leave;
            entry->site->heat = 0;
        }
    }
    uint32_t counted = 0; /* the steps come first among the points, in order */
    VECTOR_EACH (point, &translation->points) {
        struct site *site = site_at(translator->cpu, point->address);
        if (point->address > counted && site->discards < UINT8_MAX) {
            site->discards++;
            counted = point->address;
        }
    }
    if (translator->requests.log)
        report_discard(translator->cpu, cause);
}

static int compare_to_translation(const void *code, const void *element)
{
    const struct translation *translation = element;
    return (const uint8_t *)code < translation->code ? -1
                                                     : (const uint8_t *)code >= translation->code + translation->length;
}

static const struct point *point_at(const struct translation *translation, const uint8_t *code)
{
    size_t low = 0, high = translation->points.count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (translation->code + translation->points.items[middle].offset <= code)
            low = middle;
        else
            high = middle;
    }
    return &translation->points.items[low];
}

static void recover_state(struct cpu *cpu, const struct register_map *map, const struct point *point)
{
    const struct host_state *host = &processor_of(cpu)->host;
    for (unsigned number = 0; number < 16; number++) {
        if (map->general[number] != NO_REGISTER)
            cpu->gpr[number] = (uint32_t)host->registers[map->general[number]];
        unsigned turned = map->general[FIRST_FLOATING + number];
        if (turned != NO_REGISTER)
            cpu->fpr[number] = host->registers[turned] >> TURN_BACK | host->registers[turned] << TURN;
        if (map->vector[number] != NO_REGISTER && has_register(map->left_halves, number))
            cpu->fpr[number] = host->vectors[map->vector[number]] << 32 | (uint32_t)cpu->fpr[number];
        else if (map->vector[number] != NO_REGISTER)
            cpu->fpr[number] = host->vectors[map->vector[number]];
    }
    for (uint8_t code = 0; code < 4 && point->flags != FLAGS_NONE; code++)
        if (host_condition_holds(host->flags, flags_condition(point->flags, code)))
            cpu->condition_code = code;
    cpu->instruction_address = point->address;
}

static void count_stop(struct translator *translator, const struct translation *translation, const struct point *point)
{
    struct site *site = site_at(translator->cpu, point->address);
    if (site->stops < STOP_LIMIT)
        site->stops++;
    if (site->stops == STOP_LIMIT)
        discard(translator, translation, point);
}

/* If the interpreter gets through the instruction, the fault may have been for want of a mask. */
static void retry_after_fault(struct translator *translator, const struct translation *translation,
                              const struct point *point)
{
    const struct site *site = site_at(translator->cpu, point->address);
    count_stop(translator, translation, point);
    interpret_one(translator->cpu);
    if (site->lessons & (LESSON_MASK_FIRST | LESSON_MASK_SECOND) & ~point->lessons)
        discard(translator, translation, point);
}

static void handle_stop(struct translator *translator, const uint8_t *code)
{
    struct cpu *cpu = translator->cpu;
    const struct translation *translation =
        bsearch(code, translator->translations.items, translator->translations.count, sizeof *translation,
                compare_to_translation);
    const struct point *point = point_at(translation, code);
    struct site *site = site_at(cpu, point->address);
    recover_state(cpu, &translation->map, point);
    switch ((enum stop_reason)point->reason) {
    case STOP_FAULT: retry_after_fault(translator, translation, point); break;
    case STOP_DECLINED: count_stop(translator, translation, point); /* fall through */
    case STOP_INTERPRET: interpret_one(cpu); break;
    case STOP_OVERFLOW:
        count_stop(translator, translation, point);
        cpu->instruction_address += cpu->instruction_length = site->length;
        signal_overflow(cpu, PROGRAM_MASK_FIXED_POINT_OVERFLOW, INTERRUPTION_FIXED_POINT_OVERFLOW);
        break;
    case STOP_WRONG_GUESS:
        site->unstable |= (uint16_t)(1U << point->guessed_register);
        discard(translator, translation, point);
        break;
    case STOP_ATTENTION: break;
    }
}

static bool falls_back(struct translator *translator, bool condition, enum fallback fallback)
{
    if (condition && translator->requests.log && !(translator->reported >> fallback & 1)) {
        translator->reported |= 1U << fallback;
        report_fallback(fallback, translator->cpu->instruction_address);
    }
    return condition;
}

static bool is_ready(struct translator *translator)
{
    struct cpu *cpu = translator->cpu;
    struct site *site = site_decoded(cpu, cpu->instruction_address);
    if (falls_back(translator, cpu->services->access, FALLBACK_WATCHED) ||
        falls_back(translator, cpu->address_mask != ADDRESS_MASK_31, FALLBACK_MODE_24) ||
        falls_back(translator, !site, FALLBACK_WRITABLE))
        return false;
    if (!is_translated(translator, site) && (++site->heat >= HOT || translator->requests.eager) &&
        !falls_back(translator, translator->is_full, FALLBACK_NO_CODE_SPACE))
        translate(translator);
    return is_translated(translator, site);
}

void translator_run(struct translator *translator)
{
    struct processor *processor = processor_of(translator->cpu);
    if (!is_ready(translator)) {
        interpret_until_branch(translator->cpu);
        return;
    }
    translator->gates.enter(processor);
    const uint8_t *stopped_at = processor->host.stopped_at;
    processor->host.stopped_at = NULL;
    if (stopped_at)
        handle_stop(translator, stopped_at);
}
