//! The radio message: what it keeps of an estimate, what it refuses, and its decoder in an ES5 engine.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};
use tinyeki::WarningKind;
use tinyeki::radio::{decode, from_hex};
use tinyeki_core::format::Payload;
use tinyeki_core::{
    Error, Estimator, Model, Parameter, ParameterEstimate, Settings, Status, Warning, radio,
};
use tinyeki_tests::command::Folder;

use crate::c_header::variants;
use crate::cases::{COOLING, LAYER, cooling_readings, encode, model, soil};
use crate::tools::{assert_error, project, run, script};

/// The message of an estimate with these means, lower ends and upper ends.
fn packed(model: &Model, status: Status, warnings: &[Warning], values: &[[f32; 3]]) -> Vec<u8> {
    let parameters = values
        .iter()
        .map(|&[mean, lower, upper]| ParameterEstimate {
            mean,
            sd: 0.0,
            lower,
            upper,
        });
    let (mut message, warnings) = (vec![0; model.message_len()], warnings.iter().copied());
    radio::write(model.checksum(), status, warnings, parameters, &mut message);
    message
}

/// Intervals of any size and sign, from ±0.1% to those that span zero or eight decades.
fn intervals(count: usize) -> Vec<[f32; 3]> {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    let interval = |index: usize| {
        let size = 10f32.powf(random.random_range(-30.0..30.0));
        let half = 10f32.powf(random.random_range(-3.0..2.0));
        let [lower, upper] = match index % 5 {
            0 => [0.999 * size, 1.001 * size],
            1 => [size * 10f32.powf(random.random_range(-8.0..-0.01)), size],
            2 => [[0.0, size], [-size, size], [0.5 * size, size]][index % 3],
            _ => [size * (1.0 - half), size * (1.0 + half)],
        };
        let mean = lower + random.random_range(0.0..1.0) * (upper - lower);
        [[mean, lower, upper], [-mean, -upper, -lower]][index / 5 % 2]
    };
    (0..count).map(interval).collect()
}

#[test]
fn a_decoded_interval_holds_the_board_s_and_is_hardly_wider() {
    let model = model(LAYER);
    for pair in intervals(50_000).chunks(2) {
        let message = decode(&model, &packed(&model, Status::Converged, &[], pair)).unwrap();
        for (sent, found) in pair.iter().zip(&message.parameters) {
            let [mean, lower, upper] = sent.map(f64::from);
            let width = found.upper - found.lower;
            let holds = found.lower <= lower && upper <= found.upper;
            assert!(
                holds && width <= 1.2 * (upper - lower),
                "{sent:?}: {found:?}"
            );
            assert!(
                (found.mean - mean).abs() < width / 500.0,
                "{sent:?}: {found:?}"
            );
            // The near end of an interval that spans decades keeps its own digits.
            assert!(
                lower <= 0.0 || found.lower > 0.93 * lower,
                "{sent:?}: {found:?}"
            );
        }
    }
}

#[test]
fn each_status_and_kind_of_warning_arrives_by_name() {
    let model = model(LAYER);
    for (warning, &status) in
        (variants::<Warning>().iter()).zip(variants::<Status>().iter().cycle())
    {
        let bytes = packed(&model, status, &[*warning; 2], &intervals(2));
        let message = decode(&model, &bytes).unwrap();
        let due = (status, vec![WarningKind::Fit(*warning).name()]);
        assert_eq!((message.status, message.warnings), due);
    }
}

#[test]
fn an_estimator_packs_its_estimate_and_a_day_of_soil_takes_11_bytes() {
    assert_eq!(model(soil()).message_len(), 11);
    let (model, settings) = (model(COOLING), Settings::default());
    let workspace = &mut vec![0.0; model.workspace_len(&settings)];
    let mut estimator = Estimator::new(&model, workspace, settings).unwrap();
    let mut bytes = [0; 20];
    assert_eq!(estimator.pack(&mut bytes), Err(Error::NoReadings));
    for (index, it) in cooling_readings(0.3, 60).iter().enumerate() {
        let value = if index == 30 { -127.0 } else { it.value };
        estimator.observe(0, it.time, value).unwrap();
    }
    let too_small = Err(Error::BufferTooSmall { needed: 16 });
    assert_eq!(estimator.pack(&mut bytes[..15]), too_small);
    assert_eq!(estimator.pack(&mut bytes), Ok(16));
    let (message, estimate) = (
        decode(&model, &bytes[..16]).unwrap(),
        estimator.run().unwrap(),
    );
    assert!(message.warnings.contains(&"spike".to_owned()), "{message}");
    for (found, sent) in message.parameters.iter().zip(estimate.parameters()) {
        assert!((found.mean as f32 - sent.mean).abs() < 0.01 * sent.sd);
    }
}

/// A sound message, and then each way in which it can go wrong.
fn spoilt(model: &Model) -> (Vec<u8>, Vec<Vec<u8>>) {
    let sound = packed(model, Status::Converged, &[], &intervals(2));
    let mut spoilt: Vec<_> = (0..sound.len()).map(|len| sound[..len].to_vec()).collect();
    spoilt.push([&sound[..], &[0]].concat());
    for bit in 0..8 * sound.len() {
        spoilt.push(sound.clone());
        spoilt.last_mut().unwrap()[bit / 8] ^= 1 << (bit % 8);
    }
    // The status 3, the form 3 and an anchor that is not finite, each under a right check.
    for bits in [[0x0c, 0, 0, 0], [0, 0x06, 0, 0], [0, 0, 0x80, 0x7f]] {
        let mut body = sound[..sound.len() - 2].to_vec();
        [0, 5, 6, 7]
            .into_iter()
            .zip(bits)
            .for_each(|(at, bits)| body[at] |= bits);
        spoilt.push([&body[..], &radio::check(model.checksum(), &body)].concat());
    }
    spoilt.push(packed(
        &crate::cases::model(COOLING),
        Status::Converged,
        &[],
        &intervals(2),
    ));
    (sound, spoilt)
}

#[test]
fn a_message_that_is_cut_short_damaged_or_from_another_model_gives_no_numbers() {
    let model = model(LAYER);
    let (sound, spoilt) = spoilt(&model);
    assert!(spoilt.iter().all(|bytes| decode(&model, bytes).is_err()));
    assert_error(
        decode(&model, &sound[..11]),
        &["cut short", "11 bytes in place of 16"],
    );
    assert_error(decode(&model, spoilt.last().unwrap()), &["another model"]);
    assert_error(decode(&model, &[2; 16]), &["version 2"]);
    assert_error(from_hex("AQID+w=="), &["not hexadecimal"]);
    assert_error(from_hex("01a"), &["cut short"]);
    assert_eq!(from_hex("0x01 Ab:ff\n").unwrap(), [1, 0xab, 0xff]);
}

/// What the exported decoder returns for each message, in Duktape.
pub fn in_es5(model: &Model, messages: &[Vec<u8>]) -> Vec<Value> {
    run(&mut script("install", &["duk", "duktape"]));
    let (folder, decoder) = (Folder::default(), tinyeki::export::decoder(model));
    assert!(decoder.is_ascii());
    folder.write("decoder.js", decoder);
    // Duktape's shortest decimals are not always right, so it prints twenty digits.
    let exact = "function (_, it) { return typeof it === 'number' ? it.toExponential(19) : it; }";
    let call = format!("print(JSON.stringify(decodeUplink({{ bytes: it, fPort: 1 }}), {exact}))");
    let program = format!("{}.forEach(function (it) {{ {call}; }});", json!(messages));
    folder.write("uplinks.js", program);
    let mut results = folder.succeeds("duk decoder.js uplinks.js").json();
    for data in results.iter_mut().filter_map(|it| it.get_mut("data")) {
        for value in data.as_object_mut().unwrap().values_mut() {
            if let Some(Ok(number)) = value.as_str().map(str::parse::<f64>) {
                *value = json!(number);
            }
        }
    }
    results
}

#[track_caller]
fn assert_decoders_agree(model: &Model, messages: &[Vec<u8>]) -> Vec<Value> {
    let results = in_es5(model, messages);
    assert_eq!(results.len(), messages.len());
    for (bytes, result) in messages.iter().zip(&results) {
        match decode(model, bytes) {
            Ok(message) => {
                let data: Value = serde_json::from_str(&message.to_json()).unwrap();
                assert_eq!(*result, json!({ "data": data }));
            }
            Err(error) => {
                let said = result["errors"][0].as_str().unwrap();
                let cause = said.split(", and this").next().unwrap();
                assert!(error.to_string().contains(cause) && result.get("data").is_none());
            }
        }
    }
    results
}

#[test]
fn the_exported_decoder_agrees_with_the_host_in_an_es5_engine() {
    let (model, warnings) = (model(LAYER), variants::<Warning>());
    let (_, mut messages) = spoilt(&model);
    for (index, pair) in intervals(600).chunks(2).enumerate() {
        let warnings = &warnings[..index % (warnings.len() + 1)];
        messages.push(packed(&model, variants()[index % 3], warnings, pair));
    }
    assert_decoders_agree(&model, &messages);
}

#[test]
fn names_stay_text_in_the_decoder_and_hide_no_value() {
    let hostile = "\"}; throw 1; /*\\\n\u{2028}</script>µ";
    for (names, keys) in [
        (["status", "__proto__"], ["status_", "__proto___"]),
        (["D", "D_lower"], ["D", "D_lower_"]),
        ([hostile, "warnings"], [hostile, "warnings_"]),
    ] {
        let renamed = model(COOLING).parameters().zip(names).map(|(it, name)| {
            postcard::to_stdvec(&Parameter {
                name,
                unit: hostile,
                ..it
            })
            .unwrap()
        });
        let file = encode(&Payload {
            name: hostile.as_bytes(),
            parameters: &renamed.collect::<Vec<_>>().concat(),
            ..model(COOLING).payload()
        });
        let values = [[1.5, 1.0, 2.0], [15.0, 10.0, 20.0]];
        let message = packed(&model(&file), Status::PoorFit, &[], &values);
        let data = &assert_decoders_agree(&model(&file), &[message])[0]["data"];
        assert_eq!(data["status"], "poor-fit");
        for (key, [mean, ..]) in keys.iter().zip(values) {
            assert!((data[key].as_f64().unwrap() / f64::from(mean) - 1.0).abs() < 0.01);
        }
    }
}

#[test]
fn the_stored_messages_of_version_1_keep_their_bytes_and_their_meaning() {
    use Warning::{AtLowerBound, Gap, OutOfBudget, Unexplained};
    let estimates = [
        (
            Status::Converged,
            &[][..],
            [[7e-7, 6.993e-7, 7.007e-7], [1e-6, 9.4e-7, 1.06e-6]],
        ),
        (
            Status::PoorFit,
            &[Gap, Unexplained],
            [[6e-7, 1e-9, 1e-6], [-2e-7, -3e-6, 2.5e-6]],
        ),
        (
            Status::NotConverged,
            &[AtLowerBound { parameter: 1 }, OutOfBudget],
            [[5e-7, 0.0, 9e-7], [-2.9e-6, -3e-6, -2e-6]],
        ),
    ];
    let model = model(LAYER);
    let lines = estimates.map(|(status, warnings, values)| {
        let bytes = packed(&model, status, warnings, &values);
        let hex = crate::soil_log::hex(&bytes);
        format!("{hex} {}\n", decode(&model, &bytes).unwrap().to_json())
    });
    let stored = std::fs::read_to_string(project("tests/data/v3/messages.txt")).unwrap();
    assert!(lines.concat() == stored, "\n{}", lines.concat());
}

#[test]
fn the_command_decodes_each_sound_message_and_names_the_others() {
    let (folder, stored) = (
        Folder::default(),
        include_str!("../../data/v3/messages.txt"),
    );
    let lines = stored.lines().filter_map(|line| line.split_once(' '));
    let (hex, json): (Vec<_>, Vec<_>) = lines.unzip();
    folder.write("layer.eki", LAYER);
    let all = folder.succeeds(&format!(
        "tinyeki decode layer.eki {} --json",
        hex.join(" ")
    ));
    assert!(all.stdout.lines().eq(json));

    let spaced = folder.succeeds(&format!(
        "tinyeki decode layer.eki $(fold -w2 <<<{})",
        hex[0]
    ));
    let start = "converged: D = 7.0000e-7 m2/s (6.9925e-7 to 7.0070e-7) v = ";
    assert!(spaced.stdout.starts_with(start), "{spaced:?}");
    folder.refuses(
        &format!("tinyeki decode layer.eki {}", &hex[0][..22]),
        "cut short",
    );
    let mixed = folder.run(&format!("tinyeki decode layer.eki {} 01ff", hex[0]));
    assert!(mixed.status == Some(2) && mixed.stdout == spaced.stdout);
    assert!(mixed.stderr.contains("message 2"), "{mixed:?}");

    folder.succeeds("tinyeki export layer.eki --decoder layer.js");
    assert!(folder.read("layer.js") == tinyeki::export::decoder(&model(LAYER)).as_bytes());
}
