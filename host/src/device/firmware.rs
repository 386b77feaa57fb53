//! Finds a firmware's ELF file, and reads from it where its model slots are.

use std::path::{Path, PathBuf};
use std::{env, fs};

use elf::{ElfBytes, endian::AnyEndian, file::FileHeader};

use super::machine::{MACHINES, Machine};
use crate::{Error, Result};

/// A file that is longer than this is not a microcontroller's firmware, even with debug data.
const MAX_BYTES: u64 = 256 << 20;

/// What flash holds where nothing was written.
const ERASED: u8 = 0xff;

pub(super) struct Firmware {
    pub path: PathBuf,
    bytes: Vec<u8>,
    /// The address of the first model slot.
    pub models_start: u64,
    /// The length of both slots together.
    pub models_bytes: u64,
}

impl Firmware {
    /// Opens the given file, or else the one that `firmware-example/build` made.
    pub fn open(machine: &Machine, given: Option<&Path>) -> Result<Self> {
        let build = format!("firmware-example/build {}", machine.name);
        let name = format!("{}.elf", machine.name);
        let path = given.map(Path::to_owned).or_else(|| built(&name));
        let path = path.ok_or_else(|| {
            Error::new(format!("the firmware for {} is not built", machine.name)).remedy(format!(
                "run `{build}` in tinyeki's source, or name an ELF file with ⟨firmware⟩"
            ))
        })?;
        Self::read(machine, &path).map_err(|error| {
            let remedy = format!("`{build}` builds a firmware and prints its path");
            error.remedy(remedy).in_file(&path)
        })
    }

    fn read(machine: &Machine, path: &Path) -> Result<Self> {
        let metadata = fs::metadata(path).map_err(Error::new)?;
        if !metadata.is_file() || metadata.len() > MAX_BYTES {
            return Err(not_elf());
        }
        let bytes = fs::read(path).map_err(Error::new)?;
        let file = ElfBytes::<AnyEndian>::minimal_parse(&bytes).map_err(|_| not_elf())?;
        check_chip(machine, &file.ehdr)?;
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
        let models_bytes = address("_models_end")?.saturating_sub(models_start);
        Ok(Self {
            path: path.to_owned(),
            bytes,
            models_start,
            models_bytes,
        })
    }

    /// The start of the flash as a probe would leave it, for an emulator that reads no ELF files.
    pub fn flash_image(&self, machine: &Machine, model: Option<&[u8]>) -> Result<Vec<u8>> {
        let file = ElfBytes::<AnyEndian>::minimal_parse(&self.bytes).map_err(|_| not_elf())?;
        let mut parts = Vec::from_iter(model.map(|model| (self.models_start, model)));
        let segments = file.segments().into_iter().flatten();
        for segment in segments.filter(|it| it.p_type == elf::abi::PT_LOAD && it.p_filesz > 0) {
            let bytes = file.segment_data(&segment).map_err(|_| not_elf())?;
            parts.push((segment.p_paddr, bytes));
        }
        let mut image = Vec::new();
        for (address, bytes) in parts {
            let end = address.saturating_add(bytes.len() as u64);
            if address < machine.code.start || end > machine.code.end {
                let cause = format!("this puts data at {address:#x}, which is not in the flash");
                return Err(Error::new(cause).in_file(&self.path));
            }
            let [start, end] = [address, end].map(|at| (at - machine.code.start) as usize);
            image.resize(image.len().max(end), ERASED);
            image[start..end].copy_from_slice(bytes);
        }
        Ok(image)
    }
}

fn not_elf() -> Error {
    Error::new("this is not a firmware's ELF file")
}

/// A firmware for another chip with the same processor would start, and then never answer.
fn check_chip(machine: &Machine, header: &FileHeader<AnyEndian>) -> Result<()> {
    let (name, entry) = (machine.name, header.e_entry);
    if header.e_machine != machine.elf_machine {
        let cause = format!("this was built for another processor than {name}'s");
        return Err(Error::new(cause));
    }
    let suits = |it: &&Machine| it.elf_machine == header.e_machine && it.code.contains(&entry);
    match MACHINES.iter().find(suits) {
        Some(other) if other != machine => Err(Error::new(format!(
            "this was built for another chip than {name}'s: it starts at {entry:#x}, as on {other}"
        ))),
        _ => Ok(()),
    }
}

/// Finds a product of `firmware-example/build`. It looks in the source that this program was built
/// from, then in any around the program or the current folder.
pub(super) fn built(name: &str) -> Option<PathBuf> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).parent();
    let starts = [env::current_exe(), env::current_dir()];
    let around = starts.iter().flatten().flat_map(|start| start.ancestors());
    (source.into_iter().chain(around))
        .map(|root| root.join("firmware-example/target").join(name))
        .find(|path| path.is_file())
}
