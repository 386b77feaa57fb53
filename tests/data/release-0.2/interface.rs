// One use of each public item that release 0.2 added, with its types. It only has to compile.
{
{
type It = tinyeki_core::protocol::Entry;
let _ = |series: u8, value: f32| It::Value { series, value };
let _ = |elapsed: f32| It::Row { elapsed };
let _ = |sensor: u8, value: f32| It::Reading { sensor, value };
let _ = |factor: f32| It::Forget { factor };
let _ = |it: It| match it { It::Value { .. } | It::Row { .. } | It::Reading { .. } | It::Forget { .. } => (), _ => () };
fn has<T: Clone + Copy + Debug + PartialEq + Send + Serialize + Sync>() {}
has::<It>();
}

{
type It = tinyeki_core::protocol::Request;
let _ = |first: u32, entries: _| It::Log { first, entries };
let _ = |checksum: u32, settings: tinyeki_core::Settings, max_evaluations: u32| It::BeginWithin { checksum, settings, max_evaluations };
let _ = |it: It| match it { It::Hello | It::Begin { .. } | It::Observe { .. } | It::Run { .. } | It::Next | It::Erase { .. } | It::Write { .. } | It::Commit { .. } | It::Log { .. } | It::Details | It::BeginWithin { .. } => (), _ => () };
}

{
type It = tinyeki_core::protocol::Response;
let _ = |rejected: u32, widening: f32| It::Details { rejected, widening };
let _: fn(f32) -> It = It::Correlation;
let _ = |it: It| match it { It::Info(..) | It::Done | It::Fault(..) | It::Running | It::Summary(..) | It::Parameter(..) | It::Warning(..) | It::Usage { .. } | It::Details { .. } | It::Correlation(..) => (), _ => () };
let _ = |it: &'static It| -> bool { It::is_plain(it) };
}

{
type It = tinyeki_core::Error;
let _ = |needed: u32| It::BudgetTooSmall { needed };
let _ = |it: It| match it { It::NotAModel | It::NewerVersion { .. } | It::CutShort { .. } | It::TrailingBytes { .. } | It::Damaged | It::Inconsistent | It::WeightNotFinite | It::WorkspaceTooSmall { .. } | It::InvalidNoise | It::InvalidMembers | It::InvalidFactor | It::UnknownSensor | It::TimeNotCovered | It::InvalidReading | It::NoReadings | It::WrongShape | It::MethodNotBuilt | It::IsAStation | It::NotAStation | It::InvalidInterval | It::BudgetTooSmall { .. } => (), _ => () };
}

{
type It = tinyeki_core::Estimate<'static>;
let _ = |it: &'static It, first: usize, second: usize| -> Option<f32> { It::correlation(it, first, second) };
}

{
type It = tinyeki_core::Summary;
let _ = |it: It| -> u32 { it.rejected };
let _ = |it: It| -> f32 { it.widening };
}

{
type It = tinyeki_core::Warning;
let _ = |series: u8| It::OutOfRange { series };
let _ = |sensor: u8, step: f32| It::Rounded { sensor, step };
let _ = |sensor: u8, ratio: f32| It::Noisier { sensor, ratio };
let _ = |it: It| match it { It::AtLowerBound { .. } | It::AtUpperBound { .. } | It::Uninformed { .. } | It::Ambiguous { .. } | It::Stuck { .. } | It::Spike { .. } | It::Correlated { .. } | It::AboveNoise { .. } | It::Unexplained | It::NoiseAssumed | It::Unsettled | It::Gap | It::OutOfRange { .. } | It::Still | It::StartingUp | It::Rounded { .. } | It::Noisier { .. } | It::OutOfBudget => (), _ => () };
}

{
type It = tinyeki_core::Estimator<'static>;
let _ = |it: &'static mut It, elapsed: f32, values: &'static [f32]| -> Result<(), tinyeki_core::Error> { It::measure(it, elapsed, values) };
let _ = |it: &'static mut It, sensor: usize, value: f32| -> Result<(), tinyeki_core::Error> { It::observe_now(it, sensor, value) };
}

{
type It = tinyeki_core::Measured<'static>;
let _ = |it: It| -> &'static str { it.name };
let _ = |it: It| -> [f32; 2] { it.range };
let _ = |it: It| -> bool { it.hold };
fn has<T: Clone + Copy + Debug + PartialEq + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki_core::Model<'static>;
let _ = |it: &'static It, settings: &'static tinyeki_core::Settings| -> _ { It::evaluations(it, settings) };
let _ = |it: &'static It| -> bool { It::is_station(it) };
let _ = |it: &'static It| -> Option<tinyeki_core::Measured<'static>> { It::measured(it).next() };
}

{
type It = tinyeki_core::Settings;
let _ = |it: It| -> Option<u32> { it.max_evaluations };
}

{
type It = tinyeki::device::Board;
let _ = |it: &'static mut It, entry: tinyeki_core::protocol::Entry| -> tinyeki::Result<()> { It::log(it, entry) };
}

{
type It = tinyeki::device::Outcome;
let _ = |it: &'static It, first: usize, second: usize| -> Option<f32> { It::correlation(it, first, second) };
}

{
type It = tinyeki::device::Usage;
let _ = |it: It| -> Option<u64> { it.cycles };
}

{
type It = tinyeki::estimate::WarningKind;
let _: fn(tinyeki_core::Warning) -> It = It::Fit;
let _ = |it: It| match it { It::Log | It::Fit(..) => (), _ => () };
let _ = |it: &'static It| -> String { It::name(it) };
fn has<T: Clone + Copy + Debug + PartialEq + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::estimate::DeviceUse;
let _ = |it: It| -> Option<u64> { it.cycles };
}

{
type It = tinyeki::estimate::Estimate;
let _ = |it: It| -> Option<tinyeki::estimate::Window> { it.window };
let _ = |it: It| -> u32 { it.rejected };
let _ = |it: It| -> f32 { it.widening };
let _ = |it: It| -> Vec<Vec<f32>> { it.correlation };
let _ = |it: &'static It| -> Option<tinyeki::estimate::WarningKind> { It::warning_kinds(it).next() };
let _ = |it: &'static It, name: &'static str| -> Option<&'static tinyeki::estimate::NamedParameter> { It::parameter(it, name) };
}

{
type It = tinyeki::estimate::Window;
let _ = |it: It| -> f64 { it.from };
let _ = |it: It| -> f64 { it.to };
let _ = |it: It| -> Option<[String; 2]> { it.dates };
fn has<T: Clone + Debug + Display + PartialEq + Send + Serialize + Sync>() {}
has::<It>();
}

{
type It = tinyeki::estimate::Windows;
let _ = |it: It| -> Option<String> { it.from };
let _ = |it: It| -> Option<String> { it.to };
let _ = |it: It| -> Option<String> { it.window };
let _ = |it: It| -> Option<String> { it.every };
fn has<T: Clone + Debug + Default + Eq + PartialEq + Send + Sync>() {}
has::<It>();
}

{ use tinyeki::estimate::Forward as _Named; }
{
type It = tinyeki::estimate::Estimation<'static>;
let _ = |it: It, windows: tinyeki::estimate::Windows| -> tinyeki::Result<It> { It::with_windows(it, windows) };
let _ = |it: &'static It, source: &'static tinyeki::readings::Source, engine: tinyeki::estimate::Engine<'static>| -> tinyeki::Result<Vec<tinyeki::estimate::Estimate>> { It::of_windows(it, source, engine) };
let _ = |it: &'static It, arrays: Vec<(&'static str, Vec<f64>)>, engine: tinyeki::estimate::Engine<'static>| -> tinyeki::Result<tinyeki::estimate::Estimate> { It::of_arrays(it, arrays, engine) };
}

{
type It = tinyeki::model::ModelFile;
let _ = |it: &'static It, path: &'static str| -> tinyeki::Result<()> { It::save(it, path) };
let _ = |it: &'static It, arrays: Vec<(&'static str, Vec<f64>)>| -> tinyeki::Result<tinyeki::estimate::Estimate> { It::estimate(it, arrays) };
let _ = |it: &'static It, path: &'static str| -> tinyeki::Result<tinyeki::estimate::Estimate> { It::estimate_file(it, path) };
}

{
type It = tinyeki::problem::Measured;
let _ = |it: It| -> String { it.name };
let _ = |it: It| -> [f64; 2] { it.range };
let _ = |it: It| -> bool { it.hold };
let _ = |it: It| -> String { it.unit };
fn has<T: Clone + Debug + PartialEq + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::problem::Noise;
let _ = |it: It| -> f64 { it.sd };
let _ = |it: It| -> f64 { it.relative };
let _ = |it: It| -> f64 { it.resolution };
fn has<T: Clone + Copy + Debug + Default + PartialEq + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::problem::Sensor;
let _ = |it: &'static It| -> Option<tinyeki::problem::Noise> { It::noise(it) };
let _ = |it: &'static It| -> &'static str { It::unit(it) };
}

{
type It = tinyeki::problem::Problem;
let _ = |it: &'static It| -> &'static [tinyeki::problem::Measured] { It::measured(it) };
let _ = |it: &'static It| -> Option<f64> { It::step(it) };
let _ = |it: &'static It| -> bool { It::start_is_unknown(it) };
let _ = |it: &'static It| -> bool { It::forcing_changes(it) };
let _ = |name: &'static str| -> tinyeki::Result<It> { It::built_in(name) };
let _ = |it: &'static It| -> tinyeki::Result<tinyeki::training::Trained> { It::train(it) };
}

{
type It = tinyeki::readings::Remarks;
let _ = |it: It| -> Option<tinyeki::readings::TimeZero> { it.time_zero };
}

{
type It = tinyeki::readings::TimeZero;
let _ = |it: &'static It, time: f64| -> String { It::date(it, time) };
fn has<T: Clone + Copy + Debug + Eq + PartialEq + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::readings::Expected<'static>;
let _ = |sensors: Vec<&'static str>, time_unit: &'static str, span: (f64, f64)| -> It { It::new(sensors, time_unit, span) };
let _ = |it: It, series: Vec<&'static str>| -> It { It::with_measured(it, series) };
let _ = |it: It, units: Vec<&'static str>| -> It { It::with_units(it, units) };
let _ = |it: &'static It, text: &'static str| -> tinyeki::Result<f64> { It::duration(it, text) };
}

{
type It = tinyeki::readings::Options;
let _ = |it: It| -> Vec<String> { it.missing };
let _ = |it: It| -> Vec<(String, String)> { it.only_where };
}

{
type It = tinyeki::readings::Reader<'static>;
let _ = |source: &'static tinyeki::readings::Source, expected: &'static tinyeki::readings::Expected<'static>, options: &'static tinyeki::readings::Options| -> tinyeki::Result<It> { It::open(source, expected, options) };
let _ = |it: &'static It| -> Option<tinyeki::readings::TimeZero> { It::time_zero(it) };
let _ = |it: &'static It, text: &'static str| -> tinyeki::Result<f64> { It::time(it, text) };
let _ = |it: It, take: &'static mut (dyn FnMut(tinyeki::readings::Reading) -> tinyeki::Result<()>)| -> tinyeki::Result<tinyeki::readings::Remarks> { It::read(it, take) };
fn has<T: Send>() {}
has::<It>();
}

{
type It = tinyeki::readings::Run;
fn has<T: Clone + Debug + Display + Eq + PartialEq + Send + Sync>() {}
has::<It>();
}

{
type It = tinyeki::readings::Source;
let _: fn(tinyeki::readings::Run) -> It = It::Run;
let _: fn(Vec<tinyeki::readings::Source>) -> It = It::Together;
let _ = |it: It| match it { It::File(..) | It::PerSensor(..) | It::Run(..) | It::Together(..) => (), _ => () };
let _ = |it: &'static It, expected: &'static tinyeki::readings::Expected<'static>, options: &'static tinyeki::readings::Options| -> Vec<It> { It::each_run(it, expected, options) };
let _ = |arguments: Vec<&'static str>, expected: &'static tinyeki::readings::Expected<'static>| -> tinyeki::Result<Vec<It>> { It::from_arguments(arguments, expected) };
let _ = |sources: Vec<It>| -> It { It::together(sources) };
let _ = |it: &'static It| -> &'static [It] { It::runs_together(it) };
}

{
type It = tinyeki::report::Report<'static>;
let _ = |it: &'static mut It, source: &'static tinyeki::readings::Source, engine: tinyeki::estimate::Engine<'static>| -> tinyeki::Result<Vec<tinyeki::estimate::Estimate>> { It::estimate_windows(it, source, engine) };
}

{
type It = tinyeki::snapshots::Columns;
let _ = |parameters: Vec<&'static str>, sensors: Vec<&'static str>, time_unit: &'static str| -> It { It::new(parameters, sensors, time_unit) };
}

{ use tinyeki::training::Kernel as _Named; }
{
type It = tinyeki::Error;
let _ = |it: &'static It| -> tinyeki::ErrorKind { It::kind(it) };
let _ = |it: &'static It| -> Option<&'static std::path::Path> { It::file(it) };
}

{
type It = tinyeki::ErrorKind;
let _ = |it: It| match it { It::Option | It::Problem | It::Solver | It::Training | It::Model | It::Readings | It::Device | It::Output | It::Other => (), _ => () };
let _ = |it: It| -> String { It::name(it) };
fn has<T: Clone + Copy + Debug + Eq + PartialEq + Send + Sync + std::hash::Hash>() {}
has::<It>();
}

{ use tinyeki::Result as _Named; }
{ use tinyeki::Estimate as _Named; }
{ use tinyeki::WarningKind as _Named; }
{ use tinyeki::ModelFile as _Named; }
{ use tinyeki::Problem as _Named; }
{ use tinyeki::Method as _Named; }
{ use tinyeki::Settings as _Named; }
{ use tinyeki::Status as _Named; }
{ use tinyeki::Warning as _Named; }
}
