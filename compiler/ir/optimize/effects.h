/* Who can see and change each object, found for the whole module at once.
 *
 * Storage is divided into 64 classes, so that what an instruction, a loop or a procedure may change is one word. Class
 * 0 is whatever a pointer addresses; the objects that a pointer may address share the next few; the rest are private.
 */
#pragma once

#include "compiler/ir/code.h"

enum { CLASS_COUNT = 64 };
typedef uint64_t storage_classes; /* a bit for each */

struct object_facts {
    storage_classes class;
    struct ir_procedure *user; /* the first that mentions it */
    uint32_t call_count;       /* of an entry */
    bool has_other_users;
    bool is_exposed; /* its address may be anywhere, or it is known by name to other modules */
    bool is_written;
};

struct effects {
    struct arena arena;
    struct ir_module *module;
    struct object_facts *objects;
    size_t object_count;
    storage_classes *written_by; /* a call of each procedure */

    bool is_whole_program;
    bool has_attention_unit;             /* which runs at any moment, as another task does */
    bool has_computational_on_units;     /* ...or another module may have */
    storage_classes written_by_anything; /* an unknown procedure, or the library by way of on-units */
    storage_classes written_by_tasks;    /* at any moment */
};

/* The procedures are in SSA form. The results stay true, if not sharp, through every pass. */
void ir_analyze_effects(struct effects *effects, struct ir_module *module);

/* An object that is newer than the analysis counts as exposed and written. */
const struct object_facts *ir_facts_of(const struct effects *effects, const struct ir_object *object);

bool ir_never_changes(const struct effects *effects, const struct ir_object *object);

/* Whether code that the module cannot see may call it: the library, another task or another module. */
bool ir_is_called_unseen(const struct effects *effects, const struct ir_procedure *procedure);

storage_classes ir_classes_read(const struct effects *effects, const struct ir_instruction *instruction);
storage_classes ir_classes_written(const struct effects *effects, const struct ir_instruction *instruction);

/* Whether the program may go on with the next instruction after this one has interrupted. */
bool ir_may_resume(const struct effects *effects, const struct ir_instruction *instruction);

/* Whether the address of an object is only lent to this instruction, which forgets it on return. */
bool ir_only_borrows(const struct ir_instruction *instruction);
