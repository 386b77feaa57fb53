// One use of each public item of release 0.1, with its types. It only has to compile.
{
{
type It = tinyeki_core::protocol::Frame;
let _ = |it: &'static It| -> &'static [u8] { It::as_bytes(it) };
fn has<T: Clone + Debug + Eq + PartialEq + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki_core::protocol::FrameError;
let _: fn(u8) -> It = It::Version;
let _ = |it: It| match it { It::TooLong | It::Version(..) | It::UnknownMessage => (), _ => () };
fn has<T: Clone + Copy + Debug + Display + Eq + PartialEq + Send + Sync + std::error::Error>() {}
has::<It>();
}

{
type It = tinyeki_core::protocol::Receiver;
let _ = || -> It { It::new() };
let _ = |it: &'static mut It, byte: u8| -> Option<(u16, Result<tinyeki_core::protocol::Request, tinyeki_core::protocol::FrameError>)> { It::push(it, byte) };
fn has<T: Clone + Debug + Default + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki_core::protocol::Fault;
let _: fn(tinyeki_core::Error) -> It = It::Core;
let _ = |needed: u32, available: u32| It::SlotTooSmall { needed, available };
let _ = |it: It| match it { It::Unsupported | It::OutOfTurn | It::OtherModel | It::Core(..) | It::SlotTooSmall { .. } | It::NoSpareSlot | It::FlashNotWritable => (), _ => () };
fn has<T: Clone + Copy + Debug + PartialEq + Send + Serialize + Sync>() {}
has::<It>();
}

{
type It = tinyeki_core::protocol::Info;
let _ = |board: _, checksum: Result<u32, tinyeki_core::Error>, slot_bytes: u32, workspace_words: u32| It { board, checksum, slot_bytes, workspace_words };
fn has<T: Clone + Debug + PartialEq + Send + Serialize + Sync>() {}
has::<It>();
}

{
type It = tinyeki_core::protocol::Reading;
let _ = |sensor: u8, time: f32, value: f32| It { sensor, time, value };
fn has<T: Clone + Copy + Debug + PartialEq + Send + Serialize + Sync>() {}
has::<It>();
}

{
type It = tinyeki_core::protocol::Request;
let _ = |checksum: u32, settings: tinyeki_core::Settings| It::Begin { checksum, settings };
let _ = |first: u32, readings: _| It::Observe { first, readings };
let _ = |readings: u32| It::Run { readings };
let _ = |bytes: u32, workspace_words: u32| It::Erase { bytes, workspace_words };
let _ = |offset: u32, bytes: _| It::Write { offset, bytes };
let _ = |checksum: u32| It::Commit { checksum };
let _ = |it: It| match it { It::Hello | It::Begin { .. } | It::Observe { .. } | It::Run { .. } | It::Next | It::Erase { .. } | It::Write { .. } | It::Commit { .. } => (), _ => () };
fn has<T: Clone + Debug + PartialEq + Send + Serialize + Sync>() {}
has::<It>();
}

{
type It = tinyeki_core::protocol::Response;
let _: fn(tinyeki_core::protocol::Info) -> It = It::Info;
let _: fn(tinyeki_core::protocol::Fault) -> It = It::Fault;
let _: fn(tinyeki_core::Summary) -> It = It::Summary;
let _: fn(tinyeki_core::ParameterEstimate) -> It = It::Parameter;
let _: fn(tinyeki_core::Warning) -> It = It::Warning;
let _ = |ticks: u64, ram_bytes: u32| It::Usage { ticks, ram_bytes };
let _ = |it: It| match it { It::Info(..) | It::Done | It::Fault(..) | It::Running | It::Summary(..) | It::Parameter(..) | It::Warning(..) | It::Usage { .. } => (), _ => () };
fn has<T: Clone + Debug + PartialEq + Send + Serialize + Sync>() {}
has::<It>();
}
let _: u8 = tinyeki_core::protocol::VERSION;
let _: usize = tinyeki_core::protocol::BATCH;
let _: usize = tinyeki_core::protocol::CHUNK;
{
type It = tinyeki_core::Error;
let _ = |found: u16| It::NewerVersion { found };
let _ = |expected: u32, found: u32| It::CutShort { expected, found };
let _ = |count: u32| It::TrailingBytes { count };
let _ = |needed: u32, available: u32| It::WorkspaceTooSmall { needed, available };
let _ = |it: It| match it { It::NotAModel | It::NewerVersion { .. } | It::CutShort { .. } | It::TrailingBytes { .. } | It::Damaged | It::Inconsistent | It::WeightNotFinite | It::WorkspaceTooSmall { .. } | It::InvalidNoise | It::InvalidMembers | It::InvalidFactor | It::UnknownSensor | It::TimeNotCovered | It::InvalidReading | It::NoReadings | It::WrongShape | It::MethodNotBuilt => (), _ => () };
fn has<T: Clone + Copy + Debug + Display + Eq + PartialEq + Send + Serialize + Sync + std::error::Error>() {}
has::<It>();
}

{
type It = tinyeki_core::Estimate<'static>;
let _ = |it: &'static It| -> tinyeki_core::Summary { It::summary(it) };
let _ = |it: &'static It| -> _ { It::parameters(it) };
let _ = |it: &'static It| -> _ { It::warnings(it) };
fn has<T: Clone + Copy + Debug + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki_core::ParameterEstimate;
let _ = |mean: f32, sd: f32, lower: f32, upper: f32| It { mean, sd, lower, upper };
fn has<T: Clone + Copy + Debug + PartialEq + Send + Serialize + Sync>() {}
has::<It>();
}

{
type It = tinyeki_core::Status;
let _ = |it: It| match it { It::Converged | It::PoorFit | It::NotConverged => (), _ => () };
let _ = |it: It| -> &'static str { It::name(it) };
fn has<T: Clone + Copy + Debug + Eq + PartialEq + Send + Serialize + Sync>() {}
has::<It>();
}

{
type It = tinyeki_core::Summary;
let _ = |it: It| -> (tinyeki_core::Status, u32, f32, f32, u16, u32,) { (it.status, it.readings, it.noise_sd, it.rms_residual, it.iterations, it.evaluations,) };
fn has<T: Clone + Copy + Debug + PartialEq + Send + Serialize + Sync>() {}
has::<It>();
}

{
type It = tinyeki_core::Warning;
let _ = |parameter: u8| It::AtLowerBound { parameter };
let _ = |parameter: u8| It::AtUpperBound { parameter };
let _ = |parameter: u8| It::Uninformed { parameter };
let _ = |parameter: u8| It::Ambiguous { parameter };
let _ = |sensor: u8| It::Stuck { sensor };
let _ = |sensor: u8, time: f32, value: f32| It::Spike { sensor, time, value };
let _ = |correlation: f32| It::Correlated { correlation };
let _ = |ratio: f32| It::AboveNoise { ratio };
let _ = |it: It| match it { It::AtLowerBound { .. } | It::AtUpperBound { .. } | It::Uninformed { .. } | It::Ambiguous { .. } | It::Stuck { .. } | It::Spike { .. } | It::Correlated { .. } | It::AboveNoise { .. } | It::Unexplained | It::NoiseAssumed | It::Unsettled => (), _ => () };
fn has<T: Clone + Copy + Debug + PartialEq + Send + Serialize + Sync>() {}
has::<It>();
}

{
type It = tinyeki_core::Estimator<'static>;
let _ = |model: &'static tinyeki_core::Model<'static>, workspace: &'static mut [f32], settings: tinyeki_core::Settings| -> Result<It, tinyeki_core::Error> { It::new(model, workspace, settings) };
let _ = |it: &'static mut It, sensor: usize, time: f32, value: f32| -> Result<(), tinyeki_core::Error> { It::observe(it, sensor, time, value) };
let _ = |it: &'static mut It, factor: f32| -> Result<(), tinyeki_core::Error> { It::forget(it, factor) };
let _ = |it: &'static mut It| -> Result<tinyeki_core::Progress, tinyeki_core::Error> { It::step(it) };
let _ = |it: &'static mut It| -> Result<tinyeki_core::Estimate<'static>, tinyeki_core::Error> { It::run(it) };
fn has<T: Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki_core::Progress;
let _ = |it: It| match it { It::Running | It::Done => () };
fn has<T: Clone + Copy + Debug + Eq + PartialEq + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki_core::Model<'static>;
let _ = |it: &'static It| -> (f32, f32) { It::time_span(it) };
let _ = |it: &'static It| -> _ { It::listed_times(it) };
let _ = |it: &'static It, time: f32| -> bool { It::covers(it, time) };
let _ = |bytes: &'static [u8]| -> Result<It, tinyeki_core::Error> { It::from_bytes(bytes) };
let _ = |slot: &'static [u8]| -> Result<It, tinyeki_core::Error> { It::from_slot(slot) };
let _ = |it: &'static It| -> &'static [u8] { It::as_bytes(it) };
let _ = |it: &'static It| -> u16 { It::format_version(it) };
let _ = |it: &'static It| -> u32 { It::checksum(it) };
let _ = |it: &'static It| -> &'static str { It::name(it) };
let _ = |it: &'static It| -> _ { It::parameters(it) };
let _ = |it: &'static It| -> _ { It::sensors(it) };
let _ = |it: &'static It| -> &'static str { It::time_unit(it) };
let _ = |it: &'static It| -> usize { It::rank(it) };
let _ = |it: &'static It| -> usize { It::centres(it) };
let _ = |it: &'static It| -> f32 { It::validation_error(it) };
let _ = |it: &'static It, settings: &'static tinyeki_core::Settings| -> usize { It::workspace_len(it, settings) };
fn has<T: Clone + Copy + Debug + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki_core::Parameter<'static>;
let _ = |name: &'static str, unit: &'static str, prior: tinyeki_core::Prior| It { name, unit, prior };
fn has<T: Clone + Copy + Debug + PartialEq + Send + Serialize + Sync>() {}
has::<It>();
}

{
type It = tinyeki_core::Prior;
let _ = |lower: f32, upper: f32| It::Uniform { lower, upper };
let _ = |lower: f32, upper: f32| It::LogUniform { lower, upper };
let _ = |mean: f32, sd: f32| It::Normal { mean, sd };
let _ = |it: It| match it { It::Uniform { .. } | It::LogUniform { .. } | It::Normal { .. } => (), _ => () };
let _ = |it: &'static It, input: f32| -> f32 { It::value(it, input) };
fn has<T: Clone + Copy + Debug + PartialEq + Send + Serialize + Sync>() {}
has::<It>();
}

{
type It = tinyeki_core::Method;
let _ = |it: It| match it { It::Default | It::Paper => (), _ => () };
fn has<T: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Serialize + Sync>() {}
has::<It>();
}

{
type It = tinyeki_core::Settings;
let _ = |it: It| -> (Option<f32>, Option<u16>, u32, tinyeki_core::Method,) { (it.noise_sd, it.members, it.seed, it.method,) };
fn has<T: Clone + Copy + Debug + Default + PartialEq + Send + Serialize + Sync>() {}
has::<It>();
}

{
type It = tinyeki_core::Workspace<4>;
let _ = || -> It { It::new() };
fn has<T: Clone + Debug + Default + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::device::Board;
let _ = |device: &'static tinyeki::device::Device, firmware: Option<&'static std::path::Path>, model: &'static tinyeki_core::Model<'static>| -> tinyeki::Result<It> { It::connect(device, firmware, model) };
let _ = |it: &'static mut It, settings: tinyeki_core::Settings| -> tinyeki::Result<()> { It::begin(it, settings) };
let _ = |it: &'static mut It, sensor: usize, time: f32, value: f32| -> tinyeki::Result<()> { It::observe(it, sensor, time, value) };
let _ = |it: &'static mut It| -> tinyeki::Result<tinyeki::device::Outcome> { It::finish(it) };
fn has<T: Send>() {}
has::<It>();
}

{
type It = tinyeki::device::Outcome;
let _ = |it: It| -> (tinyeki_core::Summary, Vec<tinyeki_core::ParameterEstimate>, Vec<tinyeki_core::Warning>, tinyeki::device::Usage,) { (it.summary, it.parameters, it.warnings, it.usage,) };
fn has<T: Clone + Debug + PartialEq + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::device::Usage;
let _ = |it: It| -> (String, Option<u64>, u64, usize,) { (it.board, it.instructions, it.ticks, it.ram_bytes,) };
fn has<T: Clone + Debug + Eq + PartialEq + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::device::Device;
let _ = |it: &'static It| -> bool { It::is_emulated(it) };
fn has<T: Clone + Debug + Display + Eq + FromStr + PartialEq + Send + Sync>() {}
has::<It>();
}
let _ = |device: &'static tinyeki::device::Device, firmware: Option<&'static std::path::Path>, model: &'static tinyeki_core::Model<'static>, progress: Box<dyn FnMut(usize)>| -> tinyeki::Result<()> { tinyeki::device::flash(device, firmware, model, progress) };
{
type It = tinyeki::estimate::Direct<'static>;
let _ = |problem: &'static tinyeki::problem::Problem| -> tinyeki::Result<It> { It::new(problem) };
let _ = |it: &'static It| -> tinyeki_core::Model<'static> { It::model(it) };
let _ = |it: &'static It| -> &'static [String] { It::warnings(it) };
let _ = |it: &'static It, inputs: &'static [f32], coefficients: &'static mut [f32]| -> tinyeki::Result<()> { It::evaluate(it, inputs, coefficients) };
fn has<T: Sync>() {}
has::<It>();
}

{
type It = tinyeki::estimate::DeviceUse;
let _ = |it: It| -> (String, Option<u64>, u64, usize,) { (it.board, it.instructions, it.ticks, it.ram_bytes,) };
fn has<T: Clone + Debug + Display + Eq + PartialEq + Send + Serialize + Sync>() {}
has::<It>();
}

{
type It = tinyeki::estimate::Estimate;
let _ = |it: It| -> (String, tinyeki_core::Status, Vec<tinyeki::estimate::NamedParameter>, u32, f32, f32, u16, u32, Vec<String>, Option<tinyeki::estimate::DeviceUse>, Vec<String>,) { (it.file, it.status, it.parameters, it.readings, it.noise_sd, it.rms_residual, it.iterations, it.evaluations, it.warnings, it.device, it.notes,) };
let _ = |it: &'static It| -> String { It::to_json(it) };
let _ = |it: &'static It, truth: &'static [f64]| -> String { It::beside_truth(it, truth) };
fn has<T: Clone + Debug + Display + PartialEq + Send + Serialize + Sync>() {}
has::<It>();
}

{
type It = tinyeki::estimate::NamedParameter;
let _ = |it: It| -> (String, String, f32, f32, f32, f32,) { (it.name, it.unit, it.mean, it.sd, it.lower, it.upper,) };
fn has<T: Clone + Debug + PartialEq + Send + Serialize + Sync>() {}
has::<It>();
}
use tinyeki::estimate::Forward as _;
{
type It = tinyeki::estimate::Engine<'static>;
let _: fn(&'static mut tinyeki::estimate::Forward<'static>) -> It = It::Forward;
let _: fn(&'static mut tinyeki::device::Board) -> It = It::Board;
let _ = |it: It| match it { It::Surrogate | It::Forward(..) | It::Board(..) => (), _ => () };
}

{
type It = tinyeki::estimate::Estimation<'static>;
let _ = |model: tinyeki_core::Model<'static>, settings: tinyeki_core::Settings, options: tinyeki::readings::Options| -> tinyeki::Result<It> { It::new(model, settings, options) };
let _ = |it: &'static It| -> &'static tinyeki::readings::Expected<'static> { It::expected(it) };
let _ = |it: &'static It| -> Option<String> { It::note_on_members(it) };
let _ = |it: &'static It, source: &'static tinyeki::readings::Source, engine: tinyeki::estimate::Engine<'static>| -> tinyeki::Result<tinyeki::estimate::Estimate> { It::of_source(it, source, engine) };
let _ = |it: &'static It, name: &'static str, readings: &'static [tinyeki::readings::Reading], engine: tinyeki::estimate::Engine<'static>| -> tinyeki::Result<tinyeki::estimate::Estimate> { It::of_readings(it, name, readings, engine) };
fn has<T: Send + Sync>() {}
has::<It>();
}
let _ = |model: &'static tinyeki_core::Model<'static>| -> Vec<(String, String)> { tinyeki::export::c(model) };
let _ = |model: &'static tinyeki_core::Model<'static>| -> String { tinyeki::export::rust(model) };
{
type It = tinyeki::model::Facts<'static>;
let _ = |model: tinyeki_core::Model<'static>| -> It { It::of(model) };
let _ = |it: &'static It| -> usize { It::ram_bytes(it) };
let _ = |it: &'static It| -> String { It::headline(it) };
let _ = |it: &'static It| -> String { It::to_json(it) };
fn has<T: Clone + Copy + Debug + Display + Send + Sync>() {}
has::<It>();
}
let _: _ = tinyeki::model::KERNELS;
{
type It = tinyeki::model::ModelFile;
let _ = |it: &'static It, point: &'static [f64], times: &'static [f64]| -> tinyeki::Result<Vec<f64>> { It::predict(it, point, times) };
let _ = |path: &'static str| -> tinyeki::Result<It> { It::open(path) };
let _ = |bytes: Vec<u8>| -> tinyeki::Result<It> { It::from_bytes(bytes) };
let _ = |it: &'static It| -> tinyeki_core::Model<'static> { It::model(it) };
let _ = |it: &'static It| -> &'static [u8] { It::bytes(it) };
fn has<T: Clone + Debug + Eq + PartialEq + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::paper::Choices;
let _ = |it: It| -> (tinyeki::paper::Shapes, Option<f64>, Option<usize>, Option<usize>,) { (it.shapes, it.shape, it.modes, it.time_modes,) };
fn has<T: Clone + Copy + Debug + Default + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::paper::Shapes;
let _ = |it: It| match it { It::Stochastic | It::Constant => (), _ => () };
fn has<T: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync>() {}
has::<It>();
}
let _ = |problem: &'static tinyeki::problem::Problem, options: &'static tinyeki::training::Options, choices: &'static tinyeki::paper::Choices, progress: &'static (dyn Fn(tinyeki::training::Progress) + Sync)| -> tinyeki::Result<tinyeki::training::Trained> { tinyeki::paper::train(problem, options, choices, progress) };
let _ = |problem: &'static tinyeki::problem::Problem| -> tinyeki::Result<tinyeki::estimate::Direct<'static>> { tinyeki::paper::direct(problem) };
{
type It = tinyeki::problem::BuiltIn;
let _ = |it: It| -> (&'static str, &'static str, &'static str,) { (it.name, it.description, it.text,) };
fn has<T: Clone + Copy + Debug + Eq + PartialEq + Send + Sync>() {}
has::<It>();
}
let _ = |name: &'static str| -> Option<&'static str> { tinyeki::problem::built_in(name) };
let _ = || -> &'static [tinyeki::problem::BuiltIn] { tinyeki::problem::built_ins() };
{
type It = tinyeki::problem::Domain;
let _: fn([f64; 2]) -> It = It::Interval;
let _: fn([f64; 2]) -> It = It::Radial;
let _: fn([f64; 2]) -> It = It::Sphere;
let _: fn([[f64; 2]; 2]) -> It = It::Rectangle;
let _ = |it: It| match it { It::Interval(..) | It::Radial(..) | It::Sphere(..) | It::Rectangle(..) => (), _ => () };
let _ = |it: &'static It| -> &'static [[f64; 2]] { It::bounds(it) };
let _ = |it: &'static It| -> &'static [&'static str] { It::coordinates(it) };
fn has<T: Clone + Copy + Debug + PartialEq + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::problem::Prior;
let _ = |lower: f64, upper: f64| It::Uniform { lower, upper };
let _ = |lower: f64, upper: f64| It::LogUniform { lower, upper };
let _ = |mean: f64, sd: f64| It::Normal { mean, sd };
let _ = |it: It| match it { It::Uniform { .. } | It::LogUniform { .. } | It::Normal { .. } => (), _ => () };
let _ = |it: &'static It, probability: f64| -> f64 { It::quantile(it, probability) };
let _ = |it: &'static It, value: f64| -> f64 { It::cdf(it, value) };
fn has<T: Clone + Copy + Debug + PartialEq + Send + Sync>() {}
has::<It>();
}
let _ = |text: &'static str| -> tinyeki::Result<usize> { tinyeki::problem::parse_size(text) };
{
type It = tinyeki::problem::Parameter;
let _ = |it: It| -> (String, String, tinyeki::problem::Prior,) { (it.name, it.unit, it.prior,) };
fn has<T: Clone + Debug + PartialEq + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::problem::Sensor;
let _ = |it: It| -> (String, Option<tinyeki::problem::Prior>, Option<[f64; 2]>,) { (it.name, it.unknown_offset, it.position,) };
fn has<T: Clone + Debug + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::problem::Times;
let _: fn(Vec<f64>) -> It = It::At;
let _ = |start: f64, end: f64| It::Range { start, end };
let _ = |it: It| match it { It::At(..) | It::Range { .. } => (), _ => () };
let _ = |it: &'static It| -> (f64, f64) { It::span(it) };
fn has<T: Clone + Debug + PartialEq + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::problem::Problem;
let _ = |path: &'static str| -> tinyeki::Result<It> { It::open(path) };
let _ = |text: &'static str, origin: &'static str| -> tinyeki::Result<It> { It::parse(text, origin) };
let _ = |it: &'static It| -> &'static str { It::text(it) };
let _ = |it: &'static It| -> &'static str { It::name(it) };
let _ = |it: &'static It| -> &'static [tinyeki::problem::Parameter] { It::parameters(it) };
let _ = |it: &'static It| -> &'static [tinyeki::problem::Sensor] { It::sensors(it) };
let _ = |it: &'static It| -> &'static tinyeki::problem::Times { It::times(it) };
let _ = |it: &'static It| -> &'static str { It::time_unit(it) };
let _ = |it: &'static It| -> &'static [f64] { It::switches(it) };
let _ = |it: &'static It| -> usize { It::flash_budget(it) };
let _ = |it: &'static It| -> bool { It::has_equation(it) };
let _ = |it: &'static It| -> Option<tinyeki::problem::Domain> { It::domain(it) };
let _ = |it: &'static It, count: usize| -> Vec<[f64; 2]> { It::grid(it, count) };
let _ = |it: &'static It| -> _ { It::fields(it) };
fn has<T: Clone + Debug + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::readings::DateOrder;
let _ = |it: It| match it { It::DayFirst | It::MonthFirst | It::YearFirst => (), _ => () };
fn has<T: Clone + Copy + Debug + Eq + FromStr + PartialEq + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::readings::DecimalMark;
let _ = |it: It| match it { It::Point | It::Comma => () };
fn has<T: Clone + Copy + Debug + Eq + FromStr + PartialEq + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::readings::Remarks;
let _ = |it: It| -> (Vec<String>, Vec<String>,) { (it.notes, it.warnings,) };
fn has<T: Clone + Debug + Default + Eq + PartialEq + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::readings::Expected<'static>;
let _ = |model: tinyeki_core::Model<'static>| -> It { It::of(model) };
fn has<T: Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::readings::Options;
let _ = |it: It| -> (Option<String>, Option<String>, Vec<(String, String)>, Option<String>, Option<tinyeki::readings::DateOrder>, Option<tinyeki::readings::DecimalMark>,) { (it.time_column, it.start, it.columns, it.time_unit, it.date_order, it.decimal_mark,) };
let _ = |it: &'static It, expected: &'static tinyeki::readings::Expected<'static>| -> tinyeki::Result<()> { It::check(it, expected) };
fn has<T: Clone + Debug + Default + PartialEq + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::readings::Source;
let _: fn(std::path::PathBuf) -> It = It::File;
let _: fn(Vec<(String, std::path::PathBuf)>) -> It = It::PerSensor;
let _ = |it: It| match it { It::File(..) | It::PerSensor(..) => (), _ => () };
let _ = |it: &'static It| -> Vec<&'static std::path::Path> { It::paths(it) };
fn has<T: Clone + Debug + Display + Eq + PartialEq + Send + Sync>() {}
has::<It>();
}
let _ = |source: &'static tinyeki::readings::Source, expected: &'static tinyeki::readings::Expected<'static>, options: &'static tinyeki::readings::Options, take: &'static mut dyn FnMut(tinyeki::readings::Reading) -> tinyeki::Result<()>| -> tinyeki::Result<tinyeki::readings::Remarks> { tinyeki::readings::read(source, expected, options, take) };
{
type It = tinyeki::readings::Reading;
let _ = |sensor: usize, time: f64, value: f64| It { sensor, time, value };
fn has<T: Clone + Copy + Debug + PartialEq + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::report::Report<'static>;
let _ = |estimation: &'static tinyeki::estimate::Estimation<'static>| -> It { It::new(estimation) };
let _ = |it: &'static mut It, source: &'static tinyeki::readings::Source, engine: tinyeki::estimate::Engine<'static>| -> tinyeki::Result<tinyeki::estimate::Estimate> { It::estimate(it, source, engine) };
let _ = |it: &'static It| -> bool { It::is_empty(it) };
let _ = |it: &'static It| -> String { It::to_html(it) };
fn has<T: Send>() {}
has::<It>();
}

{
type It = tinyeki::simulate::Noise;
let _ = |share: f64, seed: u64| -> tinyeki::Result<It> { It::new(share, seed) };
let _ = |it: &'static mut It, readings: &'static mut [f64]| -> tinyeki::Result<f64> { It::add_to(it, readings) };
fn has<T: Clone + Debug + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::simulate::Simulator<'static>;
let _ = |it: &'static It, text: &'static str| -> tinyeki::Result<Vec<f64>> { It::parse_point(it, text) };
let _ = |it: &'static It| -> Vec<f64> { It::default_times(it) };
let _ = |problem: &'static tinyeki::problem::Problem| -> tinyeki::Result<It> { It::of_problem(problem) };
let _ = |model: tinyeki_core::Model<'static>| -> It { It::of_model(model) };
let _ = |it: &'static It| -> tinyeki::snapshots::Columns { It::columns(it) };
let _ = |it: &'static It| -> Vec<String> { It::warnings(it) };
let _ = |it: &'static It, point: &'static [f64], times: &'static [f64]| -> tinyeki::Result<Vec<f64>> { It::readings(it, point, times) };
let _ = |it: &'static It, points: &'static [Vec<f64>], times: &'static [f64]| -> _ { It::readings_of_each(it, points, times) };
fn has<T: Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::snapshots::Columns;
let _ = |problem: &'static tinyeki::problem::Problem| -> It { It::of(problem) };
let _ = |it: &'static It, out: &'static mut dyn std::io::Write, points: &'static [Vec<f64>]| -> _ { It::write_points(it, out, points) };
let _ = |it: &'static It, out: &'static mut dyn std::io::Write, times: &'static [f64], readings: &'static [f64]| -> _ { It::write_readings(it, out, times, readings) };
let _ = |it: &'static It, out: &'static mut dyn std::io::Write| -> _ { It::write_snapshots_header(it, out) };
let _ = |it: &'static It, out: &'static mut dyn std::io::Write, point: &'static [f64], times: &'static [f64], readings: &'static [f64]| -> _ { It::write_solve(it, out, point, times, readings) };
let _ = |it: &'static It, path: &'static std::path::Path| -> tinyeki::Result<(Vec<Vec<f64>>, tinyeki::readings::Remarks)> { It::read_points(it, path) };
fn has<T: Clone + Debug + Eq + PartialEq + Send + Sync>() {}
has::<It>();
}
let _ = |problem: &'static tinyeki::problem::Problem, count: usize, seed: u32| -> tinyeki::Result<Vec<Vec<f64>>> { tinyeki::snapshots::design(problem, count, seed) };
let _ = |problem: &'static tinyeki::problem::Problem, count: usize, seed: u64| -> Vec<Vec<f64>> { tinyeki::snapshots::draws(problem, count, seed) };
let _ = |problem: &'static tinyeki::problem::Problem| -> Vec<f64> { tinyeki::snapshots::training_times(problem) };
{
type It = tinyeki::snapshots::Snapshots;
let _ = |points: Vec<Vec<f64>>, times: Vec<f64>, readings: Vec<Vec<f64>>| It { points, times, readings };
fn has<T: Clone + Debug + PartialEq + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::solver::Solver;
let _ = |problem: &'static tinyeki::problem::Problem| -> tinyeki::Result<It> { It::new(problem) };
let _ = |it: &'static It, point: &'static [f64], times: &'static [f64]| -> tinyeki::Result<Vec<f64>> { It::readings(it, point, times) };
let _ = |it: &'static It, point: &'static [f64], times: &'static [f64], positions: &'static [[f64; 2]]| -> tinyeki::Result<Vec<f64>> { It::state(it, point, times, positions) };
let _ = |it: &'static It| -> &'static [String] { It::warnings(it) };
fn has<T: Debug + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::training::Options;
let _ = |it: It| -> (Option<usize>, Option<usize>, u32, bool, _, Option<f64>,) { (it.flash, it.solves, it.seed, it.field, it.kernel, it.tolerance,) };
fn has<T: Clone + Debug + Default + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::training::Progress;
let _ = |it: It| -> (&'static str, usize, usize,) { (it.stage, it.done, it.total,) };
fn has<T: Clone + Copy + Debug + Eq + PartialEq + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::training::Trained;
let _ = |it: It| -> (tinyeki::model::ModelFile, Vec<String>,) { (it.file, it.warnings,) };
fn has<T: Clone + Debug + Send + Sync>() {}
has::<It>();
}
let _ = |problem: &'static tinyeki::problem::Problem, options: &'static tinyeki::training::Options, progress: &'static (dyn Fn(tinyeki::training::Progress) + Sync)| -> tinyeki::Result<tinyeki::training::Trained> { tinyeki::training::train(problem, options, progress) };
let _ = |problem: &'static tinyeki::problem::Problem, snapshots: tinyeki::snapshots::Snapshots, options: &'static tinyeki::training::Options, progress: &'static (dyn Fn(tinyeki::training::Progress) + Sync)| -> tinyeki::Result<tinyeki::training::Trained> { tinyeki::training::train_on(problem, snapshots, options, progress) };
{
type It = tinyeki::Error;
let _ = |cause: &'static str| -> It { It::new(cause) };
let _ = |it: It, remedy: &'static str| -> It { It::remedy(it, remedy) };
let _ = |it: It, file: &'static str| -> It { It::in_file(it, file) };
fn has<T: Clone + Debug + Display + Eq + PartialEq + Send + Sync + std::error::Error>() {}
has::<It>();
}
use tinyeki::Result as _;

// The generic functions, and the example firmware's library.
let _ = |request: tinyeki_core::protocol::Request| tinyeki_core::protocol::Frame::new(1u16, &request).is_ok();
let _ = || tinyeki::readings::Expected::new(["a"], "s", (0f64, 1f64));
let _ = |it: tinyeki::readings::Expected| -> tinyeki::Result<Vec<tinyeki::readings::Source>> { tinyeki::readings::Source::from_arguments(["a"], &it) };
let _ = || -> tinyeki::Result<(tinyeki::snapshots::Snapshots, tinyeki::readings::Remarks)> { tinyeki::snapshots::Columns::new(["a"], ["b"], "s").read_snapshots(&["c"]) };
use tinyeki_firmware::{Board, Cost, MappedFlash, Meter, Slots, Update, standalone::{Sensors, follow, write_line}};
fn serve<S: embedded_io::Read + embedded_io::Write>(flash: impl MappedFlash, meter: impl Meter, serial: S) -> Result<std::convert::Infallible, S::Error> {
Board { name: "", slots: Slots::new(flash), meter, workspace: &mut [] }.serve(serial)
}
fn alone(model: &tinyeki_core::Model, sensors: &mut impl Sensors, out: &mut impl embedded_io::Write) -> Result<(), tinyeki_core::Error> {
follow(model, &mut [], Default::default(), 0.5, sensors, |round| drop(write_line(out, model, &round.unwrap())))
}
}
