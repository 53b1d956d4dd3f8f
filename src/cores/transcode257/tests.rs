use crate::model::transcode257::Clause;
use crate::testing::assert_passes_everywhere;

#[test]
fn both_clauses_match_the_model() {
    for clause in Clause::ALL {
        assert_passes_everywhere(&clause.encoder());
        assert_passes_everywhere(&clause.decoder());
    }
}
