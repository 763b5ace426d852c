/* Values for tests: written out as text, or drawn from a seeded generator. */
#pragma once

#include "library/conversion/constant.h"
#include "library/conversion/convert.h"
#include "library/conversion/precision.h"

enum { SAMPLE_BYTES = 600 };

#define TYPE(name, ...) ((struct data_type){ .kind = DATA_##name, __VA_ARGS__ })
#define FIXED_DECIMAL(p, q) TYPE(FIXED_DECIMAL, .precision = (p), .scale = (q))
#define FIXED_BINARY(p, q) TYPE(FIXED_BINARY, .precision = (p), .scale = (q))
#define FLOAT_DECIMAL(p) TYPE(FLOAT_DECIMAL, .precision = (p))
#define FLOAT_BINARY(p) TYPE(FLOAT_BINARY, .precision = (p))
#define IEEE_DECIMAL(p) TYPE(FLOAT_DECIMAL, .precision = (p), .is_ieee = true)

struct data_type as_complex(struct data_type type);
struct data_type picture(const char *text);

/* The storage of these comes from a ring, and lasts for the next 63 of them. It starts as X'EE' bytes. */
struct item new_item(struct data_type type, uint32_t length);
struct item characters(const char *latin1);
struct item bits(const char *zeros_and_ones, uint32_t offset);
struct item value(struct data_type type, const char *constant);
const char *latin1_of(const uint8_t *ebcdic, uint32_t length);
const char *text_of(struct item item); /* converted to a character string */

uint64_t random_bits(void);
int random_between(int lowest, int highest);
struct data_type random_fixed_type(void);
struct data_type random_float_type(void);
struct item random_value(struct data_type type); /* coded arithmetic, within its precision */

/* Check records every assertion that passes, which is too slow for a loop of many thousands. */
#define REQUIRE(condition, ...) ((condition) ? (void)0 : (void)ck_abort_msg(__VA_ARGS__))
