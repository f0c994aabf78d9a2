//! Formulas as they are written, one operation at a time.

use std::sync::Arc;
use std::{fmt, ops};

use super::{Binary, Comparison, Curve, Formula, ModelError, Term, Unary};

/// A formula over named numbers, from which a [`Law`](super::Law) is compiled.
///
/// ```
/// use auxo::model::{Expr, Law};
///
/// let growth = Law::from(Expr::named("lp") * Expr::named("c") - 0.1);
/// assert_eq!(growth.arguments(), ["lp", "c"]);
/// ```
#[derive(Clone)]
pub struct Expr(pub(super) Arc<Node>);

pub(super) enum Node {
    Named(String),
    /// The term's operand numbers are places in the list beside it.
    Applied(Term, Vec<Expr>),
}

impl Expr {
    fn applied(term: Term, operands: Vec<Expr>) -> Self {
        Self(Arc::new(Node::Applied(term, operands)))
    }

    /// An input such as `r` or `c`, or one of the tissue's params.
    pub fn named(name: &str) -> Self {
        Self(Arc::new(Node::Named(name.to_owned())))
    }

    /// `function` of this.
    #[must_use]
    pub fn apply(self, function: Unary) -> Self {
        Self::applied(Term::Unary(function, 0), vec![self])
    }

    /// `function` of this and `other`.
    #[must_use]
    pub fn combine(self, function: Binary, other: impl Into<Self>) -> Self {
        Self::applied(Term::Binary(function, 0, 1), vec![self, other.into()])
    }

    /// A condition: 1 where the comparison holds and 0 elsewhere.
    #[must_use]
    pub fn compare(self, comparison: Comparison, other: impl Into<Self>) -> Self {
        Self::applied(Term::Compare(comparison, 0, 1), vec![self, other.into()])
    }

    /// The condition that this one and `other` both hold.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        Self::select(self, other, 0.0)
    }

    /// The condition that this one or `other` holds.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        Self::select(self, 1.0, other)
    }

    /// `then` where `condition` is 1, and `otherwise` where it is 0.
    pub fn select(condition: Self, then: impl Into<Self>, otherwise: impl Into<Self>) -> Self {
        Self::applied(
            Term::Select(0, 1, 2),
            vec![condition, then.into(), otherwise.into()],
        )
    }

    /// This looked up among points joined by straight lines, and held level beyond the ends.
    pub fn interpolate(self, xs: &[f64], ys: &[f64]) -> Result<Self, ModelError> {
        let curve = Curve::new(xs.to_vec(), ys.to_vec())?;
        Ok(Self::applied(
            Term::Interpolate(Arc::new(curve), 0),
            vec![self],
        ))
    }
}

impl Drop for Node {
    // A long sum is a deep tree, which would overflow the stack if dropped by recursion.
    fn drop(&mut self) {
        let Self::Applied(_, operands) = self else {
            return;
        };
        let mut pending = std::mem::take(operands);
        while let Some(expr) = pending.pop() {
            if let Some(Self::Applied(_, inner)) = Arc::into_inner(expr.0).as_mut() {
                pending.append(inner);
            }
        }
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Formula::flatten(self).fmt(f)
    }
}

impl From<f64> for Expr {
    fn from(value: f64) -> Self {
        Self::applied(Term::Constant(value), Vec::new())
    }
}

impl ops::Neg for Expr {
    type Output = Self;

    fn neg(self) -> Self {
        self.apply(Unary::Neg)
    }
}

impl ops::Not for Expr {
    type Output = Self;

    fn not(self) -> Self {
        Self::select(self, 0.0, 1.0)
    }
}

macro_rules! arithmetic {
    ($($operator:ident $method:ident),*) => {$(
        impl<T: Into<Expr>> ops::$operator<T> for Expr {
            type Output = Expr;

            fn $method(self, other: T) -> Expr {
                self.combine(Binary::$operator, other)
            }
        }

        impl ops::$operator<Expr> for f64 {
            type Output = Expr;

            fn $method(self, other: Expr) -> Expr {
                Expr::from(self).combine(Binary::$operator, other)
            }
        }
    )*};
}

arithmetic!(Add add, Sub sub, Mul mul, Div div, Rem rem);
