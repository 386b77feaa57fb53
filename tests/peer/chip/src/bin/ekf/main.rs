//! An extended Kalman filter for a streambed, on the crate `adskalman`, in `f32`.
#![no_std]
#![no_main]

#[path = "../../../../../../firmware-example/src/board/mod.rs"]
mod board;
mod filter;

use embedded_io::{Read, Write};
use filter::Filter;
use tinyeki_core::protocol::{Entry, Request};
use tinyeki_firmware::{Board, Cost, MappedFlash, Meter};
use tinyeki_peer::{Found, Peer, serve};

struct Tracker<M> {
    meter: M,
    cost: Cost,
    /// Absent before the first row.
    filter: Option<Filter>,
    edges: [f32; 2],
    readings: [f32; 2],
}

impl<M: Meter> Tracker<M> {
    fn count(&mut self, mut work: impl FnMut(&mut Option<Filter>)) {
        let cost = self.meter.measure(&mut || work(&mut self.filter));
        self.cost.ticks += cost.ticks;
        self.cost.stack_bytes = self.cost.stack_bytes.max(cost.stack_bytes);
    }

    fn log(&mut self, entry: Entry) {
        let edges = self.edges;
        match entry {
            Entry::Value { series, value } => self.edges[usize::from(series)] = value,
            Entry::Row { elapsed } => self.count(|filter| match filter {
                Some(filter) => filter.predict(elapsed, edges),
                None => *filter = Some(Filter::new(edges)),
            }),
            // Each row of the benchmark has both readings.
            Entry::Reading { sensor: 0, value } => self.readings[0] = value,
            Entry::Reading { value, .. } => {
                self.readings[1] = value;
                let readings = self.readings;
                self.count(|filter| filter.as_mut().unwrap().update(readings));
            }
            _ => {}
        }
    }
}

impl<M: Meter> Peer for Tracker<M> {
    fn take(&mut self, request: Request) -> Option<()> {
        match request {
            Request::Begin { .. } => (self.filter, self.cost) = (None, Cost::default()),
            Request::Log { entries, .. } => entries.into_iter().for_each(|entry| self.log(entry)),
            _ => return None,
        }
        Some(())
    }

    fn run(&mut self) -> Found {
        let parameters = self.filter.as_ref().unwrap().parameters();
        Found { parameters, cost: self.cost, held_bytes: size_of::<Filter>() }
    }
}

fn run(board: Board<impl MappedFlash, impl Meter>, serial: impl Read + Write) -> ! {
    let (meter, cost) = (board.meter, Cost::default());
    let tracker = Tracker { meter, cost, filter: None, edges: [0.0; 2], readings: [0.0; 2] };
    serve(board.name, &board.slots.model().unwrap(), tracker, serial)
}
