//! The commands of `docs/station.md`, run as they are written.

use tinyeki_tests::command::Folder;
use tinyeki_tests::manual::Page;

use crate::figure;

#[test]
fn the_walk_through_follows_the_rain_that_made_its_log() {
    let (page, folder) = (Page::open("docs/station.md"), Folder::default());
    folder.succeeds("$SRC/firmware-example/install python3 python3");
    let run = page.follow(&folder);

    // What the page shows is what the commands print, but for the last digits.
    page.assert_shows(&format!("{}{}", run.stdout, run.stderr));

    let on_board = folder.succeeds("cat board.jsonl").json();
    assert_eq!(on_board.len(), 20);
    for window in on_board {
        let day = window["from"].as_f64().unwrap() / 86400.0 + 1.5;
        let rise = if day < 20.0 {
            0.0
        } else {
            ((20.0 - day) / 15.0).exp()
        };
        let error = figure(&window, 0, "mean") / (5e-7 + 4e-7 * rise) - 1.0;
        assert!(error.abs() < 0.02 || day == 19.5, "{window}");
        assert!(window["device"]["instructions"].as_u64() > Some(0));
    }
}
