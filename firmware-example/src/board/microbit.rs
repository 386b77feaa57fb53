//! The first BBC micro:bit: an nRF51822 (Cortex-M0, no FPU, 16 KiB of RAM).

use cortex_m::peripheral::NVIC;
pub use cortex_m_rt::entry;
use nrf51_pac::{Interrupt, NVMC, Peripherals, TIMER0, UART0};
use tinyeki_firmware::Slots;

use super::flash::{Controller, ModelFlash};
use super::meter::Timer;
use super::serial::{Serial, Uart};

pub const NAME: &str = "microbit";
/// This leaves 5.5 KiB for the stack, of which the paper's method takes nearly 5.
pub const WORKSPACE_WORDS: usize = 10_752 / 4;

/// The pins to the USB interface chip.
const TX_PIN: u32 = 24;
const RX_PIN: u32 = 25;

/// Starts a task. The PAC calls each such write unsafe, since it knows no values for them.
macro_rules! trigger {
    ($task:expr) => {
        // SAFETY: 1 is the value that starts a task.
        $task.write(|w| unsafe { w.bits(1) })
    };
}

pub fn start() -> (Serial<UART0>, Slots<ModelFlash<NVMC>>, TIMER0) {
    let chip = Peripherals::take().expect("the chip is started once");
    // The internal oscillator is too coarse for a UART.
    trigger!(chip.CLOCK.tasks_hfclkstart);
    while chip.CLOCK.events_hfclkstarted.read().bits() == 0 {}

    let (pins, uart) = (chip.GPIO, chip.UART0);
    pins.outset.write(|w| w.pin24().set());
    pins.pin_cnf[TX_PIN as usize].write(|w| w.dir().output());
    pins.pin_cnf[RX_PIN as usize].write(|w| w.input().connect().pull().pullup());
    // SAFETY: the chip has both pins.
    unsafe {
        uart.pseltxd.write(|w| w.bits(TX_PIN));
        uart.pselrxd.write(|w| w.bits(RX_PIN));
    }
    uart.baudrate.write(|w| w.baudrate().baud115200());
    uart.enable.write(|w| w.enable().enabled());
    uart.intenset.write(|w| w.rxdrdy().set());
    trigger!(uart.tasks_starttx);
    trigger!(uart.tasks_startrx);

    cortex_m::interrupt::disable();
    // SAFETY: interrupts are off, so this one only ends a sleep.
    unsafe { NVIC::unmask(Interrupt::UART0) };

    let timer = chip.TIMER0;
    timer.bitmode.write(|w| w.bitmode()._32bit());
    // SAFETY: 0 is a valid prescaler.
    timer.prescaler.write(|w| unsafe { w.prescaler().bits(0) });
    // QEMU 7.2 notices that the receiver is on only when a timer next changes.
    trigger!(timer.tasks_start);
    trigger!(timer.tasks_stop);
    (Serial(uart), Slots::new(ModelFlash(chip.NVMC)), timer)
}

impl Uart for UART0 {
    fn receive(&mut self) -> Option<u8> {
        (self.events_rxdrdy.read().bits() != 0).then(|| {
            self.events_rxdrdy.reset();
            self.rxd.read().bits() as u8
        })
    }

    fn sleep(&mut self) {
        cortex_m::asm::wfi();
        NVIC::unpend(Interrupt::UART0);
    }

    fn send(&mut self, byte: u8) {
        self.events_txdrdy.reset();
        // SAFETY: any byte may be sent.
        self.txd.write(|w| unsafe { w.txd().bits(byte) });
        while self.events_txdrdy.read().bits() == 0 {}
    }
}

/// It counts processor cycles, at 16 MHz. This chip has no SysTick.
impl Timer for TIMER0 {
    fn restart(&mut self) {
        trigger!(self.tasks_clear);
        trigger!(self.tasks_start);
    }

    fn ticks(&mut self) -> u32 {
        trigger!(self.tasks_capture[0]);
        trigger!(self.tasks_stop);
        self.cc[0].read().bits()
    }
}

impl Controller for NVMC {
    const ERASE_SIZE: usize = 1024;

    unsafe fn erase(&mut self, address: *mut u32) {
        self.config.write(|w| w.wen().een());
        wait(self);
        // SAFETY: the caller vouches for this page.
        (self.erasepage()).write(|w| unsafe { w.bits(address.addr() as u32) });
        wait(self);
        self.config.write(|w| w.wen().ren());
    }

    unsafe fn write(&mut self, address: *mut u32, words: impl Iterator<Item = u32>) {
        self.config.write(|w| w.wen().wen());
        wait(self);
        for (index, word) in words.enumerate() {
            // SAFETY: the caller vouches for these words.
            unsafe { address.add(index).write_volatile(word) };
            wait(self);
        }
        self.config.write(|w| w.wen().ren());
    }
}

fn wait(flash: &NVMC) {
    while flash.ready.read().ready().is_busy() {}
}
