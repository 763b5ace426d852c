/* Opening and creating keyed data sets. */
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "io/keyed/keyed.h"

/* One open in progress. */
struct opening {
    const struct open_request *request;
    const struct dcb *stated;
    struct keyed *keyed;
    struct problem *problem;
};

static const struct addressing *const addressings[ORGANIZATION_COUNT] = {
    [ORGANIZATION_INDEXED] = &key_sequenced,     [ORGANIZATION_REGIONAL_1] = &regional_1,
    [ORGANIZATION_REGIONAL_2] = &regional_keyed, [ORGANIZATION_REGIONAL_3] = &regional_keyed,
    [ORGANIZATION_KSDS] = &key_sequenced,        [ORGANIZATION_ESDS] = &entry_sequenced,
    [ORGANIZATION_RRDS] = &relative_record,      [ORGANIZATION_PATH] = &through_path,
};

static bool has_recorded_keys(enum organization organization)
{
    return addressings[organization] == &key_sequenced || addressings[organization] == &regional_keyed;
}

static enum io_status refuse(const struct opening *opening, enum io_status status, const char *reason)
{
    return IO_PROBLEM(status, opening->problem, "%s: %s", dd_data_set_name(opening->request->dd), reason);
}

/* Where the key lies in the data, from 1; 0 if it is not there or that is not stated. The RKP of INDEXED counts the
 * descriptor of a V record, and at the very start of the data means that the key is separate. */
static uint32_t stated_keyloc(const struct opening *opening, enum organization organization, unsigned recfm)
{
    uint32_t position = opening->stated->key_position, start = recfm & RECFM_V ? DESCRIPTOR_WORD_SIZE : 0;
    if (opening->request->keyloc || organization != ORGANIZATION_INDEXED)
        return opening->request->keyloc ? opening->request->keyloc : position;
    return position > start + 1 ? position - start : 0;
}

/* ---- New data sets ---- */

static enum organization new_organization(const struct opening *opening)
{
    const struct dcb *stated = opening->stated;
    enum organization of_dd = opening->request->dd->dcb.organization;
    if (organization_is_vsam(of_dd) && !organization_is_regional(stated->organization))
        return of_dd;
    if (!opening->request->vsam || organization_is_vsam(stated->organization))
        return stated->organization;
    if (stated->key_length)
        return ORGANIZATION_KSDS;
    return opening->request->direct || stated->regions ? ORGANIZATION_RRDS : ORGANIZATION_ESDS;
}

static enum io_status describe_key(const struct opening *opening, struct header *header)
{
    struct dcb *dcb = &header->dcb;
    enum organization organization = dcb->organization;
    dcb->key_position = 0;
    if (!has_recorded_keys(organization)) {
        dcb->key_length = 0;
        return IO_OK;
    }
    if (!dcb->key_length)
        return refuse(opening, IO_INCOMPLETE,
                      "the key length is not known: give KEYLENGTH in ENVIRONMENT, or keylen on its DD");
    if (organization_is_regional(organization)) {
        header->alternates[header->alternate_count++] = (struct alternate){ .length = dcb->key_length };
        return IO_OK;
    }
    header->keyloc = stated_keyloc(opening, organization, dcb->recfm);
    header->keyloc += organization == ORGANIZATION_KSDS && !header->keyloc;
    if (header->keyloc && header->keyloc - 1 + dcb->key_length > dcb_record_room(dcb))
        return refuse(opening, IO_CONFLICTING, "the key does not lie within the record");
    if (header->keyloc)
        dcb->key_position =
            header->keyloc + (organization == ORGANIZATION_INDEXED && dcb->recfm & RECFM_V ? DESCRIPTOR_WORD_SIZE : 0);
    return IO_OK;
}

/* A region of REGIONAL(3) is a track, and any other is a record. */
static uint32_t regions_in(uint32_t tracks, const struct dcb *dcb)
{
    uint32_t size =
        dcb->lrecl +
        (dcb->organization == ORGANIZATION_REGIONAL_1 ? RECORD_OVERHEAD : KEYED_RECORD_OVERHEAD + dcb->key_length);
    uint64_t per_track = dcb->organization == ORGANIZATION_REGIONAL_3 ? 1 : MAXIMUM(TRACK_CAPACITY / size, 1);
    return (uint32_t)MINIMUM(tracks * per_track, REGION_LIMIT + 1);
}

static enum io_status describe_new(const struct opening *opening, struct header *header)
{
    struct data_set *set = &opening->keyed->set;
    struct dcb dcb = *opening->stated;
    enum organization organization = dcb.organization = new_organization(opening);
    if (organization <= ORGANIZATION_CONSECUTIVE || organization == ORGANIZATION_PATH)
        return refuse(opening, IO_UNSUITABLE, "its organization is not stated, or cannot be created by output");
    if (organization == ORGANIZATION_INDEXED && set->direct)
        return refuse(opening, IO_UNSUITABLE, "an INDEXED data set is created by SEQUENTIAL OUTPUT");
    if (organization_is_vsam(organization) && !(dcb.recfm & RECFM_KIND))
        dcb.recfm |= organization == ORGANIZATION_RRDS ? RECFM_F : RECFM_V;
    dcb.format = FORMAT_UNSTATED;
    dcb.limct = dcb.ncp = dcb.buffer_space = 0;
    if (!organization_is_regional(organization))
        dcb.regions = 0;
    enum io_status status =
        data_set_take_attributes(set, &dcb, dd_data_set_name(opening->request->dd), opening->problem);
    if (status != IO_OK)
        return status;
    if (set->record_room > RECORD_LENGTH_LIMIT || set->dcb.lrecl > RECORD_LENGTH_LIMIT)
        return refuse(opening, IO_CONFLICTING, "keyed records cannot be longer than 32767");
    if ((organization == ORGANIZATION_REGIONAL_1 || organization == ORGANIZATION_REGIONAL_2) && !set->fixed_length)
        return refuse(opening, IO_CONFLICTING, "REGIONAL(1) and REGIONAL(2) records must be F-format");
    if (organization_is_regional(organization) && opening->request->dd->tracks)
        set->dcb.regions = regions_in(opening->request->dd->tracks, &set->dcb);
    *header = (struct header){ .dcb = set->dcb };
    return describe_key(opening, header);
}

/* ---- Existing data sets ---- */

/* Programs for CONSECUTIVE and INDEXED data sets run on VSAM ones unchanged. */
static bool suits(const struct opening *opening, enum organization actual)
{
    enum organization stated = opening->stated->organization;
    if (opening->request->vsam && !organization_is_vsam(actual))
        return false;
    if (stated == ORGANIZATION_INDEXED && (actual == ORGANIZATION_KSDS || actual == ORGANIZATION_PATH))
        return true;
    return stated == actual || stated == ORGANIZATION_UNSTATED ||
           (stated == ORGANIZATION_CONSECUTIVE && !opening->request->direct);
}

static enum io_status check_existing(const struct opening *opening, const struct dcb *actual, uint32_t keyloc)
{
    char has[DCB_TEXT_SIZE], wanted[DCB_TEXT_SIZE];
    const struct dcb *stated = opening->stated;
    enum organization organization = actual->organization;
    uint32_t wanted_keyloc = stated_keyloc(opening, organization, actual->recfm);
    bool counts_descriptor = organization_is_vsam(organization) && stated->recfm & RECFM_V;
    bool same_length = !stated->lrecl || stated->lrecl == actual->lrecl ||
                       (counts_descriptor && stated->lrecl == actual->lrecl + DESCRIPTOR_WORD_SIZE);
    bool same_key =
        !actual->key_length || ((!stated->key_length || stated->key_length == actual->key_length) &&
                                (!wanted_keyloc || wanted_keyloc == keyloc || organization_is_regional(organization)));
    if (opening->request->backwards && organization_is_regional(organization))
        return refuse(opening, IO_UNSUITABLE, "a REGIONAL data set cannot be read backwards");
    if (suits(opening, organization) && same_length && same_key)
        return IO_OK;
    return IO_PROBLEM(suits(opening, organization) ? IO_CONFLICTING : IO_UNSUITABLE, opening->problem,
                      "%s was created with %s, which does not suit %s%s", dd_data_set_name(opening->request->dd),
                      dcb_spell(actual, has), opening->request->vsam ? "VSAM " : "", dcb_spell(stated, wanted));
}

static enum io_status open_file(const struct opening *opening, const struct dd *dd)
{
    const struct open_request *request = opening->request;
    struct host_file *file = &opening->keyed->store.file;
    bool writing = request->access != ACCESS_INPUT, absent = access(dd->path, F_OK) != 0;
    struct host_request host = { .dd = dd,
                                 .confined = request->confined,
                                 .writing = writing,
                                 .creating = request->access == ACCESS_OUTPUT,
                                 .claim = writing ? CLAIM_UPDATE : CLAIM_READ };
    enum io_status status = host_file_open(file, &host, opening->problem);
    if (status == IO_OK && file->streaming)
        return refuse(opening, IO_UNSUITABLE, "a keyed data set must be a regular file");
    opening->keyed->created = status == IO_OK && absent && file->size == 0;
    return status;
}

static enum io_status open_cluster(const struct opening *opening, const char *path)
{
    const struct dd_list *list = opening->request->list;
    struct arena arena = { 0 };
    const struct dd *dd = &(struct dd){ .name = "", .path = path, .disposition = DISP_OLD };
    if (list && list->substitute)
        dd = list->substitute(dd, &arena, opening->problem);
    enum io_status status = dd ? open_file(opening, dd) : IO_FAILED;
    arena_release(&arena);
    return status;
}

/* Goes on from the file of a path to its cluster, and gives the attributes as the path shows them. */
static enum io_status follow_path(const struct opening *opening, struct dcb *dcb, uint32_t *keyloc)
{
    struct keyed *keyed = opening->keyed;
    struct store *store = &keyed->store;
    const struct header *header = &store->header;
    char base[PATH_MAX];
    struct dcb path = header->dcb;
    if (opening->request->access == ACCESS_OUTPUT && !opening->request->direct)
        return refuse(opening, IO_UNSUITABLE, "a cluster cannot be loaded through a path");
    if ((opening->request->confined && strchr(header->base, '/')) ||
        !header_find_cluster(header, store->file.path, base))
        return refuse(opening, IO_UNSUITABLE, "its cluster is out of reach");
    host_file_close(&store->file);
    enum io_status status = open_cluster(opening, base);
    if (status == IO_OK)
        status = header_read(&store->header, &store->file, opening->problem);
    for (unsigned i = 0;
         status == IO_OK && organization_is_vsam(header->dcb.organization) && i < header->alternate_count; i++)
        if (header->alternates[i].offset + 1 == path.key_position && header->alternates[i].length == path.key_length) {
            keyed->index = FIRST_ALTERNATE_INDEX + i;
            *keyloc = path.key_position;
            *dcb = path;
            dcb_complete(dcb, &header->dcb);
            return IO_OK;
        }
    return status == IO_OK
               ? refuse(opening, IO_UNSUITABLE, "its cluster has no such alternate index: define the path again")
               : status;
}

/* ---- Opening ---- */

static enum io_status adopt_attributes(const struct opening *opening, struct dcb dcb, uint32_t keyloc)
{
    struct keyed *keyed = opening->keyed;
    struct data_set *set = &keyed->set;
    dcb.limct = opening->stated->limct;
    dcb.ncp = opening->stated->ncp;
    keyed->store.buffer_space = opening->stated->buffer_space;
    dcb.delete_option |= opening->stated->delete_option;
    enum io_status status = data_set_take_attributes(set, &dcb, keyed->store.file.name, opening->problem);
    keyed->addressing = addressings[dcb.organization];
    keyed->base = addressings[keyed->store.header.dcb.organization];
    if (status == IO_OK && !keyed->base->allot)
        return refuse(opening, IO_UNSUITABLE, "it is a path to a path");
    keyed->prefix_length = keyed->base == &regional_keyed ? dcb.key_length : 0;
    set->key_is_embedded = keyloc != 0;
    set->key_offset = keyloc ? keyloc - 1 : 0;
    if (dcb.organization == ORGANIZATION_INDEXED && !keyloc && set->fixed_length && dcb.recfm & RECFM_BLOCKED &&
        dcb.lrecl > dcb.key_length)
        set->room_less_key = dcb.lrecl - dcb.key_length;
    return status;
}

/* A cluster that is emptied keeps its alternate indexes. */
static enum io_status create(const struct opening *opening, bool reusing)
{
    struct store *store = &opening->keyed->store;
    enum io_status status = reusing ? check_existing(opening, &store->header.dcb, store->header.keyloc)
                                    : describe_new(opening, &store->header);
    if (status == IO_OK)
        status = adopt_attributes(opening, store->header.dcb, store->header.keyloc);
    return status == IO_OK ? store_create(store, opening->problem) : status;
}

static void take_position(struct keyed *keyed, const struct data_set_position *position)
{
    uint32_t length = position->key_length <= INDEX_KEY_LIMIT ? position->key_length : 0;
    index_key_set(&keyed->position, keyed->index, position->key, length);
    keyed->positioned = length > 0;
    uint32_t current = position->current_key_length;
    keyed->has_current = current > 0 && current <= length;
    if (keyed->has_current) /* the prime key is the end of a key in any index */
        index_key_set(&keyed->current, PRIME_INDEX, position->key + length - current, current);
}

static enum io_status open_existing(const struct opening *opening)
{
    const struct open_request *request = opening->request;
    struct store *store = &opening->keyed->store;
    struct dcb dcb = store->header.dcb;
    uint32_t keyloc = store->header.keyloc;
    enum io_status status = dcb.organization == ORGANIZATION_PATH ? follow_path(opening, &dcb, &keyloc) : IO_OK;
    if (status == IO_OK)
        status = check_existing(opening, &dcb, keyloc);
    if (status == IO_OK)
        status = adopt_attributes(opening, dcb, keyloc);
    if (status == IO_OK)
        status = store_open(store, request->access != ACCESS_INPUT, request->resume, opening->problem);
    if (status == IO_OK && request->resume)
        take_position(opening->keyed, request->resume);
    return status;
}

/* Output adds to a VSAM cluster unless it is to be reused, and to an INDEXED data set under DISP=MOD. Otherwise it
 * replaces what is there, whose attributes serve where none are stated. */
static enum io_status open_for_output(struct opening *opening)
{
    const struct open_request *request = opening->request;
    struct store *store = &opening->keyed->store;
    enum disposition disposition = request->dd->disposition;
    enum io_status status = header_read(&store->header, &store->file, opening->problem);
    if (status != IO_OK)
        return status == IO_FAILED && (disposition == DISP_MOD || request->vsam) ? status : create(opening, false);
    enum organization found = store->header.dcb.organization;
    if (organization_is_vsam(found) && disposition != DISP_NEW && suits(opening, found))
        return request->reuse && found != ORGANIZATION_PATH ? create(opening, true) : open_existing(opening);
    if (disposition == DISP_MOD && found == ORGANIZATION_INDEXED)
        return open_existing(opening);
    if (!suits(opening, found) || found == ORGANIZATION_PATH)
        return create(opening, false);
    struct dcb stated = *opening->stated, earlier = store->header.dcb;
    if (dcb_record_room(&stated))
        earlier = (struct dcb){ .organization = found, .key_length = earlier.key_length, .regions = earlier.regions };
    dcb_complete(&stated, &earlier);
    return create(&(struct opening){ request, &stated, opening->keyed, opening->problem }, false);
}

enum io_status keyed_open(const struct open_request *request, const struct dcb *stated, struct data_set **opened,
                          struct problem *problem)
{
    struct opening opening = { request, stated, NULL, problem };
    if (request->dd->kind != DD_DATA_SET || request->dd->concatenated)
        return refuse(&opening, IO_UNSUITABLE, "a keyed data set must be a single regular file");
    struct keyed *keyed = opening.keyed = data_set_create(sizeof *keyed, &keyed_method, request);
    struct store *store = &keyed->store;
    *opened = &keyed->set;
    keyed->index = PRIME_INDEX;
    enum io_status status = open_file(&opening, request->dd);
    if (status == IO_OK && request->access == ACCESS_OUTPUT && request->resume)
        status = host_file_start_over(&store->file, request->resume->inode, problem);
    if (status == IO_OK && request->access == ACCESS_OUTPUT && !request->resume)
        status = open_for_output(&opening);
    else if (status == IO_OK && (status = header_read(&store->header, &store->file, problem)) == IO_OK)
        status = open_existing(&opening);
    keyed->created &= status != IO_OK;
    keyed->set.identity = store->header.identity + keyed->index;
    keyed->set.replacing = store->file.replacing;
    return status;
}
