//! What the catalogue says of a built-in function.

use std::fmt;

use super::{NodeUse, Operation, Signature};
use crate::types::{Cardinality, Item, Kind};

/// One way to call a function. A function with an optional argument has two entries.
#[derive(Clone, Copy)]
pub struct Function {
    pub name: &'static str,
    /// A parameter of a path's function is named `a`, `b` and so on, with a capital where all the
    /// items count. The kind `Any` there leaves it to the runtime to check the items.
    pub parameters: &'static [(&'static str, Kind)],
    pub result: Kind,
    pub yields: Yields,
    /// What it gives, in English, with each parameter's name in braces. `{it}` is an appended focus.
    pub wording: &'static str,
    /// Stands in for that where the last argument is the empty text.
    pub wording_if_empty: Option<&'static str>,
    pub form: Form,
    pub focus: Focus,
    /// Whether a collation may follow its arguments.
    pub is_collated: bool,
    /// Whether it takes maps, arrays and functions as they are, and not their atomic values.
    pub takes_items: bool,
    /// Whether its last parameter is for nodes, though it leaves it to the runtime to check that.
    pub is_of_nodes: bool,
    pub known: Option<Known>,
    /// Whether imported Schematron works on its result in XPath, and not with the rules' operators.
    pub stays_in_xpath: bool,
    /// The least number that it can give, and the greatest if there is one.
    pub bounds: Option<(usize, Option<usize>)>,
    pub unit: Unit,
}

/// The unit of a function's result, as far as angles go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Other,
    Radians,
    /// Half a turn in radians, which is also the factor that converts degrees.
    Pi,
    /// That of its first argument.
    Kept,
}

/// The items of a result, as they follow from the arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Yields {
    Fixed(Item, Cardinality),
    /// So many of the items of the first argument.
    Items(Cardinality),
    /// The values of the items of the first argument.
    Values,
    /// The lowest or the highest of the first argument.
    Extreme,
    /// A number from numbers, or a duration from durations.
    Total,
    /// A number. Under `XPATH 2`, nothing for nothing.
    Rounded,
}

/// What a call becomes.
#[derive(Clone, Copy)]
pub enum Form {
    Call(Operation),
    /// With zero places as a further argument.
    ToWhole(Operation),
    /// A literal is passed as it is written, final zeros and all.
    AsWritten(Operation),
    /// With the number of the calling file, for its prefixes, as a further argument.
    WithPrefixes(Operation),
    /// With the number of the calling file's rule set as a further argument.
    WithRuleSet(Operation),
    /// With the name of the calling file as a further argument.
    WithFile(Operation),
    /// The default is only worked out when it is needed.
    ValueOr,
    /// The position of the focus among its items.
    Position,
    /// The number of the items that the focus passes over.
    Size,
    /// The loops of a path count, and gather nothing.
    Count,

    // The typed tree has a node of its own for each of the others, and so no call.
    Lines,
    Document,
    Available,
    Constant(bool),
    Not,
    Boolean,
    Exists,
    Empty,
}

/// How a function of paths uses the focus.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Focus {
    Unused,
    /// It stands in for the only argument, if that is left out.
    Default,
    /// It is passed after the arguments.
    Appended,
}

/// Which items of an argument a function reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    /// The first, as in XPath 1.0. It ignores the others.
    First,
    /// The only one. Several cannot be worked out.
    Only,
    All,
}

/// The functions that some tool treats in a way of its own. A function of the rules and its
/// counterpart in paths share a variant; the dialect of the call tells them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Known {
    All,
    Any,
    ArrayOf,
    CallOf,
    Ceiling,
    Concat,
    Contains,
    Count,
    Date,
    Distinct,
    EndsWith,
    Floor,
    IsDate,
    IsNumber,
    Join,
    Lang,
    LocalName,
    Lower,
    MapOf,
    Matches,
    Name,
    NormalizeSpace,
    Number,
    OpensDocument,
    OpensText,
    Replace,
    ResolveUri,
    Round,
    Split,
    StartsWith,
    String,
    Substring,
    Sum,
    Tokenize,
    Translate,
    Upper,
}

impl Function {
    /// As in `round(x, places)`.
    pub fn heading(&self) -> String {
        let parameters: Vec<&str> = self.parameters.iter().map(|(name, _)| *name).collect();
        format!("{}({})", self.name, parameters.join(", "))
    }

    pub fn is(&self, known: Known) -> bool {
        self.known == Some(known)
    }

    pub fn operation(&self) -> Option<&Operation> {
        match &self.form {
            Form::Call(it)
            | Form::ToWhole(it)
            | Form::AsWritten(it)
            | Form::WithPrefixes(it)
            | Form::WithFile(it)
            | Form::WithRuleSet(it) => Some(it),
            _ => None,
        }
    }

    pub fn accepts(&self, arguments: usize) -> bool {
        let is_variadic = self.operation().is_some_and(|it| it.signature == Signature::Slice);
        arguments == self.parameters.len()
            || (arguments == 0 && self.focus == Focus::Default)
            || (arguments > self.parameters.len() && is_variadic)
    }

    /// The name and kind of a parameter. Further arguments are like the last one.
    pub fn parameter(&self, index: usize) -> (&'static str, Kind) {
        self.parameters.get(index).or(self.parameters.last()).copied().unwrap_or(("a", Kind::Text))
    }

    /// What it reads of an argument. `takes_first` is whether the call has XPath 1.0's meaning.
    pub fn takes(&self, index: usize, takes_first: bool) -> Takes {
        match self.parameter(index) {
            (_, Kind::List(_)) => Takes::All,
            (name, _) if name.starts_with(char::is_uppercase) => Takes::All,
            (_, kind) if takes_first && kind != Kind::Any => Takes::First,
            _ => Takes::Only,
        }
    }

    /// Whether an array among its arguments gives way to its members.
    pub fn atomises(&self) -> bool {
        !self.takes_items && self.operation().is_some_and(|it| it.nodes == NodeUse::Reads)
    }

    /// Whether only the values count of the nodes in an argument.
    pub fn takes_values(&self, index: usize) -> bool {
        let is_for_nodes = self.parameter(index).1 == Kind::Nodes
            || self.is_of_nodes && index + 1 == self.parameters.len();
        self.atomises() && !is_for_nodes
    }

    /// Whether an argument is an angle in degrees.
    pub fn takes_degrees(&self, index: usize) -> bool {
        self.parameter(index).0 == "degrees"
    }

    /// Whether a call with so many arguments reads the focus, or its position.
    pub fn reads_focus(&self, arguments: usize) -> bool {
        self.reads_position()
            || self.focus == Focus::Appended
            || (self.focus == Focus::Default && arguments == 0)
    }

    pub fn reads_position(&self) -> bool {
        matches!(self.form, Form::Position | Form::Size)
    }

    /// An operation is taken to pass nodes on whenever its result can hold any.
    pub(super) const fn yields(mut self, yields: Yields) -> Self {
        let may_give_nodes =
            matches!(yields, Yields::Items(_) | Yields::Fixed(Item::Node | Item::Any, _));
        if let Form::Call(operation) = &mut self.form
            && matches!(operation.nodes, NodeUse::Reads | NodeUse::ReadsAndPasses)
        {
            operation.nodes = if may_give_nodes { NodeUse::ReadsAndPasses } else { NodeUse::Reads };
        }
        Self { yields, ..self }
    }

    /// It never gives the empty sequence.
    pub(super) const fn one(self) -> Self {
        self.yields(Yields::Fixed(self.result.item_type(), Cardinality::One))
    }

    pub(super) const fn focus(self, focus: Focus) -> Self {
        Self { focus, ..self }
    }

    pub(super) const fn if_empty(self, wording: &'static str) -> Self {
        Self { wording_if_empty: Some(wording), ..self }
    }

    pub(super) const fn items(self) -> Self {
        Self { takes_items: true, ..self }
    }

    pub(super) const fn of_nodes(self) -> Self {
        Self { is_of_nodes: true, ..self }
    }

    pub(super) const fn collated(self) -> Self {
        Self { is_collated: true, ..self }
    }

    pub(super) const fn at_least(self, least: usize) -> Self {
        Self { bounds: Some((least, None)), ..self }
    }

    pub(super) const fn between(self, least: usize, most: usize) -> Self {
        Self { bounds: Some((least, Some(most))), ..self }
    }

    pub(super) const fn unit(self, unit: Unit) -> Self {
        Self { unit, ..self }
    }

    pub(super) const fn in_xpath(self) -> Self {
        Self { stays_in_xpath: true, ..self }
    }

    pub(super) const fn known(self, known: Known) -> Self {
        Self { known: Some(known), ..self }
    }
}

/// A function of the rules.
pub(super) const fn function(
    name: &'static str,
    parameters: &'static [(&'static str, Kind)],
    result: Kind,
    wording: &'static str,
    form: Form,
) -> Function {
    let count = match result {
        Kind::Nodes | Kind::List(_) | Kind::Any => Cardinality::Any,
        _ => Cardinality::One,
    };
    let (yields, focus) = (Yields::Fixed(result.item_type(), count), Focus::Unused);
    let (is_collated, known, bounds, unit) = (false, None, None, Unit::Other);
    Function {
        name,
        parameters,
        result,
        yields,
        wording,
        wording_if_empty: None,
        form,
        focus,
        is_collated,
        known,
        bounds,
        unit,
        stays_in_xpath: false,
        takes_items: false,
        is_of_nodes: false,
    }
    .yields(yields)
}

/// A function of paths. Unless it gives a truth, or says otherwise, it may give the empty sequence.
pub(super) const fn path(
    name: &'static str,
    parameters: &'static [(&'static str, Kind)],
    result: Kind,
    wording: &'static str,
    form: Form,
) -> Function {
    let function = function(name, parameters, result, wording, form);
    match result {
        Kind::Number | Kind::Text | Kind::Date => {
            function.yields(Yields::Fixed(result.item_type(), Cardinality::AtMostOne))
        }
        _ => function,
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.heading())
    }
}
