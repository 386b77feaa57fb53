//! The options that say which stretches of a log get an estimate.

use crate::estimate::Windows;

#[derive(clap::Args)]
#[command(next_help_heading = "Windows")]
pub struct WindowOptions {
    /// Count no reading before this: a number in the model's unit, a duration such as 36h, or a
    /// date. Earlier measured values still drive the model
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    from: Option<String>,
    /// Count no reading after this
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    to: Option<String>,
    /// Make one estimate for each whole window of this length, such as 3d
    #[arg(long, value_name = "DURATION", allow_hyphen_values = true)]
    window: Option<String>,
    /// Start a window this often [default: its length]
    #[arg(long, value_name = "DURATION", allow_hyphen_values = true)]
    every: Option<String>,
}

impl WindowOptions {
    pub fn windows(&self) -> Windows {
        Windows {
            from: self.from.clone(),
            to: self.to.clone(),
            window: self.window.clone(),
            every: self.every.clone(),
        }
    }
}
