pub use rure::*;
