//! Finds a firmware's ELF file, and reads from it where its model slots are.

use std::path::{Path, PathBuf};
use std::{env, fs};

use elf::{ElfBytes, endian::AnyEndian};

use super::spec::Machine;
use crate::{Error, Result};

/// A file that is longer than this is not a microcontroller's firmware, even with debug data.
const MAX_BYTES: u64 = 256 << 20;

pub(super) struct Firmware {
    pub path: PathBuf,
    /// The address of the first model slot.
    pub models_start: u64,
    /// The length of both slots together.
    pub models_bytes: u64,
}

impl Firmware {
    /// Opens the given file, or else the one that `firmware-example/build` made.
    pub fn open(machine: &Machine, given: Option<&Path>) -> Result<Self> {
        let build = format!("firmware-example/build {}", machine.name);
        let path = given.map(Path::to_owned).or_else(|| built(machine));
        let path = path.ok_or_else(|| {
            Error::new(format!("the firmware for {} is not built", machine.name)).remedy(format!(
                "run `{build}` in tinyeki's source, or name an ELF file with --firmware"
            ))
        })?;
        Self::read(machine, &path).map_err(|error| {
            let remedy = format!("`{build}` builds a firmware and prints its path");
            error.remedy(remedy).in_file(&path)
        })
    }

    fn read(machine: &Machine, path: &Path) -> Result<Self> {
        let not_elf = || Error::new("this is not a firmware's ELF file");
        let metadata = fs::metadata(path).map_err(Error::new)?;
        if !metadata.is_file() || metadata.len() > MAX_BYTES {
            return Err(not_elf());
        }
        let bytes = fs::read(path).map_err(Error::new)?;
        let file = ElfBytes::<AnyEndian>::minimal_parse(&bytes).map_err(|_| not_elf())?;
        if file.ehdr.e_machine != machine.elf_machine {
            let cause = format!(
                "this was built for another processor than {}'s",
                machine.name
            );
            return Err(Error::new(cause));
        }
        let table = file.symbol_table().map_err(|_| not_elf())?;
        let address = |name: &str| {
            let symbol = table.as_ref().and_then(|(symbols, names)| {
                let is_named = |at: u32| names.get(at as usize).is_ok_and(|found| found == name);
                symbols.iter().find(|symbol| is_named(symbol.st_name))
            });
            symbol.map(|symbol| symbol.st_value).ok_or_else(|| {
                Error::new(format!(
                    "there is no symbol `{name}` to say where models go"
                ))
            })
        };
        let models_start = address("_models_start")?;
        Ok(Self {
            path: path.to_owned(),
            models_start,
            models_bytes: address("_models_end")?.saturating_sub(models_start),
        })
    }
}

/// Looks in the source that this program was built from, then in any around the program or the
/// current folder.
fn built(machine: &Machine) -> Option<PathBuf> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).parent();
    let starts = [env::current_exe(), env::current_dir()];
    let around = starts.iter().flatten().flat_map(|start| start.ancestors());
    (source.into_iter().chain(around))
        .map(|root| root.join(format!("firmware-example/target/{}.elf", machine.name)))
        .find(|path| path.is_file())
}
