/* Compares our float routines for the Cortex-M0, renamed to ours_*, with GCC's. It ends QEMU with 0 if all agree. */
#include <stdint.h>

typedef union { float value; uint32_t bits; } number;
float ours_fadd(float, float), ours_fsub(float, float), ours_fmul(float, float), ours_fdiv(float, float);

static uint32_t next(uint32_t *state) {
    *state ^= *state << 13, *state ^= *state >> 17, *state ^= *state << 5;
    return *state;
}

static int same(float first, float second) {
    number a = {first}, b = {second};
    return a.bits == b.bits || (a.bits << 1 > 0xff000000u && b.bits << 1 > 0xff000000u);
}

static int agree(uint32_t x, uint32_t y) {
    float a = (number){.bits = x}.value, b = (number){.bits = y}.value;
    return same(ours_fadd(a, b), a + b) && same(ours_fsub(a, b), a - b) && same(ours_fmul(a, b), a * b) &&
           same(ours_fdiv(a, b), a / b);
}

static void start(void) {
    uint32_t state = 1, is_right = 1;
    for (int round = 0; round < 200000; round++) {
        uint32_t x = next(&state), y = next(&state), choice = next(&state);
        /* Short significands give ties and zeros, runs of ones give carries, and near neighbours cancel. */
        x &= ~0u << (choice & 31), y &= ~0u << (choice >> 5 & 31);
        uint32_t near = x + (y >> (choice >> 10 & 31));
        is_right &= agree(x, y) & agree(x, near) & agree(x - 1, y) & agree(near - 1, x);
    }
    /* Semihosting's call to exit, with "application exit" or an error as its reason. */
    register uint32_t call __asm__("r0") = 0x18, reason __asm__("r1") = is_right ? 0x20026 : 0x20023;
    __asm__ volatile("bkpt 0xab" : : "r"(call), "r"(reason));
}

__attribute__((section(".vectors"), used)) static void (*const vectors[])(void) = {(void (*)(void))0x20004000, start};
