//! Any expression is refused or taken, in each kind of place. The first byte picks the place.

#[path = "problem.rs"]
pub mod problem;

/// Each `@` is a place, and stands for 1 where the expression is not put.
const FILES: [&str; 3] = [
    "parameters.k = { uniform = [1, 2] }
    constants.c = '@'
    schedules.s = { steps = [[0, 1], [0.3, 0]], period = 0.5 }
    domain.interval = [0, 1]
    equation = { conductivity = '@', source = '@', loss = 'k * c' }
    boundary.left = { flux = '@' }
    sensors.probe = { at = [0.5], offset = '@' }
    time.range = [0, '@']",
    "parameters.k = { uniform = [0.5, 1] }
    domain.interval = [0, 2]
    equation = { velocity = '@', second = { capacity = '@', alpha = '@' } }
    boundary.left = { storage = '@', initial = '@' }
    sensors.probe = { at = ['@'], reads = 'flux', gain = '@' }
    noise.sd = '@'
    time = { range = [0, 5], delay = '@' }",
    "parameters.k = { uniform = [1, 2] }
    measured = { m = { range = [0, '@'] }, n = { range = [-1, 1], hold = true } }
    domain.interval = [0, 1]
    equation = { conductivity = 'k', source = '@' }
    boundary = { left = { value = 'm + (@)' }, right = { transfer = 1, ambient = 'n * (@)' } }
    sensors.probe = { at = [0.5], offset = '@' }
    time = { step = '@', start = 'unknown' }",
];

pub fn check(input: &[u8]) {
    if let Some((&place, text)) = input.split_first() {
        let file = files(&String::from_utf8_lossy(text))
            .cycle()
            .nth(place.into());
        problem::check(file.expect("there are places").as_bytes());
    }
}

/// A problem file for each place, with `text` there.
pub fn files(text: &str) -> impl Iterator<Item = String> + Clone {
    let places = FILES
        .iter()
        .flat_map(|file| (file.match_indices('@')).map(|(at, _)| (&file[..at], &file[at + 1..])));
    places.map(move |(before, after)| before.replace('@', "1") + text + &after.replace('@', "1"))
}
