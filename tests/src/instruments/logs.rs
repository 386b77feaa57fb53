//! What each instrument logs, given the true values of its parameters and constants.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::line::{End, Line};

const DAY: f64 = 86400.0;
/// A station's process runs for this long before its log begins.
const SPIN_UP: f64 = 4.0 * DAY;

/// The true value of each name in the built-in problem.
pub type Truth = BTreeMap<String, f64>;
/// Each row has the time, any measured series, and the sensors' readings without noise.
pub type Log = Vec<Vec<f64>>;

/// A temperature with a daily cycle of this `swing`, its harmonics, and fronts that take days.
fn weather(mean: f64, swing: f64, seed: u64) -> impl Fn(f64) -> f64 {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
    let periods_and_shares = [
        (1.0, 1.0),
        (0.5, 0.25),
        (0.33, 0.08),
        (1.7, 0.2),
        (3.1, 0.4),
        (8.3, 0.5),
    ];
    let waves = periods_and_shares.map(|(days, share)| {
        let phase = TAU * generator.sample::<f64, _>(StandardNormal);
        move |time: f64| swing * share * (TAU * time / (days * DAY) + phase).sin()
    });
    move |time| mean + waves.iter().map(|wave| wave(time)).sum::<f64>()
}

/// The rows of a layer whose two faces follow `faces`. `read` gives all but a row's time.
fn station(
    mut line: Line,
    (spacing, days): (f64, f64),
    faces: impl Fn(f64) -> [f64; 2],
    read: impl Fn(&Line, [f64; 2]) -> [f64; 4],
) -> Log {
    let ends = |time| faces(time).map(End::Value);
    line.u.fill(faces(-SPIN_UP)[1]);
    line.advance([-SPIN_UP, -spacing], 400, ends);
    let row = |index: u32| {
        let time = spacing * f64::from(index);
        line.advance([time - spacing, time], 1, ends);
        [&[time][..], &read(&line, faces(time))].concat()
    };
    (0..(days * DAY / spacing) as u32).map(row).collect()
}

/// Ten-minute rows of `soil`, with the sensors' offsets as the truth has them.
pub fn soil(truth: &Truth, days: f64, seed: u64) -> Log {
    let line = Line::layer([truth["z1"], truth["z4"]], 80, 1.0, truth["D"]);
    let (top, bottom) = (weather(16.0, 4.0, seed), weather(14.0, 0.5, !seed));
    let faces = |time| [top(time), bottom(time)];
    station(line, (600.0, days), faces, |line, [top, bottom]| {
        let upper = line.at(truth["z2"]) + truth["T_1_2_1.offset"];
        [
            top,
            bottom,
            upper,
            line.at(truth["z3"]) + truth["T_1_3_1.offset"],
        ]
    })
}

/// Ten-minute rows of `streambed`.
pub fn streambed(truth: &Truth, days: f64, seed: u64) -> Log {
    let mut line = Line::layer([truth["z10"], truth["z40"]], 100, 1.0, truth["D"]);
    line.velocity = truth["v"];
    let (top, bottom) = (weather(15.0, 3.0, seed), weather(12.0, 0.4, !seed));
    let faces = |time| [top(time), bottom(time)];
    station(line, (600.0, days), faces, |line, [top, bottom]| {
        let upper = line.at(truth["z20"]) + truth["bias20"];
        [top, bottom, upper, line.at(truth["z30"]) + truth["bias30"]]
    })
}

/// Five-minute rows of `wall`, in a heated building in winter.
pub fn wall(truth: &Truth, days: f64, seed: u64) -> Log {
    let line = Line::layer([0.0, 1.0], 80, 1e3 * truth["C"], 1.0 / truth["R"]);
    let (inside, outside) = (weather(19.0, 1.0, seed), weather(6.0, 3.0, !seed));
    let faces = |time| [inside(time), outside(time)];
    station(line, (300.0, days), faces, |line, [inside, outside]| {
        let flux = |place| -line.slope(place) / truth["R"];
        [
            inside + truth["bias_int"],
            outside + truth["bias_ext"],
            truth["gain_in"] * flux(0.0),
            truth["gain_out"] * flux(1.0),
        ]
    })
}

/// The rows of an experiment at `times`, with `steps` between two. A switch must be among the times.
fn experiment<const SENSORS: usize>(
    mut line: Line,
    (times, steps): (impl Iterator<Item = f64>, u32),
    ends_until: impl Fn(f64) -> [End; 2],
    read: impl Fn(&Line) -> [f64; SENSORS],
) -> Log {
    let mut last = 0.0;
    let row = |time: f64| {
        line.advance([std::mem::replace(&mut last, time), time], steps, |_| {
            ends_until(time)
        });
        [&[time][..], &read(&line)].concat()
    };
    times.map(row).collect()
}

/// A row each second of `heat-pulse`.
pub fn heat_pulse(truth: &Truth) -> Log {
    let (radius, steel) = (0.64e-3, 2.8e6);
    let mut line = Line::ring([radius, 0.15], 200, truth["C"], truth["k"]);
    // The sensing needle slows the wave too, less the soil that it replaces.
    line.stores[0] += (2.0 * steel - 1.3 * truth["C"]) * PI * radius * radius;
    let ends = |time| [truth["power"] * f64::from(time <= 8.0), 0.0].map(End::Inflow);
    experiment(line, ((1..=180).map(f64::from), 8), ends, |line| {
        let (spacing, bend) = (truth["spacing"], truth["bend"]);
        [
            line.at(spacing - bend) + truth["T1.offset"],
            line.at(spacing + bend) + truth["T2.offset"],
        ]
    })
}

/// A row each three seconds of `slug-test`.
pub fn slug_test(truth: &Truth) -> Log {
    let (thickness, casing) = (98.0, PI * truth["rc"].powi(2));
    let [storage, transmissivity] = ["Ss", "k"].map(|name| thickness * truth[name]);
    let mut line = Line::ring([0.076, 3000.0], 300, storage, transmissivity);
    line.stores[0] += casing;
    line.u[0] = truth["slug"] / line.stores[0];
    let times = (1..=57).map(|row| f64::from(row) * 3.0 / DAY);
    let ends = |_| [End::Inflow(0.0), End::Value(0.0)];
    experiment(line, (times, 16), ends, |line| [line.u[0]])
}

/// A row each quarter of an hour of `tracer`.
pub fn tracer(truth: &Truth) -> Log {
    let velocity = truth["v"];
    let mut line = Line::layer([0.0, 30.0], 400, 1.0, truth["dispersivity"] * velocity);
    line.velocity = velocity;
    let times = (1..=96).map(|row| 0.25 * f64::from(row));
    let ends = |time| [velocity * f64::from(time <= 2.0), 0.0].map(End::Inflow);
    experiment(line, (times, 8), ends, |line| [line.at(30.0)])
}

/// A row each second of `sap-flow`, by Marshall's formula.
pub fn sap_flow(truth: &Truth) -> Log {
    let (velocity, diffusivity) = (truth["v"] / 3.6e5, truth["D"]);
    let row = |time: f64| {
        let (spread, carried) = (4.0 * diffusivity * (time - 1.0), velocity * (time - 1.0));
        let peak = truth["energy"] / (PI * truth["C"] * spread);
        let rise = |place: f64| peak * (-(place - carried).powi(2) / spread).exp();
        let upper = rise(truth["above"]) + truth["upper.offset"];
        vec![time, upper, rise(-truth["below"]) + truth["lower.offset"]]
    };
    (2..=120).map(f64::from).map(row).collect()
}
