//! The operators whose edge cases differ between hosts, with the 6502 VM's results.

/// The quotient, rounded toward zero, and the remainder, which has the sign of `x`.
///
/// Dividing by zero gives a one for each significant bit of `x`, with `x`'s sign, and leaves `x` over.
#[inline]
pub fn divide(x: i16, y: i16) -> (i16, i16) {
    if y != 0 {
        return (x.wrapping_div(y), x.wrapping_rem(y));
    }
    let ones = u16::MAX.unbounded_shr(x.unsigned_abs().leading_zeros()) as i16;
    (if x < 0 { ones.wrapping_neg() } else { ones }, x)
}

/// Only the low byte of the count matters.
#[inline]
pub fn shift_left(x: i16, count: i16) -> i16 {
    x.unbounded_shl((count as u8).into())
}

/// Copies the sign. Only the low byte of the count matters.
#[inline]
pub fn shift_right(x: i16, count: i16) -> i16 {
    x.unbounded_shr((count as u8).into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edge_cases_match_the_6502_vm() {
        assert_eq!(
            [5, -300, 0].map(|x| divide(x, 0)),
            [(7, 5), (-511, -300), (0, 0)]
        );
        assert_eq!(
            [divide(-7, 2), divide(7, -2), divide(i16::MIN, -1)],
            [(-3, -1), (-3, 1), (i16::MIN, 0)]
        );
        assert_eq!([16, 33, 257].map(|n| shift_left(1, n)), [0, 0, 2]);
        assert_eq!([16, 33, 257].map(|n| shift_right(-4, n)), [-1, -1, -2]);
    }
}
