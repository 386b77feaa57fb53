//! A firmware whose size is the flash that the core takes.
#![no_std]
#![no_main]

use tinyeki_no_panic::{estimate, talk_to_a_host};

#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {}
}

#[unsafe(no_mangle)]
extern "C" fn _start() {
    let is_station = cfg!(feature = "station");
    estimate(
        cfg!(feature = "experiment") || !is_station,
        is_station,
        cfg!(feature = "node"),
    );
    if cfg!(feature = "protocol") {
        talk_to_a_host();
    }
}
