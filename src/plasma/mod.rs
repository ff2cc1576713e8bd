//! The PLASMA module format, compiler and portable VM.
