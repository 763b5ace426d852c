/* Prints a checked program, a statement to a line. */
#include "compiler/semantics/dump.h"

#include <inttypes.h>

#include "base/codepage.h"

struct dump {
    FILE *out;
    struct arena arena;
    int depth;
};

static void print_expression(struct dump *dump, const struct expression *expression);
static void print_statements(struct dump *dump, const statement_vector *statements);

static void start_line(const struct dump *dump)
{
    fprintf(dump->out, "\n%*s", 2 * dump->depth, "");
}

/* What the checker made up has only its index. */
static void print_name(const struct dump *dump, const char *name, int index)
{
    fprintf(dump->out, "%s#%d", name ? name : "", index);
}

static void print_type(struct dump *dump, struct type type)
{
    if (type.kind == TYPE_STORAGE)
        fputs("<STORAGE>", dump->out);
    else if (type.kind != TYPE_NONE)
        fprintf(dump->out, "<%s>", type_text(&dump->arena, type));
}

static void print_part(struct dump *dump, const char *introduction, const struct expression *expression)
{
    if (expression) {
        fputs(introduction, dump->out);
        print_expression(dump, expression);
    }
}

static void print_constant(struct dump *dump, const struct expression *constant)
{
    int64_t integer;
    if (expression_is_integer(constant, &integer)) {
        fprintf(dump->out, "%" PRId64, integer);
        return;
    }
    int32_t size = type_size(constant->type);
    if (constant->type.kind == TYPE_CHARACTER) {
        size_t room = 2 * (size_t)size + 1;
        char *text = arena_allocate(&dump->arena, room);
        fprintf(dump->out, "'%-*s'", size, ebcdic_to_string(text, room, constant->constant.bytes, (size_t)size));
        return;
    }
    fputs("X'", dump->out);
    for (int32_t i = 0; i < size; i++)
        fprintf(dump->out, "%02X", constant->constant.bytes[i]);
    fputc('\'', dump->out);
    print_type(dump, constant->type);
}

static void print_reference(struct dump *dump, const struct reference *reference, struct type type)
{
    bool is_whole = reference->variable && !reference->displacement && !reference->offset && !reference->bit_offset &&
                    type_equal(type, reference->variable->type);
    fputs(is_whole ? "" : "[", dump->out);
    if (reference->variable)
        print_name(dump, reference->variable->name, reference->variable->index);
    if (is_whole)
        return;
    print_part(dump, "at ", reference->locator);
    if (reference->displacement)
        fprintf(dump->out, " %+" PRId32, reference->displacement);
    print_part(dump, " + ", reference->offset);
    print_part(dump, " bit ", reference->bit_offset);
    if (type.length == LENGTH_UNKNOWN || type.kind == TYPE_STORAGE)
        print_part(dump, " length ", reference->length);
    fputc(']', dump->out);
    print_type(dump, type);
}

static void print_list(struct dump *dump, const expression_vector *list)
{
    for (size_t i = 0; i < list->count; i++)
        print_part(dump, i ? ", " : "", list->items[i]);
}

static void print_operation(struct dump *dump, const struct expression *operation)
{
#define OPERATION_NAME(name) #name,
    static const char *const names[] = { OPERATIONS(OPERATION_NAME) };
    fputs(names[operation->operation], dump->out);
    if (!operation->wraps)
        print_type(dump, operation->type);
    fputc('(', dump->out);
    print_list(dump, &operation->operands);
    fputc(')', dump->out);
}

static void print_call(struct dump *dump, const struct call *call)
{
    print_part(dump, call->attaches ? "attach " : "call ", call->callee);
    fputc('(', dump->out);
    VECTOR_EACH (argument, &call->arguments) {
        fputs(argument > call->arguments.items ? ", " : "", dump->out);
        print_part(dump, argument->is_dummy ? "dummy " : "", argument->value);
        if (argument->descriptor.count > 0) {
            fputs(" described by (", dump->out);
            print_list(dump, &argument->descriptor);
            fputc(')', dump->out);
        }
    }
    fputc(')', dump->out);
    print_part(dump, " task ", call->task);
    print_part(dump, " event ", call->event);
    print_part(dump, " priority ", call->priority);
}

static void print_library_call(struct dump *dump, const struct expression *call)
{
    fprintf(dump->out, "%s(", library_entries[call->library.entry].external_name);
    for (size_t i = 0; i < call->library.arguments.count; i++)
        print_part(dump, i ? ", " : "", call->library.arguments.items[i].value);
    fputc(')', dump->out);
}

static void print_expression(struct dump *dump, const struct expression *expression)
{
    switch (expression->kind) {
    case EXPRESSION_CONSTANT: print_constant(dump, expression); break;
    case EXPRESSION_REFERENCE: print_reference(dump, &expression->reference, expression->type); break;
    case EXPRESSION_ENTRY: print_name(dump, expression->entry->name, expression->entry->index); break;
    case EXPRESSION_LABEL: print_name(dump, expression->label->name, expression->label->index); break;
    case EXPRESSION_FRAME: fprintf(dump->out, "frame #%d", expression->block->index); break;
    case EXPRESSION_OPERATION: print_operation(dump, expression); break;
    case EXPRESSION_CALL: print_call(dump, expression->call); break;
    case EXPRESSION_LIBRARY: print_library_call(dump, expression); break;
    case EXPRESSION_SEQUENCE:
        fputc('{', dump->out);
        print_statements(dump, &expression->sequence.statements);
        print_part(dump, " } ", expression->sequence.value);
        break;
    }
}

static void print_statement(struct dump *dump, const struct statement *statement)
{
    static const char *const keywords[] = {
        [STATEMENT_ASSIGN] = "set",    [STATEMENT_CLEAR] = "clear",     [STATEMENT_EVALUATE] = "do",
        [STATEMENT_IF] = "if",         [STATEMENT_LOOP] = "loop",       [STATEMENT_GROUP] = "group",
        [STATEMENT_LABEL] = "label",   [STATEMENT_GO_TO] = "go to",     [STATEMENT_BEGIN] = "begin",
        [STATEMENT_RETURN] = "return", [STATEMENT_RESERVE] = "reserve",
    };
    start_line(dump);
    fputs(keywords[statement->kind], dump->out);
    print_part(dump, " ", statement->target);
    print_part(dump, statement->target ? " = " : " ", statement->value);
    if (statement->kind == STATEMENT_LABEL) {
        fputc(' ', dump->out);
        print_name(dump, statement->label->name, statement->label->index);
    } else if (statement->kind == STATEMENT_BEGIN) {
        fprintf(dump->out, " #%d", statement->block->index);
    }
    print_statements(dump, &statement->body);
    if (statement->otherwise.count > 0) {
        start_line(dump);
        fputs("else", dump->out);
        print_statements(dump, &statement->otherwise);
    }
}

static void print_statements(struct dump *dump, const statement_vector *statements)
{
    dump->depth++;
    VECTOR_EACH (statement, statements)
        print_statement(dump, *statement);
    dump->depth--;
}

static void print_variable(struct dump *dump, const struct variable *variable)
{
    static const char *const residences[] = { [RESIDENCE_AUTOMATIC] = "automatic",
                                              [RESIDENCE_STATIC] = "static",
                                              [RESIDENCE_PSEUDO_REGISTER] = "pseudo-register" };
    start_line(dump);
    fprintf(dump->out, "%s ", residences[variable->residence]);
    print_name(dump, variable->name, variable->index);
    print_type(dump, variable->type);
    fprintf(dump->out, ", %" PRId32 " bytes", variable->size);
}

static void print_section(struct dump *dump, const char *title, const char *name, const statement_vector *statements)
{
    start_line(dump);
    fprintf(dump->out, "%s%s", title, name ? name : "");
    print_statements(dump, statements);
}

static void print_block(struct dump *dump, const struct block *block)
{
    static const char *const kinds[] = { [BLOCK_PACKAGE] = "package",
                                         [BLOCK_PROCEDURE] = "procedure",
                                         [BLOCK_BEGIN] = "begin",
                                         [BLOCK_ON_UNIT] = "on-unit" };
    start_line(dump);
    fprintf(dump->out, "%s ", kinds[block->kind]);
    print_name(dump, block->name, block->index);
    dump->depth++;
    VECTOR_EACH (variable, &block->variables)
        print_variable(dump, *variable);
    VECTOR_EACH (entry, &block->entries)
        print_section(dump, "entry ", (*entry)->name, &(*entry)->prologue);
    if (block->kind != BLOCK_PACKAGE) {
        print_section(dump, "prologue", NULL, &block->prologue);
        print_section(dump, "body", NULL, &block->body);
    }
    VECTOR_EACH (child, &block->children)
        print_block(dump, *child);
    dump->depth--;
}

void program_dump(FILE *out, const struct program *program)
{
    struct dump dump = { .out = out };
    print_block(&dump, program->root);
    fputc('\n', out);
    arena_release(&dump.arena);
}
