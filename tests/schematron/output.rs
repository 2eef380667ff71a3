//! The imported rules are for people.

use super::fixture;
use crate::fixture::{Fixture, succeed, workspace};

const SCHEMA: &str = r#"<title>Orders</title>
<ns prefix="o" uri="urn:orders"/>
<pattern id="lines">
  <title>The lines of an order</title>
  <rule context="o:OrderLine[@kind = 'gift']">
    <report id="L1" test="o:Price or count(o:Note) > 1" role="warning">A gift has no price</report>
  </rule>
  <rule context="o:OrderLine[@kind = 'sale']">
    <assert id="L2" test="not(contains(normalize-space(@unit), ' ')) and
        contains(' g kg t ml l mm cm m ', concat(' ', normalize-space(@unit), ' '))">The unit is known</assert>
  </rule>
  <rule context="o:OrderLine">
    <assert id="L3" test="(@kind = ../@kind)">Line <value-of select="@id"/> is odd</assert>
  </rule>
</pattern>"#;

const RULES: &str = r#"// Imported from rules.sch.

TITLE "Orders"
XPATH 2
LENIENT PATHS

NAMESPACE o = "urn:orders"

codes_L2 = ["g", "kg", "t", "ml", "l", "mm", "cm", "m"]

// Pattern lines
// The lines of an order

orderLineNodes = #//o:OrderLine[@kind = 'gift']#
FORALL orderLine IN orderLineNodes {
    RULE L1 "A gift has no price" {
        CHECK NOT (EXISTS orderLine#o:Price# OR count(orderLine#o:Note#) > 1) OTHERWISE WARN
    }
}

orderLineNodes_2 = #//o:OrderLine[@kind = 'sale']#
FORALL orderLine IN orderLineNodes_2 {
    RULE L2 "The unit is known" {
        CHECK orderLine#normalize-space(@unit)# IN codes_L2
    }
}

// Within a pattern, the first rule that matches a node takes it.
FORALL orderLine IN #//o:OrderLine except ($orderLineNodes | $orderLineNodes_2)# {
    RULE L3 "Line … is odd" {
        CHECK orderLine#@kind = ../@kind# OTHERWISE "Line {orderLine#string(@id)#} is odd"
    }
}
"#;

#[test]
fn the_rules_read_well_and_are_formatted() {
    let fixture = fixture("queryBinding='xslt2'", SCHEMA);
    let answer = succeed(&mut fixture.checkxml("import rules.sch"));
    assert_eq!((answer.out.as_str(), answer.err.as_str()), (RULES, ""));
    fixture.write("rules.chk", RULES);
    succeed(&mut fixture.checkxml("fmt --check rules.chk"));
    let warnings = succeed(&mut fixture.checkxml("lint rules.chk")).err;
    assert!(warnings.contains("lenient-paths") && warnings.contains("1 warning"), "{warnings}");
}

#[test]
fn a_schema_is_explained_as_its_rules_are() {
    let fixture = fixture("queryBinding='xslt2'", SCHEMA);
    fixture.write("rules.chk", RULES);
    let rules = |file: &str| {
        let text = succeed(&mut fixture.checkxml(&format!("explain {file}"))).out;
        text[text.find("L1").unwrap()..].to_owned()
    };
    assert!(rules("rules.sch").contains("The unit is known"));
    assert_eq!(rules("rules.sch"), rules("rules.chk"));
}

#[test]
fn the_output_never_replaces_a_file_of_the_schema() {
    let fixture = fixture("", SCHEMA);
    assert_eq!(fixture.run("import rules.sch -o rules.sch").code, 2);
    assert!(fixture.read("rules.sch").contains("<title>"));
}

#[test]
fn the_example_is_what_its_schema_gives() {
    let folder = workspace().join("examples/schematron");
    let rules = succeed(Fixture::new().checkxml("import").arg(folder.join("shipment.sch"))).out;
    let example = std::fs::read_to_string(folder.join("shipment.chk")).unwrap();
    let example = example.replace("\r\n", "\n").replace(" // allow(lenient-paths)", "");
    assert_eq!(example.split("\nEXAMPLE").next(), Some(rules.as_str()));
}

#[test]
fn imported_placeholders_are_warned_of_and_spare_prefixes_are_not() {
    let tests = "<assert test='true()'/><assert test='.' role='warning'/><assert test='false()'/>";
    let fixture = fixture(
        "",
        &format!("<ns prefix='p' uri='u'/><pattern><rule context='a'>{tests}</rule></pattern>"),
    );
    succeed(&mut fixture.checkxml("import rules.sch -o rules.chk"));
    let warnings = succeed(&mut fixture.checkxml("lint rules.chk")).err;
    assert_eq!(warnings.matches("warning[always-holds]").count(), 2, "{warnings}");
    assert!(warnings.contains("lenient-paths") && warnings.contains("3 warnings"), "{warnings}");
}

#[test]
fn a_long_path_is_broken_between_its_parts() {
    let part = "item[@kind = 'one or more' or @kind = 'other']/description/paragraph";
    let fixture = fixture(
        "",
        &format!(
            "<pattern><rule context=\"{part} | x/{part}\"><assert test='b'/></rule></pattern>"
        ),
    );
    let rules = succeed(&mut fixture.checkxml("import rules.sch")).out;
    assert!(rules.contains(&format!("#//{part}\n        | //x/{part}#")), "{rules}");
}
