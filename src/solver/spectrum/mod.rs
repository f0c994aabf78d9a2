//! The rightmost eigenvalues of any linear system, by Arnoldi's method with shift and invert.
//!
//! One implicit Euler step of length 1/α multiplies what grows as e^(λt) by θ = α/(α − λ). What decays has θ
//! inside the circle on [0, 1], and a constraint has θ = 0. So growth gives the outlying eigenvalues of the
//! step, which Arnoldi's method finds first. The system need only be able to take that step.

#[cfg(test)]
mod tests;

use nalgebra::{Complex, DMatrix};

use super::numeric::Lanes;

pub(super) fn modulus(number: Complex<f64>) -> f64 {
    number.re.hypot(number.im)
}

/// An estimate of an eigenvalue.
#[derive(Clone, Copy)]
pub(super) struct RitzValue {
    /// θ.
    pub(super) multiplier: Complex<f64>,
    /// λ.
    pub(super) rate: Complex<f64>,
}

/// An estimate of an eigenvector, of unit length.
pub(super) struct RitzVector {
    /// Its real and imaginary parts.
    pub(super) parts: [Vec<Lanes>; 2],
    /// How far a step is from multiplying it by θ, as a share of θ.
    pub(super) residual: f64,
}

/// An orthonormal basis of a Krylov space, and the Hessenberg matrix of the step in that basis.
pub(super) struct Arnoldi<InnerProduct> {
    dot: InnerProduct,
    /// α.
    shift: f64,
    basis: Vec<Vec<Lanes>>,
    columns: Vec<Vec<f64>>,
    /// The next vector for the basis, unless the step leads nowhere new.
    next: Option<Vec<Lanes>>,
}

impl<InnerProduct: Fn(&[Lanes], &[Lanes]) -> f64> Arnoldi<InnerProduct> {
    /// `start` should be the result of a step, so that it meets the system's constraints.
    pub(super) fn new(start: &[Lanes], shift: f64, dot: InnerProduct) -> Self {
        let length = dot(start, start).sqrt();
        Self {
            dot,
            shift,
            basis: Vec::new(),
            columns: Vec::new(),
            next: Some(start.iter().map(|part| *part / length).collect()),
        }
    }

    /// Whether the space holds all that steps can reach, so that its estimates are exact.
    pub(super) fn is_invariant(&self) -> bool {
        self.next.is_none()
    }

    /// Grows the space to `size` vectors. `noise` is any error in the `step` of a unit vector beyond plain rounding.
    pub(super) fn extend(
        &mut self,
        size: usize,
        noise: f64,
        mut step: impl FnMut(&[Lanes]) -> Option<Vec<Lanes>>,
    ) -> Option<()> {
        while self.basis.len() < size
            && let Some(vector) = self.next.take()
        {
            let mut next = step(&vector)?;
            self.basis.push(vector);
            let (whole, mut column) =
                ((self.dot)(&next, &next).sqrt(), vec![0.0; self.basis.len()]);
            // Twice, since once leaves enough rounding to breed false eigenvalues.
            for (place, vector) in self.basis.iter().enumerate().cycle().take(2 * column.len()) {
                let overlap = (self.dot)(&next, vector);
                (next.iter_mut().zip(vector)).for_each(|(next, part)| *next -= *part * overlap);
                column[place] += overlap;
            }
            let length = (self.dot)(&next, &next).sqrt();
            column.push(length);
            self.columns.push(column);
            self.next = (length > 1e-11 * whole + noise)
                .then(|| next.iter().map(|part| *part / length).collect());
        }
        Some(())
    }

    /// The estimates, the rightmost first, with one of each complex pair. Those with θ near zero mean nothing.
    pub(super) fn values(&self) -> Option<Vec<RitzValue>> {
        let size = self.columns.len();
        let entry = |i: usize, j: usize| self.columns[j].get(i).copied().unwrap_or(0.0);
        let hessenberg =
            Some(DMatrix::from_fn(size, size, entry)).filter(|it| it.sum().is_finite())?;
        let schur = |tolerance| hessenberg.clone().try_schur(tolerance, 200 * size);
        let multipliers = schur(1e-14).or_else(|| schur(1e-12))?.complex_eigenvalues();
        let value = |&multiplier: &Complex<f64>| RitzValue {
            multiplier,
            rate: (1.0 - multiplier.inv()) * self.shift,
        };
        let mut values: Vec<_> = multipliers
            .iter()
            .filter(|it| it.im >= 0.0)
            .map(value)
            .collect();
        values.sort_by(|a, b| b.rate.re.total_cmp(&a.rate.re));
        Some(values)
    }

    /// The vector for one of the [`Self::values`], by substitution from the Hessenberg matrix's last row up.
    pub(super) fn vector(&self, value: RitzValue) -> RitzVector {
        let (columns, size) = (&self.columns, self.columns.len());
        let mut shares = vec![Complex::new(1.0, 0.0); size];
        for row in (1..size).rev() {
            let known: Complex<f64> = (row..size).map(|j| shares[j] * columns[j][row]).sum();
            shares[row - 1] = (value.multiplier * shares[row] - known) / columns[row - 1][row];
            let growth = modulus(shares[row - 1]).max(1.0);
            shares[row - 1..].iter_mut().for_each(|it| *it /= growth);
        }
        let length = shares.iter().map(Complex::norm_sqr).sum::<f64>().sqrt();
        let combination = |part: fn(&Complex<f64>) -> f64| {
            let mut sum = vec![Lanes::ZERO; self.basis[0].len()];
            for (share, vector) in shares.iter().map(|it| part(it) / length).zip(&self.basis) {
                (sum.iter_mut().zip(vector)).for_each(|(sum, it)| *sum += *it * share);
            }
            sum
        };
        RitzVector {
            parts: [combination(|it| it.re), combination(|it| it.im)],
            residual: columns[size - 1][size] * modulus(shares[size - 1] / value.multiplier)
                / length,
        }
    }
}
