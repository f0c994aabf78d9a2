//! Synthetic tissues with their own fields, protocols and mechanics, drawn at random.

use fastrand::Rng;

use crate::draw::{bulk_modulus, scale};

/// Greenspan's uptake and growth, which have a closed form in an incompressible ball.
#[derive(Clone, Copy)]
pub struct Greenspan {
    pub critical_radius: f64,
    /// The level of nutrient below which cells stop growing.
    pub arrest: f64,
    pub gain: f64,
    pub loss: f64,
}

#[derive(Default)]
pub struct Features {
    pub kind: &'static str,
    pub end: f64,
    pub start_radius: f64,
    pub greenspan: Option<Greenspan>,
    shape: &'static str,
    /// Later entries replace earlier ones. The nutrient `n` is `UNIT` outside the tissue.
    options: Vec<(&'static str, String)>,
    species: Vec<String>,
    carried: Vec<String>,
    variables: Vec<String>,
    /// The growth rate and what it asks for.
    growth: String,
    arguments: Vec<&'static str>,
    protocol: String,
}

impl Features {
    pub fn draw(random: &mut Rng) -> Self {
        let mut new = Self {
            end: scale(random, 5.0, 40.0),
            start_radius: scale(random, 0.3, 2.0),
            shape: ["spheroid", "disc"][random.usize(..2)],
            arguments: vec!["n"],
            ..Self::default()
        };
        new.set("R0", new.start_radius.to_string());
        new.set("K", bulk_modulus(random).max(4.0).to_string());
        new.set("beta", scale(random, 0.2, 10.0).to_string());
        new.draw_nutrient(random);
        if new.greenspan.is_none() {
            new.draw_company(random);
            for _ in 0..random.u8(..3) {
                new.draw_mechanics(random);
            }
            if random.u8(..4) == 0 {
                new.draw_fading(random);
            }
        }
        new
    }

    fn set(&mut self, option: &'static str, value: impl Into<String>) {
        self.options.retain(|(known, _)| *known != option);
        self.options.push((option, value.into()));
    }

    /// Puts the growth rate so far in place of the `G` in `law`, which also asks for `name`.
    fn wrap(&mut self, name: &'static str, law: &str) {
        self.growth = law.replace('G', &format!("({})", self.growth));
        if !self.arguments.contains(&name) {
            self.arguments.push(name);
        }
    }

    fn draw_nutrient(&mut self, random: &mut Rng) {
        let (gain, share) = (scale(random, 0.1, 0.5), scale(random, 0.2, 0.8));
        let (diffusivity, half) = (scale(random, 0.003, 1.0), scale(random, 0.005, 1.0));
        let saturating = format!("reaction: |n| -UNIT * n / ({half} * UNIT + n)");
        let exhausted = "reaction: |n| if n > 0 { -UNIT } else { 0 }";
        self.growth = format!("{gain} * (n / UNIT - {share} / 2)");
        let (kind, keys) = match random.u8(..20) {
            0..4 => ("linear uptake", "reaction: |n| -n".to_owned()),
            4..9 => ("saturating uptake", saturating),
            9..12 => ("diffusion in time", format!("start: UNIT, {saturating}")),
            12 | 13 => (
                "diffusion in time",
                "start: UNIT, advected: true, reaction: |n| -n".into(),
            ),
            14 | 15 => {
                let permeability = scale(random, 0.3, 30.0);
                (
                    "membrane",
                    format!("permeability: {permeability}, {saturating}"),
                )
            }
            16 => ("front", exhausted.into()),
            _ => {
                let (diffusivity, loss) = (scale(random, 0.1, 1.0), gain * share);
                self.greenspan = Some(Greenspan {
                    critical_radius: (6.0 * diffusivity).sqrt(),
                    arrest: half / 2.0,
                    gain,
                    loss,
                });
                self.growth = format!(
                    "if n > {half} / 2 * UNIT {{ {gain} }} else if n > 0 {{ 0 }} else {{ -{loss} }}"
                );
                (self.kind, self.shape) = ("Greenspan", "spheroid");
                self.set("K", "inf");
                return self.species.push(format!(
                    "n: #{{ D: {diffusivity}, surface: UNIT, {exhausted} }}"
                ));
            }
        };
        self.kind = kind;
        self.species
            .push(format!("n: #{{ D: {diffusivity}, surface: UNIT, {keys} }}"));
    }

    fn draw_company(&mut self, random: &mut Rng) {
        let (rate, strength) = (scale(random, 0.05, 3.0), scale(random, 0.05, 0.5));
        let (diffusivity, time) = (
            scale(random, 0.01, 1.0),
            scale(random, 0.1, 0.45) * self.end,
        );
        let times = format!("[{time}, 2 * {time}]");
        match random.u8(..12) {
            0 => {
                self.species.push(format!("waste: #{{ D: {diffusivity}, surface: 0, reaction: |n, waste| n / UNIT - {rate} * waste }}"));
                self.wrap("waste", &format!("G - {strength} * waste / (1 + waste)"));
            }
            1 => {
                self.species.push(format!("drug: #{{ D: {diffusivity}, start: 0, surface: 0, reaction: |drug| -{rate} * drug }}"));
                self.wrap("drug", &format!("G - {strength} * drug"));
                self.protocol = format!(
                    ".at({time}, #{{ drug_surface: 1 }}).at(2 * {time}, #{{ drug_surface: 0 }})"
                );
            }
            2 => {
                self.variables
                    .push(format!("dose: #{{ rate: |dose| -{rate} * dose }}"));
                self.wrap("dose", &format!("G - {strength} * dose / (1 + dose)"));
                self.protocol = format!(".at({times}, #{{ dose: |dose| dose + 1 }})");
            }
            3 => {
                self.carried.push(format!("alive: #{{ start: 1, rate: |alive, n| alive * (1 - alive) * n / UNIT - {strength} * alive / (1 + (5 * n / UNIT) ^ 2) }}"));
                self.wrap("alive", "alive * G - 0.1 * (1 - alive)");
            }
            4 => {
                self.carried
                    .push(format!("hurt: #{{ rate: |hurt| -{rate} * hurt }}"));
                self.wrap("hurt", &format!("(1 - hurt) * G - {strength} * hurt"));
                self.protocol = format!(
                    ".at({times}, #{{ hurt: |hurt, n| hurt + 0.6 * (1 - hurt) * n / UNIT }})"
                );
            }
            5 => {
                let (edge, side) = (scale(random, 0.4, 0.9), ["<", ">"][random.usize(..2)]);
                self.carried
                    .push(format!("clone: #{{ start: |r, R0| r {side} {edge} * R0 }}"));
                self.wrap("clone", &format!("G + {strength} / 4 * clone"));
            }
            6 => {
                let summary = ["average", "min", "max"][random.usize(..3)];
                self.variables
                    .push(format!("usual: #{{ {summary}: |p| p }}"));
                self.wrap("usual", &format!("G - {strength} * tanh(usual)"));
            }
            7 => {
                self.set("params", "#{ kill: 0 }");
                self.wrap("kill", "G - kill");
                self.protocol = format!(
                    ".whenever(|R, R0| R > 1.2 * R0, #{{ kill: {strength} }}).whenever(|R, R0| R < 1.1 * R0, #{{ kill: 0 }})"
                );
            }
            8 => self.wrap("p", &format!("G - {strength} * tanh(p)")),
            9 => {
                // Cells fall to between e^-5 and e^-60, and come back before the end.
                let pace = scale(random, 5.0, 60.0) / time;
                let rate = format!(
                    "{pace} * cells * (1 - cells) * (tanh(10 * (t / {time} - 1)) + 0.02 * FOOD)"
                );
                let (fields, asked, food) = match random.bool() {
                    true => (&mut self.carried, "n", "n / UNIT"),
                    false => (&mut self.variables, "R", "1 / (1 + R)"),
                };
                fields.push(format!(
                    "cells: #{{ start: 0.5, rate: |cells, t, {asked}| {} }}",
                    rate.replace("FOOD", food)
                ));
                self.wrap("cells", "cells * G");
            }
            _ => {}
        }
    }

    fn draw_mechanics(&mut self, random: &mut Rng) {
        let (contrast, small) = (scale(random, 0.3, 5.0), scale(random, 0.01, 0.15));
        match random.u8(..21) {
            0 | 1 => self.set("K", format!("|n| 8 * {contrast} ^ (n / UNIT)")),
            2 | 3 => self.set("mu", format!("|r, R| {contrast} ^ ((r / R) ^ 4)")),
            4 | 5 => self.set("beta", format!("|n| 0.3 + {contrast} * n / UNIT")),
            6 => self.set(
                "beta",
                format!("|sigma_rr, sigma_tt| 0.3 + {contrast} * (sigma_rr - sigma_tt) ^ 2"),
            ),
            7 | 8 => self.set(
                "anisotropy",
                format!("|r, R| ({small} - 0.05) * (r / R) ^ 2"),
            ),
            9 | 10 => self.set("rearrangement", "\"stress\""),
            11 | 12 => self.set("compression", "\"logarithmic\""),
            13 | 14 => self.set("tension", small.to_string()),
            15 => {
                self.set("gel", "inf");
                self.set("K", (10.0 * contrast).to_string());
                self.wrap("p", "G - 0.1 * p");
            }
            16 => {
                let time = 0.3 * self.end;
                self.protocol +=
                    &format!(".at({time}, #{{ gel: {contrast} / 4, gel_radius: |R| R }})");
            }
            17..20 => {
                self.set("hole", (0.35 * self.start_radius).to_string());
                self.set(
                    "hole_pressure",
                    format!("|R_hole, R0| {small} * (0.35 * R0 / R_hole) ^ 3"),
                );
            }
            _ => self.set(
                "mu",
                format!("|r, R| if r > 0.8 * R {{ {contrast} }} else {{ 1 }}"),
            ),
        }
    }

    /// Makes growth die away, and the run go on long after.
    fn draw_fading(&mut self, random: &mut Rng) {
        let time = scale(random, 0.1, 0.5) * self.end;
        let laws = [
            format!("G * exp(-t / {time})"),
            format!("G / (1 + t / {time}) ^ 2"),
        ];
        self.wrap("t", &laws[random.usize(..2)]);
        self.end *= scale(random, 10.0, 1e9);
    }

    /// A script that makes `tissue`, with the nutrient counted in this `unit`.
    pub fn script(&self, unit: f64) -> String {
        let mut options: Vec<String> = self
            .options
            .iter()
            .map(|(name, value)| format!("{name}: {value}"))
            .collect();
        for (name, fields) in [
            ("species", &self.species),
            ("carried", &self.carried),
            ("variables", &self.variables),
        ] {
            options.extend(
                (!fields.is_empty()).then(|| format!("{name}: #{{ {} }}", fields.join(", "))),
            );
        }
        options.push(format!(
            "gamma: |{}| {}",
            self.arguments.join(", "),
            self.growth
        ));
        let script = format!(
            "let tissue = {}(#{{ {} }}){};",
            self.shape,
            options.join(", "),
            self.protocol
        );
        script.replace("UNIT", &format!("{unit:e}"))
    }
}

impl Greenspan {
    /// The rate of ln R.
    fn rate(self, radius: f64) -> f64 {
        // The last share of the radius at which `is_inside` holds.
        let edge = |is_inside: &dyn Fn(f64) -> bool| {
            (1..55).fold(0.0, |s, bit| {
                Some(s + 0.5f64.powi(bit))
                    .filter(|next| is_inside(*next))
                    .unwrap_or(s)
            })
        };
        let demand = (radius / self.critical_radius).powi(2);
        let core = edge(&|s| demand * (1.0 - 3.0 * s * s + 2.0 * s.powi(3)) > 1.0);
        let nutrient = |s: f64| 1.0 - demand * (1.0 - s * s + 2.0 * core.powi(3) * (1.0 - 1.0 / s));
        let arrested = edge(&|s| s < core || nutrient(s) < self.arrest);
        (self.gain * (1.0 - arrested.powi(3)) - self.loss * core.powi(3)) / 3.0
    }

    /// R after `duration`, by the midpoint rule in steps so short that the corners in the rate do not matter.
    pub fn radius(self, start: f64, duration: f64) -> f64 {
        const STEPS: u32 = 20_000;
        let step = duration / f64::from(STEPS);
        (0..STEPS).fold(start, |radius, _| {
            let middle = radius * (0.5 * step * self.rate(radius)).exp();
            radius * (step * self.rate(middle)).exp()
        })
    }
}
