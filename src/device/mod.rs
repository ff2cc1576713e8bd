//! Chips and cards.
