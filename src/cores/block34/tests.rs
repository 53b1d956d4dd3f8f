use crate::testing::assert_passes_everywhere;

#[test]
fn the_verilog_matches_the_model() {
    assert_passes_everywhere(&super::encoder());
    assert_passes_everywhere(&super::decoder());
}
