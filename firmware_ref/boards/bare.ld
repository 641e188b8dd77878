/* The build defines the four BOARD_ symbols. The emulator loads data straight into RAM. */
MEMORY
{
    FLASH (rx) : ORIGIN = BOARD_FLASH_START, LENGTH = BOARD_FLASH_SIZE
    RAM (rw) : ORIGIN = BOARD_RAM_START, LENGTH = BOARD_RAM_SIZE
}

SECTIONS
{
    .text : { KEEP(*(.entry)) *(.text .text.*) } > FLASH
    .ARM.exidx : { *(.ARM.exidx*) } > FLASH
    .rodata : { *(.rodata .rodata.* .srodata .srodata.*) } > FLASH
    .got : { board_got = .; *(.got .got.*) } > FLASH /* For position-independent code. */
    .stack (NOLOAD) : { . += 64K; board_stack_top = .; } > RAM
    .ramfunc : { *(.ramfunc.*) } > RAM /* For VQE_RAM_SECTION. */
    .data : { *(.data .data.* .sdata .sdata.*) } > RAM
    .bss : { *(.bss .bss.* .sbss .sbss.* COMMON) end = .; } > RAM
}
