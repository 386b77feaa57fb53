//! The firmware's application in a thread, behind a pseudo-terminal that misbehaves.

use std::io::{Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::thread::{self, JoinHandle};

use embedded_io::ErrorKind;
use serialport::{SerialPort, TTYPort};
use tinyeki::device::{Board, Device, flash};
use tinyeki_firmware::{Cost, Meter, Slots};

use crate::cases::{COOLING, model};
use crate::nor_flash::{SimulatedFlash, cells_with};

/// What happens to a frame.
#[derive(Clone, Copy, PartialEq)]
pub enum Mishap {
    LostByte,
    FlippedBit,
    Noise,
    /// The frame is lost, and the read of a request fails, as a HAL reports an overrun.
    Overrun,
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
            Mishap::Overrun => return Err(ErrorKind::Other),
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

pub struct NoMeter;

impl Meter for NoMeter {
    fn measure(&mut self, work: &mut dyn FnMut()) -> Cost {
        work();
        Cost::default()
    }
}

pub fn server<'a>(
    cells: &'a mut [u8],
    workspace: &'a mut [f32],
) -> tinyeki_firmware::Board<'a, SimulatedFlash<'a>, NoMeter> {
    tinyeki_firmware::Board {
        name: "simulated",
        slots: Slots::new(SimulatedFlash::new(cells)),
        meter: NoMeter,
        workspace,
    }
}

/// The application in a thread, with `COOLING` in its first slot.
pub struct SimulatedBoard {
    pub device: Device,
    shared: Arc<Shared>,
    thread: Option<JoinHandle<()>>,
    _host_end: TTYPort,
}

impl SimulatedBoard {
    pub fn start(
        workspace_words: usize,
        plan: impl Fn(usize) -> Option<Mishap> + Send + 'static,
    ) -> Self {
        Self::built_for(None, workspace_words, plan)
    }

    pub fn built_for(
        interface: Option<u32>,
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
                let workspace = &mut vec![f32::NAN; workspace_words];
                let mut board = server(&mut cells, workspace);
                if let Some(interface) = interface {
                    board.slots = board.slots.built_for(interface);
                }
                let Err(_) = board.serve(&mut line);
            }
        });
        Self {
            device: host_end.name().unwrap().parse().unwrap(),
            shared,
            thread: Some(thread),
            _host_end: host_end,
        }
    }

    pub fn connect(&self, file: &[u8]) -> tinyeki::Result<Board> {
        Board::connect(&self.device, None, &model(file))
    }

    pub fn flash(&self, file: &[u8]) -> tinyeki::Result<()> {
        flash(&self.device, None, &model(file), |_| ())
    }

    pub fn mishaps(&self) -> usize {
        self.shared.mishaps.load(Relaxed)
    }
}

impl Drop for SimulatedBoard {
    fn drop(&mut self) {
        self.shared.stop.store(true, Relaxed);
        self.thread.take().unwrap().join().unwrap();
    }
}
