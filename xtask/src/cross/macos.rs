//! `cargo xtask cross macos`: checks that all of the Rust compiles for macOS, the tests included.
//! Nothing is linked or run, and no C or C++ is compiled, since that needs Apple's SDK.

use anyhow::Result;

use crate::bundle::feature_flags;
use crate::bundle::layout::Platform;
use crate::project::{self, Project};

const TARGET: &str = "aarch64-apple-darwin";

pub fn run(project: &Project) -> Result<()> {
    let mut check = super::cargo(project, TARGET, "check --lib --bins --tests");
    check.args(feature_flags(&Platform::of_target(TARGET)?));
    // The build scripts of ring and of the Audio Unit wrapper get `true`, which does nothing, as their tools.
    for tool in ["CC", "CXX", "AR"] {
        check.env(format!("{tool}_{TARGET}"), "true");
    }
    // Cargo builds the standard library even for a check, but nothing will run it.
    for name in ["core", "alloc", "std", "compiler_builtins"] {
        check.arg("--config").arg(format!("profile.dev.package.{name}.opt-level=0"));
    }
    project::run(&mut check)?;
    println!("The Rust code compiles for macOS. Its C and C++ were not compiled, and nothing was run.");
    Ok(())
}
