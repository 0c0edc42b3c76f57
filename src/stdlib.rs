//! The prelude and the example protocols, built into the binary.
