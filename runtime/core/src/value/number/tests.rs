use super::*;

fn number(text: &str) -> Number {
    Number::parse(text).unwrap()
}

fn random_small(random: &mut fastrand::Rng) -> Small {
    let bound = 10_i128.pow(random.u32(0..38));
    Small { units: random.i128(-bound..=bound), scale: random.u32(0..20) }
}

#[test]
fn machine_integers_agree_with_big_decimals() {
    let mut random = fastrand::Rng::with_seed(7);
    let roundings = [
        Rounding::HalfAway,
        Rounding::HalfEven,
        Rounding::HalfCeiling,
        Rounding::Floor,
        Rounding::Ceiling,
    ];
    for _ in 0..5_000 {
        let (a, b) = (random_small(&mut random), random_small(&mut random));
        let (x, y) = (Big::from(a), Big::from(b));
        let (places, rounding) = (random.u32(0..6), roundings[random.usize(..roundings.len())]);
        let mut pairs = vec![
            (a.plus(b), x.plus(&y)),
            (a.times(b), x.times(&y)),
            (a.rounded(places, rounding), x.rounded(places.into(), rounding)),
        ];
        if b.units != 0 {
            pairs.push((a.remainder(b), x.remainder(&y).unwrap()));
            pairs.push((a.over(b), x.over(&y)));
        }
        for (small, big) in pairs {
            if let Some(small) = small {
                assert_eq!(small.text(), big.text(), "{a:?} and {b:?}");
            }
        }
        assert!(a.compare(b).is_none_or(|order| order == x.compare(&y)));
    }
}

#[test]
fn only_numbers_are_read() {
    for (text, value) in
        [(" +1.50 ", "1.5"), (".5", "0.5"), ("5.", "5"), ("-1E3", "-1000"), ("-0", "0")]
    {
        assert_eq!(number(text).to_string(), value);
    }
    for text in
        ["", " ", ".", "-", "1,5", "NaN", "inf", "1e", "e1", "1 2", "1.2.3", "0x10", "1_0", "٣"]
    {
        assert!(Number::parse(text).is_none(), "{text:?}");
    }
}

#[test]
fn long_numbers_that_differ_are_unequal() {
    let long = "7".repeat(5_000);
    assert!(number(&format!("{long}1")) < number(&format!("{long}2")));
    assert!(number(&format!("-0.{long}1")) > number(&format!("-0.{long}2")));
    assert_eq!(number(&format!("0.{long}")), number(&format!("0.{long}000")));
    assert_eq!(number(&long).to_string(), long);
}

#[test]
fn extreme_sizes_are_worked_out_without_writing_them_down() {
    let (huge, tiny) = (number("1e2000000000"), number("1e-2000000000"));
    assert_eq!(huge.plus(&tiny), huge);
    assert_eq!(huge.times(&tiny), number("1"));
    assert_eq!(tiny.rounded(0, Rounding::Ceiling), number("1"));
    assert_eq!(huge.to_string(), "0.1e2000000001");
    assert!(huge.remainder(&number("7")).is_nan());
    assert!(!number("10").power(&number("9000000000000000000")).is_finite());
}
