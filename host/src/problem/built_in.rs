//! The problem files that ship with the command. They are ordinary files, in `host/problems`.

/// A commented problem file to copy and edit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuiltIn {
    /// What `init` calls it.
    pub name: &'static str,
    /// One line on what it is.
    pub description: &'static str,
    /// The file.
    pub text: &'static str,
}

macro_rules! built_ins {
    ($($name:literal: $description:literal,)*) => {
        &[$(BuiltIn {
            name: $name,
            description: $description,
            text: include_str!(concat!("../../problems/", $name, ".toml")),
        }),*]
    };
}

/// All built-in problems.
pub fn built_ins() -> &'static [BuiltIn] {
    built_ins! {
        "source": "Locate a heat source in a square plate",
        "source-order": "Locate the source and find the fractional order too",
        "diffusivity": "Recover a diffusivity that varies over the plate",
        "rod": "Conductivity and heat loss of a rod with a switched heater",
        "pumping-test": "Conductivity and storage of an aquifer, from the drawdown near a well",
        "borehole": "Ground conductivity and borehole resistance, from a thermal response test",
        "slug-test": "Conductivity of an aquifer, from the level in a well after a slug of water",
        "tracer": "Velocity and dispersivity in a column, from a tracer at its outlet",
        "heat-pulse": "Conductivity and heat capacity of a soil, from a probe whose needles may bend",
        "sap-flow": "Velocity of the sap in a tree, by the heat-ratio method",
        "relaxation": "Fractional order and moduli of a polymer, from its stress under a held strain",
        "soil": "Thermal diffusivity of a soil, from a probe that the weather drives",
        "streambed": "Seepage through a streambed, from the daily temperature wave",
        "well": "Response of a well to rain and evaporation, above a level that wanders",
        "wall": "Resistance and heat capacity of a wall in use, from temperatures and heat flux",
        "cell": "Resistance and fractional capacitance of a battery, from its logged current",
    }
}

/// The text of the built-in problem with this name.
pub fn built_in(name: &str) -> Option<&'static str> {
    let found = built_ins().iter().find(|problem| problem.name == name);
    found.map(|problem| problem.text)
}
