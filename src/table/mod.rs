//! Columns of data, and the files they are read from and written to.
