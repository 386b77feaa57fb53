//! What a model keeps for people alone: its whole problem, or else where its sensors are.

use tinyeki_core::Model;

use crate::problem::Problem;

/// It begins a list of positions. No problem file can begin so.
const POSITIONS: &str = "\0";

/// The attachment of a problem's model.
pub(crate) fn of(problem: &Problem, is_whole: bool) -> String {
    match is_whole {
        true => problem.text().to_owned(),
        false => listed(problem),
    }
}

/// A line for each sensor, with its coordinates between commas. It is empty if none has a position.
fn listed(problem: &Problem) -> String {
    let mut lines = Vec::new();
    for sensor in problem.sensors() {
        let axes = problem.domain().map_or(0, |it| it.bounds().len());
        let coordinates = sensor.position.iter().flatten().zip(&sensor.at).take(axes);
        let words = coordinates.map(|(&typical, at)| {
            // A coordinate that is not fixed goes by the names that it depends on.
            let parameters = problem.parameters().iter().enumerate();
            let used = parameters.filter(|(index, _)| at.uses_parameter(*index));
            let names = Vec::from_iter(used.map(|(_, it)| it.name.as_str()));
            match names[..] {
                [] => (typical as f32).to_string(),
                [name]
                    if [0.3, 1.7]
                        .iter()
                        .all(|&it| at.value(&vec![it; problem.parameters().len()]) == it) =>
                {
                    name.to_owned()
                }
                _ => format!("f({})", names.join(" ")),
            }
        });
        lines.push(words.collect::<Vec<_>>().join(","));
    }
    match lines.iter().all(String::is_empty) {
        true => String::new(),
        false => POSITIONS.to_owned() + &lines.join("\n"),
    }
}

/// The problem file's text, if the model keeps it.
pub(crate) fn problem_text<'m>(model: &Model<'m>) -> Option<&'m [u8]> {
    let bytes = model.payload().attachment;
    (!bytes.is_empty() && !bytes.starts_with(POSITIONS.as_bytes())).then_some(bytes)
}

/// The name and the coordinates of each sensor whose position the model keeps.
pub(super) fn positions<'m>(model: &Model<'m>) -> Vec<(&'m str, Vec<String>)> {
    let text = String::from_utf8_lossy(model.payload().attachment);
    let of_problem = |_| Problem::parse(&text, "").ok().map(|it| listed(&it));
    let list = problem_text(model)
        .and_then(of_problem)
        .unwrap_or_else(|| text.to_string());
    let lines = list.strip_prefix(POSITIONS).unwrap_or_default().lines();
    let placed = model
        .sensors()
        .zip(lines)
        .filter(|(_, line)| !line.is_empty());
    let split = |line: &str| line.split(',').map(str::to_owned).collect();
    placed.map(|(name, line)| (name, split(line))).collect()
}
