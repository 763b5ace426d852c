/* The ASA control characters, in EBCDIC: what the carriage does before a line is printed. */
#pragma once

enum { ASA_NEXT_LINE = 0x40, ASA_TWO_LINES = 0xF0, ASA_THREE_LINES = 0x60, ASA_SAME_LINE = 0x4E, ASA_NEW_PAGE = 0xF1 };
