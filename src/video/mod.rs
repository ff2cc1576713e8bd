//! Display memory to pixels and to text.
