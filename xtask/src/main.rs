//! The project's chores, run as `cargo xtask`.

mod bench;
mod bundle;
mod cross;
mod demo;
mod dist;
#[path = "../../tests/support/host.rs"]
mod host;
mod install;
mod notices;
mod project;
mod test;

use anyhow::{Result, bail};

use cross::arm::Extent;
use project::{Project, cargo, run};

const USAGE: &str = "\
cargo xtask demo                       build, fit the example, and play it through the built CLAP
cargo xtask install                    build, and copy the plugins to your plugin folders
cargo xtask bundle fiteq --release     build the plugins into target/bundled
cargo xtask bundle-universal fiteq --release
                                       the same, on macOS, for both kinds of Mac
cargo xtask dist [--universal]         pack plugins, programs and notices into target/dist
cargo xtask test                       the tests that need only Rust
cargo xtask test --shared              the tests and the score on ../shared/data
cargo xtask test --bundled             the plugin's tests on the bundles in target/bundled
cargo xtask test --hosts [--debug]     the tests in real hosts and destinations
cargo xtask cross windows [TEST ARGS]  build for Windows into target/windows, and test under Wine
cargo xtask cross arm [--quick|--no-run]
                                       test the engine and the solver on NEON, under QEMU
cargo xtask cross macos                check that the Rust code compiles for macOS
cargo xtask bench [fit|engine|editor|formats]
cargo xtask screenshots                render the editor into target/screenshots";

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let project = Project::find()?;
    match args.iter().map(String::as_str).collect::<Vec<_>>().as_slice() {
        ["bundle", "fiteq", flags @ ..] => bundle::single(&project, flags),
        ["bundle-universal", "fiteq", flags @ ..] => bundle::universal(&project, flags),
        ["cross", "windows", test_args @ ..] => cross::windows::run(&project, test_args),
        ["cross", "arm"] => cross::arm::run(&project, Extent::All),
        ["cross", "arm", "--quick"] => cross::arm::run(&project, Extent::Quick),
        ["cross", "arm", "--no-run"] => cross::arm::run(&project, Extent::BuildOnly),
        ["cross", "macos"] => cross::macos::run(&project),
        ["demo"] => demo::run(&project),
        ["install"] => install::run(&project),
        ["dist"] => dist::run(&project, false),
        ["dist", "--universal"] => dist::run(&project, true),
        ["test"] => test::plain(),
        ["test", "--shared"] => test::shared(&project),
        ["test", "--bundled"] => test::bundled(&project),
        ["test", "--hosts"] => test::hosts(&project, false),
        ["test", "--hosts", "--debug"] => test::hosts(&project, true),
        ["bench"] => {
            ["fit", "engine", "editor", "formats"].iter().try_for_each(|name| bench::run(&project, name))
        }
        ["bench", name] => bench::run(&project, name),
        ["screenshots"] => run(&mut cargo("test --test editor -- --ignored screenshots::render --nocapture")),
        [] | ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("there is no such task\n\n{USAGE}"),
    }
}
