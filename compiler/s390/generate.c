#include "compiler/s390/generate.h"

#include "compiler/ir/dump.h"
#include "compiler/ir/flow.h"
#include "compiler/ir/landings.h"
#include "compiler/ir/optimize/optimize.h"
#include "compiler/ir/verify.h"
#include "compiler/s390/emitter.h"
#include "compiler/s390/listing.h"
#include "compiler/s390/shape.h"
#include "compiler/s390/tables.h"

/* A builder may be left at a label that nothing follows, such as one after a procedure's last return. */
static void close_open_blocks(struct ir_procedure *procedure)
{
    IR_EACH_BLOCK (block, procedure) {
        if (block->last && ir_has_trait(block->last, IR_ENDS_BLOCK))
            continue;
        struct ir_builder b = ir_builder_for(procedure);
        b.block = block;
        ir_add(&b, IR_UNREACHABLE, IR_NO_VALUE, 0);
    }
}

static bool admit(struct ir_module *module, struct problem *problem)
{
    VECTOR_EACH (procedure, &module->procedures) {
        close_open_blocks(*procedure);
        if (!ir_verify_procedure(*procedure, problem))
            return false;
        ir_drop_unreachable(*procedure);
        ir_store_registers_live_at_landings(*procedure);
    }
    return true;
}

static void dump(const struct ir_module *module, const char *title, struct text *text)
{
    if (!text)
        return;
    text_format(text, "; %s\n", title);
    ir_dump_module(module, text);
}

/* Lays out the DSAs on the way. */
static struct frame *optimize(struct ir_module *module, bool verifies, struct problem *problem)
{
    struct optimizer optimizer = { .module = module, .problem = problem, .verifies = verifies };
    struct frame *frames = ir_optimize(&optimizer) ? lay_out_frames(module, problem) : NULL;
    if (frames && !ir_finish_optimizing(&optimizer, shape_addresses, fold_operands))
        frames = NULL;
    ir_release_optimizer(&optimizer);
    return frames;
}

static bool assemble_module(struct assembler *a, struct ir_module *module, struct frame *frames,
                            struct object_module *object, struct problem *problem)
{
    struct emitter e = { .a = a, .module = module };
    reserve_header(&a->code);
    VECTOR_EACH (procedure, &module->procedures)
        if (!(*procedure)->is_dropped)
            emit_procedure(&e, *procedure, &frames[(*procedure)->index]);

    struct sections sections = { .module = module, .code = &a->code, .object = object };
    if (!lay_out_sections(&sections, problem))
        return false;
    resolve_references(a);
    add_tables(&sections, a, frames);
    finish_sections(&sections);
    return true;
}

bool generate_module(struct ir_module *module, const struct generate_options *options, struct object_module *object,
                     struct problem *problem)
{
    dump(module, "As built", options->ir_dump);
    if (!admit(module, problem))
        return false;
    struct frame *frames =
        options->optimize ? optimize(module, options->verify, problem) : lay_out_frames(module, problem);
    if (!frames)
        return false;
    dump(module, "As code is made from it", options->ir_dump);

    struct assembler a = { .arena = module->arena };
    *object = (struct object_module){ .origin = object->origin };
    bool succeeded = assemble_module(&a, module, frames, object, problem);
    if (succeeded && options->listing)
        list_code(module, &a, frames, options->listing);
    release_assembler(&a);
    return succeeded;
}
