//! However checkxml was installed, it builds a validator with its source gone.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::build::{orders, verdicts};
use crate::fixture::{Fixture, succeed, workspace};

#[test]
#[ignore = "slow: compiles checkxml again; needs git and the crate registry"]
fn installed_from_git() {
    let fixture = orders();
    // Cargo names its own clone after the folder, and this name tells that clone from any other.
    let name = format!("checkxml-install-test-{}", std::process::id());
    let checkout = copy_of_workspace(&fixture, &name);
    let git =
        |words: &str| succeed(fixture.command("git").current_dir(&checkout).args(words.split(' ')));
    git("init --quiet");
    git("add --all");
    git(
        "-c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit -m Test",
    );
    let url = format!("file://{}", checkout.display());
    succeed(install(&fixture).args(["--git", &url, "checkxml"]));

    fs::remove_dir_all(checkout).expect("the checkout goes");
    let cargo_home = PathBuf::from(std::env::var_os("CARGO_HOME").expect("cargo runs the tests"));
    for clones in ["git/checkouts", "git/db"] {
        let clones = fs::read_dir(cargo_home.join(clones)).expect("cargo's clones").flatten();
        let mut ours = clones
            .filter(|clone| clone.file_name().to_string_lossy().starts_with(&format!("{name}-")));
        fs::remove_dir_all(ours.next().expect("cargo's clone").path()).expect("the clone goes");
    }
    builds_a_validator(&fixture);
}

#[test]
#[ignore = "slow: compiles checkxml again; needs git, tar and the crate registry"]
fn installed_from_packages() {
    let fixture = orders();
    let checkout = copy_of_workspace(&fixture, "checkout");
    let mut package = fixture.command("cargo");
    package.args(["package", "--workspace", "--no-verify", "--target-dir", "target"]);
    succeed(package.current_dir(&checkout));
    let unpacked = fixture.path("unpacked");
    fs::create_dir(&unpacked).expect("a folder");
    let unpack = |name: &str| {
        let name = format!("{name}-{}", env!("CARGO_PKG_VERSION"));
        let archive = checkout.join(format!("target/package/{name}.crate"));
        succeed(fixture.command("tar").arg("-xzf").arg(archive).current_dir(&unpacked));
        unpacked.join(name)
    };
    let patches = ["checkxml-core", "checkxml-runtime", "checkxml-runtime-core"]
        .map(|name| format!("--config=patch.crates-io.{name}.path={:?}", unpack(name)));
    let compiler = unpack("checkxml");
    fs::remove_dir_all(checkout).expect("the checkout goes");
    succeed(install(&fixture).arg("--path").arg(compiler).args(patches));

    fs::remove_dir_all(unpacked).expect("the packages go");
    builds_a_validator(&fixture);
}

fn builds_a_validator(fixture: &Fixture) {
    let checkxml = fixture.path("installed/bin/checkxml");
    succeed(fixture.command(checkxml).args(["build", "ten.chk", "-o", "ten"]));
    assert_eq!(verdicts(fixture, "ten"), [true, false]);
}

fn install(fixture: &Fixture) -> Command {
    let mut command = fixture.cargo();
    command.args(["install", "--debug", "--locked", "--root", "installed"]);
    command
}

/// The files as they are now, committed or not.
fn copy_of_workspace(fixture: &Fixture, name: &str) -> PathBuf {
    let (workspace, copy) = (workspace(), fixture.path(name));
    let mut list = fixture.command("git");
    list.args(["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
    let names = succeed(list.current_dir(workspace)).out;
    for name in names.split('\0').filter(|name| workspace.join(name).is_file()) {
        let path = copy.join(name);
        fs::create_dir_all(path.parent().expect("a folder")).expect("a writable folder");
        fs::copy(workspace.join(name), path).expect("a copy");
    }
    copy
}
