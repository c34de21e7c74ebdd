//! The exact text and underlines that users see. Update them with `TRYBUILD=overwrite`.

use std::fs;

use crate::project::build_folder;

#[test]
fn messages_read_as_they_should() {
    // Paths in effects are relative to the manifest, which here is the one that trybuild writes.
    let copies = build_folder().join("tinsl-testkit/effects");
    fs::create_dir_all(&copies).unwrap();
    for file in fs::read_dir("tests/ui/effects").unwrap().map(Result::unwrap) {
        fs::copy(file.path(), copies.join(file.file_name())).unwrap();
    }
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
