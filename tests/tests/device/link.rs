//! The host's link against the firmware's application, over a pseudo-terminal that misbehaves.

use std::io::{Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::thread::{self, JoinHandle};

use embedded_io::ErrorKind;
use serialport::{SerialPort, TTYPort};
use tinyeki::device::{Board, Device, flash};
use tinyeki_core::Settings;
use tinyeki_core::protocol::{BATCH, CHUNK};
use tinyeki_firmware::{Cost, Meter, Slots};

use crate::cases::{COOLING, assert_same_bits, cooling_as, cooling_readings, model, on_board};
use crate::nor_flash::{SimulatedFlash, cells_with};
use crate::tools::assert_error;

/// What happens to a frame.
#[derive(Clone, Copy, PartialEq)]
enum Mishap {
    LostByte,
    FlippedBit,
    Noise,
    /// The board restarts before it gets or sends the frame.
    Reset,
}

/// Decides the fate of the board's `n`th frame. Requests and answers are counted together.
type Plan = Box<dyn Fn(usize) -> Option<Mishap> + Send>;

#[derive(Default)]
struct Shared {
    mishaps: AtomicUsize,
    stop: AtomicBool,
}

struct BadLine {
    port: TTYPort,
    plan: Plan,
    frames: usize,
    arriving: Vec<u8>,
    arrived: std::vec::IntoIter<u8>,
    shared: Arc<Shared>,
}

impl BadLine {
    fn spoil(&mut self, mut frame: Vec<u8>) -> Result<Vec<u8>, ErrorKind> {
        self.frames += 1;
        let Some(mishap) = (self.plan)(self.frames) else {
            return Ok(frame);
        };
        self.shared.mishaps.fetch_add(1, Relaxed);
        let place = self.frames * 37 % frame.len();
        match mishap {
            Mishap::LostByte => drop(frame.remove(place)),
            Mishap::FlippedBit => frame[place] ^= 1 << (self.frames % 8),
            Mishap::Noise => drop(frame.splice(place..place, (0..400).map(|n| (n * n) as u8))),
            Mishap::Reset => return Err(ErrorKind::ConnectionReset),
        }
        Ok(frame)
    }
}

impl embedded_io::ErrorType for BadLine {
    type Error = ErrorKind;
}

impl embedded_io::Read for BadLine {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        while !self.shared.stop.load(Relaxed) {
            if let Some(byte) = self.arrived.next() {
                buffer[0] = byte;
                return Ok(1);
            }
            let mut byte = [0];
            if self.port.read_exact(&mut byte).is_ok() {
                self.arriving.extend(byte);
                if byte == [0] && self.arriving.len() > 1 {
                    let frame = std::mem::take(&mut self.arriving);
                    self.arrived = self.spoil(frame)?.into_iter();
                }
            }
        }
        Err(ErrorKind::NotConnected)
    }
}

impl embedded_io::Write for BadLine {
    fn write(&mut self, frame: &[u8]) -> Result<usize, ErrorKind> {
        let spoilt = self.spoil(frame.to_vec())?;
        self.port.write_all(&spoilt).unwrap();
        Ok(frame.len())
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        Ok(())
    }
}

struct NoMeter;

impl Meter for NoMeter {
    fn measure(&mut self, work: &mut dyn FnMut()) -> Cost {
        work();
        Cost::default()
    }
}

/// The application in a thread, with `COOLING` in its first slot.
struct SimulatedBoard {
    device: Device,
    shared: Arc<Shared>,
    thread: Option<JoinHandle<()>>,
    _host_end: TTYPort,
}

impl SimulatedBoard {
    fn start(
        workspace_words: usize,
        plan: impl Fn(usize) -> Option<Mishap> + Send + 'static,
    ) -> Self {
        let (port, host_end) = TTYPort::pair().unwrap();
        let shared = Arc::<Shared>::default();
        let mut line = BadLine {
            port,
            plan: Box::new(plan),
            frames: 0,
            arriving: Vec::new(),
            arrived: Vec::new().into_iter(),
            shared: shared.clone(),
        };
        let mut cells = cells_with(COOLING, COOLING.len() + 1024);
        let thread = thread::spawn(move || {
            // Only the flash outlasts a reset.
            while !line.shared.stop.load(Relaxed) {
                let mut server = tinyeki_firmware::Board {
                    name: "simulated",
                    slots: Slots::new(SimulatedFlash::new(&mut cells)),
                    meter: NoMeter,
                    workspace: &mut vec![f32::NAN; workspace_words],
                };
                let Err(_) = server.serve(&mut line);
            }
        });
        Self {
            device: host_end.name().unwrap().parse().unwrap(),
            shared,
            thread: Some(thread),
            _host_end: host_end,
        }
    }

    fn connect(&self, file: &[u8]) -> tinyeki::Result<Board> {
        Board::connect(&self.device, None, &model(file))
    }

    fn flash(&self, file: &[u8]) -> tinyeki::Result<()> {
        flash(&self.device, None, &model(file), |_| ())
    }

    fn mishaps(&self) -> usize {
        self.shared.mishaps.load(Relaxed)
    }
}

impl Drop for SimulatedBoard {
    fn drop(&mut self) {
        self.shared.stop.store(true, Relaxed);
        self.thread.take().unwrap().join().unwrap();
    }
}

const AMPLE: usize = 4096;

#[test]
fn a_noisy_line_changes_neither_an_update_nor_an_estimate() {
    let mishaps = [Mishap::LostByte, Mishap::FlippedBit, Mishap::Noise];
    // A lost request moves the pattern on by one frame, so answers are hit too.
    let plan = move |frame| {
        [0, 5]
            .contains(&(frame % 9))
            .then(|| mishaps[frame / 9 % 3])
    };
    let simulated = SimulatedBoard::start(AMPLE, plan);
    let new = cooling_as("new", 100);
    simulated.flash(&new).unwrap();
    let before = simulated.mishaps();
    let mut board = simulated.connect(&new).unwrap();
    let readings = cooling_readings(0.3, 500);
    let outcome = assert_same_bits(&mut board, &model(&new), Settings::default(), &readings);
    assert_eq!(outcome.summary.readings, 500);
    assert!(before >= 6 && simulated.mishaps() >= before + 12);
}

#[test]
fn an_estimate_survives_a_reset_at_any_frame() {
    let readings = cooling_readings(0.3, 2 * BATCH + 3);
    for reset in 1.. {
        let plan = move |frame| (frame == reset).then_some(Mishap::Reset);
        let simulated = SimulatedBoard::start(AMPLE, plan);
        let mut board = simulated.connect(COOLING).unwrap();
        assert_same_bits(&mut board, &model(COOLING), Settings::default(), &readings);
        if simulated.mishaps() == 0 {
            assert!(reset > 16);
            break;
        }
    }
}

#[test]
fn an_update_survives_a_reset_at_its_start_or_its_end() {
    let new = cooling_as("new", 0);
    // A request and an answer each for the greeting, the erase, the chunks and the commit.
    let frames = 2 * (3 + new.len().div_ceil(CHUNK));
    for reset in (1..8).chain(frames - 4..=frames) {
        let plan = move |frame| (frame == reset).then_some(Mishap::Reset);
        let simulated = SimulatedBoard::start(AMPLE, plan);
        simulated.flash(&new).unwrap();
        simulated.connect(&new).unwrap();
        assert_eq!(simulated.mishaps(), 1);
    }
}

#[test]
fn resets_that_cannot_be_made_good_are_an_error() {
    let again_and_again =
        SimulatedBoard::start(AMPLE, |frame| (frame % 9 == 0).then_some(Mishap::Reset));
    let mut board = again_and_again.connect(COOLING).unwrap();
    let result = on_board(&mut board, Settings::default(), &cooling_readings(0.3, 200));
    assert_error(result, &["was reset"]);
    assert_error(board.finish(), &["no estimate is under way"]);

    // The host keeps 65536 readings, which take about 8200 frames.
    let late = SimulatedBoard::start(AMPLE, |frame| (frame == 9000).then_some(Mishap::Reset));
    let mut board = late.connect(COOLING).unwrap();
    let readings = cooling_readings(0.3, 80_000);
    assert_error(
        on_board(&mut board, Settings::default(), &readings),
        &["was reset"],
    );
    assert_same_bits(&mut board, &model(COOLING), Settings::default(), &readings);
}

#[test]
fn what_does_not_fit_is_refused_with_both_sizes() {
    let words = model(COOLING).workspace_len(&Settings::default());
    let simulated = SimulatedBoard::start(words - 1, |_| None);
    let sizes = [4 * words, 4 * (words - 1)].map(|bytes| bytes.to_string());
    let parts = ["workspace", &sizes[0], &sizes[1]];
    let begun = simulated
        .connect(COOLING)
        .unwrap()
        .begin(Settings::default());
    assert_error(begun, &parts);
    assert_error(simulated.flash(&cooling_as("new", 0)), &parts);

    let long = cooling_as("long", 2000);
    let sizes =
        [long.len(), cells_with(&[], COOLING.len() + 1024).len() / 2].map(|n| n.to_string());
    let refused = SimulatedBoard::start(words, |_| None).flash(&long);
    assert_error(refused, &["slot", &sizes[0], &sizes[1]]);
}

#[test]
fn a_refused_reading_ends_the_estimate_but_not_the_link() {
    let simulated = SimulatedBoard::start(AMPLE, |_| None);
    assert_error(
        simulated.connect(&cooling_as("other", 0)),
        &["another model", "tinyeki flash"],
    );
    let mut board = simulated.connect(COOLING).unwrap();
    let mut readings = cooling_readings(0.3, 40);
    readings[20].time = 1e6;
    assert_error(
        on_board(&mut board, Settings::default(), &readings),
        &["does not cover"],
    );
    assert_error(
        on_board(&mut board, Settings::default(), &[]),
        &["no readings"],
    );
    assert_same_bits(
        &mut board,
        &model(COOLING),
        Settings::default(),
        &readings[..20],
    );
}

#[test]
fn a_board_that_never_answers_is_an_error() {
    let simulated = SimulatedBoard::start(AMPLE, |_| Some(Mishap::Reset));
    assert_error(
        simulated.connect(COOLING),
        &["no answer", &simulated.device.to_string()],
    );
}
