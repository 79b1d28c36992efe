//! An entry of the catalogue that is still being downloaded when something else happens.

use std::sync::Arc;

use fiteq::catalogue::Finder;
use fiteq::document::{Command, Errand, Event, Role, SearchChange};

use crate::server::{Server, ok};
use crate::user::User;

/// Chooses an entry, does something while the server holds its answer back, and gives the names of the
/// measurements in the end.
fn measurements_after(meanwhile: fn(&User)) -> Vec<String> {
    let (user, server) = (User::new(), Server::empty());
    server.set("/results/INDEX.md", ok("- [Aurora](./lab/Aurora) by lab\n"));
    server.set("/results/lab/Aurora/Aurora.csv", ok("frequency,raw\n20,1\n1000,0\n20000,-3\n"));
    let finder = finder_at(&server.address, &user);

    let held_answers = server.answers.lock().unwrap();
    user.send(Errand::Fetch(finder.clone(), finder.search("aurora", 1)[0].clone(), Role::Measurement));
    meanwhile(&user);
    drop(held_answers);
    user.settle();
    user.view().draft.measurements.iter().map(|measurement| measurement.name.clone()).collect()
}

fn finder_at(address: &str, user: &User) -> Arc<Finder> {
    let Some(Event::SearchSettings(settings)) =
        user.finish(Errand::ChangeSearch(SearchChange::Address(address.into()))).pop()
    else {
        panic!("the address was not stored")
    };
    assert_eq!(settings.catalogue_address, address, "the download must stay on loopback");
    let Some(Event::Indexed(finder)) = user.finish(Errand::DownloadAndIndex(settings)).pop() else {
        panic!("the list was not downloaded")
    };
    finder
}

#[test]
fn it_is_opened_though_the_window_has_closed() {
    assert_eq!(measurements_after(|user| user.send(Command::WindowClosed)), ["Aurora"]);
}

#[test]
fn it_is_not_opened_once_the_user_has_given_up() {
    assert!(measurements_after(|user| user.send(Command::CancelFetch)).is_empty());
}

#[test]
fn it_does_not_land_in_a_project_that_the_host_has_loaded_since() {
    let load = |user: &User| assert!(user.document.load(&User::new().document.save().unwrap()));
    assert!(measurements_after(load).is_empty());
}
