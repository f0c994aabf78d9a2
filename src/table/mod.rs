//! Columns of data, and the files they are read from and written to.
//!
//! In order: how people write things (`heading`, `vocabulary`, `dates`, `spans`); what a table is
//! (`value`, `places`, `column`, `frame`); what is done with one (`reshape`, `melt`, `join`,
//! `groups`, `elapsed`, `convert`); and its ways in and out (`print`, `workbook`, `write`,
//! `verbatim`, `read`).

mod column;
mod convert;
mod dates;
mod elapsed;
mod error;
mod frame;
mod groups;
mod heading;
mod join;
mod melt;
mod places;
mod print;
mod read;
mod reshape;
mod spans;
mod value;
mod verbatim;
mod vocabulary;
mod workbook;
mod write;

pub use column::Column;
pub use dates::{DateOrder, TimeUnit};
pub use error::TableError;
pub use frame::{Row, Table};
pub use read::{Decimal, ReadOptions};
pub use value::Value;

pub(crate) use frame::{ERROR, POINT, SHARD, WARNING};
pub(crate) use groups::groups;
pub(crate) use print::counted;
pub(crate) use write::shard_path;
