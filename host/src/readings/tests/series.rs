//! Sensors with times of their own, and times that start again.

use super::*;

fn sorted(text: &str) -> Vec<Triple> {
    let (mut readings, remarks) = read_text(text);
    assert_eq!(remarks.warnings, [""; 0], "{text:?}");
    readings.sort_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
    readings
}

#[test]
fn each_sensor_goes_by_the_time_column_on_its_left() {
    for text in [
        "time,near,time,far\n60,21.5,60,-0.25\n90,22,120,1.5\n120,23.125,,\n",
        "t,far,,t,near\n60,-0.25,,60,21.5\n120,1.5,,90,22\n,,,120,23.125\n",
        "time,near,time.1,far\n60,21.5,60,-0.25\n90,22,120,1.5\n120,23.125,,\n",
        "t1 (s);near;t2 (min);far\n60;21,5;1;-0,25\n90;22;2;1,5\n120;23,125;;\n",
        "time,x,time,near,time,far\n5,5,60,21.5,60,-0.25\n,,90,22,120,1.5\n,,120,23.125,,\n",
    ] {
        assert_eq!(sorted(text), CLEAN, "{text:?}");
    }
}

#[test]
fn another_column_between_sensors_is_not_their_time() {
    for header in [
        "t,near,t2,far",
        "t [s],near,t2 [°C],far",
        "time [s],near,pulse [s],far",
    ] {
        let text = format!("{header}\n60,21.5,7,-0.25\n90,22,8,\n120,23.125,9,1.5\n");
        assert_eq!(sorted(&text), CLEAN, "{header}");
    }
}

#[test]
fn one_time_in_two_units_is_no_split_clock() {
    let text = "minutes,seconds,near,far\n1,60,21.5,-0.25\n1.5,90,22,\n2,120,23.125,1.5\n";
    assert_eq!(sorted(text), CLEAN);
}

#[test]
fn a_star_may_stand_for_the_degree_sign() {
    let (readings, _) = read_text("t: 60 s\tnear: 21.5 *C\tfar: -0.25 *C\n");
    assert_eq!(readings, CLEAN[..2]);
}

#[test]
fn a_restart_is_noted_but_mere_disorder_is_not() {
    let notes = |times: Vec<u32>| {
        let rows: String = times.iter().map(|time| format!("{time},1,2\n")).collect();
        read_text(&format!("time,near,far\n{rows}"))
            .1
            .notes
            .join("; ")
    };
    let restarted = notes((0..30).chain(0..5).collect());
    assert!(restarted.contains("starts again on line 32"), "{restarted}");
    assert_eq!(notes((0..30).rev().collect()), "");
    assert_eq!(notes((0..30).map(|row| row * 7 % 30).collect()), "");
}
