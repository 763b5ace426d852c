/* The translator against the interpreter, on random programs with loops, branches, calls and interruptions. */
#include <stdio.h>

#include "base/big_endian.h"
#include "base/map.h"
#include "base/memory.h"
#include "cpu360/disassembler.h"
#include "cpu360/translator/region.h"
#include "tests/unit/cpu360/machine.h"
#include "tests/unit/cpu360/operands.h"
#include "tests/unit/runner.h"

enum {
    PROGRAMS = 1500,
    CODE = STORAGE_START,
    CONSTANTS = CODE + 8 * PAGE,
    DATA = CONSTANTS + PAGE, /* a page, at the end of storage */
    END = DATA + PAGE,
    OPERAND_AREA = 600,
    EVENT_LIMIT = 20000,
};

/* Making programs */

/* The registers that random instructions must not change. Two bases point at the same data. */
enum { DATA_BASE, OTHER_BASE, CONSTANT_BASE, COUNTER, RESERVED_COUNT };

struct program {
    struct cpu_storage storage;
    uint32_t entry, next, next_constant, subroutine;
    uint8_t reserved[RESERVED_COUNT];
    register_set forbidden;
    bool base_moves;       /* as a callee may, the subroutine changes a base that its caller's translation counts on */
    enum opcode favourite; /* half the instructions come from near this row of the table */
};

#define PUT(name, ...) put_instruction(p->storage, &p->next, (struct instruction){ .opcode = OP_##name, __VA_ARGS__ })

static int32_t distance_to(const struct program *p, uint32_t address)
{
    return (int32_t)(address - p->next) / 2;
}

/* Returns its displacement. When the page is full, constants are used again. */
static uint16_t add_constant(struct program *p, const uint8_t *bytes, unsigned length)
{
    uint32_t displacement = p->next_constant;
    if (displacement + length > PAGE)
        return 0;
    memcpy(p->storage.window + CONSTANTS + displacement, bytes, length);
    p->next_constant += round_up(length, 2);
    return displacement;
}

static void initialize(struct program *p, uint8_t base, uint16_t displacement, const uint8_t *bytes, unsigned length)
{
    uint16_t constant = add_constant(p, bytes, length);
    PUT(MVC, .b1 = base, .d1 = displacement, .length1 = length, .b2 = p->reserved[CONSTANT_BASE], .d2 = constant);
}

/* Now and then an operand runs off the end of storage, or lies across the start of what may be changed. */
static uint16_t random_displacement(void)
{
    return one_in(40) ? PAGE - 1 - random_below(20) : random_below(one_in(2) ? 40 : OPERAND_AREA);
}

static uint8_t random_base(const struct program *p)
{
    return p->reserved[one_in(3) ? OTHER_BASE : DATA_BASE];
}

static void place_operands(struct program *p, struct instruction *in)
{
    uint8_t bytes[256];
    if (first_length(in)) {
        in->b1 = one_in(60) ? p->reserved[CONSTANT_BASE] : random_base(p);
        in->d1 = random_displacement();
        random_first_operand(in, bytes);
        if (first_length(in) <= 32 && !one_in(4))
            initialize(p, in->b1, in->d1, bytes, first_length(in));
    }
    if (!second_length(in))
        return;
    random_second_operand(in, bytes);
    if (!(opcode_table[in->opcode].second & USE_WRITES) && second_length(in) <= 32 && one_in(2)) {
        in->x2 = 0;
        in->b2 = p->reserved[CONSTANT_BASE];
        in->d2 = add_constant(p, bytes, second_length(in));
        return;
    }
    in->x2 = in->x2 && !one_in(10) ? p->reserved[COUNTER] : in->x2;
    in->b2 = one_in(60) ? p->reserved[CONSTANT_BASE] : random_base(p);
    in->d2 = random_displacement();
    if (second_length(in) <= 32 && one_in(2))
        initialize(p, in->b2, in->d2, bytes, second_length(in));
}

static bool may_use(const struct program *p, const struct instruction *in)
{
    return !(opcode_table[in->opcode].traits & BRANCHES) && in->opcode != OP_EX && in->opcode != OP_STCK &&
           !(registers_written(in) & p->forbidden) && (in->opcode != OP_SRST || (in->r1 && in->r2));
}

static void prepare_registers(struct program *p, const struct instruction *in)
{
    const struct opcode_info *info = &opcode_table[in->opcode];
    uint8_t bytes[8];
    if (in->opcode == OP_SRST && !has_register(p->forbidden, 0)) {
        PUT(LHI, .r1 = 0, .immediate = (int32_t)random_below(3) * 0x40);
        PUT(LA, .r1 = in->r1, .b2 = random_base(p), .d2 = random_displacement());
        PUT(LA, .r1 = in->r2, .b2 = random_base(p), .d2 = random_displacement());
    } else if ((in->opcode == OP_MVCL || in->opcode == OP_CLCL) && in->valid) {
        PUT(LA, .r1 = in->r1, .b2 = one_in(20) ? p->reserved[CONSTANT_BASE] : random_base(p),
            .d2 = random_displacement());
        PUT(LA, .r1 = in->r2, .b2 = random_base(p), .d2 = random_displacement());
        if (one_in(4))
            PUT(LA, .r1 = one_in(2) ? in->r1 : in->r2, .b2 = random_base(p), .d2 = PAGE - 1 - random_below(100));
        PUT(LHI, .r1 = in->r1 + 1, .immediate = (int32_t)random_below(one_in(2) ? 20 : 300));
        PUT(LA, .r1 = in->r2 + 1, .b2 = in->r1 + 1, .d2 = one_in(4));
    } else if ((in->opcode == OP_D || in->opcode == OP_DR) && in->valid && !one_in(4)) {
        PUT(SRDA, .r1 = in->r1, .d2 = 31 + random_below(3));
    } else if ((info->first & USE_FLOATING) && one_in(2)) {
        store64(bytes, random_floating(in->opcode, info->second & USE_SIZE));
        PUT(LD, .r1 = in->r1, .b2 = p->reserved[CONSTANT_BASE], .d2 = add_constant(p, bytes, 8));
    }
}

static void put_random_instruction(struct program *p)
{
    struct instruction in;
    do {
        unsigned row = one_in(2) ? p->favourite + random_below(20) : random_below(one_in(2) ? OP_MVI : OPCODE_COUNT);
        in = random_instruction(1 + row % (OPCODE_COUNT - 1));
    } while (!may_use(p, &in));
    place_operands(p, &in);
    prepare_registers(p, &in);
    put_instruction(p->storage, &p->next, in);
}

static void put_execute(struct program *p)
{
    static const enum opcode targets[] = { OP_MVC, OP_MVC, OP_CLC, OP_XC, OP_TR, OP_CLI, OP_ZAP, OP_TRT };
    struct instruction target = random_instruction(targets[random_below(COUNT_OF(targets))]);
    uint8_t bytes[INSTRUCTION_LENGTH_LIMIT];
    if (!may_use(p, &target) || p->next_constant + 200 > PAGE)
        return;
    place_operands(p, &target);
    target.length1 = one_in(5) ? target.length1 : 1;
    uint16_t place = add_constant(p, bytes, instruction_encode(&target, bytes));
    if (p->base_moves)
        PUT(LARL, .r1 = p->reserved[CONSTANT_BASE], .immediate = distance_to(p, CONSTANTS));
    PUT(EX, .r1 = random_below(16), .b2 = p->reserved[CONSTANT_BASE], .d2 = place);
}

static uint8_t free_register(const struct program *p)
{
    unsigned number;
    do
        number = random_below(16);
    while (has_register(p->forbidden, number));
    return number;
}

static void put_block(struct program *p, unsigned length, bool may_loop, bool may_call);

static void put_small_change(struct program *p, uint8_t target)
{
    static const enum opcode changes[] = { OP_LR, OP_LHI, OP_AHI, OP_AR, OP_SR, OP_ALR, OP_SLR, OP_SLL };
    struct instruction change = random_instruction(changes[random_below(COUNT_OF(changes))]);
    change.r1 = target;
    change.b2 = 0;
    change.d2 %= 5;
    put_instruction(p->storage, &p->next, change);
}

/* Around one change, or between two. */
static void put_choice(struct program *p)
{
    PUT(CR, .r1 = random_below(16), .r2 = random_below(16));
    uint32_t branch = p->next, jump = 0;
    p->next += opcode_length(OP_BRC);
    put_small_change(p, free_register(p));
    if (one_in(2)) {
        jump = p->next;
        p->next += opcode_length(OP_BRC);
    }
    put_instruction(
        p->storage, &branch,
        (struct instruction){ .opcode = OP_BRC, .r1 = random_below(16), .immediate = (int32_t)(p->next - branch) / 2 });
    if (!jump)
        return;
    put_small_change(p, free_register(p));
    put_instruction(
        p->storage, &jump,
        (struct instruction){ .opcode = OP_BRC, .r1 = MASK_ALWAYS, .immediate = (int32_t)(p->next - jump) / 2 });
}

/* The rows that the translator does together, and others much like them. */
static void put_idiom(struct program *p)
{
    uint8_t target = free_register(p), even = target & ~1;
    if (one_in(2)) {
        put_choice(p);
    } else if (one_in(2) || p->forbidden >> even & 3) {
        PUT(LR, .r1 = target, .r2 = random_below(16));
        put_small_change(p, target);
    } else {
        PUT(SRA, .r1 = even + 1, .d2 = random_below(32));
        PUT(MR, .r1 = even, .r2 = random_below(16));
        PUT(SLDA, .r1 = even, .d2 = 32);
    }
}

static void put_skip(struct program *p, bool may_loop, bool may_call)
{
    static const enum opcode branches[] = { OP_BRC, OP_BRC, OP_BRC, OP_BRC, OP_BRCL, OP_BRCT, OP_BRXH, OP_BRXLE };
    struct instruction branch = random_instruction(branches[random_below(COUNT_OF(branches))]);
    if (one_in(3)) /* it may fault while the host's flags hold the condition code */
        PUT(L, .r1 = free_register(p), .b2 = p->reserved[OTHER_BASE]);
    uint32_t place = p->next;
    if (opcode_table[branch.opcode].first != USE_MASK)
        branch.r1 = free_register(p);
    p->next += opcode_length(branch.opcode);
    put_block(p, random_below(4), may_loop, may_call);
    branch.immediate = (int32_t)(p->next - place) / 2;
    put_instruction(p->storage, &place, branch);
}

/* A branch into a row of jumps, by the low bits of any register. Now and then it passes the last row. */
static void put_branch_table(struct program *p, bool may_call)
{
    enum { MOST_ROWS = 4 };
    enum opcode jump = one_in(2) ? OP_BRC : OP_BRCL;
    unsigned length = opcode_length(jump), row_count = MOST_ROWS - one_in(3);
    uint8_t index = free_register(p), base = free_register(p);
    if (!index || !base || index == base)
        return;
    PUT(SLL, .r1 = index, .d2 = 30);
    PUT(SRL, .r1 = index, .d2 = 30);
    PUT(MHI, .r1 = index, .immediate = (int32_t)length);
    PUT(LARL, .r1 = base, .immediate = (int32_t)(opcode_length(OP_LARL) + opcode_length(OP_BC)) / 2);
    bool swaps = one_in(2);
    PUT(BC, .r1 = MASK_ALWAYS, .b2 = swaps ? index : base, .x2 = swaps ? base : index);
    uint32_t row = p->next;
    p->next += row_count * length;
    while (row_count--) {
        put_block(p, random_below(2), false, may_call);
        struct instruction in = { .opcode = jump, .r1 = MASK_ALWAYS, .immediate = (int32_t)(p->next - row) / 2 };
        put_instruction(p->storage, &row, in);
    }
}

/* A few loops run long enough for a translation that keeps stopping to be replaced. */
static void put_loop(struct program *p, bool may_call)
{
    PUT(LHI, .r1 = p->reserved[COUNTER], .immediate = one_in(30) ? 250 : 1 + (int32_t)random_below(5));
    uint32_t head = p->next;
    put_block(p, 1 + random_below(8), false, may_call);
    PUT(BRCT, .r1 = p->reserved[COUNTER], .immediate = distance_to(p, head));
}

static void put_call(struct program *p)
{
    if (one_in(2)) {
        PUT(BRAS, .r1 = 14, .immediate = distance_to(p, p->subroutine));
        return;
    }
    if (one_in(2))
        PUT(LARL, .r1 = 15, .immediate = distance_to(p, p->subroutine));
    else
        PUT(LHI, .r1 = 15, .immediate = CPU_HOST_CALLS);
    if (one_in(2)) /* the translator loses track of it */
        PUT(MHI, .r1 = 15, .immediate = 1);
    PUT(BASR, .r1 = 14, .r2 = 15);
}

static void put_block(struct program *p, unsigned length, bool may_loop, bool may_call)
{
    for (unsigned i = 0; i < length; i++) {
        if (one_in(5))
            put_skip(p, may_loop, may_call);
        else if (may_loop && one_in(8))
            put_loop(p, may_call);
        else if (may_call && one_in(10))
            put_call(p);
        else if (one_in(8))
            put_idiom(p);
        else if (one_in(25))
            put_branch_table(p, may_call);
        else if (one_in(30))
            put_execute(p);
        else
            put_random_instruction(p);
    }
}

static void make_program(struct program *p)
{
    p->forbidden = 1 | 1 << 14 | 1 << 15;
    for (unsigned i = 0; i < RESERVED_COUNT; i++)
        p->forbidden |= 1 << (p->reserved[i] = free_register(p));
    p->forbidden &= ~(1 | 1 << 15);
    p->base_moves = one_in(5);
    p->favourite = random_below(OPCODE_COUNT);

    p->subroutine = p->next = CODE;
    put_block(p, random_below(8), false, false);
    if (p->base_moves)
        PUT(LARL, .r1 = p->reserved[CONSTANT_BASE], .immediate = distance_to(p, CONSTANTS + 2 * random_below(2)));
    PUT(BCR, .r1 = MASK_ALWAYS, .r2 = 14);

    p->forbidden &= ~(1 << 14);
    p->entry = p->next;
    PUT(LARL, .r1 = p->reserved[CONSTANT_BASE], .immediate = distance_to(p, CONSTANTS));
    put_block(p, 40, true, true);
    PUT(BC, .r1 = MASK_ALWAYS, .d2 = CPU_RETURN_ADDRESS);
    ck_assert_uint_le(p->next, CONSTANTS);
}

/* Running them */

/* The state at an interruption, at a call, or at the end. */
struct event {
    uint32_t gpr[16];
    uint64_t fpr[16], storage;
    uint32_t address, cause, condition_code, program_mask;
};

static struct history {
    struct event events[EVENT_LIMIT];
    size_t count;
} histories[2], *history;

static uint64_t digest(const uint8_t *bytes, size_t length)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < length; i += 8)
        sum = (sum << 7 | sum >> 57) * 0x9E3779B97F4A7C15 + load64(bytes + i);
    return sum;
}

static void record(struct cpu *cpu, uint32_t cause, uint8_t condition_code)
{
    if (history->count == EVENT_LIMIT)
        return;
    struct event *event = &history->events[history->count++];
    *event = (struct event){ .storage = digest(cpu->storage.window + DATA, PAGE),
                             .address = cpu->instruction_address,
                             .cause = cause,
                             .condition_code = condition_code,
                             .program_mask = cpu->program_mask };
    memcpy(event->gpr, cpu->gpr, sizeof event->gpr);
    memcpy(event->fpr, cpu->fpr, sizeof event->fpr);
}

/* A condition code that the program would not have read is not kept. So one that an instruction fails to set is
 * made up here; any other shows in what the program goes on to do. */
static void on_interruption(struct cpu *cpu, enum interruption_code code)
{
    enum opcode cause =
        instruction_decode(cpu->storage.window + cpu->instruction_address - cpu->instruction_length).opcode;
    bool overflow = code == INTERRUPTION_FIXED_POINT_OVERFLOW || code == INTERRUPTION_DECIMAL_OVERFLOW;
    record(cpu, code, overflow ? cpu->condition_code : 0);
    if ((opcode_table[cause].traits & SETS_CC) || cause == OP_EX)
        cpu->condition_code = history->count % 4;
}

static void on_supervisor_call(struct cpu *cpu, uint8_t number)
{
    record(cpu, 0x100 + number, cpu->condition_code);
}

static void host_call(struct cpu *cpu)
{
    record(cpu, 0x200, 0);
    cpu->gpr[0] = cpu->gpr[15] = history->count;
}

static void run(const struct program *p, enum cpu_engine engine, uint64_t seed)
{
    static cpu_host_call *const host_calls[] = { host_call };
    static const struct cpu_services services = { .program_interruption = on_interruption,
                                                  .supervisor_call = on_supervisor_call,
                                                  .host_calls = host_calls,
                                                  .host_call_count = 1 };
    struct cpu *cpu = eager_cpu(p->storage, engine, &services);
    random_seed(seed);
    random_bytes(p->storage.window + DATA, PAGE);
    for (unsigned number = 0; number < 16; number++) {
        cpu->gpr[number] = random_word();
        cpu->fpr[number] = random_floating(p->favourite, 8);
    }
    cpu->gpr[p->reserved[DATA_BASE]] = DATA;
    cpu->gpr[p->reserved[OTHER_BASE]] = DATA - random_below(4) + (one_in(4) ? MODE_BIT_31 : 0);
    cpu->program_mask = random_below(16);
    cpu->ieee_mask = random_bits() & 0xF0;
    cpu->instruction_address = p->entry;
    history = &histories[engine];
    history->count = 0;
    cpu_run(cpu);
    record(cpu, 0, cpu->condition_code);
    if (engine == ENGINE_TRANSLATE)
        check_that_it_translated(cpu);
    cpu_destroy(cpu);
}

static void show_difference(const struct program *p, const struct event *wanted, const struct event *got)
{
    struct text text = { 0 };
    for (uint32_t address = CODE; address < p->next; text_add_byte(&text, '\n')) {
        text_format(&text, "%06X  ", address);
        address += disassemble(&text, p->storage.window + address, p->next - address, address);
    }
    for (const struct event *event = wanted; event; event = event == wanted ? got : NULL)
        text_format(&text, "at %06X: cause %X, code %u, storage %016lX\n", event->address, event->cause,
                    event->condition_code, event->storage);
    for (unsigned n = 0; n < 16; n++)
        if (wanted->gpr[n] != got->gpr[n] || wanted->fpr[n] != got->fpr[n])
            text_format(&text, "registers %u: %08X %016lX, but translated %08X %016lX\n", n, wanted->gpr[n],
                        wanted->fpr[n], got->gpr[n], got->fpr[n]);
    fputs(text_string(&text), stderr);
    text_release(&text);
}

START_TEST(random_programs_run_the_same_on_both_engines)
{
    const struct history *wanted = &histories[ENGINE_INTERPRET], *got = &histories[ENGINE_TRANSLATE];
    for (unsigned number = 0; number < PROGRAMS; number++) {
        struct program program = { .storage = storage_create(DATA, END, number % 2) };
        random_seed(test_seed() + number);
        make_program(&program);
        storage_seal(program.storage);
        uint64_t seed = random_bits();
        run(&program, ENGINE_INTERPRET, seed);
        run(&program, ENGINE_TRANSLATE, seed);
        for (size_t i = 0; i < wanted->count; i++) {
            if (i >= got->count || memcmp(&wanted->events[i], &got->events[i], sizeof(struct event)) != 0) {
                show_difference(&program, &wanted->events[i], &got->events[i]);
                ck_abort_msg("program %u differs at event %zu", number, i);
            }
        }
        storage_destroy(program.storage);
    }
}

Suite *test_suite(void)
{
    return SUITE_OF("translator", random_programs_run_the_same_on_both_engines);
}
