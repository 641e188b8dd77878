/* Checks the RISC-V kernel. */
#include "checkasm.h"

#include "arch/riscv/vqe_riscv_msvq.h"

int main(void)
{
    static vqe_riscv_msvq_constants constants;
    constants = vqe_riscv_msvq_values;
    constants.fetch_pair = fetch_pair_and_spoil;
    make_noise();
    check_msvq("vqe_riscv_msvq_decode_planes", ADDRESS(vqe_riscv_msvq_decode_planes), &constants);
    report_calls();
    return 0;
}
