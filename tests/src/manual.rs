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

    /// What follows each opening fence on its line, and the block's text.
    fn fenced(&self) -> impl Iterator<Item = (&str, &str)> {
        let blocks = self.0.split("```").skip(1).step_by(2);
        blocks.filter_map(|block| block.split_once('\n'))
    }
}
