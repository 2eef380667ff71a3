//! Random documents, with all that could trouble the edge of a chunk.

use fastrand::Rng;

const DOCTYPE: &str =
    "<!DOCTYPE shop [<!-- ]> ' --> <!ENTITY five '5'> <!ATTLIST box size CDATA '2'>
<!ENTITY pair \"<item id='e'><price>9</price></item><box/>\">]>";

struct Writer<'r> {
    random: &'r mut Rng,
    line_end: &'static str,
    has_entities: bool,
    /// Whether some prices are missing or no numbers.
    has_faults: bool,
}

pub fn shop(random: &mut Rng) -> String {
    let line_end = ["\n", "\n", "\r\n", "\r", ""][random.usize(..5)];
    let (has_entities, has_faults) = (random.u8(..4) == 0, random.u8(..3) == 0);
    let mut writer = Writer { random, line_end, has_entities, has_faults };
    let mut text = writer.sometimes(4, "\u{FEFF}").to_owned();
    text += writer.sometimes(2, "<?xml version='1.0' encoding='UTF-8'?>");
    text += if has_entities { DOCTYPE } else { "" };
    text += &format!("<shop xmlns:o='urn:o'>{line_end}");
    text += writer.sometimes(2, "<limit>6</limit>");
    for _ in 0..writer.random.usize(1..5) {
        text += &writer.shelf();
    }
    text += writer.sometimes(3, "<limit>4</limit>");
    text += writer.sometimes(2, "<end>item</end>");
    text + "</shop>" + writer.sometimes(3, "<!-- <item> -->") + line_end
}

impl Writer<'_> {
    fn sometimes(&mut self, odds: u8, text: &'static str) -> &'static str {
        if self.random.u8(..odds) == 0 { text } else { "" }
    }

    fn shelf(&mut self) -> String {
        let name = ["name='a'", "name='b/>'", ""][self.random.usize(..3)];
        let mut text = format!("<shelf {name}>{}", self.sometimes(2, "<label>å</label>"));
        for _ in 0..self.random.usize(..20) {
            text += &match self.random.u8(..40) {
                0 => "<box size='7'/>".to_owned(),
                1 => "<!-- </shelf> é -->".to_owned(),
                2 => "<?note <item> ?>".to_owned(),
                3 => "<![CDATA[</item>]]>".to_owned(),
                4 => "<o:item id='k1'/><o:item/>".to_owned(),
                5 => "<item xmlns='urn:o'><price>1</price></item>".to_owned(),
                6 => self.sometimes(2, " stray ").to_owned(),
                7 | 8 if self.has_entities => "&pair;<box/>".to_owned(),
                _ => self.item(),
            };
            text += self.line_end;
        }
        text + "</shelf>" + self.line_end
    }

    fn item(&mut self) -> String {
        let price = match self.random.u8(..20) {
            0 if self.has_faults => String::new(),
            1 if self.has_faults => "<price>ten</price>".to_owned(),
            2 if self.has_entities => "<price>&five;</price>".to_owned(),
            3 => "<price>1<!-- > -->0</price>".to_owned(),
            4 => "<price><![CDATA[2]]>&#46;5</price>".to_owned(),
            _ => format!("<price>{}</price>", self.random.u8(..10)),
        };
        let inner = if self.random.u8(..8) == 0 { self.item() } else { String::new() };
        format!("<item id=\"k{}\">{price}{inner}</item >", self.random.u8(..30))
    }
}
