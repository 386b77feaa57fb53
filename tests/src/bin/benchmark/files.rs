//! Readings files for the command and the peer.

use tinyeki_tests::command::Folder;
use tinyeki_tests::figures::Subject;

/// Files whose noise has one level, so that one command can be told it.
pub struct Files {
    /// They take the subject's truths in turn, each time with new noise.
    pub names: Vec<String>,
    /// The readings in each.
    pub values: Vec<Vec<f64>>,
    pub noise_sd: f64,
}

impl Files {
    /// The noise is a share of the truths' mean largest reading.
    pub fn write(folder: &Folder, subject: &Subject, noise_share: f64, count: usize) -> Self {
        let largest: f64 = subject.truths.iter().map(|truth| truth.largest()).sum();
        let noise_sd = noise_share * largest / subject.truths.len() as f64;
        let names: Vec<_> = (0..count).map(|index| format!("{index}.csv")).collect();
        let trials = subject.truths.iter().cycle().zip(1..).take(count);
        let values =
            Vec::from_iter(trials.map(|(truth, seed)| truth.with_noise(noise_sd, seed).values));
        for (name, values) in names.iter().zip(&values) {
            folder.write(name, csv(subject, values));
        }
        Self {
            names,
            values,
            noise_sd,
        }
    }

    /// The command's arguments to estimate from each of them with `model.eki`.
    pub fn arguments(&self) -> String {
        let (noise_sd, names) = (self.noise_sd, self.names.join(" "));
        format!("estimate model.eki --json --noise-sd {noise_sd} {names}")
    }
}

/// A row for each time, to six significant digits.
fn csv(subject: &Subject, values: &[f64]) -> String {
    let sensors = subject.problem.sensors();
    let names: Vec<_> = sensors.iter().map(|it| it.name.as_str()).collect();
    let mut text = format!("time,{}\n", names.join(","));
    for (time, row) in subject.times.iter().zip(values.chunks(sensors.len())) {
        let decimals = |value: f64| (5.0 - value.abs().log10().floor()).clamp(0.0, 15.0) as usize;
        let cells: Vec<_> = row
            .iter()
            .map(|&it| format!("{it:.*}", decimals(it)))
            .collect();
        text += &format!("{time},{}\n", cells.join(","));
    }
    text
}
