/* Arithmetic on the fields of a record, to 31 digits. */
#pragma once

#include "base/vector.h"
#include "io/sort/scanner.h"

typedef VECTOR(struct expression_step) expression;

/* expression: term {, operator , term}     term: ( expression ) | +number | -number | field */
bool expression_parse(struct scanner *scanner, expression *steps);
bool expression_parse_term(struct scanner *scanner, expression *steps);
void expression_of_constant(struct arena *arena, sort_number constant, expression *steps);

unsigned expression_digits(const expression *steps, bool is_totalled); /* that editing allows for */

/* An overflow is a fault of the image. */
sort_number expression_value(const expression *steps, struct image *image);
void expression_add_to(const expression *steps, struct image *image, sort_number *total);
