//! The paper's tumour from typed Rust: `cargo run --release --example tumour [FIGURE]`.

use auxo::model::{Expr, Settings, Tissue};
use auxo::solver::Field;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let growth = Expr::named("lp") * Expr::named("c") - Expr::named("la");
    let options = Settings::new()
        .set("R0", 1.3)
        .set("K", 2)
        .set("beta", 0.3)
        .set("L", 0.3)
        .param("lp", 0.2)
        .param("la", 0.1)
        .set("gamma", growth);
    let tumour = Tissue::spheroid(options)?;

    let steady = tumour.equilibrium()?;
    let hoop_stress = steady.sample(Field::SigmaTt, steady.radius())?;
    println!(
        "left alone, R = {:.6} and the hoop stress at the surface is {hoop_stress:.4}",
        steady.radius()
    );

    let run = tumour
        .at(200.0, Settings::new().set("K", 100))?
        .at(400.0, Settings::new().set("beta", 10))?
        .simulate(600.0)?;
    println!("{run}");
    if let Some(warning) = run.warning() {
        eprintln!("warning: {warning}");
    }

    let path = std::env::args()
        .nth(1)
        .unwrap_or_else(|| "figures/tumour.svg".into());
    run.plot().save(&path)?;
    println!("{path}");
    Ok(())
}
