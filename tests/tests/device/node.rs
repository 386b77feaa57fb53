//! The example's node, on a simulated month with resets, faults and downlinks.

use tinyeki::radio::decode;
use tinyeki_core::{Error, Model, Role, Settings, Status};
use tinyeki_firmware::node::{
    Clock, Failure, FlashLog, Node, Probe, Radio, Retained, Schedule, Store, StoreError, TwoCopies,
    record_len,
};

use crate::cases::{model, soil, soil_set_on_site};
use crate::nor_flash::SimulatedFlash;
use crate::soil_log::{DIFFUSIVITY, ROWS_A_DAY, celsius, end_day, estimator, take_row};

struct Thermometers(Option<usize>);

impl Probe for Thermometers {
    fn read(&mut self, role: Role, index: usize) -> Option<f32> {
        Some(celsius(self.0?)[index + 2 * usize::from(role == Role::Sensor)])
    }
}

#[derive(Default)]
struct Crystal {
    now: u32,
    alarm: u32,
    has_stopped: bool,
}

impl Clock for Crystal {
    fn now(&mut self) -> u32 {
        self.now
    }

    fn was_interrupted(&mut self) -> bool {
        std::mem::take(&mut self.has_stopped)
    }

    fn set_alarm(&mut self, time: u32) {
        self.alarm = time;
    }
}

#[derive(Default)]
struct Network {
    uplinks: Vec<Vec<u8>>,
    /// The answer to the first uplink.
    downlink: Vec<u8>,
}

impl Radio for Network {
    fn send(&mut self, message: &[u8]) -> &[u8] {
        self.uplinks.push(message.to_vec());
        if self.uplinks.len() == 1 {
            &self.downlink
        } else {
            &[]
        }
    }
}

/// All that is outside the processor, but for the store.
struct Site {
    model: Model<'static>,
    clock: Crystal,
    network: Network,
    errors: Vec<Error>,
}

impl Site {
    fn new(file: &'static [u8]) -> Self {
        let (clock, network, errors) = Default::default();
        let model = model(file);
        Self {
            model,
            clock,
            network,
            errors,
        }
    }

    /// Starts the node with RAM that has lost all. With no row, the thermometers are unplugged.
    fn wake(&mut self, store: &mut dyn Store, row: Option<usize>) -> Result<(), Failure> {
        let (model, settings) = (&self.model, Settings::default());
        let workspace = &mut vec![f32::NAN; model.workspace_len(&settings)];
        let record = &mut vec![0xa5; record_len(model.state_len())];
        let mut node = Node {
            probe: &mut Thermometers(row),
            clock: &mut self.clock,
            store,
            radio: &mut self.network,
            schedule: Schedule::DAILY,
        };
        node.wake(model, workspace, settings, record, |it| {
            self.errors.extend(it.err())
        })
    }

    fn run(&mut self, store: &mut dyn Store, rows: impl IntoIterator<Item = Option<usize>>) {
        for row in rows {
            self.wake(store, row).unwrap();
            self.clock.now = self.clock.alarm;
        }
    }

    fn warnings(&self, day: usize) -> Vec<String> {
        decode(&self.model, &self.network.uplinks[day])
            .unwrap()
            .warnings
    }
}

#[test]
fn a_month_on_flash_with_resets_and_a_downlink_sends_the_results_of_the_host() {
    let mut site = Site::new(soil_set_on_site());
    site.network.downlink = [&[0][..], &0.1f32.to_le_bytes()].concat();
    let (mut cells, buffer) = (vec![0xff; 8 * 4096], &mut [0; 4096]);
    let (mut host, mut days, mut cuts) = (estimator(site.model), Vec::new(), 0);
    for row in 0..=30 * ROWS_A_DAY {
        let mut wake = |steps| {
            let flash = SimulatedFlash::cut_after(&mut cells, steps, 0x5a).zeroing_again();
            let offsets = 0..8 * 4096;
            site.wake(
                &mut FlashLog::<_, 4096> {
                    flash,
                    offsets,
                    buffer,
                },
                Some(row),
            )
        };
        // The supply fails during a save, or a watchdog restarts the node after one.
        if row % 7 == 3 {
            cuts += usize::from(wake(row % 700) == Err(Failure::Store(StoreError::Failed)));
        }
        (0..1 + usize::from(row % 9 == 0)).for_each(|_| wake(usize::MAX).unwrap());
        site.clock.now = site.clock.alarm;

        take_row(&mut host, if row == 0 { 0.0 } else { 600.0 }, row);
        if row > 0 && row % ROWS_A_DAY == 0 {
            days.push(end_day(&mut host));
        }
        if row == ROWS_A_DAY {
            host.set_constant(0, 0.1).unwrap();
        }
    }
    assert!(
        cuts > 500 && site.errors.is_empty(),
        "{cuts}, {:?}",
        site.errors
    );
    assert_eq!(site.network.uplinks.len(), 30);
    for (day, ((d, due), sent)) in days.iter().zip(&site.network.uplinks).enumerate() {
        assert_eq!(sent, due, "day {day}");
        let message = decode(&site.model, sent).unwrap();
        let found = &message.parameters[0];
        assert!(found.lower <= d.lower.into() && f64::from(d.upper) <= found.upper);
        // Until the downlink, the model takes the upper sensor to be 1 cm deeper than it is.
        let is_right = (found.mean / DIFFUSIVITY - 1.0).abs() < 0.01;
        assert_eq!(
            is_right && message.status == Status::Converged,
            day > 0,
            "day {day}: {message}"
        );
    }
}

fn days(days: std::ops::Range<usize>) -> impl Iterator<Item = Option<usize>> {
    (days.start * ROWS_A_DAY + usize::from(days.start > 0)..=days.end * ROWS_A_DAY).map(Some)
}

#[test]
fn a_stopped_clock_or_a_damaged_state_is_a_gap_and_a_day_without_readings_is_an_empty_message() {
    let (mut site, mut memory) = (Site::new(soil()), vec![0; 16_384]);
    let mut store = TwoCopies(Retained(&mut memory));
    site.run(&mut store, days(0..2));
    // The soil is half a day further on than the clock says.
    site.clock.has_stopped = true;
    site.run(
        &mut store,
        days(2..4).map(|row| Some(row? + ROWS_A_DAY / 2)),
    );
    assert_eq!(site.errors, []);
    [100, 8291].iter().for_each(|&byte| store.0.0[byte] ^= 1);
    site.run(&mut store, days(4..5));
    site.run(&mut store, [None; ROWS_A_DAY]);

    let has_gap = [1, 2, 3, 4].map(|day| site.warnings(day).contains(&"gap".to_owned()));
    assert_eq!(has_gap, [false, true, false, true]);
    for sent in &site.network.uplinks[1..5] {
        let d = &decode(&site.model, sent).unwrap().parameters[0];
        assert!((d.mean / DIFFUSIVITY - 1.0).abs() < 0.03, "{d:?}");
    }
    assert!(
        matches!(site.errors[..], [Error::StateDamaged, Error::NoReadings]),
        "{:?}",
        site.errors
    );
    assert_eq!(site.network.uplinks[5], [0u8; 0]);
}

#[test]
fn one_damaged_copy_costs_a_row_and_not_the_constants_that_were_set() {
    for byte in [100, 4196] {
        let (mut site, mut memory) = (Site::new(soil_set_on_site()), [0; 8193]);
        site.network.downlink = [&[0][..], &0.1f32.to_le_bytes()].concat();
        let mut store = TwoCopies(Retained(&mut memory));
        site.run(&mut store, days(0..2));
        let is_latest = (store.0.0[0] & 1 == 1) == (byte > 4096);
        store.0.0[byte] ^= 1;
        site.run(&mut store, days(2..4));

        assert_eq!(site.errors, [Error::StateDamaged][..is_latest.into()]);
        let last = decode(&site.model, site.network.uplinks.last().unwrap()).unwrap();
        let error = last.parameters[0].mean / DIFFUSIVITY - 1.0;
        assert!(error.abs() < 0.01, "{last}");
    }
}

#[test]
fn a_bad_downlink_changes_nothing() {
    let setting = |index: u8, value: f32| [&[index][..], &value.to_le_bytes()].concat();
    let second_day = |downlink: Vec<u8>| {
        let mut site = Site::new(soil_set_on_site());
        site.network.downlink = downlink;
        site.run(&mut TwoCopies(Retained(&mut [0; 8192])), days(0..2));
        (site.network.uplinks.pop(), site.errors.len())
    };
    let (due, _) = second_day(Vec::new());
    for bad in [
        setting(0, f32::NAN),
        setting(0, 0.5),
        setting(9, 0.1),
        setting(0, 0.1)[..4].to_vec(),
    ] {
        assert_eq!(second_day(bad), (due.clone(), 1));
    }
}

#[test]
fn a_store_that_is_too_small_is_named_and_the_node_still_wakes_again() {
    let mut site = Site::new(soil());
    let failed = site.wake(&mut TwoCopies(Retained(&mut [0; 512])), Some(0));
    assert_eq!(
        (failed, site.clock.alarm),
        (Err(Failure::Store(StoreError::TooSmall)), 600)
    );
}
