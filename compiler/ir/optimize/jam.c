/* Two trips of an outer loop at once, where the inner loop only adds up a binary floating-point sum.
 *
 * Each addition of such a sum waits for the last, and they may not be regrouped. But the sums of two outer trips can
 * run side by side, and share their counter and whatever else they have in common. The paired loop goes before the
 * original, which is left the last trips. Conditions may arise in another order, so this is done only under REORDER. */
#include "compiler/ir/optimize/loops.h"
#include "compiler/ir/optimize/passes.h"

enum { PATH_LIMIT = 4, INSTRUCTION_LIMIT = 60 }; /* blocks before or after the inner loop; in all */

/* The way through the outer loop that enters the inner one. */
struct nest {
    const struct ir_loop *outer;
    struct ir_block *inner, *head[PATH_LIMIT], *tail[PATH_LIMIT]; /* the head is listed backward */
    unsigned head_count, tail_count;
    const struct ir_instruction *counter; /* the outer loop's phi */
    int32_t step;
    enum ir_relation goes_on; /* while the counter stands so to the limit */
    struct ir_value limit;
};

/* ---- Finding a nest ---- */

static bool is_word_test(const struct ir_instruction *last)
{
    return last->operation == IR_BRANCH && last->operands[0].type == IR_WORD;
}

static bool is_invariant_test(const struct ir_loop *loop, const struct ir_instruction *last)
{
    return is_word_test(last) && ir_is_invariant(loop, last->operands[0]) && ir_is_invariant(loop, last->operands[1]);
}

static bool find_head(struct nest *nest, struct ir_block *block)
{
    for (; nest->head_count < PATH_LIMIT; block = block->predecessors.items[0]) {
        nest->head[nest->head_count++] = block;
        if (block->last->operation != IR_JUMP && !is_invariant_test(nest->outer, block->last))
            return false;
        if (block->predecessors.count != 1)
            break;
    }
    return nest->head[nest->head_count - 1] == nest->outer->header;
}

static bool find_tail(struct nest *nest, struct ir_block *block)
{
    for (; nest->tail_count < PATH_LIMIT; block = block->successors.items[0]) {
        nest->tail[nest->tail_count++] = block;
        if (block->last->operation != IR_JUMP)
            break;
    }
    return nest->tail[nest->tail_count - 1] == ir_latch(nest->outer);
}

/* The constant that each trip adds to a phi of a header; 0 if there is none. */
static int32_t step_of(const struct ir_instruction *phi)
{
    const struct ir_instruction *increment = ir_increment_of(phi);
    return increment && ir_is_constant(increment->operands[1]) ? increment->operands[1].number : 0;
}

/* The phi whose next value the latch compares with a limit that the nest does not change, or NULL. */
static const struct ir_instruction *counter_of(const struct nest *nest, const struct ir_block *header,
                                               const struct ir_block *latch)
{
    if (!is_word_test(latch->last) || !ir_is_invariant(nest->outer, latch->last->operands[1]))
        return NULL;
    IR_EACH_PHI (phi, header)
        if (ir_same(phi->operands[1], latch->last->operands[0]) && step_of(phi))
            return phi;
    return NULL;
}

static bool is_shared_counter(const struct nest *nest, const struct ir_instruction *phi)
{
    return phi && step_of(phi) && ir_is_invariant(nest->outer, phi->operands[0]);
}

static bool find_nest(struct nest *nest, const struct ir_loop *loop)
{
    struct ir_block *inner = loop->header;
    *nest = (struct nest){ .outer = loop->parent, .inner = inner };
    if (!nest->outer || ir_latch(loop) != inner || !is_shared_counter(nest, counter_of(nest, inner, inner)) ||
        !find_head(nest, ir_preheader(loop)) ||
        !find_tail(nest, inner->successors.items[inner->successors.items[0] == inner]))
        return false;
    const struct ir_block *latch = ir_latch(nest->outer);
    nest->counter = counter_of(nest, nest->outer->header, latch);
    if (!nest->counter)
        return false;
    nest->step = step_of(nest->counter);
    nest->goes_on = ir_relation_toward(latch, nest->outer->header);
    nest->limit = latch->last->operands[1];
    return nest->step > 0 && nest->step <= INT16_MAX && (nest->goes_on == IR_LESS || nest->goes_on == IR_LESS_OR_EQUAL);
}

/* ---- Whether the second trip may start before the first has ended ---- */

struct survey {
    const struct effects *effects;
    storage_classes read, written; /* before the tail; in it */
    unsigned size;
    bool is_barred, has_sum;
};

static bool needs_earlier_trip(const struct nest *nest, const struct ir_instruction *instruction)
{
    IR_EACH_OPERAND (operand, instruction) {
        const struct ir_instruction *source = ir_defined_by(instruction->block->procedure, *operand, IR_PHI);
        if (source && source->block == nest->outer->header && source != nest->counter)
            return true;
    }
    return false;
}

static void survey_block(struct survey *survey, const struct nest *nest, const struct ir_block *block, bool is_tail)
{
    IR_EACH_INSTRUCTION (instruction, block) {
        if (instruction->operation == IR_PHI && block == nest->outer->header)
            continue;
        survey->size++;
        if (instruction->operation == IR_PHI && !is_tail) {
            survey->has_sum |= ir_is_float(instruction->result.type);
            survey->is_barred |= block != nest->inner;
        }
        survey->is_barred |=
            ir_has_trait(instruction, IR_CALLS | IR_ORDERED) ||
            (!is_tail && (ir_has_trait(instruction, IR_WRITES) || needs_earlier_trip(nest, instruction)));
        survey->read |= is_tail ? 0 : ir_classes_read(survey->effects, instruction);
        survey->written |= ir_classes_written(survey->effects, instruction);
    }
}

static bool can_be_jammed(const struct nest *nest, const struct effects *effects)
{
    struct survey survey = { .effects = effects, .written = effects->written_by_tasks };
    for (unsigned i = 0; i < nest->head_count; i++)
        survey_block(&survey, nest, nest->head[i], false);
    survey_block(&survey, nest, nest->inner, false);
    for (unsigned i = 0; i < nest->tail_count; i++)
        survey_block(&survey, nest, nest->tail[i], true);
    return survey.has_sum && !survey.is_barred && survey.size <= INSTRUCTION_LIMIT && !(survey.read & survey.written);
}

/* ---- Making the paired loop. In place of phis it assigns carriers, for ir_enter_ssa to sort out. ---- */

struct copies {
    struct ir_value value[2], carrier[2]; /* in each of the two trips */
};

struct jammer {
    const struct nest *nest;
    struct copies *copies; /* for each register */
    struct ir_builder b;
};

static struct ir_value in_trip(const struct jammer *jammer, struct ir_value value, unsigned trip)
{
    return ir_is_invariant(jammer->nest->outer, value) ? value : jammer->copies[value.number].value[trip];
}

static struct ir_value copy_of(struct jammer *jammer, struct ir_value value)
{
    struct ir_value copy = ir_register_like(jammer->b.procedure, value);
    ir_assign(&jammer->b, copy, value);
    return copy;
}

/* Ends the block in hand, and goes on in a new one after it. The edges are added in the order given. */
static struct ir_instruction *end_block(struct jammer *jammer, enum ir_operation operation, struct ir_block *target)
{
    struct ir_block *block = jammer->b.block, *next = ir_new_label(block->procedure);
    struct ir_instruction *last = ir_add(&jammer->b, operation, IR_NO_VALUE, operation == IR_BRANCH ? 2 : 0);
    ir_link_block(block, next);
    if (target)
        ir_add_edge(block, target);
    ir_add_edge(block, next);
    jammer->b.block = next;
    return last;
}

static void branch_if(struct jammer *jammer, enum ir_relation relation, struct ir_value x, struct ir_value y,
                      struct ir_block *target)
{
    struct ir_instruction *branch = end_block(jammer, IR_BRANCH, target);
    branch->relation = (uint8_t)relation;
    branch->operands[0] = x;
    branch->operands[1] = y;
}

static void copy_instruction(struct jammer *jammer, const struct ir_instruction *original, unsigned trip)
{
    struct ir_instruction *copy = ir_clone(jammer->b.module, original);
    IR_EACH_OPERAND (operand, copy)
        *operand = in_trip(jammer, *operand, trip);
    if (ir_is_register(original->result))
        copy->result = jammer->copies[original->result.number].value[trip] =
            ir_register_like(jammer->b.procedure, original->result);
    ir_insert(jammer->b.block, NULL, copy);
}

/* What the two trips do alike is left for value numbering to find. */
static void copy_block(struct jammer *jammer, const struct ir_block *block, unsigned first_trip, unsigned last_trip)
{
    for (const struct ir_instruction *original = ir_first_after_phis(block); original != block->last;
         original = original->next)
        for (unsigned trip = first_trip; trip <= last_trip; trip++)
            copy_instruction(jammer, original, trip);
}

static void copy_inner_loop(struct jammer *jammer)
{
    const struct ir_block *inner = jammer->nest->inner;
    IR_EACH_PHI (phi, inner) {
        for (unsigned trip = 0; trip < 2; trip++) {
            struct ir_value *carrier = &jammer->copies[phi->result.number].carrier[trip];
            *carrier = ir_register_like(inner->procedure, phi->result);
            ir_assign(&jammer->b, *carrier, in_trip(jammer, phi->operands[0], trip));
        }
    }
    end_block(jammer, IR_JUMP, NULL);
    struct ir_block *top = jammer->b.block;
    IR_EACH_PHI (phi, inner) {
        struct copies *copies = &jammer->copies[phi->result.number];
        copies->value[0] = copy_of(jammer, copies->carrier[0]);
        copies->value[1] =
            is_shared_counter(jammer->nest, phi) ? copies->value[0] : copy_of(jammer, copies->carrier[1]);
    }
    copy_block(jammer, inner, 0, 1);
    IR_EACH_PHI (phi, inner)
        for (unsigned trip = 0; trip < 2; trip++)
            ir_assign(&jammer->b, jammer->copies[phi->result.number].carrier[trip],
                      in_trip(jammer, phi->operands[1], trip));
    branch_if(jammer, ir_relation_toward(inner, inner), in_trip(jammer, inner->last->operands[0], 0),
              inner->last->operands[1], top);
}

static void copy_tail(struct jammer *jammer, unsigned trip)
{
    const struct nest *nest = jammer->nest;
    for (unsigned i = 0; i < nest->tail_count; i++) {
        size_t edge = ir_predecessor_index(nest->tail[i], i ? nest->tail[i - 1] : nest->inner);
        IR_EACH_PHI (phi, nest->tail[i])
            jammer->copies[phi->result.number].value[trip] = in_trip(jammer, phi->operands[edge], trip);
        copy_block(jammer, nest->tail[i], trip, trip);
    }
}

static void copy_two_trips(struct jammer *jammer)
{
    const struct nest *nest = jammer->nest;
    const struct ir_block *header = nest->outer->header;
    IR_EACH_PHI (phi, header)
        jammer->copies[phi->result.number].value[0] = copy_of(jammer, phi->operands[0]);
    struct copies *counter = &jammer->copies[nest->counter->result.number];
    counter->value[1] = ir_binary(&jammer->b, IR_ADD, counter->value[0], ir_word(nest->step));
    for (unsigned i = nest->head_count; i-- > 0;)
        copy_block(jammer, nest->head[i], 0, 1);
    copy_inner_loop(jammer);
    copy_tail(jammer, 0);
    IR_EACH_PHI (phi, header)
        jammer->copies[phi->result.number].value[1] = in_trip(jammer, phi->operands[1], 0);
    copy_tail(jammer, 1);
    IR_EACH_PHI (phi, header)
        ir_assign(&jammer->b, phi->operands[0], in_trip(jammer, phi->operands[1], 1));
}

/* Leaves for the original loop unless the inner one will be entered. */
static void copy_guards(struct jammer *jammer, struct ir_block *original)
{
    const struct nest *nest = jammer->nest;
    for (unsigned i = 1; i < nest->head_count; i++) {
        const struct ir_instruction *test = nest->head[i]->last;
        if (test->operation == IR_BRANCH)
            branch_if(jammer, ir_opposite(ir_relation_toward(nest->head[i], nest->head[i - 1])), test->operands[0],
                      test->operands[1], original);
    }
    branch_if(jammer, IR_LESS, nest->limit, ir_word(INT32_MIN + 2 * nest->step), original);
}

/* The first operand of each of the header's phis becomes its carrier. A pair is run while a third trip would follow. */
static void jam(const struct nest *nest, struct copies *copies)
{
    struct ir_block *preheader = ir_preheader(nest->outer), *original = ir_split_edge(preheader, 0);
    struct jammer jammer = { nest, copies, ir_builder_at_end(preheader, preheader->last) };
    ir_remove_edge(preheader, 0);
    ir_remove(preheader->last);
    IR_EACH_PHI (phi, nest->outer->header) {
        struct ir_value carrier = ir_register_like(preheader->procedure, phi->result);
        ir_assign(&jammer.b, carrier, phi->operands[0]);
        phi->operands[0] = carrier;
    }
    copy_guards(&jammer, original);
    struct ir_value limit = ir_binary(&jammer.b, IR_SUBTRACT, nest->limit, ir_word(2 * nest->step));
    branch_if(&jammer, ir_opposite(nest->goes_on), nest->counter->operands[0], limit, original);
    struct ir_block *top = jammer.b.block;
    copy_two_trips(&jammer);
    branch_if(&jammer, nest->goes_on, nest->counter->operands[0], limit, top);
    ir_add(&jammer.b, IR_JUMP, IR_NO_VALUE, 0);
    ir_add_edge(jammer.b.block, original);
}

void ir_jam_loops(struct ir_procedure *procedure, const struct effects *effects)
{
    if (!procedure->module->ieee || !procedure->may_reorder || effects->has_computational_on_units)
        return;
    struct arena scratch = { 0 };
    const struct ir_flow *flow = ir_normalize_loops(procedure);
    VECTOR(struct nest) nests = { 0 };
    VECTOR_EACH (loop, &flow->loops) {
        struct nest nest;
        if (find_nest(&nest, *loop) && can_be_jammed(&nest, effects))
            VECTOR_PUSH(&scratch, &nests, nest);
    }
    struct copies *copies = nests.count ? ARENA_ARRAY(&scratch, struct copies, ir_register_count(procedure)) : NULL;
    VECTOR_EACH (nest, &nests)
        jam(nest, copies);
    if (nests.count) {
        ir_enter_ssa(procedure);
        ir_simplify(procedure, effects);
    }
    arena_release(&scratch);
}
