//! A node whose RAM is wiped after every row, on a board that pretends to have its other parts.

use core::cell::RefCell;

use embedded_io::Write;
use tinyeki_core::{Error, Estimate, Model, Role, Settings};
use tinyeki_firmware::Meter;
use tinyeki_firmware::node::{
    Clock, Failure, Node, Probe, Radio, Retained, Schedule, TwoCopies, record_len,
};
use tinyeki_firmware::standalone::write_estimate;
use tinyeki_firmware::station::Instruments;

use crate::weather::Weather;

#[inline(never)]
pub fn run(
    model: Model,
    memory: &mut [f32],
    meter: &mut impl Meter,
    serial: &mut impl Write,
) -> Result<(), Failure> {
    let settings = Settings::default();
    let (words, bytes) = (
        model.workspace_len(&settings),
        record_len(model.state_len()),
    );
    let needed = 2 * words + (3 * bytes + 1).div_ceil(size_of::<f32>());
    let too_small = Error::WorkspaceTooSmall {
        needed: needed as u32,
        available: memory.len() as u32,
    };
    let (workspace, rest) = memory
        .get_mut(..needed)
        .ok_or(too_small)?
        .split_at_mut(words);
    let (outside, rest) = rest.split_at_mut(words);
    // SAFETY: any bytes make an `f32`, and any `f32` is bytes.
    let (record, retained) = unsafe { rest.align_to_mut::<u8>() }.1.split_at_mut(bytes);

    // These stand for what has power between the rows: the soil, the clock and the retained RAM.
    let (mut probe, mut clock) = (Simulated(Weather::new(model, outside)?), Alarm::default());
    let serial = RefCell::new(serial);
    while probe.0.next_row().is_some() {
        // The power comes back, to RAM that has lost all. The meter paints over the stack too.
        workspace.fill(f32::NAN);
        record.fill(0xa5);
        clock.now = clock.alarm;
        let mut outcome = Ok(());
        meter.measure(&mut || {
            let mut node = Node {
                probe: &mut probe,
                clock: &mut clock,
                store: &mut TwoCopies(Retained(retained)),
                radio: &mut Printer(&serial),
                // The rows are the model's `step` apart, whatever the clock calls that.
                schedule: Schedule {
                    unit: Schedule::DAILY.row.get() as f32 / model.step(),
                    ..Schedule::DAILY
                },
            };
            // If the line fails, there is nowhere to say so.
            let report = |result: Result<Estimate, Error>| {
                let _ = match result {
                    Ok(estimate) => write_estimate(*serial.borrow_mut(), &model, &estimate),
                    Err(error) => write!(serial.borrow_mut(), "error: {error}\r\n"),
                };
            };
            outcome = node.wake(&model, workspace, settings, record, report);
        });
        outcome?;
    }
    Ok(())
}

struct Simulated<'a>(Weather<'a>);

impl Probe for Simulated<'_> {
    fn read(&mut self, role: Role, index: usize) -> Option<f32> {
        match role {
            Role::Series => Some(self.0.measured(index)),
            _ => self.0.reading(index),
        }
    }
}

#[derive(Default)]
struct Alarm {
    now: u32,
    alarm: u32,
}

impl Clock for Alarm {
    fn now(&mut self) -> u32 {
        self.now
    }

    fn was_interrupted(&mut self) -> bool {
        false
    }

    fn set_alarm(&mut self, time: u32) {
        self.alarm = time;
    }
}

/// Ends the estimate's line with its message, in hexadecimal.
struct Printer<'a, W>(&'a RefCell<W>);

impl<W: Write> Radio for Printer<'_, W> {
    fn send(&mut self, message: &[u8]) -> &[u8] {
        let mut serial = self.0.borrow_mut();
        let _ = write!(serial, " sent ");
        for byte in message {
            let _ = write!(serial, "{byte:02x}");
        }
        let _ = write!(serial, "\r\n");
        &[]
    }
}
