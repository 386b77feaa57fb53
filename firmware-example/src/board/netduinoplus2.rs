//! The STM32F405 (Cortex-M4F), on the 16 MHz internal clock that it starts with.

use cortex_m::peripheral::NVIC;
pub use cortex_m_rt::entry;
use stm32f4::stm32f405::{FLASH, Interrupt, Peripherals, TIM2, USART1};
use tinyeki_firmware::Slots;

use super::flash::{Controller, ModelFlash};
use super::meter::Timer;
use super::serial::{Serial, Uart};

pub const NAME: &str = "netduinoplus2";
pub const WORKSPACE_WORDS: usize = 96 * 1024 / 4;

pub fn start() -> (Serial<USART1>, Slots<ModelFlash<FLASH>>, TIM2) {
    let chip = Peripherals::take().expect("the chip is started once");
    chip.RCC.ahb1enr().modify(|_, w| w.gpioben().enabled());
    chip.RCC.apb1enr().modify(|_, w| w.tim2en().enabled());
    chip.RCC.apb2enr().modify(|_, w| w.usart1en().enabled());
    // A peripheral's clock starts two cycles late.
    cortex_m::asm::dsb();

    // USART1 sends on PB6 and receives on PB7.
    let pins = &chip.GPIOB;
    pins.afrl().modify(|_, w| w.afrl6().af7().afrl7().af7());
    pins.pupdr().modify(|_, w| w.pupdr7().pull_up());
    pins.moder()
        .modify(|_, w| w.moder6().alternate().moder7().alternate());
    // 16 MHz / (16 · 115200) = 8 + 11/16.
    let uart = chip.USART1;
    uart.brr()
        .write(|w| w.div_mantissa().set(8).div_fraction().set(11));
    uart.cr1().write(|w| {
        w.ue().enabled().te().enabled();
        w.re().enabled().rxneie().enabled()
    });

    // A sleep would otherwise stop the clock that a probe needs to attach.
    chip.DBGMCU.cr().modify(|_, w| w.dbg_sleep().set_bit());
    cortex_m::interrupt::disable();
    // SAFETY: interrupts are off, so this one only ends a sleep.
    unsafe { NVIC::unmask(Interrupt::USART1) };

    chip.TIM2.arr().write(|w| w.set(u32::MAX));
    chip.TIM2.cr1().write(|w| w.cen().enabled());
    (Serial(uart), Slots::new(ModelFlash(chip.FLASH)), chip.TIM2)
}

impl Uart for USART1 {
    fn receive(&mut self) -> Option<u8> {
        // Reading the status and then the data clears an overrun too.
        let status = self.sr().read();
        (status.rxne().bit() || status.ore().bit()).then(|| self.dr().read().bits() as u8)
    }

    fn sleep(&mut self) {
        cortex_m::asm::wfi();
        NVIC::unpend(Interrupt::USART1);
    }

    fn send(&mut self, byte: u8) {
        while self.sr().read().txe().bit_is_clear() {}
        self.dr().write(|w| w.dr().set(byte.into()));
    }
}

/// It counts processor cycles. SysTick would wrap after a second.
impl Timer for TIM2 {
    fn restart(&mut self) {
        self.egr().write(|w| w.ug().update());
    }

    fn ticks(&mut self) -> u32 {
        self.cnt().read().bits()
    }
}

/// The flash caches are off after a reset, so there is nothing to flush.
impl Controller for FLASH {
    const ERASE_SIZE: usize = 128 * 1024;

    unsafe fn erase(&mut self, address: *mut u32) {
        // Sectors 0 to 4 together take the first 128 KiB.
        let sector = 4 + (address.addr() - 0x0800_0000) / Self::ERASE_SIZE;
        unlocked(self, |flash| {
            flash.cr().write(|w| {
                w.lock().unlocked().psize().psize32().ser().sector_erase();
                // SAFETY: the caller's address is in one of the sectors 5 to 11.
                unsafe { w.snb().bits(sector as u8) }
            });
            flash.cr().modify(|_, w| w.strt().start());
            wait(flash);
        });
    }

    unsafe fn write(&mut self, address: *mut u32, words: impl Iterator<Item = u32>) {
        unlocked(self, |flash| {
            flash
                .cr()
                .write(|w| w.lock().unlocked().psize().psize32().pg().program());
            for (index, word) in words.enumerate() {
                // SAFETY: the caller vouches for these words.
                unsafe { address.add(index).write_volatile(word) };
                wait(flash);
            }
        });
    }
}

fn unlocked(flash: &FLASH, work: impl FnOnce(&FLASH)) {
    for key in [0x4567_0123, 0xcdef_89ab] {
        flash.keyr().write(|w| w.key().set(key));
    }
    work(flash);
    flash.cr().write(|w| w.lock().locked());
}

fn wait(flash: &FLASH) {
    cortex_m::asm::dsb();
    while flash.sr().read().bsy().is_busy() {}
}
