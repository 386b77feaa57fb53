//! From text to an expression, by recursive descent.
//!
//! ```text
//! sum     = product {("+" | "-") product}
//! product = signed {("*" | "/") signed}
//! signed  = ("+" | "-") signed | atom ["^" signed]
//! atom    = number | name | name "(" sum {"," sum} ")" | "(" sum ")"
//! ```

use std::ops::Range;

use super::{Expr, Function, Operator};
use crate::problem::limits;

const FUNCTIONS: [(&str, Function); 11] = [
    ("exp", Function::Exp),
    ("ln", Function::Ln),
    ("sqrt", Function::Sqrt),
    ("sin", Function::Sin),
    ("cos", Function::Cos),
    ("tanh", Function::Tanh),
    ("erf", Function::Erf),
    ("erfc", Function::Erfc),
    ("expint", Function::Expint),
    ("abs", Function::Abs),
    ("step", Function::Step),
];
const EXTREMES: [(&str, Operator); 2] = [("min", Operator::Min), ("max", Operator::Max)];

/// What is wrong at some place in a text.
#[derive(Debug, Clone)]
pub(in crate::problem) struct Mistake {
    pub span: Range<usize>,
    pub cause: String,
    pub remedy: Option<String>,
}

impl Mistake {
    pub fn new(span: Range<usize>, cause: impl Into<String>) -> Self {
        Self {
            span,
            cause: cause.into(),
            remedy: None,
        }
    }

    pub fn remedy(mut self, remedy: impl Into<String>) -> Self {
        self.remedy = Some(remedy.into());
        self
    }

    /// A word that is none of the `known` ones. Offers the nearest, or else lists them.
    pub fn unknown(span: Range<usize>, kind: &str, word: &str, known: &[&str]) -> Self {
        /// Of the known words, as many as fit on a line or two.
        const LISTED: usize = 24;
        let word: String = word.chars().take(limits::NAME_BYTES).collect();
        let lowered = word.to_lowercase();
        let nearest = (known.iter())
            .map(|known| (strsim::osa_distance(&lowered, &known.to_lowercase()), known))
            .filter(|(edits, _)| *edits <= (word.chars().count() + 1) / 3)
            .min_by_key(|(edits, _)| *edits);
        let mistake = Self::new(span, format!("unknown {kind} `{word}`"));
        match nearest {
            Some((_, nearest)) => mistake.remedy(format!("did you mean `{nearest}`?")),
            None => {
                let more = if known.len() > LISTED { ", …" } else { "" };
                let listed = known[..known.len().min(LISTED)].join("`, `");
                mistake.remedy(format!("use one of `{listed}`{more}"))
            }
        }
    }
}

type Parsed = Result<Expr, Mistake>;

/// Parses `text`, asking `resolve` what each name stands for. Spans count from the text's start.
pub(in crate::problem) fn parse(
    text: &str,
    resolve: &mut dyn FnMut(&str, Range<usize>) -> Parsed,
) -> Parsed {
    if text.len() > limits::EXPRESSION_BYTES {
        let limit = limits::EXPRESSION_BYTES;
        let cause = format!("the expression is longer than the limit of {limit} bytes");
        return Err(Mistake::new(0..1, cause));
    }
    let mut parser = Parser {
        text,
        position: 0,
        depth: 0,
        resolve,
    };
    let expr = parser.sum()?;
    match parser.peek() {
        None => Ok(expr),
        Some(')') => Err(parser.mistake("this `)` closes nothing")),
        Some(_) => Err(parser.missing_operator()),
    }
}

struct Parser<'a> {
    text: &'a str,
    position: usize,
    depth: usize,
    resolve: &'a mut dyn FnMut(&str, Range<usize>) -> Parsed,
}

impl<'a> Parser<'a> {
    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = &self.text[self.position..];
        let length = rest.find(|next| !wanted(next)).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    fn peek(&mut self) -> Option<char> {
        self.take_while(char::is_whitespace);
        self.text[self.position..].chars().next()
    }

    fn take(&mut self, wanted: char) -> bool {
        let found = self.peek() == Some(wanted);
        self.position += usize::from(found);
        found
    }

    /// A mistake at the next character.
    fn mistake(&mut self, cause: impl Into<String>) -> Mistake {
        let width = self.peek().map_or(0, char::len_utf8);
        Mistake::new(self.position..self.position + width, cause)
    }

    fn missing_operator(&mut self) -> Mistake {
        self.mistake("expected an operator").remedy(
            "the operators are + - * / ^; write a product as `2 * x`, a decimal as `0.5`, and a condition with `step`",
        )
    }

    fn chain(
        &mut self,
        operators: [(char, Operator); 2],
        operand: fn(&mut Self) -> Parsed,
    ) -> Parsed {
        let mut expr = operand(self)?;
        while let Some((_, operator)) = operators.into_iter().find(|(sign, _)| self.take(*sign)) {
            expr = Expr::binary(operator, expr, operand(self)?);
        }
        Ok(expr)
    }

    fn sum(&mut self) -> Parsed {
        let operators = [('+', Operator::Add), ('-', Operator::Subtract)];
        self.chain(operators, Self::product)
    }

    fn product(&mut self) -> Parsed {
        let operators = [('*', Operator::Multiply), ('/', Operator::Divide)];
        self.chain(operators, Self::signed)
    }

    /// Every recursion passes through here, so this is where nesting is counted.
    fn signed(&mut self) -> Parsed {
        if self.depth > limits::NESTING {
            let limit = limits::NESTING;
            return Err(self.mistake(format!(
                "the expression is nested deeper than the limit of {limit} levels"
            )));
        }
        self.depth += 1;
        let expr = if self.take('-') {
            -&self.signed()?
        } else if self.take('+') {
            self.signed()?
        } else {
            let base = self.atom()?;
            if self.take('^') {
                Expr::binary(Operator::Power, base, self.signed()?)
            } else {
                base
            }
        };
        self.depth -= 1;
        Ok(expr)
    }

    fn atom(&mut self) -> Parsed {
        match self.peek() {
            Some('(') => {
                let opening = self.position;
                self.position += 1;
                let inner = self.sum()?;
                self.close(opening).map(|()| inner)
            }
            Some('0'..='9' | '.') => self.number(),
            Some(first) if first.is_alphabetic() || first == '_' => {
                let start = self.position;
                let name = self.take_while(|next| next.is_alphanumeric() || next == '_');
                let span = start..self.position;
                if self.take('(') {
                    self.call(name, span)
                } else {
                    (self.resolve)(name, span)
                }
            }
            Some('*') if self.text[..self.position].ends_with('*') => {
                Err((self.mistake("`**` is not an operator")).remedy("write a power as `x^2`"))
            }
            Some(_) => Err(self.mistake("expected a number, a name or `(`")),
            None => Err(self.mistake("the expression ends where a value should follow")),
        }
    }

    fn close(&mut self, opening: usize) -> Result<(), Mistake> {
        if self.take(')') {
            Ok(())
        } else if self.peek().is_some() {
            Err(self.missing_operator())
        } else {
            Err(Mistake::new(
                opening..opening + 1,
                "this `(` is never closed",
            ))
        }
    }

    fn number(&mut self) -> Parsed {
        let start = self.position;
        self.take_while(|next| next.is_ascii_digit() || next == '.');
        if let Some(exponent) = self.text[self.position..].strip_prefix(['e', 'E']) {
            let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
            if digits.starts_with(|next: char| next.is_ascii_digit()) {
                self.position = self.text.len() - digits.len();
                self.take_while(|next| next.is_ascii_digit());
            }
        }
        let span = start..self.position;
        match self.text[span.clone()].parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(number.into()),
            _ => Err(Mistake::new(span, "this is not a finite number")),
        }
    }

    fn call(&mut self, name: &str, span: Range<usize>) -> Parsed {
        let opening = self.position - 1;
        let mut arguments = vec![self.sum()?];
        while self.take(',') {
            arguments.push(self.sum()?);
        }
        self.close(opening)?;
        let first = arguments.remove(0);
        if let Some(&(_, function)) = FUNCTIONS.iter().find(|(known, _)| *known == name) {
            if !arguments.is_empty() {
                return Err(Mistake::new(span, format!("`{name}` takes one argument")));
            }
            return Ok(Expr::call(function, first));
        }
        if let Some(&(_, operator)) = EXTREMES.iter().find(|(known, _)| *known == name) {
            if arguments.is_empty() {
                let cause = format!("`{name}` takes two or more arguments");
                return Err(Mistake::new(span, cause));
            }
            let combine = |left, right| Expr::binary(operator, left, right);
            return Ok(arguments.into_iter().fold(first, combine));
        }
        let known = [&FUNCTIONS.map(|(n, _)| n)[..], &EXTREMES.map(|(n, _)| n)].concat();
        let mistake = Mistake::unknown(span.clone(), "function", name, &known);
        Err(if name == "log" {
            mistake.remedy("did you mean `ln`?")
        } else if (self.resolve)(name, span).is_ok() {
            mistake.remedy(format!(
                "`{name}` is a value: write it alone, or multiply with `{name} * (…)`"
            ))
        } else {
            mistake
        })
    }
}
