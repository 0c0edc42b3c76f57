//! Installing crnc the two ways that its users do. Each builds the crate again, from what is
//! committed, so `scripts/test` runs them last.

use crate::common::{root, shell};

/// Runs `install`, which puts crnc into `$HERE/root`, then uses that copy from an empty folder.
fn works_after(install: &str) {
    let folder = tempfile::tempdir().unwrap();
    let script = format!(
        "set -e; HERE=$PWD; PROJECT='{}'; export CARGO_TARGET_DIR=$PROJECT/target/installed CARGO_PROFILE_DEV_OPT_LEVEL=0
         {install} --debug --locked --quiet --root $HERE/root
         mkdir $HERE/empty; cd $HERE/empty; $HERE/root/bin/crnc compile -e 'between(x, 2, 5) and even(y)'",
        root().display()
    );
    let run = shell(folder.path(), &script);
    assert!(run.expect(0).contains("#: inputs x y"), "{}", run.stdout);
}

#[test]
#[ignore = "builds the crate again"]
fn from_the_package() {
    works_after(
        "cargo package --manifest-path $PROJECT/Cargo.toml --locked --quiet --allow-dirty
         tar xzf $CARGO_TARGET_DIR/package/crnc-*.crate; cargo install --path crnc-*",
    );
}

#[test]
#[ignore = "builds the crate again"]
fn from_a_git_url() {
    works_after("cargo install crnc --git file://$PROJECT");
}
