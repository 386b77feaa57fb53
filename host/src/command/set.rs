//! `--set`, which several commands share.

#[derive(clap::Args)]
pub struct SetOption {
    /// Set a constant that has a `range`; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_delimiter = ',', value_parser = pair)]
    set: Vec<(String, f64)>,
}

impl SetOption {
    pub fn values(&self) -> Vec<(String, f64)> {
        self.set.clone()
    }
}

fn pair(text: &str) -> Result<(String, f64), &'static str> {
    let (name, value) = text.rsplit_once('=').ok_or("write it as in z2=0.207")?;
    let value = value
        .trim()
        .parse()
        .map_err(|_| "the value is not a number")?;
    Ok((name.trim().to_owned(), value))
}
