#include "io/sort/sort.h"

#include "base/big_endian.h"
#include "base/memory.h"
#include "io/sort/collation.h"
#include "io/sort/sorter.h"
#include "tests/unit/io/support.h"

static const char *sorted_by(const char *statements, const char *input, const char *output)
{
    struct dd_list dds = sort_dds(input, output);
    struct sort sort = { .list = &dds };
    bool sorted = sort_control_parse(&sort.control, statements, &problem) && sort_run(&sort, &problem);
    sort_release(&sort);
    return sorted ? records_in(output) : "!";
}

START_TEST(each_format_has_its_order)
{
    enum { VALUES = 5 };
    static const struct {
        enum sort_format format;
        uint8_t ascending[VALUES][2];
    } orders[] = {
        { SORT_CH, { { 0x40, 0xFF }, { 0x81, 0 }, { 0xC1, 0 }, { 0xC1, 1 }, { 0xF0, 0 } } },
        { SORT_AC, { { 0x40, 0x40 }, { 0xF0, 0x40 }, { 0xC1, 0xF9 }, { 0xC1, 0xC1 }, { 0x81, 0x40 } } },
        { SORT_FI, { { 0x80, 0 }, { 0xFF, 0xFF }, { 0, 0 }, { 0, 0xFF }, { 0x7F, 0 } } },
        { SORT_PD, { { 0x10, 0x0D }, { 0x00, 0x9B }, { 0x00, 0x0C }, { 0x00, 0x1F }, { 0x00, 0x2C } } },
        { SORT_ZD, { { 0xF1, 0xD0 }, { 0xF0, 0xD9 }, { 0x40, 0xF1 }, { 0xF0, 0xC2 }, { 0xF1, 0xF0 } } },
        { SORT_CLO, { { 0xD1, 0xF0 }, { 0xD0, 0xF9 }, { 0xC0, 0xF1 }, { 0xF0, 0xF2 }, { 0xC1, 0xF0 } } },
        { SORT_SFF, { { 0xF9, 0x5D }, { 0x60, 0xF2 }, { 0x40, 0x40 }, { 0xF3, 0x4E }, { 0xF1, 0xF0 } } },
        { SORT_FL, { { 0xC2, 0x10 }, { 0xC1, 0xF0 }, { 0, 0 }, { 0x40, 0x80 }, { 0x41, 0x10 } } },
    };
    for (size_t i = 0; i < 2 * COUNT_OF(orders); i++) {
        struct sort_control control = { .field_count = 1,
                                        .fields = { { 1, 2, orders[i / 2].format, .descending = i % 2 } } };
        uint8_t keys[VALUES][sizeof(sort_number)];
        for (int value = 0; value < VALUES; value++) {
            static struct image image = { .length = 2 };
            memcpy(image.bytes, orders[i / 2].ascending[value], 2);
            collation_key(&control, &image, keys[value]);
            int order = value ? memcmp(keys[value - 1], keys[value], collation_key_length(&control)) : 0;
            ck_assert_msg(!value || (i % 2 ? order > 0 : order < 0), "order %zu, value %d", i, value);
        }
    }
}
END_TEST

static void sort_random_records(uint32_t count, size_t memory, size_t least_runs)
{
    enum { KEY_LENGTH = 10 };
    uint64_t seed = count, last = 0;
    uint8_t key[KEY_LENGTH] = { 0 }, bytes[300] = { 0 };
    struct sorter *sorter = sorter_create(KEY_LENGTH, memory);
    for (uint32_t i = 0; i < count; i++) {
        store32(key + 6, random_below(&seed, 1 << 18) & 0x30F0F);
        store32(bytes, i);
        REQUIRE_OK(sorter_add(sorter, &(struct sorted){ key, bytes, 4 + i % 296 }, &problem));
    }
    struct sorted record;
    for (uint32_t i = 0; i < count; i++) {
        REQUIRE_OK(sorter_next(sorter, &record, &problem));
        uint64_t rank = (uint64_t)load32(record.key + 6) << 32 | load32(record.bytes);
        REQUIRE((i == 0 || rank > last) && record.length == 4 + (uint32_t)rank % 296);
        last = rank;
    }
    REQUIRE(sorter_next(sorter, &record, &problem) == IO_END && sorter_run_count(sorter) >= least_runs);
    sorter_destroy(sorter);
}

IO_TEST(equal_keys_keep_their_order_in_memory_and_through_merges)
{
    sort_random_records(0, 1, 0);
    sort_random_records(5000, SORT_MEMORY, 0);
    sort_random_records(5000, 1, 2);
    sort_random_records(50000, 1, 40);
}

IO_TEST(statements_choose_the_fields_and_the_records)
{
    create("f,lrecl=2", "B1|A2|B3|A1|");
    ck_assert_str_eq(sorted_by(" SORT FIELDS=(1,1,A,2,1,D),FORMAT=CH,EQUALS  a comment", "f", "o"), "A2|A1|B3|B1|");
    ck_assert_str_eq(sorted_by("* note\n sort fields=(2,1,zd,d,  note\n   1,1,ch,a)\n END\n junk", "f", "o"),
                     "B3|A2|A1|B1|");
    ck_assert_str_eq(sorted_by(" SORT FIELDS=(1,1,CH,A)\n SUM FIELDS=NONE", "f", "o"), "A2|B1|");
    ck_assert_str_eq(sorted_by(" SORT FIELDS=COPY,SKIPREC=1,STOPAFT=2", "f", "f"), "A2|B3|");
    create("v,recfm=V,lrecl=9", "BB|AAA|C|");
    ck_assert_str_eq(sorted_by(" SORT FIELDS=(5,1,CH,D)", "v", "o"), "C|BB|AAA|");
    create("s,recfm=VS,lrecl=50000", "B|A|");
    ck_assert_str_eq(sorted_by(" SORT FIELDS=(5,1,CH,A)", "s", "spanned"), "A|B|");
    PUT_FILE("t", "pear\nfig\n\napple\n");
    ck_assert_str_eq(sorted_by(" SORT FIELDS=(1,5,CH,A)", "t", "text"), "|apple|fig|pear|");
    ck_assert_str_eq(file_bytes("text")->bytes, "\napple\nfig\npear\n");
}

static void expect_copies(const char *const rows[][2], size_t count, const char *input)
{
    for (size_t i = 0; i < count; i++) {
        struct text statements = { 0 };
        text_format(&statements, " OPTION COPY\n %s", rows[i][0]);
        const char *records = sorted_by(statements.bytes, input, "o");
        ck_assert_msg(strcmp(records, rows[i][1]) == 0, "%s gives %s (%s)", rows[i][0], records, problem.text);
        text_release(&statements);
    }
}

/* J to R are the zoned digits 1 to 9 with a minus sign. */
IO_TEST_IN("ring", conditions_choose_records)
{
    static const char *const rows[][2] = {
        { "INCLUDE COND=(1,2,CH,EQ,C'A')", "A 10|" },
        { "INCLUDE COND=(1,1,CH,EQ,C'AZZ')", "A 10|AB0K|" },
        { "OMIT COND=(3,2,ZD,GE,+5)", "AB0K|" },
        { "INCLUDE COND=(3,2,ZD,LT,-1)", "AB0K|" },
        { "INCLUDE COND=(1,1,EQ,C'B',OR,1,1,EQ,C'A',AND,2,1,EQ,X'40'),FORMAT=CH", "A 10|BB07|" },
        { "INCLUDE COND=((1,1,CH,EQ,C'B',|,1,1,CH,EQ,C'A'),&,2,1,CH,NE,C' ')", "AB0K|BB07|" },
        { "INCLUDE COND=(1,1,CH,EQ,2,1,CH)", "BB07|" },
        { "INCLUDE COND=(1,2,CH,EQ,C'C''')", "C'0X|" },
        { "INCLUDE COND=(1,4,SS,EQ,C'B0')", "AB0K|BB07|" },
        { "INCLUDE COND=(1,2,SS,EQ,C'BB,CC,AB')", "AB0K|BB07|" },
        { "INCLUDE COND=(3,2,FS,EQ,NUM)", "A 10|BB07|" },
        { "INCLUDE COND=(1,1,BI,GT,193)\n OPTION STOPAFT=1", "BB07|" },
        { "OMIT COND=ALL", "" },
    };
    create("f,lrecl=4", "A 10|AB0K|BB07|C'0X|");
    expect_copies(rows, COUNT_OF(rows), "f");
    create("v,recfm=V,lrecl=9", "BB|C|");
    ck_assert_str_eq(sorted_by(" OPTION COPY,VLSHRT\n INCLUDE COND=(6,1,CH,NE,C'A')", "v", "o"), "BB|");
    ck_assert_str_eq(sorted_by(" OPTION COPY,VLSCMP\n INCLUDE COND=(6,1,CH,NE,C'A')", "v", "o"), "BB|C|");
}

IO_TEST_IN("ring", layouts_make_new_records)
{
    static const char *const rows[][2] = {
        { "OUTREC FIELDS=(3,6,X,1,2,2C'*',12:X'C1')", "123456 ab**A|00004N Cd**A|" },
        { "OUTREC OVERLAY=(1:1,2,TRAN=LTOU,10:1,1,1,1,HEX)", "AB123456 AC1|CD00004N CC3|" },
        { "OUTREC BUILD=(3,6,ZD)", "123456 |    45-|" },
        { "OUTREC BUILD=(3,6,ZD,M4)", "+1,234.56|    -0.45|" },
        { "OUTREC BUILD=(3,6,ZD,M3)", "1,234.56  |    0.45CR|" },
        { "OUTREC BUILD=(3,6,ZD,M5)", " 1,234.56 |    (0.45)|" },
        { "OUTREC BUILD=(3,6,ZD,M9,X,3,6,ZD,M11,LENGTH=4)", "12/34/56 3456| 0/00/45 0045|" },
        { "OUTREC BUILD=(3,6,ZD,M12)", " 123,456|     -45|" },
        { "OUTREC BUILD=(3,6,ZD,EDIT=($I,III.TTS),SIGNS=(,,+,-))", "$1,234.56+|     $.45-|" },
        { "OUTREC BUILD=(+1,ADD,3,6,ZD,MUL,+2,TO=FS,LENGTH=7)", " 246913|    -89|" },
        { "OUTREC BUILD=((+1,ADD,3,6,ZD),DIV,+2,MAX,+4,ZD,LENGTH=5)", "30864|0001J|" },
        { "INREC BUILD=(3,6,ZD,TO=PD,3,6,ZD,TO=FI)\n OUTREC BUILD=(1,4,PD,M25,5,4,FI,M25,LENGTH=7)",
          "  123456 123456|     -45    -45|" },
        { "OUTREC BUILD=(SEQNUM,3,ZD,START=10,INCR=5,SEQNUM,1,ZD,RESTART=(1,1))", "0101|0151|" },
        { "OUTREC BUILD=(1,1,CHANGE=(3,C'a',C'ON'),NOMATCH=(1,2))", "ON |Cd |" },
        { "OUTREC IFTHEN=(WHEN=INIT,BUILD=(1,2)),\n IFTHEN=(WHEN=(1,1,CH,EQ,C'a'),OVERLAY=(4:C'1'),HIT=NEXT),\n"
          " IFTHEN=(WHEN=(2,1,CH,EQ,C'b'),OVERLAY=(5:C'2')),IFTHEN=(WHEN=NONE,BUILD=(C'no'))",
          "ab 12|no   |" },
        { "OUTFIL REMOVECC,HEADER1=('FROM ',1,2,2/,'-'),TRAILER1=(COUNT,/,1,2,TOT=(3,6,ZD,M10,LENGTH=6))",
          "FROM ab |        |-       |ab123456|Cd00004N|       2|Cd123411|" },
        { "OUTFIL REMOVECC,NODETAIL,TRAILER1=(COUNT=(M11,LENGTH=3),TOTAL=(3,1,ZD)),BUILD=(19X)",
          "002              1 |" },
        { "OUTFIL REMOVECC,INCLUDE=NONE,HEADER1=(C'H',1,2),TRAILER1=(3:COUNT=(EDIT=(IT)))", "H       |   0    |" },
        { "OUTFIL STARTREC=2,BUILD=(1,2),FTOV", "Cd|" },
    };
    create("f,lrecl=8", "ab123456|Cd00004N|");
    expect_copies(rows, COUNT_OF(rows), "f");
    create("v,recfm=V,lrecl=9", "BCD|A|");
    ck_assert_str_eq(sorted_by(" INREC BUILD=(1,4,C'>',5)\n SORT FIELDS=(6,1,CH,A)", "v", "o"), ">A|>BCD|");
    ck_assert_str_eq(sorted_by(" SORT FIELDS=(1,2,BI,A)\n OUTFIL VTOF,BUILD=(5,2)", "v", "o"), "A |BC|");
}

IO_TEST_IN("ring", sums_stop_short_of_an_overflow)
{
    create("f,lrecl=4", "B60x|A05p|B30y|A0Pq|B20z|C0Aw|");
    ck_assert_str_eq(sorted_by(" SORT FIELDS=(1,1,CH,A)\n SUM FIELDS=(2,2),FORMAT=ZD", "f", "o"),
                     "A0Kp|B90x|B20z|C0Aw|");
    ck_assert_str_eq(sorted_by(" ALTSEQ CODE=(C1FF)\n SORT FIELDS=(1,1,AQ,A)\n SUM FIELDS=NONE", "f", "o"),
                     "B60x|C0Aw|A05p|");
}

IO_TEST_IN("ring", a_fault_is_explained_and_changes_no_output)
{
    static const char *const faults[][2] = {
        { "", "no SORT statement" },
        { "SORT FIELDS=(5,1,XX,A)", "no format such as CH" },
        { "SORT FIELDS=(5,1,A)", "no format" },
        { "SORT FIELDS=(5,1,CH,A", "expected ) at the end" },
        { "SORT FIELDS=(5,0,CH,A)", "a length from 1" },
        { "SORT FIELDS=(5.2,1,CH,A)", "within a byte" },
        { "SORT FIELDS=(5.8,1,BI,A)", "from 0 to 7 bits" },
        { "SORT FIELDS=(1,1,CH,A)", "descriptor word" },
        { "SORT FIELDS=(9,2,CH,A)", "beyond the end" },
        { "SORT FIELDS=(5,2,CH,A)", "record 2: the field at position 5 reaches beyond" },
        { "JOINKEYS FILE=F1", "JOINKEYS is not supported" },
        { "OPTION COPY\n OUTREC FIELDS=(5,1)", "starts with its descriptor word" },
        { "OPTION COPY\n OUTREC FIELDS=(1,4,3:5,1)", "column 3 overlaps" },
        { "OPTION COPY\n OUTREC FIELDS=(1,4,5,1,SQZ=(SHIFT=LEFT))", "at 'SQZ=" },
        { "OPTION COPY\n OUTREC FIELDS=(1,4,5,1,PD)", "position 5 is not a decimal number" },
        { "OPTION COPY\n OUTREC FIELDS=(1,4,5,1,CHANGE=(1,C'B',C'X'))",
          "record 2: the field at position 5 matches nothing" },
        { "OPTION COPY\n INCLUDE COND=(5,1,CH,EQ,5)", "cannot be compared" },
        { "OPTION COPY\n INCLUDE COND=(5,1,CH,EQ,C'B)", "no closing apostrophe" },
        { "OPTION COPY\n INCLUDE COND=(6,1,CH,EQ,C'B')", "record 2: the field at position 6" },
        { "OPTION COPY\n INCLUDE COND=ALL\n OMIT COND=ALL", "only one INCLUDE or OMIT" },
        { "OPTION COPY\n OUTFIL FNAMES=ELSE", "ELSE" },
        { "OPTION COPY\n OUTFIL TRAILER1=(COUNT)", "add REMOVECC" },
        { "OPTION COPY\n SUM FIELDS=NONE", "SUM needs control fields" },
        { "SORT FIELDS=(5,1,CH,A)\n SUM FIELDS=(5,1,ZD)", "overlaps a control field" },
        { "MERGE FIELDS=(5,1,CH,D)", "SORTIN is out of sequence" },
    };
    create("v,recfm=V,lrecl=9", "BB|C|");
    create("o,lrecl=3", "OLD|");
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        ck_assert_str_eq(sorted_by(faults[i][0], "v", "o"), "!");
        REQUIRE_SAYS(faults[i][1]);
    }
    PUT_FILE("t", "line\n");
    ck_assert_str_eq(sorted_by("OPTION COPY\n RECORD TYPE=F,LENGTH=99999", "t", "o"), "!");
    REQUIRE_SAYS("a LENGTH of at most 32767");
    create("i,dsorg=indexed,lrecl=3,keylen=1", "");
    ck_assert_str_eq(sorted_by("SORT FIELDS=COPY", "i", "o"), "!");
    REQUIRE_SAYS("the keys of i are not in its records");
    ck_assert_str_eq(sorted_by("SORT FIELDS=COPY", "v", "o,lrecl=1"), "!");
    ck_assert_str_eq(records_in("o"), "OLD|");
}

Suite *test_suite(void)
{
    return SUITE_OF("sort", each_format_has_its_order, BOTH(equal_keys_keep_their_order_in_memory_and_through_merges),
                    BOTH(statements_choose_the_fields_and_the_records), conditions_choose_records,
                    layouts_make_new_records, sums_stop_short_of_an_overflow,
                    a_fault_is_explained_and_changes_no_output);
}
