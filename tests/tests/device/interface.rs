//! What a model says of itself, and a firmware that takes only the models that it was built for.

use tinyeki_core::format::Payload;
use tinyeki_core::protocol::{CHUNK, Fault};
use tinyeki_core::{Error, Parameter, Prior, Role};
use tinyeki_firmware::Slots;

use crate::cases::{COOLING, LAYER, cooling_as, encode, model};
use crate::nor_flash::{SimulatedFlash, cells_with};
use crate::simulated::SimulatedBoard;
use crate::tools::assert_error;

#[test]
fn a_model_lists_its_names_units_and_bounds() {
    let model = model(LAYER);
    let list = |role| {
        Vec::from_iter(
            model
                .quantities(role)
                .map(|it| (it.name, it.unit, it.bounds)),
        )
    };
    let (any, range) = ([f32::NEG_INFINITY, f32::INFINITY], [0.0, 35.0]);
    assert_eq!(
        list(Role::Sensor),
        [("upper", "degC", any), ("lower", "degC", any)]
    );
    assert_eq!(
        list(Role::Series),
        [("top", "degC", range), ("bottom", "degC", range)]
    );
    assert_eq!(list(Role::Constant), []);
    let parameters = [
        ("D", "m2/s", [5e-7, 1e-6]),
        ("v", "m/s", [-3e-6, 3e-6]),
        ("upper.offset", "", any),
    ];
    assert_eq!(list(Role::Parameter), parameters);
    // Firmware in the field holds this number, so it must never change.
    assert_eq!(model.interface(), 0xdd59_3c21);
}

/// The cooling model, with a change to its parameters.
fn with_parameters(change: fn(&mut [Parameter])) -> Vec<u8> {
    let mut parameters: Vec<_> = model(COOLING).parameters().collect();
    change(&mut parameters);
    let encoded = parameters
        .iter()
        .flat_map(|it| postcard::to_stdvec(it).unwrap());
    encode(&Payload {
        parameters: &encoded.collect::<Vec<_>>(),
        ..model(COOLING).payload()
    })
}

#[test]
fn the_interface_changes_with_a_name_a_unit_or_their_order_and_with_nothing_else() {
    let (built_for, payload) = (model(COOLING).interface(), model(COOLING).payload());
    let wider = with_parameters(|it| {
        it[0].prior = Prior::Uniform {
            lower: 0.0,
            upper: 9.0,
        }
    });
    for same in [cooling_as("renamed", 9), wider] {
        assert_eq!(model(&same).check_interface(built_for), Ok(()));
    }
    for other in [
        with_parameters(|it| it.swap(0, 1)),
        with_parameters(|it| it[1].name = "depth"),
        with_parameters(|it| it[0].unit = "1/s"),
        with_parameters(|it| (it[0].name, it[0].unit) = ("rate1", "/min")),
        encode(&Payload {
            sensors: b"\x04tank",
            ..payload
        }),
        encode(&Payload {
            units: b"\x01K",
            ..payload
        }),
        encode(&Payload {
            time_unit: b"h",
            ..payload
        }),
    ] {
        assert_eq!(
            model(&other).check_interface(built_for),
            Err(Error::OtherInterface)
        );
    }
}

#[test]
fn an_update_to_a_model_that_the_firmware_was_not_built_for_is_refused() {
    let (built_for, swapped) = (
        model(COOLING).interface(),
        with_parameters(|it| it.swap(0, 1)),
    );
    let mut cells = cells_with(COOLING, swapped.len());
    let mut slots = Slots::new(SimulatedFlash::new(&mut cells)).built_for(built_for);
    let mut update = slots.update(swapped.len() as u32).unwrap();
    for (offset, chunk) in (0..).step_by(CHUNK).zip(swapped.chunks(CHUNK)) {
        update.write(offset, chunk).unwrap();
    }
    assert_eq!(
        update.commit(model(&swapped).checksum(), u32::MAX),
        Err(Fault::OtherModel)
    );
    assert!(slots.model().unwrap().as_bytes() == COOLING);

    let mut by_probe = cells_with(&swapped, swapped.len());
    let slots = Slots::new(SimulatedFlash::new(&mut by_probe)).built_for(built_for);
    assert_eq!(slots.model().err(), Some(Error::OtherInterface));
}

#[test]
fn the_command_says_so_before_it_sends_and_keeps_the_labels_that_the_hash_covers() {
    let labelled = encode(&Payload {
        units: b"\x04degC",
        ..model(COOLING).payload()
    });
    let board = SimulatedBoard::built_for(Some(model(&labelled).interface()), 4096, |_| None);
    assert_error(board.connect(COOLING), &["no model"]);
    assert_error(
        board.flash(COOLING),
        &["was built for a model with other names"],
    );
    board.flash(&labelled).unwrap();
    board.connect(&labelled).unwrap();
}
