//! 32b/34b: `block34-enc` and `block34-dec`.

mod bench;
pub(crate) mod decoder;
pub(crate) mod encoder;

use super::Design;

/// `block34-enc`.
pub fn encoder() -> Design {
    Design::new(bench::EncoderCore)
}

/// `block34-dec`.
pub fn decoder() -> Design {
    Design::new(bench::DecoderCore)
}

#[cfg(test)]
mod tests {
    use crate::testing::assert_passes_everywhere;

    #[test]
    fn the_verilog_matches_the_model() {
        assert_passes_everywhere(&super::encoder());
        assert_passes_everywhere(&super::decoder());
    }
}
