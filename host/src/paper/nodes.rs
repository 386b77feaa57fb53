//! The nodes of an interpolation by radial basis functions, and their kernel matrix.

use faer::{Mat, MatRef};

use crate::training::Kernel;
use crate::training::rbf::radial;

/// The places where a function is known, and the kernel that is centred on each.
pub(crate) struct Nodes {
    pub kernel: Kernel,
    /// A row for each node.
    pub places: Mat<f64>,
    /// The squared distances between them.
    squares: Mat<f64>,
}

impl Nodes {
    pub fn new(kernel: Kernel, places: Mat<f64>) -> Self {
        Self {
            kernel,
            squares: squared_distances(places.as_ref(), places.as_ref()),
            places,
        }
    }

    pub fn len(&self) -> usize {
        self.places.nrows()
    }

    /// The mean distance from a node to the nearest other.
    pub fn gap(&self) -> f64 {
        let nearest = self.squares.col_iter().map(|squares| {
            let others = squares.iter().filter(|&&square| square > 0.0);
            others
                .fold(f64::INFINITY, |least, &square| square.min(least))
                .sqrt()
        });
        nearest.sum::<f64>() / self.len() as f64
    }

    /// `A`, for a shape at each node.
    pub fn matrix(&self, shapes: &[f64]) -> Mat<f64> {
        self.kernels(self.squares.clone(), shapes)
    }

    /// Each kernel's value, with a row for each of `places`.
    pub fn kernels_at(&self, places: MatRef<f64>, shapes: &[f64]) -> Mat<f64> {
        self.kernels(squared_distances(places, self.places.as_ref()), shapes)
    }

    fn kernels(&self, mut squares: Mat<f64>, shapes: &[f64]) -> Mat<f64> {
        for (node, shape) in shapes.iter().enumerate() {
            for value in squares.col_as_slice_mut(node) {
                *value = radial(self.kernel, 1.0 + shape * shape * *value);
            }
        }
        squares
    }
}

fn squared_distances(from: MatRef<f64>, to: MatRef<f64>) -> Mat<f64> {
    Mat::from_fn(from.nrows(), to.nrows(), |row, column| {
        from.row(row)
            .iter()
            .zip(to.row(column).iter())
            .map(|(a, b)| (a - b).powi(2))
            .sum()
    })
}
