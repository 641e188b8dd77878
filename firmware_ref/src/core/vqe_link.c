/* Two names that make the linker explain why it cannot join two exports. */
#include "vqe.h"

#ifdef __cplusplus
extern "C" {
#endif

/* An export's chain of tables ends in this entry, so it links only to a decoder with its own options. */
const vqe_tables VQE_CONFIG_MARK = {NULL, NULL, 0, NULL};

/* The linker lists this name among the duplicates if a program has two decoders. */
extern const char vqe_is_linked_twice_so_put_all_pictures_in_one_export;
const char vqe_is_linked_twice_so_put_all_pictures_in_one_export = 0;

#ifdef __cplusplus
}
#endif
