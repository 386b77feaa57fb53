/* CODE and RAM are given on the command line. The smallest machine has 32 KiB of RAM. */
EXTERN(start)
SECTIONS
{
  .text CODE : { KEEP(*(.start)) *(.text .text.* .rodata .rodata.* .srodata .srodata.*) }
  .ARM.exidx : { *(.ARM.exidx*) }
  .data RAM : {
    *(.outside .data .data.* .sdata .sdata.*)
    wiped_start = .;
    *(.bss .bss.* .sbss .sbss.*)
    wiped_end = .;
  }
  stack_top = RAM + 32K;
}
