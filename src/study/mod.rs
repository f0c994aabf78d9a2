//! Sweeps and fits.
