// A program for release 0.2. `data` is the folder of stored models.

use std::path::Path;

use tinyeki::estimate::{Engine, Estimation, Windows};
use tinyeki::readings::{Options, Reader, Source};
use tinyeki::report::Report;
use tinyeki::{ErrorKind, ModelFile, Settings, Status, Warning, WarningKind};

pub fn run(data: &Path) -> tinyeki::Result<()> {
    let rod = ModelFile::open(data.join("v1/rod.eki"))?;
    let from_file = rod.estimate_file(data.join("v1/rod.csv"))?;
    assert_eq!(from_file.status, Status::Converged);
    assert!((from_file.parameter("k").unwrap().mean - 200.0).abs() < 2.0);

    // The same readings as arrays, with the time in minutes.
    let estimation = Estimation::new(rod.model(), Settings::default(), Options::default())?;
    let source = Source::File(data.join("v1/rod.csv"));
    let mut arrays = Vec::from_iter(rod.model().sensors().map(|name| (name, Vec::new())));
    let mut minutes = Vec::new();
    let reader = Reader::open(&source, estimation.expected(), &Options::default())?;
    assert_eq!(reader.time("2min")?, 120.0);
    reader.read(&mut |reading| {
        minutes.extend((reading.sensor == 0).then_some(reading.time / 60.0));
        arrays[reading.sensor].1.push(reading.value);
        Ok(())
    })?;
    arrays.push(("time [min]", minutes));
    let from_arrays = rod.estimate(arrays.clone())?;
    assert_eq!(from_arrays.file, "arrays");
    assert_eq!(from_arrays.parameters, from_file.parameters);

    // Messages name the library's fields, and no flags.
    let mut settings = Settings::default();
    settings.noise_sd = Some(0.01);
    arrays[0].1.iter_mut().step_by(2).for_each(|value| *value += 1.0);
    let strict = Estimation::new(rod.model(), settings, Options::default())?;
    let doubtful = strict.of_arrays(arrays.clone(), Engine::Surrogate)?;
    let mut warnings = doubtful.warning_kinds().zip(&doubtful.warnings);
    assert!(warnings.any(|(kind, sentence)| {
        matches!(kind, WarningKind::Fit(Warning::AboveNoise { .. })) && sentence.contains("`noise_sd`")
    }));
    settings.noise_sd = Some(-1.0);
    let error = Estimation::new(rod.model(), settings, Options::default()).err().unwrap();
    assert_eq!(error.kind(), ErrorKind::Option);
    assert!(error.to_string().starts_with("`noise_sd`: "));
    arrays[0].1[3] = f64::INFINITY;
    let error = rod.estimate(arrays).unwrap_err();
    assert_eq!((error.kind(), error.file()), (ErrorKind::Readings, Some(Path::new("arrays"))));
    assert!(error.to_string().contains("line 5"));

    let twice = Source::together([source.clone(), source.clone()]);
    assert_eq!(estimation.of_source(&twice, Engine::Surrogate)?.readings, 2 * from_file.readings);

    let mut windows = Windows::default();
    (windows.from, windows.window) = (Some("0".to_owned()), Some("10min".to_owned()));
    let windowed = estimation.with_windows(windows)?;
    let each = windowed.of_windows(&source, Engine::Surrogate)?;
    let second = each[1].window.as_ref().unwrap();
    assert_eq!((second.from, second.to, &second.dates), (600.0, 1200.0, &None));
    let mut report = Report::new(&windowed);
    assert_eq!(report.estimate_windows(&source, Engine::Surrogate)?, each);
    assert!(report.to_html().contains("<svg"));

    let layer = ModelFile::open(data.join("v2/layer.eki"))?;
    assert!(layer.model().is_station());
    assert_eq!(layer.estimate_file(data.join("v2/layer.csv"))?.status, Status::Converged);
    Ok(())
}
