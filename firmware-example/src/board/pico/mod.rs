//! The Raspberry Pi Pico: an RP2040 (Cortex-M0+, no FPU) at 125 MHz, on `rp2040-hal`.
//!
//! This is the board to copy for a chip with a HAL. The HAL's UART is used as it is.

mod flash;

use core::slice;

use cortex_m::peripheral::{SYST, syst::SystClkSource};
pub use cortex_m_rt::entry;
use embedded_io::{Read, Write};
use rp2040_hal::uart::{DataBits, StopBits, UartConfig, UartPeripheral};
use rp2040_hal::{Clock, Sio, Watchdog, clocks, fugit::RateExtU32, gpio::Pins, pac};
use tinyeki_firmware::{MappedFlash, Slots};

use super::meter::Timer;

pub const NAME: &str = "pico";
pub const WORKSPACE_WORDS: usize = 224 * 1024 / 4;

const CRYSTAL_HZ: u32 = 12_000_000;
const CYCLES_PER_MICROSECOND: u32 = 125;

#[unsafe(link_section = ".boot2")]
#[used]
static BOOT2: [u8; 256] = rp2040_boot2::BOOT_LOADER_W25Q080;

pub fn start() -> (impl Read + Write, Slots<impl MappedFlash>, Cycles) {
    let mut chip = pac::Peripherals::take().expect("the chip is started once");
    let processor = pac::CorePeripherals::take().expect("the chip is started once");
    let resets = &mut chip.RESETS;
    let clocks = clocks::init_clocks_and_plls(
        CRYSTAL_HZ,
        chip.XOSC,
        chip.CLOCKS,
        chip.PLL_SYS,
        chip.PLL_USB,
        resets,
        &mut Watchdog::new(chip.WATCHDOG),
    )
    .expect("these are the HAL's own frequencies");

    // UART0 sends on GP0 and receives on GP1.
    let bank = Sio::new(chip.SIO).gpio_bank0;
    let pins = Pins::new(chip.IO_BANK0, chip.PADS_BANK0, bank, resets);
    let receive = pins.gpio1.into_pull_up_input();
    let pins = (pins.gpio0.into_function(), receive.into_function());
    let format = UartConfig::new(115_200.Hz(), DataBits::Eight, None, StopBits::One);
    let serial = UartPeripheral::new(chip.UART0, pins, resets)
        .enable(format, clocks.peripheral_clock.freq())
        .expect("the clock allows this speed");

    let flash = flash::Flash::new(chip.XIP_SSI);
    let slots = Slots::in_range(flash, 0x10_0000..0x20_0000, |_| {
        // SAFETY: the second MiB of the flash is read here, and changes only through `flash`.
        unsafe { slice::from_raw_parts(0x1010_0000 as *const u8, 0x10_0000) }
    })
    .expect("the range is whole sectors, clear of the firmware");

    let microseconds = rp2040_hal::Timer::new(chip.TIMER, resets, &clocks);
    (serial, slots, Cycles::new(processor.SYST, microseconds))
}

/// Counts processor cycles. SysTick does so in 24 bits, which last 0.13 s. The timer of
/// microseconds tells how often those have wrapped.
pub struct Cycles {
    microseconds: rp2040_hal::Timer,
    start: (u32, u32),
}

impl Cycles {
    const PERIOD: u32 = 1 << 24;

    fn new(mut systick: SYST, microseconds: rp2040_hal::Timer) -> Self {
        systick.set_clock_source(SystClkSource::Core);
        systick.set_reload(Self::PERIOD - 1);
        systick.enable_counter();
        Self {
            microseconds,
            start: (0, 0),
        }
    }
}

impl Timer for Cycles {
    fn restart(&mut self) {
        self.start = (self.microseconds.get_counter_low(), SYST::get_current());
    }

    fn ticks(&mut self) -> u32 {
        // SysTick counts down.
        let exact = self.start.1.wrapping_sub(SYST::get_current()) % Self::PERIOD;
        let now = self.microseconds.get_counter_low();
        let rough = now.wrapping_sub(self.start.0) * CYCLES_PER_MICROSECOND;
        let wraps = (rough + Self::PERIOD / 2 - exact) / Self::PERIOD;
        wraps * Self::PERIOD + exact
    }
}
