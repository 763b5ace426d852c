/* Builds the code of a procedure, an instruction at a time.
 *
 *     struct ir_builder b = ir_builder_for(procedure);
 *     ir_set_statement(&b, statement);
 *     ir_place_entry(&b, entry);
 *     struct ir_address count = ir_at_pointer(ir_parameter(&b, 0));
 *     ir_store(&b, IR_FULLWORD, count, ir_binary(&b, IR_ADD_CHECKED, ir_load(&b, IR_FULLWORD, count), ir_word(1)));
 *     ir_return(&b);
 *
 * Each operation gives a new register, or a constant if its operands are word constants. A register can be used
 * anywhere in its own procedure, also after a GO TO from another block has landed. Operations may follow a jump or a
 * return; what cannot be reached is dropped. Every variable may simply be an object that is loaded and stored: the
 * optimiser finds out which can live in registers. */
#pragma once

#include "compiler/ir/ir.h"
#include "compiler/ir/operations.h"
#include "library/abi/entries.h"

struct ir_builder {
    struct ir_module *module;
    struct ir_procedure *procedure;
    const struct ir_statement *statement;
    struct ir_value argument_list;
    struct ir_block *block;        /* NULL after a jump */
    struct ir_instruction *before; /* NULL to add at the end of the block */
};

struct ir_builder ir_builder_for(struct ir_procedure *procedure);

/* The instructions that follow belong to this statement. It is copied; its strings are not. */
void ir_set_statement(struct ir_builder *b, struct ir_statement statement);

/* ---- Registers that are assigned more than once ---- */

struct ir_value ir_new_register(struct ir_builder *b, enum ir_type type);
struct ir_value ir_new_decimal_register(struct ir_builder *b, unsigned digits);
void ir_assign(struct ir_builder *b, struct ir_value target, struct ir_value source); /* a decimal must fit */

/* ---- Arithmetic: operations.h says what each operation does ---- */

/* On words or on floats. Both operands have one type. */
struct ir_value ir_unary(struct ir_builder *b, enum ir_operation operation, struct ir_value x);
struct ir_value ir_binary(struct ir_builder *b, enum ir_operation operation, struct ir_value x, struct ir_value y);

/* 1 or 0, for any two values of one type. */
struct ir_value ir_compare(struct ir_builder *b, enum ir_relation relation, struct ir_value x, struct ir_value y);

/* IR_ADD, IR_SUBTRACT, IR_MULTIPLY, IR_DIVIDE, IR_REMAINDER or IR_MODULO on decimals. The result is exact, and has as
 * many digits as it can need, but at most `limit`, which is odd: one that needs more is a decimal overflow
 * (FIXEDOVERFLOW). The last four need ir_decimal_is_in_line. ir_unary takes IR_NEGATE and IR_ABSOLUTE of a decimal. */
struct ir_value ir_decimal_binary(struct ir_builder *b, enum ir_operation operation, struct ir_value x,
                                  struct ir_value y, unsigned limit);

/* Whether MP or DP takes operands of so many digits. True whenever neither has more than 15. */
bool ir_decimal_is_in_line(enum ir_operation operation, unsigned x_digits, unsigned y_digits);

/* x * 10 ** places, with `limit` as above. A negative `places` drops digits: toward zero, or if `round` is set, to the
 * nearest with a half going away from zero. */
struct ir_value ir_decimal_shift(struct ir_builder *b, struct ir_value x, int places, bool round, unsigned limit);

/* The sign and the low-order `digits` digits, with no interruption. */
struct ir_value ir_decimal_truncate(struct ir_builder *b, struct ir_value x, unsigned digits);

/* Conversions of whole numbers and floats, all without interruption but for exponent overflow and underflow:
 *   word to decimal        10 digits; ir_decimal_truncate costs nothing more where fewer are wanted
 *   decimal to word        the low-order 32 bits
 *   word, decimal to float a decimal has at most 18 digits
 *   float to word          toward zero; the nearest word if it is out of range, or in IEEE an interruption
 *   float to float         a hexadecimal one is shortened by truncation, an IEEE one by rounding */
struct ir_value ir_convert(struct ir_builder *b, enum ir_type type, struct ir_value x);

/* ---- Storage ---- */

struct ir_address ir_indexed(struct ir_builder *b, struct ir_address address, struct ir_value bytes);

/* The address as a word. From here on the optimiser must think of where that word goes, so prefer to keep an
 * ir_address. Of an entry or a label, this is the code address of its entry or label value. */
struct ir_value ir_address_value(struct ir_builder *b, struct ir_address address);

/* Words and floats. A store of a byte or a halfword takes the low-order bits. */
struct ir_value ir_load(struct ir_builder *b, enum ir_format format, struct ir_address address);
void ir_store(struct ir_builder *b, enum ir_format format, struct ir_address address, struct ir_value value);

/* IR_PACKED (digits / 2 + 1 bytes) or IR_ZONED (`digits` bytes, at most 16). A load gives all the digits that the
 * field can hold; invalid ones are a data exception there or at a use. A store keeps the low-order `digits` digits,
 * and if it is zoned, drops the sign. */
struct ir_value ir_load_decimal(struct ir_builder *b, enum ir_format format, unsigned digits,
                                struct ir_address address);
void ir_store_decimal(struct ir_builder *b, enum ir_format format, unsigned digits, struct ir_address address,
                      struct ir_value value);

/* ---- Blocks of bytes. A length is not negative, and except in ir_move and ir_fill is below IR_LENGTH_LIMIT. Any move
 * below that length is right however its operands overlap. ---- */

void ir_move(struct ir_builder *b, struct ir_address to, struct ir_address from, struct ir_value length);
void ir_move_padded(struct ir_builder *b, struct ir_address to, struct ir_value to_length, struct ir_address from,
                    struct ir_value from_length, uint8_t pad);
void ir_fill(struct ir_builder *b, struct ir_address to, struct ir_value length, struct ir_value byte);

/* to = to IR_AND, IR_OR or IR_XOR from, from left to right. */
void ir_combine(struct ir_builder *b, enum ir_operation operation, struct ir_address to, struct ir_address from,
                struct ir_value length);

/* 1 or 0, comparing unsigned bytes with the shorter operand padded. The relation is one of the first six. */
struct ir_value ir_compare_bytes(struct ir_builder *b, enum ir_relation relation, struct ir_address x,
                                 struct ir_value x_length, struct ir_address y, struct ir_value y_length, uint8_t pad);

/* Replaces each byte by its entry in a table of 256. */
void ir_translate(struct ir_builder *b, struct ir_address bytes, struct ir_value length, struct ir_address table);

/* The position, from 1, of the first byte that equals `byte`, or whose entry in the table is not zero; 0 if none. */
struct ir_value ir_find_byte(struct ir_builder *b, struct ir_address bytes, struct ir_value length,
                             struct ir_value byte);
struct ir_value ir_scan(struct ir_builder *b, struct ir_address bytes, struct ir_value length, struct ir_address table);

/* ---- Control ---- */

/* A label is placed once; the code before it falls into it. */
struct ir_block *ir_new_label(struct ir_procedure *procedure);
void ir_place(struct ir_builder *b, struct ir_block *label);
void ir_jump(struct ir_builder *b, struct ir_block *label);

/* Goes on with the next instruction if the relation does not hold. To test a truth value, compare it with 0: the
 * comparison that made it becomes the branch. */
void ir_jump_if(struct ir_builder *b, enum ir_relation relation, struct ir_value x, struct ir_value y,
                struct ir_block *label);

/* Goes to labels[index], or to `otherwise` if there is no such element. */
void ir_switch(struct ir_builder *b, struct ir_value index, struct ir_block *const *labels, uint32_t count,
               struct ir_block *otherwise);

/* The object whose address is the code address of the label's value, for LIBRARY_GO_TO. Landing there gives back the
 * stack down to where it stood at ir_end_prologue. */
struct ir_object *ir_landing(struct ir_procedure *procedure, struct ir_block *label);

/* ---- Procedures ---- */

/* Control arrives here from a call, with the DSA made. The code before it must not fall in. */
void ir_place_entry(struct ir_builder *b, struct ir_object *entry);

/* Only between ir_place_entry and the next label or branch: an address from the argument list, counting from 0 and
 * without the last-argument bit. */
struct ir_value ir_parameter(struct ir_builder *b, uint32_t position);

void ir_return(struct ir_builder *b);

/* The DSA of this procedure or of one that encloses it: the second word of an entry or label value. 0 for NULL. */
struct ir_value ir_frame(struct ir_builder *b, struct ir_procedure *procedure);

/* Calls with a list of addresses, and gives the return code in R15. `callee` is an entry of this module whose
 * procedure's parent is in scope, or a reference. */
struct ir_value ir_call(struct ir_builder *b, struct ir_object *callee, const struct ir_value *arguments,
                        uint32_t count);
struct ir_value ir_call_value(struct ir_builder *b, struct ir_value code, struct ir_value environment,
                              const struct ir_value *arguments, uint32_t count);

/* The count must be that of the entry's row. IR_CALL_LIBRARY(b, LIBRARY_RAISE, ir_word(ONCODE_SIZE)) counts for you. */
struct ir_value ir_call_library(struct ir_builder *b, enum library_entry entry, const struct ir_value *arguments,
                                uint32_t count);
#define IR_CALL_LIBRARY(b, entry, ...)                                  \
    ir_call_library(b, entry, (const struct ir_value[]){ __VA_ARGS__ }, \
                    sizeof((const struct ir_value[]){ __VA_ARGS__ }) / sizeof(struct ir_value))

/* ---- The stack ---- */

/* A variable data area of `size` bytes (not negative) on a doubleword boundary. It lasts until the procedure returns,
 * or until a mark taken before it is released. */
struct ir_value ir_allocate_stack(struct ir_builder *b, struct ir_value size);
struct ir_value ir_mark_stack(struct ir_builder *b);
void ir_release_stack(struct ir_builder *b, struct ir_value mark);

/* The variable data areas taken so far survive a GO TO that lands in this procedure. */
void ir_end_prologue(struct ir_builder *b);
