//! The optional terms and the kinds of sensor, and what they cannot go with.

use super::*;

const LINE: &str = "domain.interval = [0, 1]\nsensors.a.at = 0.5";
const PLATE: &str = "domain.rectangle = [[0, 1], [0, 1]]\nsensors.a.at = [0, 0]";
const BALL: &str = "domain.sphere = [0, 1]\nsensors.a.at = 0.5";
const BODY: &str = "equation.loss = 'k'\nsensors.a = {}";

fn with(shape: &str, lines: &str) -> Result<Problem> {
    let text = format!("parameters.k.uniform = [0, 1]\ntime.range = [0, 9]\n{shape}\n{lines}");
    Problem::parse(&text, "bar.toml")
}

#[test]
fn an_equation_with_no_domain_is_one_body() {
    let problem = with(BODY, "").unwrap();
    assert!(problem.has_equation() && problem.domain().is_none());
    assert_eq!(problem.sensors()[0].position, None);
}

#[test]
fn terms_that_do_not_combine_say_so() {
    let fractional = format!("{LINE}\nequation.space-order = 'k'");
    let station = format!("{LINE}\nmeasured.top.range = [0, 1]");
    for (shape, lines, expected) in [
        (BALL, "equation.velocity = 1", "an `interval` or a"),
        (LINE, "equation.velocity = [1, 2]", "one value"),
        (LINE, "equation.velocity = 'x'", "cannot depend on `x`"),
        (PLATE, "equation.velocity = 1", "[along x, along y]"),
        (
            PLATE,
            "equation = { velocity = [1, 0], loss = 'x' }",
            "vary",
        ),
        (LINE, "equation.second.capacity = 1", "needs `alpha`"),
        (BALL, "equation.space-order = 1", "an `interval` or a"),
        (&fractional, "equation.velocity = 1", "with `velocity`"),
        (&fractional, "equation.loss = 'x'", "varies in space"),
        (&fractional, "boundary.left.value = 1", "held at 0"),
        (&fractional, "boundary.left.storage = 1", "held at 0"),
        (&fractional, "sensors.a.reads = 'flux'", "`space-order`"),
        (PLATE, "boundary.top.storage = 1", "with a `rectangle`"),
        (LINE, "boundary.left.initial = 1", "needs `storage`"),
        (
            LINE,
            "boundary.left = { value = 1, storage = 1 }",
            "go with",
        ),
        (BODY, "equation.conductivity = 1", "needs a `[domain]`"),
        (BODY, "sensors.b.at = 0", "`at` needs a `[domain]`"),
        (BODY, "sensors.b.reads = 'flux'", "needs a `[domain]`"),
        (LINE, "sensors.a.reads = 'mean'", "remove `at`"),
        (LINE, "sensors.a.reads = 'flux '", "did you mean `flux`?"),
        (
            LINE,
            "sensors.b = { reads = 'mean', offset = 'x' }",
            "position",
        ),
        (LINE, "sensors.a.gain = 't'", "cannot depend on `t`"),
        (LINE, "sensors.b.at = 'k + 1'", "outside the domain"),
        (&station, "time.delay = 'k'", "with `[measured]`"),
    ] {
        assert_refused(with(shape, lines), &[expected]);
    }
}
