//! Measures time with a timer, and stack by painting it and seeing how much paint is left.

use core::arch::asm;

use tinyeki_firmware::{Cost, Meter};

/// A pattern that the estimator is unlikely to store. As an `f32` it is a NaN.
const PAINT: u32 = 0x7fc5_a55a;

unsafe extern "C" {
    /// The lowest address of the stack.
    static _stack_end: u32;
}

/// A 32-bit timer. It times one step at a time, which is far shorter than its period.
pub trait Timer {
    /// Starts from zero. No part of a tick may carry over, or counts would not repeat exactly.
    fn restart(&mut self);

    /// The ticks since the restart.
    fn ticks(&mut self) -> u32;
}

pub struct PaintingMeter<T>(pub T);

impl<T: Timer> Meter for PaintingMeter<T> {
    #[inline(never)]
    fn measure(&mut self, work: &mut dyn FnMut()) -> Cost {
        // Hidden from the compiler, `work` cannot be merged into this function's frame.
        let work = core::hint::black_box(work);
        let top = stack_pointer();
        let bottom = core::ptr::with_exposed_provenance_mut::<u32>((&raw const _stack_end).addr());

        let mut word = bottom;
        while word < top {
            // SAFETY: the stack below the stack pointer is free. This loop makes no call, and
            // interrupts are off.
            unsafe { word.write_volatile(PAINT) };
            word = word.wrapping_add(1);
        }

        self.0.restart();
        work();
        let ticks = self.0.ticks().into();

        let mut word = bottom;
        // SAFETY: these are the words that were painted above.
        while word < top && unsafe { word.read_volatile() } == PAINT {
            word = word.wrapping_add(1);
        }
        assert!(word > bottom, "the stack overflowed into the workspace");
        let stack_bytes = top.addr() - word.addr();
        Cost { ticks, stack_bytes }
    }
}

#[inline(always)]
fn stack_pointer() -> *mut u32 {
    let pointer;
    // SAFETY: this only copies a register.
    unsafe {
        #[cfg(target_arch = "arm")]
        asm!("mov {}, sp", out(reg) pointer, options(nomem, preserves_flags));
        #[cfg(target_arch = "riscv32")]
        asm!("mv {}, sp", out(reg) pointer, options(nomem, preserves_flags));
    }
    pointer
}
