//! A reader that follows `docs/internals/model-format.md` and uses nothing of the product, against the stored files.

use std::collections::HashMap;

use tinyeki_core::Model;
use tinyeki_tests::command::{Folder, project};

const FIELDS: &str = "parameters sensors offsets scouts attachment metric centres weights gain segments \
    knots means basis noise units station whitening";

#[derive(Clone, Copy)]
struct Bytes<'b>(&'b [u8]);

impl<'b> Bytes<'b> {
    fn take(&mut self, count: usize) -> &'b [u8] {
        self.0.split_off(..count).unwrap()
    }

    fn varint(&mut self) -> usize {
        match usize::from(self.take(1)[0]) {
            last @ 0..128 => last,
            byte => byte - 128 + 128 * self.varint(),
        }
    }

    fn bytes(&mut self) -> Self {
        let length = self.varint();
        Self(self.take(length))
    }

    fn floats(&mut self, count: usize) -> Vec<f64> {
        let words = self.take(4 * count).as_chunks().0;
        words
            .iter()
            .map(|&word| f32::from_le_bytes(word).into())
            .collect()
    }
}

fn dot(a: &[f64], b: impl IntoIterator<Item = f64>) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// A row times a matrix.
fn times(row: &[f64], matrix: &[f64]) -> Vec<f64> {
    let width = matrix.len() / row.len();
    let column = |index| dot(row, matrix[index..].iter().step_by(width).copied());
    (0..width).map(column).collect()
}

struct File<'f> {
    scale: f64,
    rank: usize,
    kernel: u8,
    fields: HashMap<&'static str, Bytes<'f>>,
}

impl<'f> File<'f> {
    fn new(bytes: &'f [u8]) -> Self {
        let mut rest = Bytes(&bytes[16..]);
        let _labels = [rest.bytes(), rest.bytes()];
        let (scale, rank, _scout_rank) = (rest.floats(4)[0], rest.varint(), rest.varint());
        let kernel = rest.take(2)[0];
        let names = FIELDS.split(' ').take(if bytes[4] == 1 { 13 } else { 17 });
        let fields = names.map(|name| (name, rest.bytes())).collect();
        assert!(rest.0.is_empty());
        Self {
            scale,
            rank,
            kernel,
            fields,
        }
    }

    fn matrix(&self, name: &str) -> Vec<f64> {
        let mut field = *self.fields.get(name).unwrap_or(&Bytes(&[]));
        field.floats(field.0.len() / 4)
    }

    /// 1, and then the coefficients.
    fn coefficients(&self, point: &[f64]) -> Vec<f64> {
        let mut records = self.fields["parameters"];
        let input = |value: &f64| {
            let _labels = [records.bytes(), records.bytes()];
            match (records.varint(), &records.floats(2)[..]) {
                (0, [lower, upper]) => 2.0 * (value - lower) / (upper - lower) - 1.0,
                (1, [lower, upper]) => 2.0 * (value / lower).ln() / (upper / lower).ln() - 1.0,
                (_, normal) => (value - normal[0]) / normal[1],
            }
        };
        let x: Vec<f64> = point.iter().map(input).collect();
        let metric = self.matrix("metric");
        let square = metric
            .chunks(x.len())
            .map(|row| dot(row, x.clone()).powi(2))
            .sum();
        let s = times(&[&[1.0, square], &x[..]].concat(), &self.matrix("centres"));
        let kernels = (s.iter()).map(|s| {
            [1.0 / s, s.sqrt(), 1.0 / s.sqrt(), (1.0 - s).exp()][usize::from(self.kernel)]
        });
        let row: Vec<f64> = [1.0].into_iter().chain(x.clone()).chain(kernels).collect();
        let gain = dot(&self.matrix("gain"), x).exp();
        let c = times(&row, &self.matrix("weights"))
            .into_iter()
            .map(|c| gain * c);
        [1.0].into_iter().chain(c).collect()
    }

    /// An experiment's `v`.
    fn at_time(&self, sensor: usize, time: f64, c: &[f64]) -> f64 {
        let (knots, means) = (self.matrix("knots"), self.matrix("means"));
        let at_knot = |knot: usize| {
            let row = sensor * knots.len() + knot;
            let basis = &self.fields["basis"].0.as_chunks().0[row * self.rank..];
            let basis = basis
                .iter()
                .map(|&it| f64::from(i16::from_le_bytes(it)) / 4096.0);
            means[row] + dot(&c[1..], basis)
        };
        let mut first = 0;
        for &[end, origin, count] in self.matrix("segments").as_chunks().0 {
            let (own, place) = (&knots[first..][..count as usize], (time - origin).ln());
            if time <= end * (1.0 + 1e-6) {
                let below = own.partition_point(|&knot| knot < place);
                let start = first + below.saturating_sub(2).min(own.len() - 4);
                let weight = |knot: usize| -> f64 {
                    let others = (start..start + 4).filter(|&other| other != knot);
                    others
                        .map(|it| (place - knots[it]) / (knots[knot] - knots[it]))
                        .product()
                };
                return (start..start + 4)
                    .map(|knot| weight(knot) * at_knot(knot))
                    .sum();
            }
            first += own.len();
        }
        at_knot(
            knots
                .iter()
                .position(|knot| (knot - time).abs() <= 5e-5 * time)
                .unwrap(),
        )
    }

    /// A station's `v` for each sensor, at each of the rows. A row is a time, the series and the sensors.
    fn along(&self, rows: &[Vec<f64>], inputs: usize, c: &[f64]) -> Vec<Vec<f64>> {
        let mut rest = self.fields["station"];
        let [count, rates, columns, known] = [0; 4].map(|_| usize::from(rest.take(1)[0]));
        let (sensors, features) = (
            rows[0].len() - 1 - count,
            count * (1 + rates) + 1 + known * rates,
        );
        let (_times, series, rates) = (rest.floats(3), rest.floats(3 * count), rest.floats(rates));
        let _start_up = rest.floats(1 + inputs + sensors * columns * rates.len());
        let weights = rest.floats(sensors * features * (1 + self.rank));

        let mut state = vec![0.0; features];
        let mut at_row = |index: usize| {
            let (before, row) = (&rows[index.saturating_sub(1)], &rows[index]);
            let interval = row[0] - if index == 0 { 0.0 } else { before[0] };
            for (j, block) in state.chunks_mut(1 + rates.len()).enumerate() {
                let [previous, new] = match series.as_chunks().0.get(j) {
                    None => [1.0; 2],
                    Some(&[lower, upper, hold]) => [before, if hold == 1.0 { before } else { row }]
                        .map(|row| 2.0 * (row[1 + j] - lower) / (upper - lower) - 1.0),
                };
                let jump = if index == 0 && known == 0 {
                    0.0
                } else {
                    previous - block[0]
                };
                block[0] = new;
                for (lag, z) in block[1..]
                    .iter_mut()
                    .zip(rates.iter().map(|rate| rate * interval))
                {
                    let share = if z == 0.0 { 1.0 } else { -(-z).exp_m1() / z };
                    *lag = (*lag + jump) * (-z).exp() + (new - previous) * share;
                }
            }
            let of_sensor = |weights: &[f64]| {
                let (mean, basis) = weights.split_at(features);
                let basis = basis
                    .chunks(4 * features)
                    .flat_map(|tile| times(&state, tile));
                dot(c, times(&state, mean).into_iter().chain(basis))
            };
            weights
                .chunks(weights.len() / sensors)
                .map(of_sensor)
                .collect()
        };
        (0..rows.len()).map(&mut at_row).collect()
    }

    fn reading(&self, sensor: usize, v: f64) -> f64 {
        let whitening = self.matrix("whitening");
        let [slope, bend] = *whitening.as_chunks().0.get(sensor).unwrap_or(&[1.0, 0.0]);
        self.scale
            * slope
            * if bend == 0.0 {
                v
            } else {
                (bend * v).sinh() / bend
            }
    }
}

/// What the product reads from a stored model, at the times of its stored log.
fn predicted(name: &str, model: Model<'_>, point: &[f64]) -> Vec<Vec<f64>> {
    let (folder, path) = (Folder::default(), format!("\"$SRC\"/tests/data/{name}"));
    let values = model.parameters().enumerate().map(|(index, it)| {
        let median = it.prior.value(0.0).into();
        format!("{}={}", it.name, point.get(index).unwrap_or(&median))
    });
    let at = values.collect::<Vec<_>>().join(",");
    let rows = match model.is_station() {
        true => format!("--measured {path}.csv"),
        false => format!("--times $(tail -n +2 {path}.csv | cut -d, -f1 | paste -sd,)"),
    };
    (folder.succeeds(&format!("tinyeki predict {path}.eki --at {at} {rows}"))).rows()
}

#[test]
fn the_page_alone_gives_the_readings_of_the_stored_models() {
    let stored: [(&str, &[f64]); 6] = [
        ("v1/source", &[0.2, 0.7]),
        ("v1/rod", &[200.0, 10.0]),
        ("v1/field", &[0.5, -1.0, 0.3]),
        ("v2/layer", &[7e-7, 1e-6]),
        ("v2/heater", &[1.3]),
        ("v2/tail", &[0.7, 2.2]),
    ];
    for (name, point) in stored {
        let bytes = std::fs::read(project(&format!("tests/data/{name}.eki"))).unwrap();
        let rows = predicted(name, Model::from_bytes(&bytes).unwrap(), point);
        let file = File::new(&bytes);
        let c = file.coefficients(point);
        let at_time = |row: &Vec<f64>| {
            (0..row.len() - 1)
                .map(|it| file.at_time(it, row[0], &c))
                .collect()
        };
        let sums = match file.matrix("knots").is_empty() {
            true => file.along(&rows, point.len(), &c),
            false => rows.iter().map(at_time).collect(),
        };
        let (mut missed, mut size) = (0.0, 0.0);
        for (row, sums) in rows.iter().zip(sums) {
            let first = row.len() - sums.len();
            for (sensor, v) in sums.into_iter().enumerate() {
                let change = row[first + sensor] - rows[0][first + sensor];
                missed += (file.reading(sensor, v) - row[first + sensor]).powi(2);
                size += change.powi(2);
            }
        }
        let error = f64::sqrt(missed / size);
        println!("{name}: {error:.1e}");
        assert!(error < 1e-4, "{name}");
    }
}
