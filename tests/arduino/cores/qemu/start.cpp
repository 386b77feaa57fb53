// Runs a program on any Cortex-M or RISC-V machine of QEMU, which it talks to by semihosting.
#include "Arduino.h"

enum { WRITE_TEXT = 0x04, EXIT = 0x18, AS_PLANNED = 0x20026 };

static void ask_qemu(size_t operation, size_t argument) {
#ifdef __riscv
    register size_t first asm("a0") = operation, second asm("a1") = argument;
    asm volatile(".balign 16\n .option push\n .option norvc\n"
                 "slli x0, x0, 0x1f\n ebreak\n srai x0, x0, 7\n .option pop"
                 : "+r"(first) : "r"(second) : "memory");
#else
    register size_t first asm("r0") = operation, second asm("r1") = argument;
    asm volatile("bkpt 0xab" : "+r"(first) : "r"(second) : "memory");
#endif
}

Console Serial;
void Console::print(const char *text) { ask_qemu(WRITE_TEXT, size_t(text)); }

void Console::print(unsigned value) {
    if (value >= 10) print(value / 10);
    const char digit[] = {char('0' + value % 10), 0};
    print(digit);
}

// The compiler may call this even in a program that has no C library.
extern "C" void *memcpy(void *to, const void *from, size_t size) {
    while (size--) ((volatile char *)to)[size] = ((const char *)from)[size];
    return to;
}

// QEMU has loaded the variables into RAM already.
extern "C" void run() {
#ifdef __ARM_FP
    *(volatile unsigned *)0xE000ED88 |= 0xF << 20; // Turns the FPU on.
    asm volatile("dsb\n isb");
#endif
    program();
    ask_qemu(EXIT, AS_PLANNED);
}

// What comes first in the code: a RISC-V starts there, and a Cortex-M reads its stack and start there.
asm(".pushsection .start, \"ax\"\n .global start\n start:\n"
#ifdef __riscv
#ifdef __riscv_flen
    "li t0, 1 << 13\n csrs mstatus, t0\n" // Turns the FPU on.
#endif
    "la sp, stack_top\n j run\n"
#else
    ".word stack_top, run\n"
#endif
    ".popsection");
