//! The ACME-compatible assembler.
