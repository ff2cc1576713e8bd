//! Address decoding and wiring for each model.
