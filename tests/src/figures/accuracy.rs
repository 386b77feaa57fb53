//! The solver against exact readings, and the surrogate against the solver.

use tinyeki::model::ModelFile;
use tinyeki::solver::Solver;

use super::subject::squared_distance;
use super::{Figure, PaperProblem, Subject, Target, Unit, targets};

/// The worst error of a reference reading, relative to that reading.
pub fn solver(subject: &Subject, paper: &PaperProblem) -> Figure {
    let solver = Solver::new(&subject.problem).expect(paper.name);
    let mut errors = Vec::new();
    for line in paper.reference.lines().skip(1) {
        let row: Vec<f64> = line.split(',').map(|it| it.parse().expect(line)).collect();
        let (point, rest) = row.split_at(subject.problem.parameters().len());
        let (time, exact) = rest.split_at(1);
        let readings = solver.readings(point, time).expect(line);
        errors.extend(
            readings
                .iter()
                .zip(exact)
                .map(|(it, exact)| (it / exact - 1.0).abs()),
        );
    }
    let worst = errors
        .into_iter()
        .max_by(f64::total_cmp)
        .expect("there are reference readings");
    Figure::new("Solver against exact readings, worst", worst, Unit::Error)
        .against(targets::SOLVER_ERROR)
}

/// The model's size, and its error on the subject's truths.
pub fn model(subject: &Subject, file: &ModelFile, paper: &PaperProblem) -> Vec<Figure> {
    let predict = |point| file.predict(point, &subject.times).expect(paper.name);
    let error = mean_error(
        subject,
        subject.truths.iter().map(|truth| predict(&truth.point)),
    );
    let model = file.model();
    vec![
        Figure::new("Model file", file.bytes().len() as f64, Unit::Bytes)
            .against(Target::AtMost(paper.model_bytes)),
        Figure::new("Rank", model.rank() as f64, Unit::Count),
        Figure::new("Centres", model.centres() as f64, Unit::Count),
        Figure::new("Surrogate error in f32", error, Unit::Error)
            .against(Target::AtMost(paper.surrogate_error)),
    ]
}

/// The mean, over the truths, of the relative 2-norm of a prediction's error.
pub fn mean_error(subject: &Subject, predictions: impl Iterator<Item = Vec<f64>>) -> f64 {
    let errors = subject
        .truths
        .iter()
        .zip(predictions)
        .map(|(truth, predicted)| {
            let size: f64 = truth.readings.iter().map(|it| it * it).sum();
            (squared_distance(&truth.readings, &predicted) / size).sqrt()
        });
    let errors: Vec<f64> = errors.collect();
    assert_eq!(errors.len(), subject.truths.len());
    errors.iter().sum::<f64>() / errors.len() as f64
}
