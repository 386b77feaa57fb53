//! QEMU's `virt` machine with an RV32IMAC core. It has no PAC, so its registers are named here.

use riscv::register::{mie, minstret};
pub use riscv_rt::entry;
use tinyeki_firmware::Slots;

use super::flash::{Controller, ModelFlash};
use super::meter::Timer;
use super::serial::{Serial, Uart};

pub const NAME: &str = "riscv32";
pub const WORKSPACE_WORDS: usize = 96 * 1024 / 4;

// A 16550 UART on a clock of 3.6864 MHz.
const DATA: *mut u8 = 0x1000_0000 as _;
const INTERRUPTS: *mut u8 = 0x1000_0001 as _;
const FIFO_CONTROL: *mut u8 = 0x1000_0002 as _;
const LINE_CONTROL: *mut u8 = 0x1000_0003 as _;
const LINE_STATUS: *mut u8 = 0x1000_0005 as _;

// The interrupt controller (PLIC), for the UART's line 10 and hart 0 in machine mode.
const UART_PRIORITY: *mut u32 = 0x0c00_0028 as _;
const ENABLED_LINES: *mut u32 = 0x0c00_2000 as _;
const CLAIM: *mut u32 = 0x0c20_0004 as _;

pub struct Uart16550;
/// Two 16-bit chips side by side, with Intel's command set.
pub struct CfiFlash;
/// The count of retired instructions at the restart.
pub struct Instructions(usize);

pub fn start() -> (Serial<Uart16550>, Slots<ModelFlash<CfiFlash>>, Instructions) {
    // SAFETY: these are the machine's registers. Interrupts are off, so the UART's only ends a sleep.
    unsafe {
        LINE_CONTROL.write_volatile(0x80); // The next two registers are now the divisor,
        DATA.write_volatile(2); // and 3.6864 MHz / (16 · 2) is 115200.
        INTERRUPTS.write_volatile(0);
        LINE_CONTROL.write_volatile(0x03); // 8N1
        FIFO_CONTROL.write_volatile(0x07); // Enable and clear.
        DATA.read_volatile(); // If a byte came early, QEMU sends no more until one is read.
        INTERRUPTS.write_volatile(0x01); // A byte has arrived.
        UART_PRIORITY.write_volatile(1);
        ENABLED_LINES.write_volatile(1 << 10);
        mie::set_mext();
    }
    let slots = Slots::new(ModelFlash(CfiFlash));
    (Serial(Uart16550), slots, Instructions(0))
}

impl Uart for Uart16550 {
    fn receive(&mut self) -> Option<u8> {
        // SAFETY: these are the UART's registers.
        unsafe { (LINE_STATUS.read_volatile() & 0x01 != 0).then(|| DATA.read_volatile()) }
    }

    fn sleep(&mut self) {
        riscv::asm::wfi();
        // SAFETY: this claims the interrupt and completes it.
        unsafe { CLAIM.write_volatile(CLAIM.read_volatile()) };
    }

    fn send(&mut self, byte: u8) {
        // SAFETY: these are the UART's registers.
        unsafe {
            while LINE_STATUS.read_volatile() & 0x20 == 0 {}
            DATA.write_volatile(byte);
        }
    }
}

impl Timer for Instructions {
    fn restart(&mut self) {
        self.0 = minstret::read();
    }

    fn ticks(&mut self) -> u32 {
        minstret::read().wrapping_sub(self.0) as u32
    }
}

// Commands and status, once for each chip.
const ERASE: u32 = 0x0020_0020;
const CONFIRM: u32 = 0x00d0_00d0;
const PROGRAM: u32 = 0x0040_0040;
const READ_ARRAY: u32 = 0x00ff_00ff;
const READY: u32 = 0x0080_0080;

impl Controller for CfiFlash {
    const ERASE_SIZE: usize = 256 * 1024;

    unsafe fn erase(&mut self, address: *mut u32) {
        // SAFETY: the caller vouches for this block.
        unsafe {
            command(address, ERASE, CONFIRM);
            address.write_volatile(READ_ARRAY);
        }
    }

    unsafe fn write(&mut self, address: *mut u32, words: impl Iterator<Item = u32>) {
        // SAFETY: the caller vouches for these words.
        unsafe {
            for (index, word) in words.enumerate() {
                command(address.add(index), PROGRAM, word);
            }
            address.write_volatile(READ_ARRAY);
        }
    }
}

/// # Safety
/// `address` is in the flash, and nothing reads the flash until `READ_ARRAY`.
unsafe fn command(address: *mut u32, command: u32, argument: u32) {
    // SAFETY: see above.
    unsafe {
        address.write_volatile(command);
        address.write_volatile(argument);
        while address.read_volatile() & READY != READY {}
    }
}
