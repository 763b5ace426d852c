#include "tests/unit/io/support.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/codepage.h"

struct problem problem;

static struct arena arena;
static struct text gathered, contents;

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

void run_in_scratch(const char *mode, void (*test)(void))
{
    char folder[] = "/tmp/pli360-io-XXXXXX";
    ck_assert(mkdtemp(folder) && chdir(folder) == 0);
    setenv("PLI360_IO", mode, 1);
    setenv("TMPDIR", folder, 1);
    test();
    REQUIRE(data_sets_end_task(&problem));
    ck_assert_int_eq(nftw(folder, remove_one, 8, FTW_DEPTH | FTW_PHYS), 0);
}

struct dd *dd_of(const char *description)
{
    struct dd *dd = ARENA_NEW(&arena, struct dd);
    dd->name = "TEST";
    REQUIRE(dd_describe(dd, description, &arena, &problem));
    return dd;
}

enum io_status try_open(const char *description, struct open_request request, struct data_set **set)
{
    request.dd = dd_of(description);
    return data_set_open(&request, set, &problem);
}

struct data_set *open_for(enum access access, const char *description)
{
    struct data_set *set;
    REQUIRE_OK(try_open(description, (struct open_request){ .access = access }, &set));
    return set;
}

struct data_set *open_direct(enum access access, const char *description)
{
    struct data_set *set;
    REQUIRE_OK(try_open(description, (struct open_request){ .access = access, .direct = true }, &set));
    return set;
}

void close_well(struct data_set *set)
{
    REQUIRE_OK(data_set_close(set, &problem));
}

static struct record *record_of_part(const char *characters, size_t length)
{
    struct record *record = ARENA_NEW(&arena, struct record);
    uint8_t *bytes = arena_allocate(&arena, length + 1);
    for (size_t i = 0; i < length; i++)
        bytes[i] = to_ebcdic(characters[i]);
    *record = (struct record){ .bytes = bytes, .length = (uint32_t)length };
    return record;
}

struct record *record_of(const char *characters)
{
    return record_of_part(characters, strlen(characters));
}

struct key *key_of(const char *characters, uint32_t number)
{
    struct record *record = record_of(characters);
    record->key = (struct key){ .bytes = record->bytes, .length = record->length, .number = number };
    return &record->key;
}

void write_records(struct data_set *set, const char *records)
{
    for (const char *bar; (bar = strchr(records, '|')); records = bar + 1)
        REQUIRE_OK(data_set_write(set, NULL, record_of_part(records, (size_t)(bar - records)), &problem));
}

void create(const char *description, const char *records)
{
    struct data_set *set = open_for(ACCESS_OUTPUT, description);
    write_records(set, records);
    close_well(set);
}

const char *read_records(struct data_set *set)
{
    struct record record;
    enum io_status status;
    text_cut(&gathered, 0);
    while ((status = data_set_read(set, NULL, &record, &problem)) == IO_OK) {
        for (uint32_t i = 0; i < record.length; i++)
            text_add_byte(&gathered, from_ebcdic(record.bytes[i]));
        text_add_byte(&gathered, '|');
    }
    text_add_string(&gathered, status == IO_END ? "" : "!");
    return text_string(&gathered);
}

const char *records_in(const char *description)
{
    struct data_set *set;
    if (try_open(description, (struct open_request){ .access = ACCESS_INPUT }, &set) != IO_OK)
        return "!";
    const char *records = read_records(set);
    close_well(set);
    return records;
}

void put_file(const char *path, const void *bytes, size_t length)
{
    FILE *file = fopen(path, "w");
    REQUIRE(file && fwrite(bytes, 1, length, file) == length && fclose(file) == 0);
}

const struct text *file_bytes(const char *path)
{
    text_cut(&contents, 0);
    REQUIRE(text_read_file(&contents, path, SIZE_MAX / 2, &problem));
    text_add_string(&contents, "");
    return &contents;
}

uint64_t file_size(const char *path)
{
    struct stat status;
    REQUIRE(stat(path, &status) == 0);
    return (uint64_t)status.st_size;
}

uint32_t random_below(uint64_t *seed, uint32_t limit)
{
    uint64_t mixed = *seed += 0x9E3779B97F4A7C15;
    mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9;
    mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB;
    return (uint32_t)((mixed ^ mixed >> 31) % limit);
}

/* Capital letters, which every format can hold. */
void fill_with_stamp(uint8_t *bytes, uint32_t length, uint32_t stamp)
{
    for (uint32_t i = 0; i < length; i++)
        bytes[i] = (uint8_t)(0xC1 + ((stamp >> i % 11 * 3) + i / 11) % 8);
}

static void add_dd(struct dd_list *list, const char *name, const char *description)
{
    struct dd *dd = dd_add(list, name);
    *dd = *dd_of(description);
    dd->name = name;
}

struct dd_list sort_dds(const char *input, const char *output)
{
    static struct dd_list list;
    dd_list_release(&list);
    add_dd(&list, "SORTIN", input);
    add_dd(&list, "SORTOUT", output);
    return list;
}
