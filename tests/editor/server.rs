//! `checkxml lsp`, through the real protocol.

use serde_json::{Value, json};

use super::client::{Editor, short};
use super::format::STYLE;

#[test]
fn diagnostics_follow_the_unsaved_text_in_utf16_columns() {
    let mut editor = Editor::new();
    editor.fixture.write("my rules.chk", "CHECK #/a# > 1");
    editor.open("my rules.chk", "limit = 1\r\nCHECK #/a# != \"😀\" AND #/a# < limti");
    let pushed = editor.receive();
    let error = &pushed["params"]["diagnostics"][0];
    assert_eq!(pushed["params"]["version"], 1);
    assert_eq!((short(&error["range"]).as_str(), &error["severity"]), ("1:30-1:35", &json!(1)));
    assert_eq!(error["message"], "the name `limti` is unknown\nhelp: did you mean `limit`?");

    editor.change("my rules.chk", "limit = 1\nCHECK #/a# < limit");
    assert_eq!(editor.diagnostics("my rules.chk"), [] as [Value; 0]);
}

#[test]
fn a_warning_has_its_name_and_a_used_file_is_judged_with_its_user() {
    let mut editor = Editor::new();
    editor.open("limits.chk", "limit = 1 CHECK #/a# > 0");
    let shown = editor.diagnostics("limits.chk");
    assert_eq!((&shown[0]["code"], &shown[0]["severity"]), (&json!("unused"), &json!(2)));
    editor.open("rules.chk", "USE \"limits.chk\" CHECK #/a# < limit");
    assert_eq!(editor.diagnostics("limits.chk").len(), 0);
}

#[test]
fn a_used_file_is_read_from_the_editor_while_it_is_open() {
    let mut editor = Editor::new();
    editor.fixture.write("parts/limits.chk", "\nlimit = 1 +");
    editor.open("rules.chk", "USE \"parts/limits.chk\"\nCHECK #/a# < limit");
    assert_eq!(short(&editor.diagnostics("parts/limits.chk")[0]["range"]), "1:11-1:11");
    assert_eq!(short(&editor.diagnostics("rules.chk")[0]["range"]), "0:4-0:22");

    editor.open("parts/limits.chk", "limit = 1");
    assert_eq!(editor.diagnostics("parts/limits.chk").len(), 0);
    assert_eq!(editor.diagnostics("rules.chk").len(), 0);

    editor.change("parts/limits.chk", "most = 1");
    assert_eq!(short(&editor.diagnostics("rules.chk")[0]["range"]), "1:13-1:18");

    let closed = json!({ "textDocument": { "uri": editor.uri("parts/limits.chk") } });
    editor.tell("textDocument/didClose", closed);
    assert_eq!(editor.diagnostics("parts/limits.chk").len(), 1);

    editor.fixture.write("parts/limits.chk", "limit = 2");
    editor.tell("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    assert_eq!(editor.diagnostics("parts/limits.chk").len(), 0);
}

#[test]
fn a_declared_encoding_is_not_applied_to_text_that_the_editor_has_decoded() {
    let mut editor = Editor::new();
    let schema = "<?xml version='1.0' encoding='ISO-8859-1'?>\
        <schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='å'/></schema>";
    editor.open("rules.chk", &format!("{schema}\nCHECK #/å# == ö"));
    let shown = editor.diagnostics("rules.chk");
    assert_eq!((shown.len(), short(&shown[0]["range"]).as_str()), (1, "1:14-1:15"));
}

#[test]
fn hover_gives_the_wording_and_the_kind() {
    let mut editor = Editor::new();
    for (marked, parts) in [
        ("CHECK s‸in(#/a#) < 1", &["sine", "degrees", "a number"][..]),
        (
            "FORALL stop IN #/a# { CHECK stop#topSpeed# <‸= 120 }",
            &["top speed", "at most", "truth"],
        ),
        ("FORALL stop IN #/a# { CH‸ECK stop#topSpeed# <= 120 }", &["must be at most"]),
        ("angle = arctan(#/a#) CHECK ang‸le < unknown", &["radians", "a number"]),
        ("CHECK arc‸sin(#/a#) < 1", &["radians"]),
        ("// In <b>km</b>.\nPARAMETER most = 7\nCHECK #/a# < mo‸st", &["a number", r"In \<b\>km"]),
        (
            "USE geo CHECK geo.dist‸ance(1, 2, 3, 4) > 0",
            &["geo.distance(lat1, long1", "kilometres"],
        ),
        ("RULE R1 \"Cheap\" { CHECK #/a# < 1 } PHASE p = R‸1", &["Cheap"]),
        ("NAMESPACE p = \"urn:p\" CHECK #/‸p:a# < 1", &["urn:p"]),
        ("FOR‸ALL a IN #/a# {}", &["for each item"]),
        ("all = #/a# CHECK count(a‸ll) > 1", &["`all`: zero or more nodes"]),
        ("FORALL a IN #/a# { CHECK ‸a#@b# > 1 }", &["`a`: a node", "Each item of `#/a#`"]),
        ("DEFINITION f(x) { RETURN ‸x + 1 }", &["`x`: a number", "What `f` is given"]),
        ("NAMESPACE \"urn:d\" CHECK #/a/b‸/@c# > 1", &["element `b` in the namespace `urn:d`"]),
        (
            "NAMESPACE \"urn:d\" CHECK #/a[@‸c > 1]# > 1",
            &["attribute `c` in no namespace", "a node or nothing"],
        ),
        ("CHECK #cou‸nt(/a)# > 1", &["`count(A)`: the number of `A`", "a whole number"]),
        ("CHECK #/a[fn:emp‸ty(b)]# > 1", &["`empty(A)`: there is nothing", "a truth value"]),
        ("CHECK #some $n in 1 to 3 satisfies /a = $‸n#", &["`n`: a whole number", "`1 to 3`"]),
        ("CHECK #let $n := (1.5, 2) return /a = $‸n#", &["`n`: one or more numbers"]),
    ] {
        let hover = editor.ask_at("hover", marked);
        let text = hover["contents"]["value"].as_str().unwrap_or_default();
        assert!(parts.iter().all(|part| text.contains(part)), "{marked}: {text}");
    }
    assert_eq!(editor.ask_at("hover", "// CHE‸CK"), Value::Null);
}

#[test]
fn each_kind_of_name_leads_to_its_declaration() {
    let mut editor = Editor::new();
    editor.fixture.write("my parts.chk", "DEFINITION f(x) { RETURN x }\nRULE R-1 \"r\" {}");
    editor.fixture.write("a.dtd", "<!ELEMENT a ANY>");
    for (marked, file, place) in [
        ("most = 1\nCHECK mo‸st > 0", "rules.chk", "0:0-0:4"),
        ("FORALL a IN #/a# { CHECK #/b[. = $a‸]# }", "rules.chk", "0:7-0:8"),
        ("CHECK sum(‸x#b# FOR x IN #/a#) > ", "rules.chk", "0:19-0:20"),
        ("CHECK TRUE OTHERWISE \"{‸g()}\" DEFINITION g() { RETURN 1 }", "rules.chk", "0:40-0:41"),
        ("NAMESPACE p-q = \"u\" CHECK #/a/child::p-‸q:b#", "rules.chk", "0:10-0:13"),
        ("USE geo CHECK geo.bear‸ing(1, 2, 3, 4) > 0", "rules.chk", "0:4-0:7"),
        ("USE \"my parts.chk\" CHECK ‸f(1) > 0", "my parts.chk", "0:11-0:12"),
        ("USE \"my parts.chk\" EXAMPLE \"e\" FAILS R-‸1 { <a/> }", "my parts.chk", "1:5-1:8"),
        ("USE \"my pa‸rts.chk\"", "my parts.chk", "0:0-0:0"),
        ("SCHEMA \"a.‸dtd\"", "a.dtd", "0:0-0:0"),
        ("a = lines(\"a.dtd\") b = lines(\"a.‸dtd\")", "a.dtd", "0:0-0:0"),
        ("CHECK #some $n in /a satisfies $‸n > 1#", "rules.chk", "0:12-0:14"),
    ] {
        let found = editor.ask_at("definition", marked);
        assert_eq!(found[0]["uri"], editor.uri(file), "{marked}");
        assert_eq!(short(&found[0]["range"]), place, "{marked}");
    }
    assert_eq!(editor.ask_at("definition", "SCHEMA \"abs‸ent.dtd\""), Value::Null);
}

#[test]
fn formatting_edits_only_the_lines_that_differ() {
    let mut editor = Editor::new();
    let edits = editor.ask_at("formatting", "‸a = 1\r\nIF a>0{}\r\nb = 2\r\n");
    assert_eq!(short(&edits[0]["range"]), "1:0-2:0");
    assert_eq!(edits[0]["newText"], "IF a > 0 {}\r\n");
    assert_eq!(editor.ask_at("formatting", "‸a = 1\n"), json!([]));
    assert_eq!(editor.ask_at("formatting", "‸a  = (1\n"), Value::Null);
}

#[test]
fn the_outline_has_rules_at_any_depth_and_no_local_names() {
    let rules = "‸PARAMETER most = 1\nDEFINITION f(x) { y = x RETURN y }\nFORALL a IN #/a# {\n\
        RULE R1 \"Cheap\" {\n}\n}\nEXAMPLE \"One\" PASSES \"a.xml\" RULE";
    let symbols = Editor::new().ask_at("documentSymbol", rules);
    let names: Vec<&Value> = symbols.as_array().unwrap().iter().map(|it| &it["name"]).collect();
    assert_eq!(names, ["most", "f", "R1", "One"]);
    assert_eq!(symbols[2]["detail"], "Cheap");
    assert_eq!(short(&symbols[2]["range"]), "3:0-4:1");
}

#[test]
fn the_life_cycle_is_the_protocols() {
    let mut editor = Editor::uninitialised();
    assert_eq!(editor.ask("textDocument/hover", json!({}))["error"]["code"], -32002);
    let watching = json!({ "didChangeWatchedFiles": { "dynamicRegistration": true } });
    let answer = editor.ask("initialize", json!({ "capabilities": { "workspace": watching } }));
    assert_eq!(answer["result"]["capabilities"]["hoverProvider"], true);
    editor.tell("initialized", json!({}));
    let request = editor.receive();
    assert_eq!(request["method"], "client/registerCapability");
    let watcher = &request["params"]["registrations"][0]["registerOptions"]["watchers"][0];
    assert!(watcher["globPattern"].as_str().unwrap().contains("chk,sch,"), "{request}");
    assert_eq!(editor.ask("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(editor.ask("textDocument/hover", json!({}))["error"]["code"], -32600);
    editor.tell("exit", Value::Null);
    assert_eq!(editor.leave(), Some(0));
    assert_eq!(Editor::new().leave(), Some(1));
}

#[test]
fn bad_messages_are_refused_and_the_server_goes_on() {
    let mut editor = Editor::new();
    for (body, code) in [("{\"id\":", -32700), ("", -32700), ("[1]", -32600), ("{}", -32600)] {
        editor.send(body);
        assert_eq!(editor.receive()["error"]["code"], code, "{body}");
    }
    editor.send(r#"{ "id": 1.5, "method": "shutdown" }"#);
    assert_eq!(editor.receive()["error"]["code"], -32600);
    editor.write(b"\xFF no header\nContent-Length: many\r\n\r\n{}");
    editor.tell("textDocument/didOpen", json!({ "textDocument": 7 }));
    editor.tell("textDocument/didChange", json!([]));
    assert_eq!(editor.ask("textDocument/rename", json!({}))["error"]["code"], -32601);
    assert_eq!(editor.ask("textDocument/hover", json!("x"))["error"]["code"], -32602);

    let document = json!({ "uri": "untitled:Untitled-1", "text": "a = 1 CHECK 0 < a" });
    editor.tell("textDocument/didOpen", json!({ "textDocument": document }));
    let mut ask = |line: Value| {
        let position = json!({ "line": line, "character": u64::MAX });
        let params = json!({ "textDocument": document, "position": position });
        editor.ask("textDocument/definition", params)
    };
    assert_eq!(ask(json!(-1))["error"]["code"], -32602);
    assert_eq!(ask(json!(u64::MAX))["result"][0]["uri"], "untitled:Untitled-1");

    editor.write(format!("Content-Length: {}\r\n\r\n{{", u64::MAX).as_bytes());
    assert_eq!(editor.leave(), Some(1));
}

#[test]
fn every_request_is_answered_in_a_half_typed_file() {
    let rules: Vec<char> = STYLE.replace("stop", "hållplats").chars().collect();
    let (mut editor, mut random) = (Editor::new(), fastrand::Rng::with_seed(6));
    let mut answered = 0;
    for _ in 0..30 {
        let cursor = random.usize(400..rules.len() - 300);
        let before = String::from_iter(&rules[cursor - 400..cursor]);
        let after = String::from_iter(&rules[cursor + random.usize(0..40)..cursor + 300]);
        for feature in ["hover", "definition", "completion", "documentSymbol", "formatting"] {
            let answer = editor.ask_at(feature, &format!("{before}‸{after}"));
            answered += usize::from(!answer.is_null());
        }
    }
    assert!(answered > 40, "{answered}");
}

#[test]
fn schematron_gets_no_places_of_its_import() {
    let mut editor = Editor::new();
    editor.open(
        "a.sch",
        &std::fs::read_to_string(
            crate::fixture::workspace().join("examples/schematron/shipment.sch"),
        )
        .unwrap(),
    );
    let params = json!({ "textDocument": { "uri": editor.uri("a.sch") } });
    assert!(editor.ask("textDocument/documentSymbol", params)["result"].is_null());
}
