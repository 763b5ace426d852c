/* What the files of this folder share.
 *
 *     block.c       procedures, entries, begin blocks and returns
 *     statement.c   statements, and how long their temporaries last
 *     expression.c  references, and the dispatch on each kind of expression
 *     fixed.c, float.c, doubleword.c, conversion.c, zoned.c, comparison.c, string.c, character.c, bit.c
 *                   the operations, in line where they are common and simple
 *     bit_access.c  loading and storing a few bits
 *     library.c     calls of the library, which does all the others
 *     call.c        calls and attaches of procedures
 *     value.c       values in registers and in storage
 *     variable.c    the objects that hold variables; symbols.c describes them to dumps
 *     emit.c        small idioms of the IR
 */
#pragma once

#include "base/memory.h"
#include "compiler/ir/builder.h"
#include "compiler/semantics/program.h"
#include "library/abi/conditions.h"

enum {
    WORD_SIZE = 4,
    WORD_BITS = 32,
    SIGN_SHIFT = WORD_BITS - 1, /* an arithmetic shift by this leaves only copies of the sign */
    SHIFT_COUNT_MASK = 63,      /* the machine looks at six bits of a count, so a shift by 32 to 63 leaves zero */
    VARYING_PREFIX_SIZE = 2,
};

/* The state of the whole module. */
struct lowered {
    struct ir_module *module;
    struct diagnostics *diagnostics;
    struct map *full_names; /* lower.h */

    /* What the parts of the program have become, each by its index */
    struct ir_object **variables;
    struct ir_object **entries;
    struct ir_block **labels;
    struct ir_procedure **blocks; /* a begin block may share that of its parent */
};

typedef VECTOR(struct ir_object *) object_list;

/* The state while one IR procedure is built. */
struct lowering {
    struct arena *arena;
    struct ir_module *module;
    struct lowered *lowered;
    struct ir_builder *code;

    const struct block *owner;  /* the block whose DSA this is */
    const struct block *block;  /* the one being lowered: the owner, or a begin block that shares its DSA */
    struct ir_object *result;   /* holds the last argument of the nearest procedure, if that is a function */
    struct ir_object *returned; /* in a begin block: a word of its parent's, made and set by a RETURN */

    const struct statement *statement;
    object_list busy, spare;     /* temporaries of constant size */
    struct ir_value stack_level; /* where the stack stands between statements */
    bool took_stack;             /* a temporary of this statement lies above that */
};

/* How a type is held outside storage. */
enum holding {
    HELD_IN_STORAGE, /* it is not */
    HELD_AS_WORD,    /* a locator, a file, or real FIXED BINARY of up to 31 bits */
    HELD_AS_DECIMAL,
    HELD_AS_FLOAT,
    HELD_AS_BITS, /* 1 to 32 bits, a constant number of them, at the right of a word */
    HELD_AS_PAIR, /* an entry or a label */
};

/* The result of an expression. A stored value is also a place that can be assigned to. A string's type says what is
 * known of this value, which may be more than the checker knew: only a variable or a result is ever varying. */
struct value {
    struct type type;
    bool is_stored;

    struct ir_value scalar, environment; /* if it is not stored; only a pair has the second */

    struct ir_address address;
    struct ir_value length;     /* the declared length of a string, an area or storage */
    struct ir_value bit_offset; /* may pass 7 */
    bool owns_last_byte;        /* no other data shares the last byte of these bits */
    const uint8_t *bytes;       /* the contents, if they are constant */
};

/* What a function gives for a case that it cannot do in line. */
static const struct ir_value no_value = { .kind = IR_NONE };

static inline struct expression *operand(const struct expression *operation, size_t position)
{
    return operation->operands.items[position];
}

static inline bool is_operation(const struct expression *expression, enum operation operation)
{
    return expression->kind == EXPRESSION_OPERATION && expression->operation == operation;
}

/* The digits before the point, of a FIXED type. */
static inline int whole_digits(struct type type)
{
    return type.precision.digits - type.precision.scale;
}

/* `count` is from 1 to 32. */
static inline int32_t low_order_ones(int32_t count)
{
    return (int32_t)(UINT32_MAX >> (WORD_BITS - count));
}

/* ---- emit.c ---- */

bool is_word(struct ir_value value, int32_t number); /* whether it is that constant */
struct ir_value emit_add(struct lowering *l, struct ir_value x, struct ir_value y);
struct ir_value emit_subtract(struct lowering *l, struct ir_value x, struct ir_value y);
struct ir_value emit_with(struct lowering *l, enum ir_operation operation, struct ir_value x, int32_t constant);
struct ir_value emit_bytes_for_bits(struct lowering *l, struct ir_value bits);

/* `then` if the relation holds between x and y, else `otherwise`. */
struct ir_value emit_choice(struct lowering *l, enum ir_relation relation, struct ir_value x, struct ir_value y,
                            struct ir_value then, struct ir_value otherwise);
struct ir_value emit_minimum(struct lowering *l, struct ir_value x, struct ir_value y);
struct ir_value emit_maximum(struct lowering *l, struct ir_value x, struct ir_value y);
struct ir_value emit_not_negative(struct lowering *l, struct ir_value word);
struct ir_value emit_sign(struct lowering *l, struct ir_value x);
struct ir_value zero_like(struct lowering *l, struct ir_value x);

bool is_enabled(const struct lowering *l, enum condition condition); /* in the statement being lowered */
void emit_raise_if(struct lowering *l, enum ir_relation relation, struct ir_value x, struct ir_value y, int oncode);

/* The address of a list of words that is only read. */
struct ir_value emit_word_list(struct lowering *l, const struct ir_value *words, size_t count);

/* ---- value.c ---- */

enum holding holding_of(const struct lowering *l, struct type type);
bool is_short_bits(struct type type); /* HELD_AS_BITS */
enum ir_type float_register_type(struct type type);

struct value value_in_register(struct type type, struct ir_value scalar);
struct value value_at(struct type type, struct ir_address address); /* a length must be known */
struct value value_with_length(struct type type, struct ir_address address, struct ir_value length);
struct value value_of_constant(struct lowering *l, const struct expression *constant);
struct value value_of_literal(struct lowering *l, const struct expression *constant); /* always stored */

/* Room for a value until the end of the statement. */
struct value value_temporary(struct lowering *l, struct type type);
struct value value_temporary_with_length(struct lowering *l, struct type type, struct ir_value length);

/* Room in an object of its own, which the optimiser may yet keep in a register. */
struct value value_automatic(struct lowering *l, struct type type);

struct ir_value value_size(struct lowering *l, struct value stored); /* in bytes */
struct ir_value value_address(struct lowering *l, struct value stored);
struct ir_value value_scalar(struct lowering *l, struct value value);
struct value value_loaded(struct lowering *l, struct value value); /* as it is, if no register holds its type */
struct value value_stored(struct lowering *l, struct value value); /* in a temporary, if it was in a register */

/* The two have one type, but that strings may differ in length. */
void value_assign(struct lowering *l, struct value target, struct value source);

/* ---- variable.c ---- */

/* What an external name is called in an object deck. NULL gives NULL. */
const char *deck_name(struct lowered *lowered, const char *external_name, struct position position);

void declare_variable(struct lowered *lowered, const struct variable *variable);
void initialize_variable(const struct lowered *lowered, const struct variable *variable);
struct ir_address variable_address(const struct lowered *lowered, const struct variable *variable);

/* ---- symbols.c ---- */

void describe_dumped_variable(const struct lowered *lowered, const struct dumped_variable *dumped);
void describe_variable(const struct lowered *lowered, const struct variable *variable);

/* ---- block.c ---- */

struct ir_value block_frame(struct lowering *l, const struct block *block); /* the address of its current DSA */
struct ir_block *label_block(struct lowering *l, const struct label *label);
void lower_begin(struct lowering *l, const struct block *block);
void lower_return(struct lowering *l, const struct statement *statement);

/* ---- statement.c ---- */

void lower_statements(struct lowering *l, const statement_vector *statements);
void lower_prologue(struct lowering *l, const statement_vector *statements); /* what it reserves stays */
struct value lower_sequence(struct lowering *l, const struct expression *sequence);

/* Attributes the code that follows to a statement. */
void enter_statement(struct lowering *l, const struct statement *statement);

/* ---- expression.c ---- */

struct value lower_value(struct lowering *l, const struct expression *expression);
struct ir_value lower_scalar(struct lowering *l, const struct expression *expression);
struct ir_value lower_word_list(struct lowering *l, const expression_vector *words);

/* In storage, to be read only. A number is copied, so that its variable is free to live in a register. */
struct value lower_stored(struct lowering *l, const struct expression *expression);

/* ---- fixed.c, doubleword.c and float.c ---- */

struct value lower_fixed(struct lowering *l, const struct expression *operation);
struct value lower_float(struct lowering *l, const struct expression *operation);
struct value lower_bitwise(struct lowering *l, const struct expression *operation);

/* FIXED values that registers cannot hold. compute_long takes any, and leaves most to the library. */
bool fits_doubleword(struct type type);
struct value compute_long(struct lowering *l, const struct expression *operation, struct value x, struct value y);
struct ir_value compare_long(struct lowering *l, enum ir_relation relation, struct value x, struct value y);

/* Between FIXED BINARY integers of any length, keeping the low-order bits. */
struct value resize_integer(struct lowering *l, struct value source, struct type type);

/* Multiplies by a power of the base, truncating toward zero. A binary value has `digits`, and overflows unseen if that
 * is given as 0. */
struct ir_value shift_binary(struct lowering *l, struct ir_value x, int digits, int places);
struct ir_value shift_decimal(struct lowering *l, struct ir_value x, int places);

/* A real FIXED value in a register, as the integer that it is under another scale factor. */
struct ir_value align_to_scale(struct lowering *l, struct value value, int scale);
/* False if either would then be too long for its register. */
bool align_both(struct lowering *l, struct value x, struct value y, int scale, struct ir_value both[2]);

struct ir_value power_of_ten(struct lowering *l, int exponent);
struct ir_value long_float_power(struct lowering *l, int base, int exponent); /* the base is 2 or 10 */
struct ir_value as_long_float(struct lowering *l, struct ir_value x);         /* from short or long form */

/* Two ways to a result, as a short or long float is or is not below a long limit in magnitude:
 *
 *     struct range_test test = open_range_test(l, x, limit, type);
 *     open_within_range(l, &test, ...the result outside the range...);
 *     return close_range_test(l, &test, ...the result within it...); */
struct range_test {
    struct ir_block *within, *done;
    struct value result;
};

struct range_test open_range_test(struct lowering *l, struct value x, struct ir_value limit, struct type result);
void open_within_range(struct lowering *l, const struct range_test *test, struct value outside);
struct ir_value close_range_test(struct lowering *l, const struct range_test *test, struct ir_value within);

/* ---- conversion.c and zoned.c ---- */

bool is_zoned(struct type type); /* a picture that zoned.c can load and store */
struct type zoned_as_decimal(struct type type);
struct ir_value load_zoned(struct lowering *l, struct value field);

/* The sign is that of `original`, so a small negative number that was cut to zero still shows it. */
void store_zoned(struct lowering *l, struct value field, struct ir_value number, struct ir_value original);

struct value lower_conversion(struct lowering *l, const struct expression *conversion);

/* ---- comparison.c ---- */

struct ir_value lower_comparison(struct lowering *l, const struct expression *comparison);

/* Goes to `label` if a boolean has the value `sense`. */
void lower_jump_if(struct lowering *l, const struct expression *condition, bool sense, struct ir_block *label);

/* ---- string.c, character.c and bit.c ---- */

typedef VECTOR(struct value) value_list;

/* The characters or bits that a string or a picture now holds: stored, and never varying. */
struct value string_contents(struct lowering *l, struct value string);
struct value lower_string(struct lowering *l, const struct expression *expression);
/* `offset` counts from 0. */
struct value string_part(struct lowering *l, struct value contents, struct ir_value offset, struct ir_value length);

struct value string_bytes(struct lowering *l, struct value contents); /* graphics as characters; others as they are */
struct ir_value bytes_for(struct lowering *l, struct type string, struct ir_value length); /* not of bits */
struct value string_temporary(struct lowering *l, enum type_kind kind, struct ir_value length);
void string_assign(struct lowering *l, struct value target, struct value source);
void lower_string_assignment(struct lowering *l, const struct expression *target, const struct expression *source);
struct value lower_string_operation(struct lowering *l, const struct expression *operation);

/* Each move pads or cuts to the length of the target, which is not varying. */
void move_characters(struct lowering *l, struct value target, struct value source);
void move_bits(struct lowering *l, struct value target, struct value source);

struct ir_value compare_characters(struct lowering *l, enum ir_relation relation, struct value x, struct value y);
struct ir_value compare_bits(struct lowering *l, enum ir_relation relation, struct value x, struct value y);

struct value lower_character_operation(struct lowering *l, const struct expression *operation);
struct value lower_bit_operation(struct lowering *l, const struct expression *operation);
struct value lower_logical(struct lowering *l, const struct expression *operation);

/* ---- bit_access.c: the string is stored, and is_short_bits; a word holds it at the right, with zeros before it ----
 */

struct ir_value load_bits(struct lowering *l, struct value bits);
void store_bits(struct lowering *l, struct value target, struct ir_value word);

/* ---- library.c ---- */

/* An argument list of the library, as it is gathered. entries.h and entries_computation.h define the terms. */
struct library_call {
    struct lowering *lowering;
    struct ir_value words[ENTRY_ARGUMENT_LIMIT];
    uint32_t count;
};

void pass_word(struct library_call *call, struct ir_value word);
void pass_number(struct library_call *call, struct value number);
void pass_item(struct library_call *call, struct value item);
void pass_string(struct library_call *call, struct value string); /* as characters or as bits */
void pass_name(struct library_call *call, const char *name);      /* 0 for NULL */
struct ir_value call_library(struct library_call *call, enum library_entry entry);

/* INDEX or VERIFY, of characters or of bits. */
struct ir_value search_in_library(struct lowering *l, enum library_entry entry, struct value string,
                                  struct value wanted);

struct ir_object *ded_of(struct ir_module *module, struct type type); /* its data element descriptor, as a literal */
struct value lower_library_call(struct lowering *l, const struct expression *expression);

/* Any arithmetic or mathematical operation, of any type. `y` is NULL if there is one operand. */
struct value compute_in_library(struct lowering *l, const struct expression *operation, struct value x,
                                const struct value *y);

/* ---- call.c ---- */

struct value lower_call(struct lowering *l, const struct expression *expression);
