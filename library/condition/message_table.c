#include "library/condition/message_table.h"

#include <stddef.h>

/* Each table ends with a row of zeros. */

/* IBMnnnI of Version 2. Language Environment has renumbered those for CONVERSION. */
static const struct numbered_message version_2[] = {
    { 10, 10, 101, NULL },
    { 21, 21, 121, NULL },
    { 70, 70, 181, NULL },
    { 150, 150, 441, NULL },
    { 300, 300, 461, NULL },
    { 310, 310, 482, NULL },
    { 320, 320, 301, NULL },
    { 330, 330, 321, NULL },
    { 340, 340, 342, NULL },
    { 350, 350, 361, NULL },
    { 500, 500, 400, NULL },
    { 520, 520, 421, NULL },
    { 612, 612, 37, NULL },
    { 8094, 8094, 534, NULL },
    { 8095, 8095, 535, NULL },
    { 8097, 8097, 537, NULL },
    { 0 },
};

/* IHEnnnI of PL/I (F), where CALL/360 has no such message or a different one. */
static const struct numbered_message only_f[] = {
    { 10, 10, 100, "UNRECOGNIZABLE DATA NAME" },
    { 20, 20, 110, "RECORD CONDITION SIGNALED" },
    { 21, 21, 111, "RECORD VARIABLE SMALLER THAN RECORD SIZE" },
    { 22, 22, 112, "RECORD VARIABLE LARGER THAN RECORD SIZE" },
    { 23, 23, 113, "ATTEMPT TO WRITE ZERO LENGTH RECORD" },
    { 24, 24, 114, "ZERO LENGTH RECORD READ" },
    { 40, 40, 122, "TRANSMIT CONDITION SIGNALED" },
    { 41, 41, 121, "PERMANENT OUTPUT ERROR" },
    { 42, 42, 120, "PERMANENT INPUT ERROR" },
    { 50, 50, 130, "KEY CONDITION SIGNALED" },
    { 51, 51, 131, "KEYED RECORD NOT FOUND" },
    { 52, 52, 132, "ATTEMPT TO ADD DUPLICATE KEY" },
    { 53, 53, 133, "KEY SEQUENCE ERROR" },
    { 54, 54, 134, "KEY CONVERSION ERROR" },
    { 55, 55, 135, "KEY SPECIFICATION ERROR" },
    { 56, 56, 136, "KEYED RELATIVE RECORD/TRACK OUTSIDE DATA SET LIMIT" },
    { 57, 57, 137, "NO SPACE AVAILABLE TO ADD KEYED RECORD" },
    { 80, 80, 154, "UNDEFINEDFILE CONDITION SIGNALED" },
    { 81, 81, 151, "FILE ATTRIBUTE CONFLICT AT OPEN" },
    { 82, 82, 152, "FILE TYPE NOT SUPPORTED" },
    { 83, 83, 153, "BLOCKSIZE NOT SPECIFIED" },
    { 84, 84, 150, "CANNOT BE OPENED (NO DD CARD)" },
    { 85, 85, 155, "ERROR INITIALIZING REGIONAL DATA SET" },
    { 87, 87, 157, "CONFLICTING ENVIRONMENT AND/OR DD PARAMETERS" },
    { 340, 341, 310, "SIZE" },
    { 350, 350, 350, "STRINGRANGE" },
    { 360, 360, 360, "AREA CONDITION RAISED IN ALLOCATE STATEMENT" },
    { 361, 361, 361, "AREA CONDITION RAISED IN ASSIGNMENT STATEMENT" },
    { 362, 362, 362, "AREA SIGNALED" },
    { 500, 500, 501, "CONDITION" },
    { 520, 520, 500, "SUBSCRIPTRANGE" },
    { 600, 602, 600, "CONVERSION" },
    { 603, 605, 601, "CONVERSION ERROR IN F-FORMAT INPUT" },
    { 606, 608, 602, "CONVERSION ERROR IN E-FORMAT INPUT" },
    { 609, 611, 603, "CONVERSION ERROR IN B-FORMAT INPUT" },
    { 615, 617, 605, "ERROR IN CONVERSION FROM CHARACTER STRING TO BIT STRING" },
    { 618, 620, 606, "ERROR IN CONVERSION FROM CHARACTER STRING TO PICTURED CHARACTER STRING" },
    { 621, 623, 607, "CONVERSION ERROR IN P-FORMAT INPUT (DECIMAL)" },
    { 624, 626, 608, "CONVERSION ERROR IN P-FORMAT INPUT (CHARACTER)" },
    { 627, 629, 609, "CONVERSION ERROR IN P-FORMAT INPUT (STERLING)" },
    { 1000, 1000, 20, "ATTEMPT TO READ OUTPUT FILE" },
    { 1001, 1001, 21, "ATTEMPT TO WRITE INPUT FILE" },
    { 1002, 1002, 22, "GET/PUT STRING LENGTH ERROR" },
    { 1006, 1006, 26, "ILLEGAL ARRAY DATA ITEM FOR DATA-DIRECTED INPUT" },
    { 1512, 1513, 207, "ABS(X) GT 174.6 IN SINH(X) OR COSH(X)" },
    { 3000, 3000, 700, "INCORRECT E(W,D,S) SPECIFICATION" },
    { 3001, 3001, 701, "F FORMAT W SPECIFICATION TOO SMALL" },
    { 3005, 3005, 705, "B FORMAT W UNSPECIFIED ON INPUT" },
    { 8091, 8091, 800, "INVALID OPERATION" },
    { 8092, 8092, 801, "PRIVILEGED OPERATION" },
    { 8093, 8093, 802, "EXECUTE EXCEPTION" },
    { 8094, 8094, 803, "PROTECTION VIOLATION" },
    { 8095, 8095, 804, "ADDRESSING INTERRUPT" },
    { 8096, 8096, 805, "SPECIFICATION INTERRUPT" },
    { 8097, 8097, 806, "DATA INTERRUPT" },
    { 0 },
};

/* CALL/360's library came from that of PL/I (F), and kept these. */
static const struct numbered_message f_and_call360[] = {
    { 70, 70, 140, "END OF FILE ENCOUNTERED" },
    { 300, 300, 300, "OVERFLOW" },
    { 310, 310, 320, "FIXEDOVERFLOW" },
    { 320, 320, 330, "ZERODIVIDE" },
    { 330, 330, 340, "UNDERFLOW" },
    { 612, 614, 604, "ERROR IN CONVERSION FROM CHARACTER STRING TO ARITHMETIC" },
    { 1004, 1004, 24, "PRINT OPTION FORMAT ITEM FOR NON-PRINT FILE" },
    { 1500, 1502, 200, "X LT 0 IN SQRT(X)" },
    { 1503, 1505, 202, "X LT OR = 0 IN LOG(X) OR LOG2(X) OR LOG10(X)" },
    { 1506, 1506, 212, "ABS(X) GE (2**18)*K IN SIN(X) OR COS(X) (K=PI)" },
    { 1507, 1507, 203, "ABS(X) GE (2**50)*K IN SIN(X) OR COS(X) (K=PI)" },
    { 1508, 1508, 213, "ABS(X) GE (2**18)*K IN TAN(X) (K=PI)" },
    { 1509, 1509, 204, "ABS(X) GE (2**50)*K IN TAN(X) (K=PI)" },
    { 1510, 1511, 206, "X=Y=0 IN ATAN(Y,X)" },
    { 1514, 1516, 208, "ABS(X) GE 1 IN ATANH(X)" },
    { 1550, 1555, 209, "X=0, Y LE 0 IN X**Y" },
    { 1556, 1557, 210, "X=0, Y NOT POSITIVE REAL IN X**Y" },
    { 1558, 1559, 211, "Z=+I OR -I IN ATAN(Z) OR Z=+1 OR -1 IN ATANH(Z)" },
    { 3004, 3004, 704, "A FORMAT W UNSPECIFIED ON INPUT" },
    { 0 },
};

/* CALL/360 has no ONCODE function. Where it tells apart errors that the other systems do not, the codes are ours. */
static const struct numbered_message only_call360[] = {
    { 10, 10, 805, "DATA NAME NOT FOUND IN SYMBOL TABLE" },
    { 41, 42, 125, "UNRECOVERABLE I/O ERROR" },
    { 81, 82, 134, "ILLEGAL ATTRIBUTES" },
    { 84, 84, 126, "DOES NOT EXIST" },
    { 93, 93, 125, "UNRECOVERABLE I/O ERROR" },
    { 520, 520, 500, "SUBSCRIPT RANGE" },
    { 603, 605, 600, "CONVERSION" },
    { 606, 608, 602, "CONVERSION ERROR IN E-FORMAT" },
    { 1006, 1006, 803, "IMPROPER NO. OF SUBSCRIPTS FOR DATA INPUT VARIABLE" },
    { 1009, 1009, 134, "ILLEGAL ATTRIBUTES" },
    { 1018, 1018, 140, "END OF FILE ENCOUNTERED" },
    { 1041, 1041, 808, "DATA I/O ON INTERNAL FILE" },
    { 1042, 1042, 810, "EDIT I/O ON INTERNAL FILE" },
    { 1043, 1043, 811, "DECLARED ENVIRONMENT NOT COMPATIBLE WITH INPUT FILE" },
    { 1044, 1044, 604, "ERROR IN CONVERSION FROM CHARACTER STRING TO ARITHMETIC" },
    { 1045, 1045, 605, "ERROR IN CONVERSION FROM ARITHMETIC TO CHARACTER STRING" },
    { 1046, 1046, 606, "ERROR IN CONVERSION FROM FIXED TO FLOAT" },
    { 1047, 1047, 607, "ERROR IN CONVERSION FROM FLOAT TO FIXED" },
    { 1048, 1048, 706, "MAXIMUM STRING LENGTH EXCEEDED" },
    { 1049, 1049, 124, "NOT OPENED" },
    { 1512, 1513, 201, "X GR 174.6 IN EXP(X)" },
    { 8094, 8095, 806, "SUBSCRIPT NOT IN USER AREA" },
    { 8091, 8097, 902, "PROGRAM ERROR - EXECUTION TERMINATED" },
    { 9002, 9002, 809, "ILLEGAL LABEL VARIABLE GO TO" },
    { 9016, 9016, 807, "RECURSIVE BLOCK OR ON-UNIT" },
    { 0 },
};

static const struct numbered_message *find(const struct numbered_message *message, unsigned oncode)
{
    for (; message->number; message++)
        if (oncode >= message->first_oncode && oncode <= message->last_oncode)
            return message;
    return NULL;
}

const struct numbered_message *numbered_message_for(enum message_style style, unsigned oncode)
{
    if (style == MESSAGES_V2)
        return find(version_2, oncode);
    const struct numbered_message *own = find(style == MESSAGES_F ? only_f : only_call360, oncode);
    return own ? own : find(f_and_call360, oncode);
}
