//! A stack deep enough for any script within the limits, whichever thread asks.
