//! The two forms of line that make up most large files, read in one pass over their bytes. Whatever
//! is not exactly so is left to the general path, which gives the same numbers.

use glam::DVec3;

/// So many digits make a whole number that a double holds exactly, as it does their power of ten.
/// One division then rounds as a full parser would.
const MOST_DECIMALS: usize = 15;
const POWERS_OF_TEN: [f64; MOST_DECIMALS + 1] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

/// What follows `v` in `v 1.5 -2 0.25`, and the text after that line.
#[inline(always)]
pub(super) fn vertex(mut text: &[u8]) -> Option<(DVec3, &[u8])> {
    let position = DVec3::new(decimal(&mut text)?, decimal(&mut text)?, decimal(&mut text)?);
    Some((position, after_line(text)?))
}

/// What follows `f` in `f 1 2 3`, and the text after that line.
#[inline(always)]
pub(super) fn triangle(mut text: &[u8]) -> Option<([i32; 3], &[u8])> {
    let indices = [index(&mut text)?, index(&mut text)?, index(&mut text)?];
    Some((indices, after_line(text)?))
}

#[inline(always)]
fn decimal(text: &mut &[u8]) -> Option<f64> {
    let sign;
    (sign, *text) = match *text {
        [b' ', b'-', rest @ ..] => (-1.0, rest),
        [b' ', rest @ ..] => (1.0, rest),
        _ => return None,
    };
    let (mut value, mut decimals) = (0, 0);
    let whole = take_digits(text, &mut value);
    if let [b'.', rest @ ..] = *text {
        *text = rest;
        decimals = take_digits(text, &mut value);
    }
    (whole > 0 && whole + decimals <= MOST_DECIMALS)
        .then(|| sign * value as f64 / POWERS_OF_TEN[decimals])
}

/// Up to eight digits, taken as the bytes of one word: pairs are joined, then fours, then all.
#[inline(always)]
fn index(text: &mut &[u8]) -> Option<i32> {
    const EACH_BYTE: u64 = u64::MAX / 255;
    let rest = text.strip_prefix(b" ")?;
    let digits = u64::from_le_bytes(*rest.first_chunk()?) ^ (EACH_BYTE * u64::from(b'0'));
    let is_over_nine = (digits.wrapping_add(EACH_BYTE * 0x76) | digits) & (EACH_BYTE * 0x80);
    let count = is_over_nine.trailing_zeros() / 8;
    *text = &rest[count as usize..];
    let ones = digits.checked_shl(64 - 8 * count)?;
    let pairs = (ones.wrapping_mul(10) + (ones >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    let value = (fours & 0xffff) * 10_000 + (fours >> 32);
    (value > 0).then_some(value as i32)
}

/// Appends the leading digits to a number, and returns how many there were.
#[inline(always)]
fn take_digits(text: &mut &[u8], value: &mut i64) -> usize {
    let length = text.len();
    while let [digit @ b'0'..=b'9', rest @ ..] = *text {
        *value = value.wrapping_mul(10).wrapping_add((digit - b'0').into());
        *text = rest;
    }
    length - text.len()
}

#[inline(always)]
fn after_line(text: &[u8]) -> Option<&[u8]> {
    match text {
        [b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] => Some(rest),
        _ => None,
    }
}
