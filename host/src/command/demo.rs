//! `tinyeki demo`

use super::{Exit, terminal};
use crate::device::{Board, Device};
use crate::estimate::{Engine, Estimation};
use crate::job::Training;
use crate::model::Facts;
use crate::output::Output;
use crate::problem::{Problem, built_in};
use crate::readings::Reading;
use crate::simulate::{Noise, Simulator};
use crate::{Error, Result};

const PROBLEM: &str = "source";
const TRUTH: &str = "x0=0.2,y0=0.7";
const NOISE_PERCENT: f64 = 3.0;

const EMULATOR_HINT: &str = "\
That is the demo. If you like, it can also repeat the estimate on an emulated microcontroller.
To add one, run `firmware-example/build` in tinyeki's source, which sets up QEMU and a firmware.
";

/// Train a model, and locate a heat source from noisy readings, here and on an emulated board
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tinyeki demo")]
pub struct Demo {
    /// The noise's seed
    #[arg(
        long,
        value_name = "N",
        default_value_t = 1,
        allow_negative_numbers = true
    )]
    seed: u64,
}

impl Demo {
    pub fn run(self) -> Result<Exit> {
        let show = |text: String| Output::create(None)?.finish_with(text.as_bytes());
        let problem = Problem::parse(built_in(PROBLEM).expect("it is built in"), PROBLEM)?;
        terminal::say(format_args!(
            "Training `{PROBLEM}`: a heat source somewhere in a square plate."
        ));
        let file = Training::default().run(&problem, &terminal::listen)?.file;
        terminal::clear();
        let model = file.model();
        show(format!("model: {}\n\n", Facts::of(model).headline()))?;

        let simulator = Simulator::of_problem(&problem)?;
        let (truth, times) = (simulator.parse_point(TRUTH)?, simulator.default_times());
        let mut values = simulator.readings(&truth, &times)?;
        Noise::new(NOISE_PERCENT / 100.0, self.seed)?.add_to(&mut values)?;
        let sensors = problem.sensors().len();
        let reading = |(index, value)| Reading {
            sensor: index % sensors,
            time: times[index / sensors],
            value,
        };
        let readings: Vec<Reading> = values.into_iter().enumerate().map(reading).collect();

        let estimation = Estimation::new(model, Default::default(), Default::default())?
            .with_spelling(super::FLAGS);
        let name = format!("{sensors} sensors with {NOISE_PERCENT}% noise");
        let on_host = estimation.of_readings(&name, &readings, Engine::Surrogate)?;
        show(on_host.beside_truth(&truth) + "\n")?;

        let device: Device = "qemu".parse()?;
        if !device.is_set_up() {
            show(EMULATOR_HINT.to_owned())?;
            return Ok(Exit::of(&on_host));
        }
        let mut board = Board::connect(&device, None, &model)?;
        let on_board = estimation.of_readings(&name, &readings, Engine::Board(&mut board))?;
        match &on_board.device {
            Some(usage) if on_board.parameters == on_host.parameters => {
                show(format!("The same bits on the {usage}\n"))?
            }
            _ => {
                return Err(Error::new(format!(
                    "the board's estimate differs from the host's:\n{on_board}"
                ))
                .remedy("build the firmware again with `firmware-example/build`"));
            }
        }
        Ok(Exit::of(&on_host))
    }
}
