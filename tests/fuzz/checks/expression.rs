//! Any expression is refused or taken, in each kind of place. The first byte picks the place.

#[path = "problem.rs"]
pub mod problem;

pub fn check(input: &[u8]) {
    let Some((&place, text)) = input.split_first() else {
        return;
    };
    let mut places = ["1"; 6];
    let text = String::from_utf8_lossy(text);
    places[usize::from(place) % places.len()] = &text;
    let [constant, conductivity, source, flux, offset, end] = places;
    let file = format!(
        "parameters.k = {{ uniform = [1, 2] }}
        constants.c = '{constant}'
        schedules.s = {{ steps = [[0, 1], [0.3, 0]], period = 0.5 }}
        domain.interval = [0, 1]
        equation = {{ conductivity = '{conductivity}', source = '{source}', loss = 'k * c' }}
        boundary.left = {{ flux = '{flux}' }}
        sensors.probe = {{ at = [0.5], offset = '{offset}' }}
        time.range = [0, '{end}']"
    );
    problem::check(file.as_bytes());
}
