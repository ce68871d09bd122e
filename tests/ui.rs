//! Mistakes, and the compiler's words for them. `TRYBUILD=overwrite` renews the expected text.

#[test]
fn mistakes_are_compile_errors_at_the_token() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
