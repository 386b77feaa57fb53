//! Rectangles, with uniform and with varying coefficients.

use rayon::prelude::*;

use super::*;
use crate::problem::{Parameter, built_in};

/// The second is the same number, written so that the solver must treat it as varying.
const ONES: [&str; 2] = ["1", "'1 + 1e-30 * x'"];

#[test]
fn a_quenched_plate_is_the_product_of_two_slabs() {
    let text = r#"
        domain.rectangle = [[0, 1], [0, 2]]
        equation = { initial = 1, conductivity = ONE }
        boundary = { left.value = 0, right.value = 0, bottom.value = 0, top.value = 0 }
        sensors = { corner = { at = [0.05, 0.1] }, side = { at = [0.9, 1] }, middle = { at = [0.5, 1] } }
        time.range = [0, 0.5]"#;
    for one in ONES {
        check(&text.replace("ONE", one), |[x, y], t| {
            quenched_slab(x, t) * quenched_slab(y / 2.0, t / 4.0)
        });
    }
}

#[test]
fn a_plate_cools_through_two_edges() {
    let text = r#"
        domain.rectangle = [[0, 1], [0, 1]]
        equation = { initial = 1, capacity = ONE }
        boundary = { right.transfer = 3, top.transfer = 0.5 }
        sensors.grid = [3, 3]
        time.range = [0.002, 2]"#;
    for one in ONES {
        check(&text.replace("ONE", one), |[x, y], t| {
            cooled_slab(3.0, x, t) * cooled_slab(0.5, y, t)
        });
    }
}

#[test]
fn one_hot_edge_between_cold_ones_reaches_its_steady_state() {
    let text = r#"
        domain.rectangle = [[0, 1], [0, 1]]
        boundary = { left.value = 0, right.value = 0, bottom.value = 0, top.value = 1 }
        sensors = { corner = { at = [0.03, 0.96] }, side = { at = [0.9, 0.4] }, middle = { at = [0.5, 0.5] } }
        time.at = [5]"#;
    check(text, |[x, y], _| {
        let term = |k: f64| {
            let decay = ((k * (y - 1.0)).exp() - (-k * (y + 1.0)).exp()) / (1.0 - (-2.0 * k).exp());
            4.0 / k * (k * x).sin() * decay
        };
        (0..300).map(|n| term(f64::from(2 * n + 1) * PI)).sum()
    });
}

#[test]
fn a_heater_on_part_of_an_edge_reaches_its_steady_state() {
    let text = r#"
        parameters.a = { uniform = [0.2, 0.6] }
        domain.rectangle = [[0, 1], [0, 1]]
        boundary = { bottom.flux = "step(a - x)", top.value = 0 }
        sensors = { near = { at = [0.35, 0.02] }, far = { at = [0.9, 0.5] } }
        time.at = [50]"#;
    check_at(text, &[0.37], |[x, y], _| {
        let term = |k: f64| {
            let decay = ((-k * y).exp() - (k * (y - 2.0)).exp()) / (1.0 + (-2.0 * k).exp());
            2.0 * (0.37 * k).sin() / (k * k) * (k * x).cos() * decay
        };
        0.37 * (1.0 - y) + (1..600).map(|n| term(f64::from(n) * PI)).sum::<f64>()
    });
}

#[test]
fn a_manufactured_solution_meets_every_kind_of_edge() {
    // u = (1 + t) sin(x + 2 y), and D^½ t = 2 √(t / π).
    let text = r#"
        domain.rectangle = [[0, 1], [0, 0.5]]
        sensors.grid = [4, 3]
        time.range = [0, 2]
        [equation]
        alpha = 0.5
        capacity = "2 + x * y"
        conductivity = "exp(x - y)"
        initial = "sin(x + 2*y)"
        source = """(2 + x * y) * 2 * sqrt(t / pi) * sin(x + 2*y)
            + (1 + t) * exp(x - y) * (5 * sin(x + 2*y) + cos(x + 2*y))"""
        [boundary]
        left = { value = "(1 + t) * sin(x + 2*y)" }
        bottom = { value = "(1 + t) * sin(x + 2*y)" }
        right = { flux = "(1 + t) * exp(x - y) * cos(x + 2*y)" }
        top.transfer = "1 + x"
        top.ambient = "(1 + t) * (sin(x + 2*y) + 2 * exp(x - y) * cos(x + 2*y) / (1 + x))""#;
    check(text, |[x, y], t| (1.0 + t) * (x + 2.0 * y).sin());
}

#[test]
fn a_travelling_wave_is_driven_from_the_edges() {
    let text = r#"
        domain.rectangle = [[0, 1], [0, 1]]
        equation = { initial = "sin(3*x + y)", source = "10 * sin(3*x + y - 5*t) - 5 * cos(3*x + y - 5*t)" }
        sensors.grid = [4, 4]
        time.at = [0.1, 0.5, 2]
        [boundary]
        left.value = "sin(3*x + y - 5*t)"
        right.value = "sin(3*x + y - 5*t)"
        bottom.flux = "-cos(3*x + y - 5*t)"
        top.flux = "cos(3*x + y - 5*t)""#;
    check(text, |[x, y], t| (3.0 * x + y - 5.0 * t).sin());
}

#[test]
fn layers_across_a_plate_act_as_they_do_in_a_rod() {
    let text = r#"
        parameters.a = { uniform = [0.3, 0.7] }
        equation = { alpha = 0.8, conductivity = "1 + 999 * step(AXIS - a)", capacity = "1 + step(AXIS - a)" }
        time.range = [0, 1]
        "#;
    let rod = "domain.interval = [0, 1]\nboundary.left.flux = 1\nsensors.grid = [4]";
    let rod = Solver::new(&problem(&(text.replace("AXIS", "x") + rod))).unwrap();
    let plate =
        "domain.rectangle = [[0, 3], [0, 1]]\nboundary.bottom.flux = 1\nsensors.grid = [1, 4]";
    check_at(
        &(text.replace("AXIS", "y") + plate),
        &[0.41],
        |[_, y], t| rod.state(&[0.41], &[t], &[[y, 0.0]]).unwrap()[0],
    );
}

#[test]
fn a_block_of_another_material_is_meshed_however_it_is_written() {
    // u = t + cos(2πx) cos(2πy) has no flux through the lines x = ½ and y = ½.
    let text = r#"
        domain.rectangle = [[0, 1.5], [0, 1.5]]
        sensors.grid = [5, 5]
        time.at = [0.01, 1]
        [equation]
        initial = "cos(2*pi*x) * cos(2*pi*y)"
        conductivity = "1 + 49 * BLOCK"
        source = "1 + (1 + 49 * BLOCK) * 8 * pi^2 * cos(2*pi*x) * cos(2*pi*y)""#;
    for block in [
        "step(x - 0.5) * step(y - 0.5)",
        "step(0.25 - max(abs(x - 0.75), abs(y - 0.75)))",
    ] {
        check(&text.replace("BLOCK", block), |[x, y], t| {
            t + (2.0 * PI * x).cos() * (2.0 * PI * y).cos()
        });
    }
}

#[test]
fn a_narrow_source_acts_as_a_well() {
    let text = r#"
        parameters = { x0 = { uniform = [-0.2, 0.2] }, y0 = { uniform = [-0.2, 0.2] } }
        constants.w = 0.002
        domain.rectangle = [[-1, 1], [-1, 1]]
        equation.source = "exp(-((x - x0)^2 + (y - y0)^2) / (2 * w^2)) / (2 * pi * w^2)"
        sensors = { near = { at = [0.1, 0.1] }, far = { at = [-0.1, 0] } }
        time.at = [0.001, 0.01]"#;
    check_at(text, &[0.11, 0.07], |[x, y], t| {
        let well =
            |spread: f64| exponential_integral(((x - 0.11).powi(2) + (y - 0.07).powi(2)) / spread);
        (well(8e-6 + 4.0 * t) - well(8e-6)) / (4.0 * PI)
    });
}

#[test]
fn a_negative_loss_makes_a_plate_warm_ever_faster() {
    let text = r#"
        domain.rectangle = [[0, 1], [0, 1]]
        equation = { alpha = 0.5, loss = -1.5, initial = 1, conductivity = ONE }
        sensors.grid = [1, 1]
        time.range = [0, 2]"#;
    for one in ONES {
        check(&text.replace("ONE", one), |_, t| {
            (2.25 * t).exp() * libm::erfc(-1.5 * t.sqrt())
        });
    }
}

#[test]
fn the_chosen_level_holds_at_points_that_were_not_tried() {
    for built_in in crate::problem::built_ins() {
        let problem = problem(built_in.text);
        if !problem.measured().is_empty() {
            continue;
        }
        let (solver, times) = (Solver::new(&problem).unwrap(), times(&problem));
        let mut worst = 0.0_f64;
        for index in 0..32 {
            let draw = |(it, axis): (&Parameter, u32)| {
                it.prior
                    .quantile(sobol_burley::sample(index, axis, 7).into())
            };
            let point: Vec<f64> = problem.parameters().iter().zip(0..).map(draw).collect();
            let solve = |level| {
                solver
                    .with_case(&point, |case| {
                        let probes = crate::solver::probes(case, solver.problem.sensors())?;
                        solver.solve(case, &times, &probes, level)
                    })
                    .unwrap()
            };
            let (chosen, finer) = (solve(solver.level), solve(solver.level + 3));
            let largest = finer.iter().fold(0.0, |most, it| it.abs().max(most));
            let errors = chosen
                .iter()
                .zip(&finer)
                .map(|(a, b)| (a - b).abs() / largest);
            worst = errors.fold(worst, f64::max);
        }
        println!(
            "{}: error {worst:.1e} at level {}",
            built_in.name, solver.level
        );
        assert!(worst < 1e-5);
    }
}

#[test]
fn threads_and_order_do_not_change_a_bit() {
    let solver = Solver::new(&problem(built_in("source-order").unwrap())).unwrap();
    let solve = |index: u32| {
        let share = f64::from(index) / 63.0;
        solver
            .readings(&[share, 0.3, 1.0 - share], &[1.0 + f64::from(index % 3)])
            .unwrap()
    };
    let mut in_turn: Vec<Vec<f64>> = (0..64).rev().map(solve).collect();
    in_turn.reverse();
    assert_eq!(
        in_turn,
        (0..64).into_par_iter().map(solve).collect::<Vec<_>>()
    );
}
