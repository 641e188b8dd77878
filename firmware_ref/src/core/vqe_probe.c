/* What a header alone says. */
#include "vqe_core.h"

#define DECLARE_SCHEME(name) VQE_EXTERN const struct vqe_scheme name;
#define SCHEME_ADDRESS(name) &name,

VQE_SCHEMES(DECLARE_SCHEME)

vqe_status vqe_probe(const void *header, size_t size, vqe_facts *facts)
{
    static const struct vqe_scheme *const schemes[] = {VQE_SCHEMES(SCHEME_ADDRESS) NULL};
    const struct vqe_scheme *const *scheme = schemes;
    const uint8_t *bytes = (const uint8_t *)header;
    vqe_decoder decoder;
    vqe_tables stand_in;
    vqe_status status;
    if (!header || size < VQE_HEADER_SIZE)
        return VQE_ERROR_TRUNCATED;
    stand_in.id = vqe_number_at(bytes + VQE_AT_TABLES);
    stand_in.next = NULL;
    do {
        stand_in.scheme = *scheme;
        status = vqe_read_header(&decoder, &stand_in, bytes, SIZE_MAX);
    } while (status == VQE_ERROR_SCHEME && *scheme++);
    if (status != VQE_OK)
        return status;

    facts->width = decoder.info.width;
    facts->height = decoder.info.height;
    facts->unit_width = (uint16_t)vqe_min(decoder.unit_width, facts->width);
    facts->unit_height = (uint16_t)vqe_min(decoder.unit_height, facts->height);
    facts->strip_height =
        (uint16_t)vqe_min(vqe_has_rows(&decoder) ? VQE_BAND_ROWS : decoder.unit_height, facts->height);
    facts->is_animation = VQE_HAS_LAYER(&decoder);
    if (VQE_HAS_LAYER(&decoder)) { /* Rows that have room for any unit of its pictures. */
        facts->unit_width = facts->width;
        facts->unit_height = 1;
        while (facts->unit_height < facts->height && facts->unit_height * facts->width < VQE_UNIT_PIXELS)
            facts->unit_height++;
    }
    facts->has_color = decoder.info.color != VQE_GRAY;
    facts->has_alpha = decoder.info.alpha == VQE_ALPHA_CODED;
    facts->work_size = vqe_work_size(&decoder);
    facts->file_size = VQE_HEADER_SIZE + (size_t)decoder.payload_left;
    return VQE_OK;
}
