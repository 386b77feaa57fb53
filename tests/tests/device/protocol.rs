//! Frames against a reader that was written from `docs/internals/protocol.md` with other crates, against
//! the stored frames of version 1, and against damage.

use std::fmt::Debug;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde::{Serialize, de::DeserializeOwned};
use tinyeki_core::Settings;
use tinyeki_core::protocol::{
    BATCH, CHUNK, Frame, FrameError, Reading, Receiver, Request, Response,
};

use crate::tools::project;

pub fn reference_frame(version: u8, sequence: u16, message: &[u8]) -> Vec<u8> {
    let mut body = [&[version][..], &sequence.to_le_bytes(), message].concat();
    let crc = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&body);
    body.extend(crc.to_le_bytes());
    [vec![0], cobs::encode_vec(&body), vec![0]].concat()
}

fn received<M: DeserializeOwned>(line: &[u8]) -> Vec<(u16, Result<M, FrameError>)> {
    let mut receiver = Receiver::new();
    line.iter()
        .filter_map(|&byte| receiver.push(byte))
        .collect()
}

fn framed(sequence: u16, message: &impl Serialize) -> Vec<u8> {
    Frame::new(sequence, message).unwrap().as_bytes().to_vec()
}

pub fn from_hex(hex: &str) -> Vec<u8> {
    let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
    (0..hex.len()).step_by(2).map(byte).collect()
}

/// Each line of a stored file is a frame in hexadecimal, and its message as JSON.
fn check_stored<M: Serialize + DeserializeOwned + PartialEq + Debug>(file: &str) {
    let text = std::fs::read_to_string(project(file)).unwrap();
    assert!(text.lines().count() >= 8);
    for (sequence, line) in (1..).zip(text.lines()) {
        let (hex, json) = line.split_once(' ').unwrap();
        let frame = from_hex(hex);
        let message: M = serde_json::from_str(json).unwrap();
        assert_eq!(framed(sequence, &message), frame, "{json}");
        assert_eq!(received(&frame), [(sequence, Ok(message))]);
    }
}

#[test]
fn the_stored_frames_of_version_1_keep_their_meaning() {
    check_stored::<Request>("tests/data/v1/requests.txt");
    check_stored::<Response>("tests/data/v1/responses.txt");
}

#[test]
fn the_stored_frames_of_release_0_2_keep_their_meaning() {
    check_stored::<Request>("tests/data/v2/requests.txt");
    check_stored::<Response>("tests/data/v2/responses.txt");
}

#[test]
fn the_stored_frames_of_release_0_3_keep_their_meaning() {
    check_stored::<Request>("tests/data/v3/requests.txt");
    check_stored::<Response>("tests/data/v3/responses.txt");
}

#[test]
fn sound_frames_that_cannot_be_understood_say_why() {
    let cases = [
        (2, &[0][..], FrameError::Version(2)),
        (1, &[99], FrameError::UnknownMessage),
        (1, &[0, 0], FrameError::UnknownMessage),
        (1, &[], FrameError::UnknownMessage),
    ];
    for (version, message, error) in cases {
        let frame = reference_frame(version, 9, message);
        assert_eq!(received::<Request>(&frame), [(9, Err(error))]);
    }
}

#[test]
fn the_longest_messages_fit_a_frame() {
    let reading = Reading {
        sensor: 255,
        time: 1.0,
        value: 1.0,
    };
    let (first, offset) = (u32::MAX, u32::MAX);
    let observe = Request::Observe {
        first,
        readings: [reading; BATCH].into(),
    };
    let write = Request::Write {
        offset,
        bytes: [255; CHUNK].into(),
    };
    for request in [observe, write] {
        assert_eq!(
            received(&framed(u16::MAX, &request)),
            [(u16::MAX, Ok(request))]
        );
    }
}

fn request() -> impl Strategy<Value = Request> {
    use proptest::collection::vec;
    let reading = any::<(u8, f32, f32)>().prop_map(|(sensor, time, value)| Reading {
        sensor,
        time,
        value,
    });
    let settings = any::<(Option<f32>, Option<u16>, u32)>().prop_map(|fields| {
        let mut settings = Settings::default();
        (settings.noise_sd, settings.members, settings.seed) = fields;
        settings
    });
    // Zeros are what COBS acts on, so there are many.
    let bytes = vec(prop_oneof![Just(0), any::<u8>()], 0..=CHUNK);
    prop_oneof![
        Just(Request::Next),
        (any::<u32>(), settings)
            .prop_map(|(checksum, settings)| Request::Begin { checksum, settings }),
        (any::<u32>(), vec(reading, 0..=BATCH)).prop_map(|(first, readings)| Request::Observe {
            first,
            readings: readings.into_iter().collect(),
        }),
        (any::<u32>(), bytes).prop_map(|(offset, bytes)| Request::Write {
            offset,
            bytes: bytes.into_iter().collect(),
        }),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn frames_are_those_of_the_page(sequence: u16, request in request()) {
        let message = postcard::to_stdvec(&request).unwrap();
        prop_assert_eq!(framed(sequence, &request), reference_frame(1, sequence, &message));
    }

    #[test]
    fn a_frame_is_found_after_any_noise(noise: Vec<u8>, repeats in 0..8_usize, request in request()) {
        let line = [noise.repeat(repeats), framed(5, &request)].concat();
        prop_assert_eq!(received(&line), [(5, Ok(request))]);
    }

    #[test]
    fn a_damaged_frame_is_dropped_and_the_next_is_not(
        request in request(),
        place: prop::sample::Index,
        flip: u8,
    ) {
        let mut damaged = framed(1, &request);
        let place = 1 + place.index(damaged.len() - 2);
        match flip {
            0..64 => drop(damaged.remove(place)),
            _ => damaged[place] ^= flip.rotate_left(place as u32),
        }
        let line = [damaged, framed(2, &request)].concat();
        prop_assert_eq!(received(&line), [(2, Ok(request))]);
    }

    #[test]
    fn any_message_with_a_sound_crc_is_reported_once(kind in 0..10_u8, rest: Vec<u8>) {
        let frame = reference_frame(1, 3, &[&[kind], rest.as_slice()].concat());
        prop_assert_eq!(received::<Request>(&frame).len(), 1);
        prop_assert_eq!(received::<Response>(&frame).len(), 1);
    }
}
