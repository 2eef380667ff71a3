//! The tables, and what SQLite and PostgreSQL make of them.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use regex::Regex;

use super::{DOCBOOK, convert, public_data};
use crate::fixture::{Answer, Fixture, succeed};

const SHOP: &str = "<!ELEMENT shop (name, address?, item*)><!ELEMENT name (#PCDATA)>
    <!ELEMENT address (street)><!ELEMENT street (#PCDATA)><!ATTLIST address zip CDATA #REQUIRED>
    <!ELEMENT item (name, part*)><!ELEMENT part (item*)>
    <!ATTLIST item key ID #REQUIRED with IDREF #IMPLIED like IDREFS #IMPLIED
                   unit (kg | piece) 'piece' note CDATA #FIXED \"it's \\\">";

/// Rows that fit `SHOP`, with a child before its parent.
const ROWS: &str = "BEGIN;
    INSERT INTO item (_id, _parent_shop, _position, key) VALUES (1, 1, 1, 'tea');
    INSERT INTO shop (_id) VALUES (1);
    INSERT INTO _ids VALUES ('tea'), ('cup');
    INSERT INTO name (_id, _parent_item, _position, _text) VALUES (1, 1, 1, 'Tea');
    INSERT INTO part (_id, _parent_item, _position) VALUES (1, 1, 2);
    INSERT INTO item (_id, _parent_part, _position, key, \"with\") VALUES (2, 1, 1, 'cup', 'tea');
    INSERT INTO item_like VALUES (1, 1, 'cup');
    UPDATE shop SET address = TRUE, address_zip = '1', street = '';
    COMMIT;";

const BREACHES: [&str; 12] = [
    "UPDATE item SET unit = 'pound'",
    "UPDATE item SET unit = NULL",
    "UPDATE item SET note = 'other'",
    "UPDATE item SET key = 'tea'",
    "UPDATE item SET \"with\" = 'absent'",
    "UPDATE item_like SET \"like\" = 'absent'",
    "UPDATE item SET _parent_shop = 1",
    "UPDATE part SET _parent_item = 9",
    "UPDATE part SET _parent_item = NULL",
    "UPDATE shop SET address_zip = NULL",
    "UPDATE shop SET address = NULL",
    "INSERT INTO name (_id, _parent_item, _position, _text) VALUES (2, 1, 2, 'Second')",
];

#[test]
fn an_element_gets_a_table_if_it_repeats_is_shared_or_closes_a_cycle() {
    let tables = |dtd| {
        let sql = convert(&Fixture::new(), dtd, "--to sql").out;
        let heading = Regex::new("CREATE TABLE \"(.*)\"").unwrap();
        let mut names: Vec<_> = heading.captures_iter(&sql).map(|it| it[1].to_owned()).collect();
        names.sort();
        names.join(" ")
    };
    assert_eq!(tables(SHOP), "_ids item item_like name part shop");
    assert_eq!(tables("<!ELEMENT r (a, b, a)><!ELEMENT a EMPTY><!ELEMENT b EMPTY>"), "a r");
    assert_eq!(tables("<!ELEMENT r (a | (b, a))><!ELEMENT a EMPTY><!ELEMENT b EMPTY>"), "r");
    assert_eq!(
        tables("<!ELEMENT r EMPTY><!ELEMENT c EMPTY><!ELEMENT a (b?, c)><!ELEMENT b (a)>"),
        "a r"
    );
}

#[test]
#[ignore = "needs sqlite3, Debian's docbook-xml, and CHECKXML_ID_SETS, a folder with mondial/"]
fn sqlite_loads_the_tables_and_keeps_their_constraints() {
    let fixture = Fixture::new();
    try_database(&fixture, |script| {
        fixture.write("script.sql", format!("PRAGMA foreign_keys = ON;\n{script}"));
        Answer::of(fixture.command("sqlite3").args(["-bail", ":memory:", ".read script.sql"]))
    });
}

#[test]
#[ignore = "needs Debian's postgresql and docbook-xml, and CHECKXML_ID_SETS, a folder with mondial/"]
fn postgresql_loads_the_tables_and_keeps_their_constraints() {
    let (fixture, cluster, mut schemas) = (Fixture::new(), Cluster::start(), 0);
    try_database(&fixture, |script| {
        schemas += 1;
        fixture.write(
            "script.sql",
            format!("CREATE SCHEMA s{schemas}; SET search_path = s{schemas};\n{script}"),
        );
        let mut psql = fixture.command(cluster.programs.join("psql"));
        psql.args(
            "-X -q -A -t -v ON_ERROR_STOP=1 -U tester -d postgres -p 5432 -f script.sql".split(' '),
        );
        Answer::of(psql.env_clear().arg("--host").arg(cluster.fixture.path("")))
    });
}

/// `run` runs a script in an empty database. A name that is cut short shows as a notice.
fn try_database(fixture: &Fixture, mut run: impl FnMut(&str) -> Answer) {
    let of_file = |dtd: PathBuf| succeed(fixture.checkxml("dtd convert --to sql").arg(dtd)).out;
    let shop = convert(fixture, SHOP, "--to sql").out + ROWS;
    for (script, out) in [
        (format!("{shop} SELECT unit, note FROM item WHERE _id = 1;"), "piece|it's \\\n"),
        (convert(fixture, &awkward(), "--to sql").out, ""),
        (
            of_file(public_data("mondial/mondial.dtd")) + "SELECT count(car_code) FROM country;",
            "0\n",
        ),
        (of_file(DOCBOOK.into()) + "SELECT count(_parent) FROM para;", "0\n"),
    ] {
        assert_eq!(run(&script), Answer { code: 0, out: out.to_owned(), err: String::new() });
    }
    for breach in BREACHES {
        let error = run(&format!("{shop} {breach};")).err;
        assert!(error.contains("constraint"), "{breach}: {error}");
    }
}

/// Names that clash, are reserved or are too long, and more columns than a table can have.
fn awkward() -> String {
    let long = "é".repeat(40);
    let (first, second) = (format!("{long}1"), format!("{long}2"));
    let names =
        ["a", "A", "a_pkey", "select", "sqlite_master", "pg_class", "_ids", "p:q", &first, &second];
    let attributes =
        |count| (0..count).map(|it| format!(" n{it} CDATA #IMPLIED")).collect::<String>();
    let mut dtd = format!(
        "<!ELEMENT r (wide, wider, ({})*)><!ELEMENT wide EMPTY><!ELEMENT wider EMPTY>
         <!ATTLIST r {}><!ATTLIST wide {}><!ATTLIST wider {}>",
        names.join("|"),
        attributes(1000),
        attributes(1000),
        attributes(3300)
    );
    for name in names {
        dtd += &format!(
            "<!ELEMENT {name} ANY><!ATTLIST {name} _id ID #IMPLIED xmin CDATA '; --' x IDREFS #IMPLIED
             X CDATA #IMPLIED {first} CDATA #IMPLIED {second} CDATA #IMPLIED>"
        );
    }
    dtd
}

/// A PostgreSQL server of our own, which listens only on a socket in its folder.
struct Cluster {
    fixture: Fixture,
    programs: PathBuf,
}

impl Cluster {
    fn start() -> Self {
        let versions = fs::read_dir("/usr/lib/postgresql").expect("PostgreSQL").flatten();
        let programs =
            versions.map(|it| it.path().join("bin")).find(|it| it.join("initdb").exists());
        let cluster =
            Self { fixture: Fixture::new(), programs: programs.expect("a PostgreSQL server") };
        if cluster.is_root() {
            succeed(cluster.fixture.command("chown").args(["postgres", "."]));
        }
        let flags = "-D data -U tester -A trust -E UTF8 --no-locale --no-sync";
        succeed(cluster.command("initdb").args(flags.split(' ')));
        let settings = format!("-F -h '' -p 5432 -k '{}'", cluster.fixture.path("").display());
        succeed(
            cluster.command("pg_ctl").args(["start", "-D", "data", "-l", "log", "-o", &settings]),
        );
        cluster
    }

    /// The server does not run as root.
    fn command(&self, program: &str) -> Command {
        if !self.is_root() {
            return self.fixture.command(self.programs.join(program));
        }
        let mut command = self.fixture.command("runuser");
        command.args(["-u", "postgres", "--"]).arg(self.programs.join(program));
        command
    }

    fn is_root(&self) -> bool {
        succeed(self.fixture.command("id").arg("-u")).out == "0\n"
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        let _ = self.command("pg_ctl").args(["stop", "-D", "data", "-m", "immediate"]).output();
    }
}
