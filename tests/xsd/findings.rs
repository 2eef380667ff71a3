//! Where a finding points, and what it says.

use super::{checker, document};

const ORDER: &str = "
    <element name='order'><complexType><sequence>
      <element name='date' type='date'/>
      <element name='note' minOccurs='0'><simpleType><restriction base='string'><maxLength value='5'/></restriction></simpleType></element>
      <element name='item' maxOccurs='2'><complexType><simpleContent><extension base='positiveInteger'>
        <attribute name='code' use='required'><simpleType><restriction base='string'><pattern value='[A-Z]\\d'/></restriction></simpleType></attribute>
        <attribute name='unit'><simpleType><restriction base='token'><enumeration value='kg'/><enumeration value='each'/></restriction></simpleType></attribute>
      </extension></simpleContent></complexType></element>
    </sequence></complexType><unique name='codes'><selector xpath='t:item'/><field xpath='@code'/></unique></element>";

const VALID: &str = "<order>\n<date>2024-01-01</date>\n<item code='A1'>1</item>\n</order>";

#[test]
fn one_fault_gives_one_finding_at_its_node() {
    let checker = checker(ORDER);
    let mut wrong = Vec::new();
    for (from, to, finding) in [
        ("2024-01-01", "1 May", "2:1 `date` is \"1 May\", but must be a date such as 2024-12-31"),
        (">1<", ">0<", "3:1 `item` is \"0\", but must be at least 1"),
        (">1<", "><", "3:1 `item` is empty, but must be a whole number, 1 or more"),
        (">1<", "><b/><", "3:17 `b` is not allowed here: `item` may hold only text"),
        (
            "A1",
            "a1",
            "3:7 the attribute `code` of `item` is \"a1\", but must match the pattern `[A-Z]\\d`",
        ),
        (
            "'A1'",
            "'A1' unit='g'",
            "3:17 the attribute `unit` of `item` is \"g\", but must be \"kg\" or \"each\"",
        ),
        (" code='A1'", "", "3:1 `item` lacks the required attribute `code`"),
        ("code", "Code", "3:7 the attribute `Code` is not allowed on `item`: expected `code`"),
        (
            "<item",
            "<note>too long</note><item",
            "3:1 `note` is \"too long\", but must have at most 5 characters, not 8",
        ),
        ("<item", "<extra/><item", "3:1 `extra` is not allowed here: expected `note` or `item`"),
        ("<date>2024-01-01</date>", "", "3:1 `item` is not allowed here: expected `date`"),
        (
            "<date>",
            "<date xmlns=''>",
            "2:1 `date` is in no namespace, but must be in the namespace `urn:t`",
        ),
        ("<item code='A1'>1</item>", "", "1:1 `order` is incomplete: expected `note` or `item`"),
        (
            "</order>",
            "oops</order>",
            "1:1 `order` may hold only elements, but has the text \"oops\"",
        ),
        (
            "</order>",
            "<item code='A2'>1</item>\n<item code='A3'>1</item></order>",
            "5:1 `item` may come at most 2 times here in `order`",
        ),
        (
            "</order>",
            "<item code='A1'>1</item></order>",
            "4:1 `item` repeats `@code` \"A1\", which must be unique within `order` (`codes`): it first stands on line 3",
        ),
        (
            "order>",
            "bill>",
            "1:1 `bill` in the namespace `urn:t` is not declared in the schema: expected `order`",
        ),
    ] {
        let found = checker.faults(&VALID.replace(from, to));
        wrong.extend((found != [finding]).then_some((finding, found)));
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_fault_does_not_hide_later_ones() {
    let found = checker(ORDER).faults("<order>\n<extra/>\n<date>x</date>\n<item>0</item></order>");
    let lines: Vec<_> = found.iter().map(|finding| &finding[..1]).collect();
    assert_eq!(lines, ["2", "3", "4", "4"], "{found:#?}");
}

#[test]
fn document_text_can_be_hidden() {
    let text = "<order>Z9<date>Z9</date><note>Z9Z9Z9</note><item code='Z9' unit='Z9'>Z9</item><item code='Z9' xsi:type='Z9'/></order>";
    let found = checker(ORDER).findings(&document(text), true).unwrap();
    assert_eq!(found.len(), 6, "{found:#?}");
    assert!(found.iter().all(|it| it.contains("[hidden]") && !it.contains("Z9")), "{found:#?}");
}
