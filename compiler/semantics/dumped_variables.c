/* How a dump finds the variables that have no storage of their own: parameters, and adjustable, BASED and CONTROLLED
 * variables. Where only the running program knows an address or an extent, its prologue leaves a note of that. */
#include "compiler/semantics/services.h"
#include "compiler/semantics/storage.h"

static void add_dumped(const struct layout *layout, enum symbol_place place, struct variable *variable, int32_t offset)
{
    PUSH(&checker->program->dumped_variables, (struct dumped_variable){ layout, place, variable, offset });
}

static bool is_constant_word(const struct expression *word)
{
    return !word || is_constant(word);
}

static bool is_constant_layout(const struct layout *layout)
{
    bool constant = is_constant_word(layout->offset) && is_constant_word(layout->length);
    for (int i = 0; i < layout->rank; i++)
        constant &= is_constant_word(layout->dimensions[i].lower) && is_constant_word(layout->dimensions[i].upper) &&
                    is_constant_word(layout->dimensions[i].multiplier);
    VECTOR_EACH (member, &layout->members)
        constant &= is_constant_layout(*member);
    return constant;
}

/* ---- Notes (symbol_table.h) ---- */

static void append_noted(struct variable *note, int32_t offset, struct expression *word)
{
    append_store(overlay(refer_to_variable(note), make_word(offset), type_fullword, NULL), word ? word : make_word(0));
}

/* Whichever entry is called, the note starts with no address: that entry may lack the parameter. */
static struct variable *make_note(struct block *procedure, int32_t size)
{
    struct variable *note = make_variable(procedure, RESIDENCE_AUTOMATIC, type_string(TYPE_STORAGE, size, false));
    statement_vector *output = checker->at.output;
    note->alignment = 4;
    VECTOR_EACH (entry, &procedure->entries) {
        checker->at.output = &(*entry)->prologue;
        append_noted(note, NOTE_ADDRESS, NULL);
    }
    checker->at.output = output;
    return note;
}

static void append_member_notes(struct block *procedure, const struct layout *layout, struct expression *address)
{
    VECTOR_EACH (member, &layout->members)
        append_member_notes(procedure, *member, address);
    if (layout->members.count)
        return;
    struct variable *note = make_note(procedure, NOTE_DIMENSIONS + layout->rank * DIMENSION_SIZE);
    append_noted(note, NOTE_ADDRESS, address);
    append_noted(note, NOTE_OFFSET, layout->offset);
    append_noted(note, NOTE_LENGTH, layout->length);
    for (int i = 0, at = NOTE_DIMENSIONS; i < layout->rank; i++, at += DIMENSION_SIZE) {
        append_noted(note, at + DIMENSION_LOWER_BOUND, layout->dimensions[i].lower);
        append_noted(note, at + DIMENSION_UPPER_BOUND, layout->dimensions[i].upper);
        append_noted(note, at + DIMENSION_MULTIPLIER, layout->dimensions[i].multiplier);
    }
    add_dumped(layout, SYMBOL_NOTED, note, 0);
}

static void append_notes(const struct symbol *root)
{
    struct block *procedure = scope_of_procedure(root->scope)->block;
    struct expression *address = retype(root->locator, type_fullword);
    if (!is_constant_layout(root->layout)) {
        append_member_notes(procedure, root->layout, address);
        return;
    }
    struct variable *note = make_note(procedure, NOTE_OFFSET);
    append_noted(note, NOTE_ADDRESS, address);
    add_dumped(root->layout, SYMBOL_INDIRECT, note, 0);
}

/* ---- The storage classes ---- */

static void describe_parameter(const struct symbol *root)
{
    statement_vector notes = { 0 };
    checker->at.output = &notes;
    struct nest nest = open_if(pointer_is_set(refer_to_variable(root->address)));
    append_notes(root);
    close_nest(nest);
    add_to_prologues_of_takers(root, &notes);
}

/* Only a pointer that is a variable by itself can be followed without running the program's code. */
static void describe_based(const struct symbol *root)
{
    const struct symbol *pointer = named_locator(root);
    if (pointer && pointer->type.kind == TYPE_POINTER && !pointer->rank && pointer->variable &&
        pointer->storage != STORAGE_CONTROLLED)
        add_dumped(root->layout, SYMBOL_INDIRECT, pointer->variable, 0);
}

/* A generation has its extents before its data, which serves for anything but a structure. */
static void describe_controlled(const struct symbol *root)
{
    if (root->type.kind == TYPE_AREA ||
        (symbol_is_structure(root) && (!has_constant_extents(root) || root->is_reshaped)))
        return;
    struct expression **extents = constant_extents(root);
    for (size_t i = 0; i < root->extents.count; i++)
        extents[i] = extents[i] ? extents[i] : make_word(1);
    const struct layout *layout = map_symbol(root, extents);
    if (symbol_is_structure(root))
        add_dumped(layout, SYMBOL_CONTROLLED, root->variable, view_of_generation(layout, NULL)->origin.displacement);
    else
        add_dumped(layout, SYMBOL_GENERATION, root->variable, 0);
}

static void describe(const struct symbol *root)
{
    struct locus outer = enter_declaration(root);
    if (root->storage == STORAGE_PARAMETER && root->locator)
        describe_parameter(root);
    else if (root->storage == STORAGE_AUTOMATIC && root->locator)
        append_notes(root);
    else if (root->storage == STORAGE_BASED && root->layout && root->is_referenced)
        describe_based(root);
    else if (root->storage == STORAGE_CONTROLLED && root->variable && root->variable->symbol == root)
        describe_controlled(root);
    checker->at = outer;
}

void describe_for_dumps(const struct scope *scope)
{
    VECTOR_EACH (symbol, &scope->symbols)
        if ((*symbol)->kind == SYMBOL_VARIABLE && (*symbol)->stage >= STAGE_PLACED)
            describe(*symbol);
    VECTOR_EACH (child, &scope->children)
        describe_for_dumps(*child);
}
