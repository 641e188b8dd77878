/* Two names that make the linker explain why it cannot join two exports. */
#include "vqe_port.h"

/* An export's chain of tables ends in this entry, so it links only to a decoder with its own options. */
const vqe_tables VQE_CONFIG_MARK = {NULL, NULL, 0, NULL};

/* The linker lists this name among the duplicates if a program has two decoders. */
VQE_EXTERN const char vqe_is_linked_twice_so_put_all_pictures_in_one_export;
const char vqe_is_linked_twice_so_put_all_pictures_in_one_export = 0;
