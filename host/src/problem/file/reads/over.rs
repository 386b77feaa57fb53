//! `over = [a, b]` confines a mean to a part of the domain, such as a bleached spot or a well's screen.

use crate::problem::expression::Expr;
use crate::problem::file::entry::{Checked, Entry};
use crate::problem::file::needs_domain;
use crate::problem::file::scope::{Reach, Scope};
use crate::problem::{Domain, region};

/// The bounds along each axis. They must lie in `domain` where the parameters are at their medians,
/// and the solver checks the rest of the prior.
pub(super) fn read(entry: &Entry, scope: &Scope, domain: Domain) -> Checked<Vec<[Expr; 2]>> {
    let form = match domain.bounds().len() {
        0 => return Err(needs_domain(entry, "`over`")),
        1 => "`[from, to]`",
        _ => "`[[x0, x1], [y0, y1]]`",
    };
    let pairs = match (domain, entry.pair(form)?) {
        (Domain::Rectangle(_), [x, y]) => vec![x.pair(form)?, y.pair(form)?],
        (_, pair) => vec![pair],
    };
    let bound = |entry| scope.expression(entry, Reach::Parameters);
    let over = pairs
        .iter()
        .map(|[from, to]| Ok([bound(from)?, bound(to)?]));
    let over = over.collect::<Checked<Vec<_>>>()?;
    match region(domain, &over, &scope.typical.point) {
        Some(_) => Ok(over),
        None => Err(entry
            .mistake("this is not a part of the domain")
            .remedy(format!(
                "write {form} with rising bounds; the domain has {}",
                domain.describe()
            ))),
    }
}
