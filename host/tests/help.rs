//! The command explains itself. This test also makes cargo build it for the end-to-end tests.

use std::process::Command;

fn output_of(arguments: &[&str]) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_tinyeki"))
        .args(arguments)
        .output()
        .unwrap();
    assert!(output.status.success(), "{arguments:?}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn each_command_has_an_example_and_is_completed() {
    let (help, completions) = (output_of(&["--help"]), output_of(&["completions", "bash"]));
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .map_while(|line| line.split_whitespace().next());
    let commands: Vec<_> = listed.filter(|command| *command != "help").collect();
    assert!(commands.contains(&"estimate"), "{help}");
    for command in commands {
        assert!(
            output_of(&[command, "--help"]).contains(&format!("\n  tinyeki {command}")),
            "{command}"
        );
        assert!(completions.contains(command), "{command}");
    }
}
