//! A model file is whole and sound, or refused with the cause.

use proptest::prelude::*;
use tinyeki_core::format::Payload;
use tinyeki_core::{Error, Estimator, Model, Settings};

use crate::models::*;

fn refusal(bytes: &[u8]) -> Error {
    Model::from_bytes(bytes).unwrap_err()
}

#[test]
fn the_payload_is_plain_postcard() {
    let derived: Payload = postcard::from_bytes(&COOLING[16..]).unwrap();
    assert_eq!(file(&derived), COOLING);
    assert_eq!(file(&cooling().payload()), COOLING);
}

#[test]
fn a_file_cut_anywhere_is_cut_short() {
    assert_eq!(refusal(&[]), Error::NotAModel);
    for len in 1..COOLING.len() {
        let expected = if len < 16 { 16 } else { COOLING.len() as u32 };
        let found = len as u32;
        assert_eq!(
            refusal(&COOLING[..len]),
            Error::CutShort { expected, found }
        );
    }
}

#[test]
fn any_flipped_bit_is_damage() {
    let mut bytes = COOLING.to_vec();
    for bit in 0..8 * bytes.len() {
        bytes[bit / 8] ^= 1 << (bit % 8);
        let expected = if bit < 32 {
            Error::NotAModel
        } else {
            Error::Damaged
        };
        assert_eq!(refusal(&bytes), expected, "bit {bit}");
        bytes[bit / 8] ^= 1 << (bit % 8);
    }
}

#[test]
fn appended_bytes_are_refused_in_a_file_and_ignored_in_a_slot() {
    let slot = [COOLING, &[0xFF; 7]].concat();
    assert_eq!(refusal(&slot), Error::TrailingBytes { count: 7 });
    assert_eq!(Model::from_slot(&slot).unwrap().as_bytes(), COOLING);
    assert_eq!(Model::from_slot(&[0xFF; 64]).unwrap_err(), Error::NotAModel);
}

#[test]
fn a_newer_version_is_named() {
    let mut bytes = COOLING.to_vec();
    bytes[4..8].copy_from_slice(&[4, 0, 0xFB, 0xFF]);
    assert_eq!(refusal(&bytes), Error::NewerVersion { found: 4 });
}

#[test]
fn a_model_is_version_2_only_if_it_needs_that() {
    assert_eq!(cooling().format_version(), 1);
    let bytes = file(&Payload {
        units: &encoded(&"K"),
        ..cooling().payload()
    });
    let model = Model::from_bytes(&bytes).unwrap();
    assert_eq!(model.format_version(), 2);
    assert!(model.units().eq(["K"]));
}

#[test]
fn sizes_that_disagree_are_refused() {
    let sound = cooling().payload();
    let faults: [fn(&mut Payload); 15] = [
        |p| p.rank += 4,
        |p| p.scout_rank = p.rank + 1,
        |p| p.weights = &p.weights[4..],
        |p| p.centres = &p.centres[16..],
        |p| p.basis = &p.basis[1..],
        |p| p.knots = &p.knots[4..],
        |p| p.scouts = &[],
        |p| p.sensors = &[],
        |p| p.parameters = &p.parameters[..p.parameters.len() - 1],
        |p| p.offsets = &[1],
        |p| p.span = [10.0, 0.0],
        |p| p.segments = &[],
        |p| p.scale = 0.0,
        |p| p.noise = &[0; 8],
        |p| p.station = &[1; 64],
    ];
    for (index, fault) in faults.iter().enumerate() {
        let mut payload = sound;
        fault(&mut payload);
        assert_eq!(
            refusal(&file(&payload)),
            Error::Inconsistent,
            "fault {index}"
        );
    }
    assert_eq!(
        refusal(&sealed(&[&COOLING[16..], &[0]].concat())),
        Error::Inconsistent
    );
}

#[test]
fn weights_that_are_not_finite_are_refused() {
    let sound = cooling().payload();
    for number in [f32::NAN, f32::INFINITY] {
        let spoilt = |matrix: &[u8]| [&matrix[4..], &number.to_le_bytes()].concat();
        let (weights, means, scouts) = (
            spoilt(sound.weights),
            spoilt(sound.means),
            spoilt(sound.scouts),
        );
        for payload in [
            Payload {
                weights: &weights,
                ..sound
            },
            Payload {
                means: &means,
                ..sound
            },
            Payload {
                scouts: &scouts,
                ..sound
            },
            Payload {
                scale: number,
                ..sound
            },
        ] {
            assert_eq!(refusal(&file(&payload)), Error::WeightNotFinite);
        }
    }
}

#[test]
fn the_address_does_not_matter() {
    let readings = cooling_readings(20, 0.5, 1);
    let aligned = estimate(&cooling(), Settings::default(), &readings);
    for shift in 1..4 {
        let moved = [&[0; 4][..shift], COOLING].concat();
        let model = Model::from_bytes(&moved[shift..]).unwrap();
        assert_eq!(estimate(&model, Settings::default(), &readings), aligned);
    }
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_payload_with_any_bytes_changed_is_refused_or_gives_finite_numbers(
        changes in prop::collection::vec((0..COOLING.len() - 16, any::<u8>()), 1..6),
        value in -200f32..200.0,
    ) {
        let mut payload = COOLING[16..].to_vec();
        for (place, byte) in changes {
            payload[place] = byte;
        }
        let bytes = sealed(&payload);
        let Ok(model) = Model::from_bytes(&bytes) else { return Ok(()) };
        let mut workspace = vec![0.0; model.workspace_len(&Settings::default())];
        let mut estimator = Estimator::new(&model, &mut workspace, Settings::default()).unwrap();
        let taken = [0.5, 2.0, 4.0, 9.0].map(|time| estimator.observe(0, time, value / time).is_ok());
        if taken.contains(&true) {
            let found = Found::of(&mut estimator);
            prop_assert!(found.is_finite(), "{found:?}");
        }
    }
}
