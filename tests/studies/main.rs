//! Tables, sweeps, fits and saved files.

mod bounds;
mod figures;
mod fit_script;
mod fits;
mod json_and_sheets;
mod layouts;
mod observing;
mod overrides;
mod overstatement;
mod plates;
mod predictions;
mod read_back;
mod reading;
mod roots;
mod saving;
mod scripting;
mod steps;
#[path = "../../examples/survey/tally.rs"]
mod survey_tally;
mod sweeps;
mod tables;
mod times;
mod tissues;
mod uncertainty;
mod workbooks;
