//! Today's firmware against a host that knows only the messages of release 0.1.
//!
//! The host is written from that release's `docs/internals/protocol.md`, and shares no type with the core.

use std::io::{BufRead, BufReader, Write};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serialport::SerialPort;
use tinyeki_core::Settings;
use tinyeki_core::protocol::Reading;

use crate::cases::{COOLING, cooling_readings, model, on_host};
use crate::protocol::{from_hex, reference_frame};
use crate::released::version_1;
use crate::simulated::SimulatedBoard;
use crate::tools::project;

#[derive(Serialize)]
enum Request<'a> {
    Hello,
    Begin(u32, Option<f32>, Option<u16>, u32, u8),
    Observe(u32, Vec<(u8, f32, f32)>),
    Run(u32),
    Next,
    Erase(u32, u32),
    Write(u32, &'a [u8]),
    Commit(u32),
}

#[derive(Debug, PartialEq, Deserialize)]
enum Response {
    Info(String, Result<u32, u8>, u32, u32),
    Done,
    Fault(Fault),
    Running,
    Summary(Status, u32, f32, f32, u16, u32),
    Parameter([f32; 4]),
    Warning(Warning),
    Usage(u64, u32),
}

#[derive(Debug, PartialEq, Deserialize)]
enum Fault {
    Unsupported,
    OutOfTurn,
    OtherModel,
    Core(u8),
    SlotTooSmall(u32, u32),
}

#[derive(Debug, PartialEq, Deserialize)]
enum Status {
    Converged,
    PoorFit,
    NotConverged,
}

#[derive(Debug, PartialEq, Deserialize)]
enum Warning {
    AtLowerBound(u8),
    AtUpperBound(u8),
    Uninformed(u8),
    Ambiguous(u8),
    Stuck(u8),
    Spike(u8, f32, f32),
    Correlated(f32),
    AboveNoise(f32),
    Unexplained,
    NoiseAssumed,
    Unsettled,
}

struct Host {
    port: BufReader<Box<dyn SerialPort>>,
    sequence: u16,
    _board: SimulatedBoard,
}

impl Host {
    fn connect() -> Self {
        let board = SimulatedBoard::start(4096, |_| None);
        let port = serialport::new(board.device.to_string(), 115_200);
        Self {
            port: BufReader::new(port.timeout(Duration::from_secs(60)).open().unwrap()),
            sequence: 0,
            _board: board,
        }
    }

    /// Panics unless the answer is a whole message of release 0.1, with nothing after it.
    fn exchange(&mut self, frame: &[u8]) -> Response {
        self.port.get_mut().write_all(frame).unwrap();
        let mut answer = Vec::new();
        while answer.len() < 2 {
            self.port.read_until(0, &mut answer).unwrap();
        }
        let body = cobs::decode_vec(&answer[1..answer.len() - 1]).unwrap();
        let message = &body[3..body.len() - 4];
        assert_eq!(answer, reference_frame(1, self.sequence, message));
        let decoded = postcard::take_from_bytes(message);
        let Ok((response, [])) = decoded else {
            panic!("release 0.1 cannot read {message:?}");
        };
        response
    }

    fn ask(&mut self, request: Request) -> Response {
        self.sequence += 1;
        let message = postcard::to_stdvec(&request).unwrap();
        self.exchange(&reference_frame(1, self.sequence, &message))
    }

    fn tell(&mut self, request: Request) {
        assert_eq!(self.ask(request), Response::Done);
    }

    /// All parts of the result, but for its usage.
    fn estimate(&mut self, noise_sd: Option<f32>, readings: &[Reading]) -> Vec<Response> {
        self.tell(Request::Begin(
            model(COOLING).checksum(),
            noise_sd,
            None,
            0,
            0,
        ));
        for (first, batch) in (0..).step_by(16).zip(readings.chunks(16)) {
            let batch = batch.iter().map(|it| (it.sensor, it.time, it.value));
            self.tell(Request::Observe(first, batch.collect()));
        }
        let (mut parts, mut request) = (Vec::new(), Request::Run(readings.len() as u32));
        loop {
            match self.ask(request) {
                Response::Running => {}
                Response::Usage(..) => return parts,
                Response::Fault(fault) => panic!("{fault:?}"),
                part => parts.push(part),
            }
            request = Request::Next;
        }
    }
}

#[test]
fn each_stored_request_of_releases_0_1_and_0_2_is_understood() {
    for version in ["v1", "v2"] {
        let mut host = Host::connect();
        let path = project(&format!("tests/data/{version}/requests.txt"));
        let stored = std::fs::read_to_string(path).unwrap();
        for (hex, request) in stored.lines().filter_map(|line| line.split_once(' ')) {
            host.sequence += 1;
            let response = host.exchange(&from_hex(hex));
            assert_ne!(response, Response::Fault(Fault::Unsupported), "{request}");
        }
        assert_eq!(host.sequence, 9);
    }
}

#[test]
fn it_reads_every_result_whatever_is_wrong_with_the_readings() {
    let faults: [fn(usize, f32) -> f32; 7] = [
        |_, value| value,
        |index, value| if index == 25 { -127.0 } else { value },
        |index, value| if index % 9 == 0 { 85.0 } else { value },
        |index, value| value + (index as f32 / 8.0).sin(),
        |_, value| 10.0 * value,
        |_, value| value.round(),
        |_, _| 20.0,
    ];
    let (mut host, mut warnings) = (Host::connect(), 0);
    for (fault, noise_sd) in faults.iter().flat_map(|it| [(it, None), (it, Some(0.05))]) {
        for count in [1, 200] {
            let mut readings = cooling_readings(0.3, count);
            for (index, reading) in readings.iter_mut().enumerate() {
                reading.value = fault(index, reading.value);
            }
            let mut settings = Settings::default();
            settings.noise_sd = noise_sd;
            let (_, parameters, _) = on_host(&model(COOLING), settings, &readings);
            let due = (parameters.iter()).map(|it| [it.mean, it.sd, it.lower, it.upper]);
            let due: Vec<_> = due.map(Response::Parameter).collect();

            let parts = host.estimate(noise_sd, &readings);
            let (found, rest) = parts[1..].split_at(due.len());
            assert!(matches!(parts[0], Response::Summary(..)) && found == due);
            assert!(rest.iter().all(|it| matches!(it, Response::Warning(_))));
            warnings += rest.len();
        }
    }
    assert!(warnings > 20);
}

#[test]
fn it_updates_the_model() {
    let (mut host, file) = (Host::connect(), version_1("pumping-test"));
    let checksum = model(&file).checksum();
    host.tell(Request::Erase(file.len() as u32, 245));
    for (offset, chunk) in (0..).step_by(128).zip(file.chunks(128)) {
        host.tell(Request::Write(offset, chunk));
    }
    host.tell(Request::Commit(checksum));
    let info = host.ask(Request::Hello);
    assert!(matches!(info, Response::Info(_, Ok(held), ..) if held == checksum));
}
