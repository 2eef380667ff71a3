//! `function-available` and `function-lookup` of an `xsl:function`, which has another name in the rules.

use super::Writer;
use super::queries::Parsed;
use crate::hir::{Expr, ExprKind};
use crate::source::Span;

impl Writer<'_> {
    /// What the call gives, if it names such a function. Any other is left to the analysis.
    pub(super) fn function_by_name(
        &mut self,
        parsed: &Parsed,
        called: Span,
        arguments: &[Expr],
    ) -> Option<String> {
        let name = match &arguments.first()?.kind {
            ExprKind::Call { arguments, .. } if let [uri, name] = &arguments[..] => {
                format!("Q{{{}}}{}", uri.as_text()?, name.as_text()?.rsplit(':').next()?)
            }
            ExprKind::Cast { value, .. } if let ExprKind::QName { written, .. } = &value.kind => {
                written.clone()
            }
            ExprKind::Cast { value, .. } => value.as_text()?.to_owned(),
            _ => arguments[0].as_text()?.to_owned(),
        };
        // Only this text may use the prefix, which the analysis must know all the same.
        if let Some((prefix, _)) = name.split_once(':')
            && let Some(uri) = self.namespace(prefix, &parsed.query)
        {
            self.declare_prefix(prefix, &uri, parsed.query.span);
        }
        let is_lookup = parsed.text(called).ends_with("lookup");
        if !is_lookup && ["current", "key"].contains(&&*name) {
            return Some("true()".to_owned());
        }
        let arities = match arguments.get(1) {
            Some(count) => parsed.source(count).parse().map(|it| it..=it).ok()?,
            None => 0..=usize::from(u8::MAX),
        };
        let (callable, arity) = arities.into_iter().find_map(|arity| {
            Some((self.functions.get(&self.identity(&name, arity, &parsed.query)?)?, arity))
        })?;
        Some(if is_lookup { format!("{}##{arity}", callable.name) } else { "true()".to_owned() })
    }
}
