/* Random requests on each organization, against a row of cells in memory. A cell is a place for one record, and the
 * cells are in the order of sequential access. */

#include "base/big_endian.h"
#include "base/memory.h"
#include "io/housekeeping.h"
#include "tests/unit/io/support.h"

enum { CELLS = 120, KEY_SIZE = 4, LONGEST = 4000, REQUESTS = 5000, NOWHERE = -1 };

static const struct subject {
    const char *dd;
    enum organization organization;
    bool fixed, embedded;
    int cells_in_region, cells_in_search;
} subjects[] = {
    { "d,dsorg=indexed,recfm=F,lrecl=4000,keylen=4", ORGANIZATION_INDEXED, true, false, 0, 0 },
    { "d,dsorg=indexed,recfm=VB,lrecl=4004,keylen=4,rkp=5", ORGANIZATION_INDEXED, false, true, 0, 0 },
    { "d,dsorg=ksds,lrecl=4000,keylen=4,rkp=1", ORGANIZATION_KSDS, false, true, 0, 0 },
    { "d,dsorg=esds,lrecl=4000", ORGANIZATION_ESDS, false, false, 0, 0 },
    { "d,dsorg=rrds,lrecl=4000", ORGANIZATION_RRDS, true, false, 0, 0 },
    { "d,dsorg=regional1,lrecl=4000,space=120", ORGANIZATION_REGIONAL_1, true, false, 0, 0 },
    { "d,dsorg=regional2,lrecl=4000,keylen=4,space=120,limct=3", ORGANIZATION_REGIONAL_2, true, false, 1, 3 },
    { "d,dsorg=regional3,lrecl=4000,keylen=4,space=40,limct=3", ORGANIZATION_REGIONAL_3, true, false, 3, 9 },
    { "d,dsorg=regional2,lrecl=4000,keylen=4,space=120", ORGANIZATION_REGIONAL_2, true, false, 1, CELLS },
    { "d,dsorg=regional3,lrecl=4000,keylen=4,space=40,limct=20", ORGANIZATION_REGIONAL_3, true, false, 3, 60 },
};

static struct {
    const struct subject *subject;
    uint64_t seed;
    struct cell {
        bool full;
        uint32_t key, stamp, length, address;
    } cells[CELLS];
    int used; /* of an ESDS */
    /* Two files are open on the data set, and each has its own place. */
    struct user {
        struct data_set *set;
        int position;
        bool has_current, lost;
    } users[2];
} model;

static uint32_t below(uint32_t limit)
{
    return random_below(&model.seed, limit);
}

static bool is(enum organization organization)
{
    return model.subject->organization == organization;
}

static struct record record_for(const struct cell *cell)
{
    static uint8_t bytes[LONGEST];
    fill_with_stamp(bytes, cell->length, cell->stamp);
    if (model.subject->embedded)
        store32(bytes + 1, cell->key);
    return (struct record){ .bytes = bytes, .length = cell->length };
}

static struct cell new_cell(uint32_t key)
{
    return (struct cell){ true, key, below(UINT32_MAX), model.subject->fixed ? LONGEST : 5 + below(LONGEST - 4), 0 };
}

/* The cell that a search from a region meets first: a vacant one, or one with the key. */
static int search(uint32_t region, bool vacant, uint32_t key)
{
    int size = model.subject->cells_in_region;
    for (int i = 0; i < model.subject->cells_in_search; i++) {
        int at = ((int)region * size + i) % CELLS;
        if (vacant ? !model.cells[at].full : model.cells[at].full && model.cells[at].key == key)
            return at;
    }
    return NOWHERE;
}

struct choice {
    uint8_t bytes[KEY_SIZE];
    struct key key;
    uint32_t value;
    int found, vacant; /* the cells that a read and a write would use */
};

static void choose(struct choice *choice)
{
    int size = model.subject->cells_in_region, at = (int)below(CELLS);
    const struct cell *cell = &model.cells[at];
    choice->value = size ? below(6) : (uint32_t)at;
    choice->key =
        (struct key){ choice->bytes, KEY_SIZE, (uint32_t)(size ? at / size : at + is(ORGANIZATION_RRDS)), false };
    store32(choice->bytes, choice->value);
    choice->found = cell->full || is(ORGANIZATION_REGIONAL_1) ? at : NOWHERE;
    choice->vacant = !cell->full || is(ORGANIZATION_REGIONAL_1) ? at : NOWHERE;
    if (size) {
        choice->found = search(choice->key.number, false, choice->value);
        choice->vacant = search(choice->key.number, true, 0);
    } else if (is(ORGANIZATION_ESDS)) {
        choice->key.number = cell->full ? cell->address : 1;
        choice->vacant = model.used;
    }
}

static void expect_record(struct user *user, enum io_status status, const struct record *record, int at,
                          enum io_status otherwise)
{
    user->has_current = at != NOWHERE;
    REQUIRE(status == (at == NOWHERE ? otherwise : IO_OK));
    if (at == NOWHERE)
        return;
    const struct cell *cell = &model.cells[user->position = at];
    struct record expected = record_for(cell);
    if (cell->full)
        REQUIRE(record->length == expected.length && memcmp(record->bytes, expected.bytes, expected.length) == 0);
    else
        REQUIRE(record->length == LONGEST && record->bytes[0] == 0xFF);
    if (user->set->dcb.key_length)
        REQUIRE(record->key.length == KEY_SIZE && load32(record->key.bytes) == cell->key);
    else
        REQUIRE(record->key.number == (is(ORGANIZATION_ESDS) ? cell->address : (uint32_t)at + is(ORGANIZATION_RRDS)));
}

static void read_next(struct user *user)
{
    struct record record;
    int at = user->position + 1;
    if (user->lost) {
        REQUIRE(data_set_read(user->set, NULL, &record, &problem) == IO_NO_POSITION);
        return;
    }
    while (at < CELLS && !model.cells[at].full && !is(ORGANIZATION_REGIONAL_1))
        at++;
    expect_record(user, data_set_read(user->set, NULL, &record, &problem), &record, at < CELLS ? at : NOWHERE, IO_END);
}

/* Where keys give the order, one that is not found still gives the position. */
static void read_chosen(struct user *user, const struct choice *choice)
{
    struct record record;
    expect_record(user, data_set_read(user->set, &choice->key, &record, &problem), &record, choice->found,
                  IO_NOT_FOUND);
    user->lost = is(ORGANIZATION_ESDS) && choice->found == NOWHERE;
    if (is(ORGANIZATION_INDEXED) || is(ORGANIZATION_KSDS) || is(ORGANIZATION_RRDS))
        user->position = (int)choice->value;
}

static void write_chosen(struct user *user, struct choice *choice)
{
    struct cell cell = new_cell(choice->value);
    struct record record = record_for(&cell);
    if (choice->vacant == CELLS)
        return;
    enum io_status status = data_set_write(user->set, is(ORGANIZATION_ESDS) ? NULL : &choice->key, &record, &problem);
    REQUIRE(status == (choice->vacant != NOWHERE        ? IO_OK
                       : model.subject->cells_in_region ? IO_NO_SPACE
                                                        : IO_DUPLICATE));
    if (status != IO_OK)
        return;
    if (is(ORGANIZATION_ESDS)) {
        cell.address = model.used ? model.cells[model.used - 1].address + model.cells[model.used - 1].length : 0;
        REQUIRE(record.key.number == cell.address);
        model.used++;
    }
    if (is(ORGANIZATION_RRDS))
        user->position = choice->vacant;
    user->has_current &= !is(ORGANIZATION_RRDS);
    model.cells[choice->vacant] = cell;
}

/* Of the chosen record, or with no choice, of the current one. */
static void change(struct user *user, const struct choice *choice, bool deleting)
{
    const struct key *key = choice ? &choice->key : NULL;
    int at = choice                                                            ? choice->found
             : model.cells[user->position].full || is(ORGANIZATION_REGIONAL_1) ? user->position
                                                                               : NOWHERE;
    struct cell cell = new_cell(at == NOWHERE ? 0 : model.cells[at].key);
    if (at != NOWHERE && is(ORGANIZATION_ESDS)) {
        cell.length = model.cells[at].length;
        cell.address = model.cells[at].address;
    }
    struct record record = record_for(&cell);
    cell.full = !deleting;
    enum io_status status =
        deleting ? data_set_delete(user->set, key, &problem) : data_set_rewrite(user->set, key, &record, &problem);
    REQUIRE(status == (at == NOWHERE ? IO_NOT_FOUND : IO_OK));
    if (at != NOWHERE)
        model.cells[at] = cell;
    user->has_current &= !deleting;
}

static void reopen(struct user *user)
{
    if (user->set)
        close_well(user->set);
    struct dd *dd = dd_of(model.subject->dd);
    dd->temporary = true;
    *user = (struct user){ .position = NOWHERE };
    REQUIRE_OK(data_set_open(&(struct open_request){ .dd = dd, .access = ACCESS_UPDATE }, &user->set, &problem));
}

static void make_request(struct user *user)
{
    struct choice choice;
    uint32_t kind = below(1000);
    choose(&choice);
    if (kind == 0)
        reopen(user);
    else if (kind < 150)
        read_next(user);
    else if (kind < 300)
        read_chosen(user, &choice);
    else if (kind < 550)
        write_chosen(user, &choice);
    else
        change(user, kind % 3 == 0 && user->has_current ? NULL : &choice, kind > 850 && !is(ORGANIZATION_ESDS));
}

IO_TEST(keyed_organizations_agree_with_the_model)
{
    for (size_t i = 0; i < COUNT_OF(subjects); i++) {
        memset(&model, 0, sizeof model);
        model.subject = &subjects[i];
        model.seed = i;
        create(model.subject->dd, "");
        reopen(&model.users[0]);
        reopen(&model.users[1]);
        for (int request = 0; request < REQUESTS; request++)
            make_request(&model.users[below(4) == 0]);
        close_well(model.users[1].set);
        reopen(&model.users[0]);
        for (int at = 0; at <= CELLS; at++)
            read_next(&model.users[0]);
        REQUIRE_OK(data_set_verify(model.users[0].set, &problem));
        close_well(model.users[0].set);
        REQUIRE(data_set_remove("d", &problem));
    }
}

/* ---- CONSECUTIVE ---- */

enum { RECORDS = 700 };

static void expect_stamp(struct data_set *set, const struct cell *cell)
{
    static uint8_t bytes[100000];
    struct record record;
    fill_with_stamp(bytes, cell->length, cell->stamp);
    REQUIRE_OK(data_set_read(set, NULL, &record, &problem));
    REQUIRE(record.length == cell->length && memcmp(record.bytes, bytes, cell->length) == 0);
}

static struct record stamp_anew(struct cell *cell)
{
    static uint8_t bytes[100000];
    fill_with_stamp(bytes, cell->length, cell->stamp = below(UINT32_MAX));
    return (struct record){ .bytes = bytes, .length = cell->length };
}

static void write_update_and_read(const char *description, int count)
{
    static struct cell cells[RECORDS];
    struct data_set *set = NULL;
    for (int i = 0; i < count; i++) {
        if (i == 0 || i == count / 2)
            set = open_for(ACCESS_OUTPUT, i == 0 ? description : "c,disp=mod");
        cells[i].length = set->fixed_length ? set->record_room : below(MINIMUM(set->record_room, set->dcb.lrecl) + 1);
        struct record record = stamp_anew(&cells[i]);
        REQUIRE_OK(data_set_write(set, NULL, &record, &problem));
        if (i + 1 == count || i + 1 == count / 2)
            close_well(set);
    }
    set = open_for(ACCESS_UPDATE, "c");
    for (int i = 0; i < count; i++) {
        expect_stamp(set, &cells[i]);
        if (below(3) == 0 && !(set->dcb.recfm & RECFM_SPANNED)) {
            struct record record = stamp_anew(&cells[i]);
            REQUIRE_OK(data_set_rewrite(set, NULL, &record, &problem));
        }
    }
    close_well(set);
    REQUIRE_OK(try_open("c", (struct open_request){ .backwards = true }, &set));
    for (int i = count; i-- > 0;)
        expect_stamp(set, &cells[i]);
    ck_assert_str_eq(read_records(set), "");
    close_well(set);
    REQUIRE(data_set_remove("c", &problem));
}

IO_TEST(consecutive_formats_agree_with_the_model)
{
    static const char *const formats[] = {
        "c,recfm=F,lrecl=999",
        "c,recfm=FB,lrecl=777,blksize=7770",
        "c,recfm=V,lrecl=2000",
        "c,recfm=U,lrecl=2000",
        "c,recfm=V,lrecl=2000,format=blocked",
        "c,recfm=VB,lrecl=2000,blksize=5000,format=blocked",
        "c,recfm=VS,lrecl=2000,blksize=300,format=blocked",
        "c,recfm=VBS,lrecl=2000,blksize=700,format=blocked",
        "c,recfm=F,lrecl=999,format=text",
        "c,recfm=V,lrecl=2000,format=text,encoding=utf-16le",
        "c,recfm=F,lrecl=999,format=bytes",
    };
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        write_update_and_read(formats[i], RECORDS);
    write_update_and_read("c,recfm=VBS,lrecl=100000", 20);
}

Suite *test_suite(void)
{
    return SUITE_OF("model", BOTH(keyed_organizations_agree_with_the_model),
                    BOTH(consecutive_formats_agree_with_the_model));
}
