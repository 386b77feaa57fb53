/* What main.c needs on a bare STM32F405: start-up, and printf on USART1 (PB6, 115200 baud).
 * A project made with a vendor's tools has all of this already. */
#include <stdint.h>
#include <string.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define CPACR REGISTER(0xE000ED88)
#define AIRCR REGISTER(0xE000ED0C)
#define RCC_AHB1ENR REGISTER(0x40023830)
#define RCC_APB2ENR REGISTER(0x40023844)
#define GPIOB_MODER REGISTER(0x40020400)
#define GPIOB_AFRL REGISTER(0x40020420)
#define USART1_SR REGISTER(0x40011000)
#define USART1_DR REGISTER(0x40011004)
#define USART1_BRR REGISTER(0x40011008)
#define USART1_CR1 REGISTER(0x4001100C)

extern char data_image[], data_start[], data_end[], bss_start[], bss_end[];
int main(void);

int _write(int file, const char *text, int length) {
    (void)file;
    for (int i = 0; i < length; i++) {
        USART1_DR = (uint8_t)text[i];
        while (!(USART1_SR & 1u << 6)) {} /* until it is sent */
    }
    return length;
}

void reset(void) {
    CPACR |= 0xFu << 20;    /* the FPU */
    RCC_AHB1ENR |= 1u << 1; /* port B */
    RCC_APB2ENR |= 1u << 4; /* USART1 */
    __asm__ volatile("dsb\n isb" ::: "memory");
    GPIOB_AFRL |= 7u << 24;
    GPIOB_MODER |= 2u << 12;
    USART1_BRR = 139;                /* 16 MHz / 115200 */
    USART1_CR1 = 1u << 13 | 1u << 3; /* on, and sending */

    memcpy(data_start, data_image, (size_t)(data_end - data_start));
    memset(bss_start, 0, (size_t)(bss_end - bss_start));
    main();

    AIRCR = 0x05FA0004; /* Start again. This ends a QEMU that was given -no-reboot. */
    for (;;) {}
}
