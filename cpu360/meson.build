subdir('deck')
sources += files(
  'cpu.c', 'decimal.c', 'disassembler.c', 'hex_float.c', 'opcodes.c',
  'interpreter/character.c', 'interpreter/control.c', 'interpreter/general.c', 'interpreter/hexadecimal.c',
  'interpreter/ieee.c', 'interpreter/interpreter.c', 'interpreter/packed.c',
  'translator/branches.c', 'translator/character.c', 'translator/code_space.c', 'translator/condition_code.c',
  'translator/floating_registers.c', 'translator/gates.c',
  'translator/general.c', 'translator/generator.c', 'translator/hexadecimal.c',
  'translator/hexadecimal_routines.c', 'translator/host.c', 'translator/idioms.c', 'translator/ieee.c',
  'translator/knowledge.c', 'translator/long_strings.c', 'translator/operands.c', 'translator/packed.c',
  'translator/packed_routines.c', 'translator/quick.c', 'translator/region.c',
  'translator/register_map.c', 'translator/report.c', 'translator/shifts.c', 'translator/strings.c',
  'translator/translator.c', 'translator/x86.c',
)
