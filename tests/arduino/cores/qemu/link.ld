/* CODE and RAM are given on the command line. The smallest machine has 16 KiB of RAM. */
EXTERN(start)
SECTIONS
{
  .text CODE : { KEEP(*(.start)) *(.text .text.* .rodata .rodata.* .srodata .srodata.*) }
  .ARM.exidx : { *(.ARM.exidx*) }
  .data RAM : { *(.data .data.* .sdata .sdata.* .bss .bss.* .sbss .sbss.*) }
  stack_top = RAM + 16K;
}
