//! Columns of data, and the files they are read from and written to.

mod column;
mod convert;
mod dates;
mod error;
mod frame;
mod heading;
mod print;
mod read;
mod reshape;
mod value;
mod write;

pub use column::Column;
pub use dates::{DateOrder, TimeUnit};
pub use error::TableError;
pub use frame::{Row, Table};
pub use read::{Decimal, ReadOptions};
pub use value::Value;

pub(crate) use frame::{ERROR, POINT, SHARD, WARNING};
pub(crate) use print::counted;
pub(crate) use write::shard_path;
