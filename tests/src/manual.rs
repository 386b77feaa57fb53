//! Follows a page of the manual as its reader would.
//!
//! Blocks fenced as `sh` are run, and one whose fence ends in `file=NAME` is saved under that name.
//! Commands that a test cannot run are fenced as `bash`. `$SRC` is the project's folder.

use crate::command::{Folder, Run, project};

/// A Markdown page. Its methods panic where the page is at fault.
pub struct Page(String);

impl Page {
    /// Reads a page, given from the top of the project.
    pub fn open(path: &str) -> Self {
        Self(std::fs::read_to_string(project(path)).expect(path))
    }

    /// The whole page.
    pub fn text(&self) -> &str {
        &self.0
    }

    /// The part from a `##` heading to the next.
    pub fn section(&self, heading: &str) -> Self {
        let mut sections = self.0.split("\n## ");
        let found = sections.find(|section| section.lines().next() == Some(heading));
        Self(found.expect(heading).to_owned())
    }

    /// The text of each block in this language.
    pub fn blocks(&self, language: &str) -> impl Iterator<Item = &str> {
        self.fenced()
            .filter(move |(fence, _)| fence.split(' ').next() == Some(language))
            .map(|(_, text)| text)
    }

    /// Saves the page's files in `folder`, and runs its commands there in one shell. Each must succeed.
    #[track_caller]
    pub fn follow(&self, folder: &Folder) -> Run {
        for (fence, text) in self.fenced() {
            if let Some((_, name)) = fence.split_once(" file=") {
                folder.write(name, text);
            }
        }
        let commands: String = self.blocks("sh").collect();
        assert!(!commands.is_empty(), "the page has no commands");
        folder.succeeds(&format!("set -eu\n{commands}"))
    }

    /// Asserts that each block fenced as `text` is a part of `printed`, but for its numbers' last digits.
    #[track_caller]
    pub fn assert_shows(&self, printed: &str) {
        let printed: Vec<_> = printed.split_whitespace().collect();
        for block in self.blocks("text") {
            // Another processor rounds differently, so training may stop a stage sooner or later.
            let is_of_training = block.contains("validation error");
            let factor: f64 = if is_of_training { 1.5 } else { 1.1 };
            let agrees = |(shown, printed): (&&str, &&str)| {
                let number = |word: &str| word.trim_matches(['(', ')']).parse::<f64>();
                let ratio = number(shown).and_then(|it| Ok(it / number(printed)?));
                shown == printed || ratio.is_ok_and(|ratio| ratio.ln().abs() < factor.ln())
            };
            let shown: Vec<_> = block.split_whitespace().collect();
            let mut places = printed.windows(shown.len());
            assert!(
                places.any(|place| shown.iter().zip(place).all(agrees)),
                "the page shows\n{block}which is not in\n{}",
                printed.join(" ")
            );
        }
    }

    /// The target of each link and picture.
    pub fn links(&self) -> impl Iterator<Item = &str> {
        let after_brackets = self.prose().flat_map(|text| text.split("](").skip(1));
        after_brackets.filter_map(|rest| rest.split(')').next())
    }

    /// The name by which a link reaches each heading.
    pub fn anchors(&self) -> impl Iterator<Item = String> {
        let lines = self.prose().flat_map(str::lines);
        lines.filter(|line| line.starts_with('#')).map(|heading| {
            let words = heading.trim_start_matches('#').trim().to_lowercase();
            let is_dropped = |letter: char| !(letter.is_alphanumeric() || "-_ ".contains(letter));
            words.replace(is_dropped, "").replace(' ', "-")
        })
    }

    /// The text between the fenced blocks.
    fn prose(&self) -> impl Iterator<Item = &str> {
        self.0.split("```").step_by(2)
    }

    /// What follows each opening fence on its line, and the block's text.
    fn fenced(&self) -> impl Iterator<Item = (&str, &str)> {
        let blocks = self.0.split("```").skip(1).step_by(2);
        blocks.filter_map(|block| block.split_once('\n'))
    }
}
