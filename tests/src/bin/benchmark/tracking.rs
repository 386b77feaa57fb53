//! tinyeki against an extended Kalman filter, on a streambed whose flow changes.

use std::path::Path;

use tinyeki_tests::figures::drift::{FLOOD, SWING};
use tinyeki_tests::figures::{Figure, board};

/// Each gives 168 estimates that are judged.
const LOGS: u64 = 4;

/// A column for each side on each flow.
pub fn columns() -> Vec<(&'static str, Vec<Figure>)> {
    let peer = board::run_script("peer/chip/build", &["ekf"]);
    let peer = Some(Path::new(peer.trim()));
    let sides = [SWING, FLOOD].map(|flow| {
        [
            (flow.name, flow.on_the_board(LOGS, None)),
            ("… the Kalman filter", flow.on_the_board(LOGS, peer)),
        ]
    });
    sides.concat()
}
