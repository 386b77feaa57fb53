//! Problem files, good and bad.

mod stations;
mod terms;

use proptest::prelude::*;

use super::*;

const GOOD: &str = r#"name = "bar"
[parameters]
k = { uniform = [1, 2], unit = "m" }
[constants]
c = 3
[domain]
interval = [0, 1]
[equation]
source = "k"
[boundary]
left = { value = 0 }
[sensors]
a = { at = [0.5] }
[time]
range = [0, 600]
"#;

/// The good file with one piece replaced.
fn edited(old: &str, new: &str) -> Result<Problem> {
    assert!(GOOD.contains(old));
    Problem::parse(&GOOD.replacen(old, new, 1), "bar.toml")
}

fn with_source(source: &str) -> Result<Problem> {
    edited("source = \"k\"", &format!("source = '{source}'"))
}

#[track_caller]
fn assert_refused(result: Result<Problem>, expected: &[&str]) {
    let message = result.map(|_| ()).unwrap_err().to_string();
    assert!(
        message.starts_with("bar.toml: ") && message.len() < 1000,
        "{message}"
    );
    assert!(expected.iter().all(|it| message.contains(it)), "{message}");
}

#[test]
fn a_pasted_look_alike_is_named() {
    for (line, place, code) in [
        ("c =\u{a0}3", "line 5, column 4", "U+00A0"),
        ("c = “1 + 2”", "line 5, column 5", "U+201C"),
        ("c = −3", "line 5, column 5", "U+2212"),
    ] {
        assert_refused(edited("c = 3", line), &[place, code]);
    }
    // In a text or a comment it does no harm, so it is not the cause.
    assert_refused(edited("c = 3", "c = '“' 3 # −"), &["is TOML"]);
}

#[test]
fn every_built_in_problem_reads_under_its_own_name() {
    for problem in built_ins() {
        assert_eq!(
            Problem::parse(problem.text, "").unwrap().name(),
            problem.name
        );
    }
}

#[test]
fn expressions_follow_the_rules_of_arithmetic() {
    for (source, expected) in [
        ("-x^2", -4.0),
        ("2^3^2", 512.0),
        ("x^-1 + +1", 1.5),
        ("8 / x / 2 - 3 - t", -6.0),
        ("1e1 + .5 + 2.E-1 * c", 11.1),
        ("min(k, x, t) + max(k, -x)", 3.0),
        ("step(x - 2) + step(-1e-9) + abs(-k)", 2.5),
        ("ln(exp(x)) * sqrt(4) + sin(pi / x) + cos(0) + tanh(0)", 6.0),
        ("step(x - 3) * ln(x - 3)", 0.0),
    ] {
        let problem = with_source(source).unwrap();
        let expr = &problem.equation().unwrap().source;
        let (point, place) = ([1.5], [2.0, 0.0, 5.0]);
        let terms = expr.separate();
        let separated = terms
            .iter()
            .map(|it| (&it.shape * &it.signal).at(&point, place));
        let on_grid = expr.on_grid(&point, [&[1.0, 2.0], &[0.0], &[4.0, 5.0, 6.0]])[3];
        for value in [expr.at(&point, place), on_grid, separated.sum()] {
            assert!((value - expected).abs() < 1e-14, "{source} gave {value}");
        }
    }
}

#[test]
fn an_error_shows_the_line_and_marks_the_place() {
    let expected = "\
bar.toml: line 9, column 15: unknown name `kk`
  |
9 | source = '2 * kk'
  |               ^^
help: did you mean `k`?";
    assert_eq!(with_source("2 * kk").unwrap_err().to_string(), expected);
}

#[test]
fn bad_expressions_are_explained() {
    for (source, expected) in [
        ("", "ends where a value should follow"),
        ("2 x", "`2 * x`"),
        ("x**2", "`x^2`"),
        ("(x + 1", "never closed"),
        ("x + 1)", "closes nothing"),
        ("log(x)", "did you mean `ln`?"),
        ("sqr(x)", "did you mean `sqrt`?"),
        ("k(x)", "`k` is a value"),
        ("min(x)", "two or more"),
        ("sin(x, t)", "one argument"),
        ("1.2.3", "not a finite number"),
        ("1 / 0", "comes to inf"),
        ("x × 2", "column 13"),
        ("y", "unknown name `y`"),
    ] {
        assert_refused(with_source(source), &["line 9", expected]);
    }
}

#[test]
fn bad_files_are_explained() {
    let unknown = "uniform = [1, 2]";
    let schedule = |steps: &str| format!("[schedules]\nh = {{ {steps} }}\n[domain]");
    for (old, new, line, expected) in [
        ("[equation]", "[equations]", 8, "did you mean `equation`?"),
        ("source", "sourse", 9, "did you mean `source`?"),
        ("source = \"k\"", "source = k", 9, "in quotes"),
        (
            "source = \"k\"",
            "loss = 't'",
            9,
            "`loss` cannot depend on `t`",
        ),
        (
            "source = \"k\"",
            "alpha = 'x'",
            9,
            "`alpha` cannot depend on `x`",
        ),
        (unknown, "uniform = [2, 1]", 3, "reversed"),
        (unknown, "uniform = [1, inf]", 3, "finite"),
        (unknown, "uniform = [1]", 3, "[lower, upper]"),
        (
            unknown,
            "log_uniform = [1, 2]",
            3,
            "did you mean `log-uniform`?",
        ),
        (unknown, "log-uniform = [0, 2]", 3, "above 0"),
        (unknown, "normal = [1, 0]", 3, "standard deviation"),
        (
            unknown,
            "uniform = [1, 2], normal = [0, 1]",
            3,
            "cannot go with",
        ),
        ("k = {", "x = {", 3, "already a coordinate"),
        ("c = 3", "k = 3", 5, "already a parameter"),
        ("c = 3", "c = 'k'", 5, "which is a parameter"),
        ("c = 3", "c = 'd'\nd = 'c'", 5, "in a circle"),
        ("c = 3", "c = 3\nc = 4", 6, "duplicate"),
        ("interval = [0, 1]", "sphere = [-1, 1]", 7, "negative"),
        (
            "interval = [0, 1]",
            "rectangle = [0, 1]",
            7,
            "[[x0, x1], [y0, y1]]",
        ),
        ("[domain]\ninterval = [0, 1]", "", 9, "needs a `[domain]`"),
        ("left", "inner", 11, "`left`, `right`"),
        ("value = 0", "value = 0, flux = 1", 11, "cannot go with"),
        ("value = 0", "ambient = 20", 11, "needs `transfer`"),
        ("[0.5]", "[1.5]", 13, "outside the domain"),
        ("[0.5]", "[0.5, 0.5]", 13, "`[x]`"),
        ("at = [0.5]", "", 13, "needs `at`"),
        ("a = {", "k = {", 13, "a parameter"),
        ("a = {", "A = { at = 0 }\na = {", 14, "the sensor `A`"),
        ("a = {", "\"a\\nb\" = {", 13, "line break"),
        ("a = { at = [0.5] }", "grid = [0]", 13, "whole number"),
        ("[0, 600]", "[-1, 600]", 15, "negative"),
        ("range = [0, 600]", "at = []", 15, "at least one time"),
        ("[time]\nrange = [0, 600]", "", 13, "no `[time]`"),
        ("[domain]", "[model]\nflash = 'lots'\n[domain]", 7, "16KiB"),
        (
            "[domain]",
            &schedule("steps = [[5, 1], [2, 0]]"),
            7,
            "after the one before",
        ),
        (
            "[domain]",
            &schedule("steps = [[5, 1]], period = 5"),
            7,
            "period ends",
        ),
    ] {
        assert_refused(edited(old, new), &[&format!("line {line},"), expected]);
    }
}

#[test]
fn sizes_past_a_limit_are_refused_by_name() {
    let lines =
        |count: usize, line: &dyn Fn(usize) -> String| (0..count).map(line).collect::<String>();
    let offsets = lines(255, &|it| {
        format!("s{it} = {{ at = 0, offset.normal = [0, 1] }}\n")
    });
    let chain = lines(40, &|it| format!("c{it} = 'c{}'\n", it + 1)) + "c40 = 1";
    let times = format!("at = [{}]", "1,".repeat(10_001));
    let flicker = "[schedules]\nh = { steps = [[0, 1], [1e-9, 0]], period = 2e-9 }\n[domain]";
    let field = "[fields]\nf = { sd = 1, length = 1, terms = 32 }\n[domain]";
    for (result, limit) in [
        (with_source(&"(".repeat(1000)), "32 levels"),
        (with_source(&"-".repeat(1000)), "32 levels"),
        (with_source(&"x^".repeat(900)), "32 levels"),
        (with_source(&"x+".repeat(100_000)), "2000 bytes"),
        (with_source("step(sin(1e9 * t))"), "10000"),
        (edited("c = 3", &"#".repeat(1 << 20)), "1 MiB"),
        (
            edited("c = 3", &format!("c = {}", "[".repeat(100_000))),
            "80 levels",
        ),
        (edited("c = 3", &chain), "32 levels"),
        (edited("bar", &"n".repeat(101)), "100 bytes"),
        (edited("a = { at = [0.5] }", "grid = [4000000000]"), "255"),
        (edited("a = { at = [0.5] }", &offsets), "255"),
        (edited("range = [0, 600]", &times), "10000"),
        (edited("[domain]", flicker), "10000"),
        (edited("[domain]", field), "32"),
    ] {
        assert_refused(result, &[&format!("limit of {limit}")]);
    }
}

#[test]
fn the_deepest_expression_fits_the_stack_of_a_thread() {
    let problem = with_source(&("x+t+".repeat(499) + "k")).unwrap();
    let source = &problem.equation().unwrap().source;
    assert_eq!(source.on_grid(&[1.0], [&[1.0], &[0.0], &[2.0]]), [1498.0]);
    assert!(!source.separate().is_empty());
}

#[test]
fn every_encoding_and_line_end_gives_the_same_problem() {
    let text = GOOD.replace("\"m\"", "\"°C\"");
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let files: [Vec<u8>; 5] = [
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        text.replace('\n', "\r")
            .chars()
            .map(|it| it as u8)
            .collect(),
    ];
    let file = tempfile::NamedTempFile::new().unwrap();
    for bytes in files {
        std::fs::write(&file, bytes).unwrap();
        assert_eq!(Problem::open(&file).unwrap().text(), text);
    }
}

#[test]
fn a_file_for_snapshots_needs_no_physics() {
    let text = "parameters.x.normal = [0, 1]\nsensors.'<b>=\"1\"' = {}\ntime.at = [3, 0, 3, 1]";
    let problem = Problem::parse(text, "folder/other.toml").unwrap();
    assert!(!problem.has_equation());
    assert_eq!((problem.name(), problem.flash_budget()), ("other", 65_536));
    assert_eq!(problem.sensors()[0].name, "<b>=\"1\"");
    assert_eq!(problem.times(), &Times::At(vec![0.0, 1.0, 3.0]));
}

#[test]
fn switches_come_from_schedules_steps_and_kinks() {
    let text = "[schedules]\nh = { steps = [[100, 1], ['d', 1]], period = 250 }\n[constants]\nd = 'c * 50'";
    let source = "'h + step(t - 42) * x + min(t, 7) + step(t - k) + step(t - 900)'";
    let text = GOOD.replace("[constants]", text).replace("\"k\"", source);
    let problem = Problem::parse(&text, "").unwrap();
    assert_eq!(
        problem.switches(),
        [0.0, 7.0, 42.0, 100.0, 250.0, 350.0, 500.0]
    );
    // Sixty pulses, each far shorter than the spacing of the samples.
    let pulses = with_source("step(sin(pi * t / 5) - 0.9999999)").unwrap();
    assert_eq!(pulses.switches().len(), 121);
}

#[test]
fn the_terms_of_a_field_have_the_published_variances() {
    let problem = Problem::parse(built_in("diffusivity").unwrap(), "").unwrap();
    let rule = quadrature::Rule::gauss(20);
    let (positions, weights): (Vec<[f64; 2]>, Vec<f64>) = (rule.on([0.0, 1.0]))
        .flat_map(|(x, a)| rule.on([0.0, 1.0]).map(move |(y, b)| ([x, y], a * b)))
        .unzip();
    let variances = [
        0.19397, 0.13199, 0.13199, 0.08982, 0.07033, 0.07033, 0.04786, 0.04786, 0.02987,
    ];
    for (term, expected) in variances.into_iter().enumerate() {
        let point: Vec<f64> = (0..9).map(|it| f64::from(it == term)).collect();
        let values = problem.field_values("log_k", &point, &positions).unwrap();
        let variance: f64 = values
            .iter()
            .zip(&weights)
            .map(|(it, weight)| it * it * weight)
            .sum();
        assert!((variance - expected).abs() < 1e-5 && values[0] > 0.0);
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_file_is_read_or_refused_with_a_place(
        start in 0..GOOD.len(),
        length in 0..4_usize,
        damage in r#"[-+*/^(),.e0-9xtké\[\]{}="'\\\n\t ]{0,6}"#,
    ) {
        let text = format!("{}{damage}{}", &GOOD[..start], &GOOD[GOOD.len().min(start + length)..]);
        if let Err(error) = Problem::parse(&text, "bar.toml") {
            prop_assert!(error.to_string().starts_with("bar.toml: line "));
        }
    }
}
