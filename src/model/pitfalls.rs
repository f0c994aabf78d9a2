//! Laws that do not do what they seem to, or that the solver cannot see into.

use super::{Conditions, Input, Law, Tissue};

impl Law {
    /// Why this formula may not do what it seems to.
    pub(crate) fn pitfall(&self, conditions: &Conditions) -> Option<&'static str> {
        if self.tests_passing_equality(conditions) {
            Some(
                "this law tests a changing quantity for equality, which holds only for an instant and so has no effect; give a range, such as `t >= 5 && t < 6` or `floor(t) == 5`",
            )
        } else if self.has_crossing_peaks(conditions) {
            Some(
                "this law has peaks or bands in two different measures of place; if both are thin and they matter only where they overlap, the moment when they cross could be missed",
            )
        } else {
            None
        }
    }

    /// What the solver could miss, if this is a function of anything that changes.
    pub(crate) fn sampling_risk(&self, conditions: &Conditions) -> Option<String> {
        let inputs: Vec<Input> = conditions
            .inputs_of(self)
            .filter(|_| !self.is_compiled())
            .collect();
        let missed = match (inputs.contains(&Input::Time), inputs.len()) {
            (_, 0) => return None,
            (true, 1) => "a brief dose or pulse",
            (true, _) => "a brief dose or a thin layer",
            (false, _) => "a thin layer or a narrow band of values",
        };
        Some(format!(
            "The solver can only sample it, so it could miss {missed}, and the stated error would not show that"
        ))
    }
}

impl Tissue {
    /// What a script would be warned of in this tissue's laws. No stated error allows for these.
    ///
    /// ```
    /// use auxo::model::{Expr, Law, Settings, Tissue};
    ///
    /// let options = Settings::new().set("R0", 1).set("K", 2).set("beta", 1);
    /// let formula = Tissue::disc(options.clone().set("gamma", 1.0 - Expr::named("r")))?;
    /// let closure = Tissue::disc(options.set("gamma", Law::function(&["r"], |r| 1.0 - r[0])))?;
    /// assert!(formula.warnings().is_empty());
    /// assert!(closure.warnings()[0].contains("could miss a thin layer"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for (name, law) in self.all_laws() {
            let pitfall = law
                .pitfall(self.conditions())
                .map(|it| format!("`{name}`: {it}"));
            let risk = law
                .sampling_risk(self.conditions())
                .map(|it| format!("the law for `{name}` is a function. {it}. Prefer an `Expr`"));
            warnings.extend(pitfall.or(risk).filter(|it| !warnings.contains(it)));
        }
        warnings
    }
}
