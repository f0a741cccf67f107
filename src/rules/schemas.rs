//! Rules that end in `for all q`, each of which stands for one rule for every state.

use super::declarations::set_called;
use super::parser::{MAX_NODES, Parser};
use super::statements::{Domain, Schema};
use super::{Cursor, Holds, Kind, Name, Place, Rule, Side, Statements, Term};
use crate::collections::IndexMap;
use crate::text::{Diagnostic, faults};

const HINT: &str = "write `for all q`, `for all p, q in Q` or `for q in {q0, q1}`";
const STOPS: &str = "(),;.∈{}";

fn opening(cursor: &mut Cursor) -> bool {
    let mut after = *cursor;
    if after.is_at_line_end() {
        return false;
    }
    let is_plain = after.eat_word(&["for"]).is_some();
    let is_sure = is_plain && after.eat_word(&["all", "each", "every", "any"]).is_some()
        || after.eat(&["∀", "\\forall"]).or(after.eat_word(&["forall"])).is_some();
    let has_domain = || [" in ", "∈", "\\in "].iter().any(|sign| after.line().contains(sign));
    let is_one = is_sure || is_plain && has_domain();
    if is_one {
        after.eat_word(&["states", "state"]);
        *cursor = after;
    }
    is_one
}

impl<'a> Parser<'a> {
    /// In a string, `for all` may be two words. There it is followed by no name of the rule.
    pub fn starts_schema(&self, mut cursor: Cursor<'a>) -> bool {
        cursor.eat(&["("]);
        let name = opening(&mut cursor).then(|| cursor.name(STOPS).ok().flatten()).flatten();
        let own = self.read.rules.last().map_or(0, |rule| rule.span.end) as u32;
        let mut nodes = self.read.nodes.iter().rev().take_while(|node| node.name.start >= own);
        name.is_some_and(|name| nodes.any(|node| node.name.text == name.text))
    }

    /// Each variable with its domain, if a `for all` follows.
    pub fn schema(&mut self) -> Result<Vec<(Name<'a>, Domain<'a>)>, Diagnostic> {
        let (mut cursor, mut variables, mut settled) = (self.cursor, Vec::new(), 0);
        cursor.eat(&[","]);
        let is_bracketed = cursor.eat(&["("]).is_some();
        if !opening(&mut cursor) {
            return Ok(variables);
        }
        loop {
            let name = cursor.name(STOPS)?.ok_or_else(|| cursor.expected("a variable", HINT))?;
            variables.push((name, Domain::Declared(Holds::States)));
            self.cursor = cursor;
            if cursor.eat(&["∈", "\\in"]).or(cursor.eat_word(&["in"])).is_some() {
                let domain = domain(&mut cursor)?;
                variables[settled..].iter_mut().for_each(|(_, own)| own.clone_from(&domain));
                (settled, self.cursor) = (variables.len(), cursor);
            }
            let goes_on = cursor.eat(&[","]).or(cursor.eat_word(&["and"])).is_some();
            let mut after = cursor;
            let is_variable = after.name(STOPS).is_ok_and(|name| name.is_some())
                && !after.sees_arrow()
                && !after.rest().starts_with('(');
            if !goes_on || !is_variable {
                break;
            }
        }
        if is_bracketed {
            self.cursor.eat(&[")"]).ok_or_else(|| self.cursor.expected("`)`", HINT))?;
        }
        Ok(variables)
    }
}

fn domain<'a>(cursor: &mut Cursor<'a>) -> Result<Domain<'a>, Diagnostic> {
    if cursor.eat(&["{", "\\{"]).is_none() {
        let before = *cursor;
        let holds = cursor.name(STOPS)?.and_then(|name| set_called(name.text));
        return holds.map(Domain::Declared).ok_or_else(|| before.expected("a set", HINT));
    }
    let mut names = Vec::new();
    while cursor.eat(&["}", "\\}"]).is_none() {
        names.push(cursor.name_at(Place::Member)?.ok_or_else(|| cursor.expected("`}`", HINT))?);
        cursor.eat(&[","]);
    }
    Ok(Domain::Listed(names))
}

impl<'a> Statements<'a> {
    /// Those that are declared, or else all that the text has besides the variables of schemas.
    fn states(&self, kind: Kind) -> Vec<Name<'a>> {
        let mut names = Vec::from_iter(self.members(Holds::States).map(|member| member.name));
        if names.is_empty() {
            let ends = self.members(Holds::Finals).chain(self.members(Holds::Initials));
            names.extend(ends.map(|member| member.name));
            let mut schemas = self.schemas.iter().peekable();
            for (number, rule) in self.rules.iter().enumerate() {
                let variables = schemas
                    .next_if(|schema| schema.rule == number)
                    .map_or(&[][..], |schema| &schema.variables);
                let sides = if kind.is_bottom_up() { self.rights(rule) } else { self.lefts(rule) };
                let heads = sides.iter().filter_map(|side| self.term(side)).map(Term::head);
                names.extend(
                    heads.filter(|head| variables.iter().all(|(name, _)| name.text != head.text)),
                );
            }
        }
        IndexMap::from_iter(names.into_iter().map(|name| (name.value(), name)))
            .into_values()
            .collect()
    }

    /// A copy of `rule` with each of `values` in place of its variable.
    fn instance(&mut self, rule: &Rule, values: &[(&str, Name<'a>)]) -> Rule {
        let first = self.sides.len() as u32;
        for place in rule.lefts.start..rule.rights.end {
            let (side, start) = (self.sides[place as usize].clone(), self.nodes.len());
            self.nodes.extend_from_within(side.nodes.start as usize..side.nodes.end as usize);
            for node in &mut self.nodes[start..] {
                let value = values.iter().find(|(variable, _)| *variable == node.name.text);
                node.name = value.map_or(node.name, |&(_, value)| value);
            }
            self.sides.push(Side { nodes: start as u32..self.nodes.len() as u32, ..side });
        }
        let middle = first + rule.lefts.len() as u32;
        Rule { lefts: first..middle, rights: middle..self.sides.len() as u32, ..rule.clone() }
    }

    fn instances(
        &mut self,
        rule: &Rule,
        schema: &Schema<'a>,
        states: &[Name<'a>],
    ) -> Result<Vec<Rule>, Diagnostic> {
        let sides = &self.sides[rule.lefts.start as usize..rule.rights.end as usize];
        let names = Vec::from_iter(
            sides.iter().flat_map(|side| self.nodes(side)).map(|node| node.name.text),
        );
        let mut choices = vec![Vec::new()];
        for (variable, domain) in &schema.variables {
            let values = match domain {
                Domain::Declared(Holds::States) => states.to_vec(),
                Domain::Declared(holds) => self.members(*holds).map(|member| member.name).collect(),
                Domain::Listed(names) => names.clone(),
            };
            let fault = match names.contains(&variable.text) {
                false => "does not occur in this rule",
                true if values.is_empty() => "ranges over a set that is empty or not declared",
                true if self.nodes.len() as f64
                    + (choices.len() * values.len()) as f64 * names.len() as f64
                    > MAX_NODES as f64 =>
                {
                    return Err(faults::too_many(rule.span, MAX_NODES, "nodes in all rules"));
                }
                true => {
                    let longer = |choice: &Vec<_>| {
                        Vec::from_iter(
                            values
                                .iter()
                                .map(|&value| [choice, &[(variable.text, value)][..]].concat()),
                        )
                    };
                    choices = choices.iter().flat_map(longer).collect();
                    continue;
                }
            };
            return Err(Diagnostic::error(
                variable.span(),
                format!("`{}` {fault}", variable.shown()),
                HINT,
            ));
        }
        Ok(choices.iter().map(|values| self.instance(rule, values)).collect())
    }
}

/// Puts the instances of each schema in its place.
pub(super) fn expand(read: &mut Statements, kind: Kind) -> Result<(), Diagnostic> {
    if read.schemas.is_empty() {
        return Ok(());
    }
    let states = read.states(kind);
    let mut schemas = std::mem::take(&mut read.schemas).into_iter().peekable();
    for (number, rule) in std::mem::take(&mut read.rules).into_iter().enumerate() {
        let rules = match schemas.next_if(|schema| schema.rule == number) {
            Some(schema) => read.instances(&rule, &schema, &states)?,
            None => vec![rule],
        };
        read.rules.extend(rules);
    }
    Ok(())
}
