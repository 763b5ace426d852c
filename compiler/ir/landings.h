/* A landing is where a GO TO from another block arrives, with nothing in the machine's registers. */
#pragma once

#include "compiler/ir/code.h"

bool ir_has_landings(const struct ir_procedure *procedure);
bool ir_includes_a_landing(const ir_blocks *blocks);

/* Replaces each register that is live at a landing by storage. */
void ir_store_registers_live_at_landings(struct ir_procedure *procedure);
