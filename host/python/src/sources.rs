//! The logs that `tinyeki/_tables.py` hands over: paths, and frames of typed columns.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList, PyTuple};
use tinyeki::readings::{Frame, Source, Values};

use crate::work::raised;

/// A path, a frame as its name and its columns, or a list of pairs of a sensor and either of those.
pub fn source(log: &Bound<'_, PyAny>) -> PyResult<Source> {
    if let Ok(frame) = log.cast::<PyTuple>() {
        let (name, columns) = (frame.get_item(0)?.extract::<String>()?, frame.get_item(1)?);
        let columns = columns.try_iter()?.map(|it| column(&it?));
        let frame = Frame::new(&name, columns.collect::<PyResult<Vec<_>>>()?);
        return frame.map(Source::Frame).map_err(raised);
    }
    let Ok(parts) = log.cast::<PyList>() else {
        return log.extract().map(Source::File);
    };
    let part =
        |pair: Bound<'_, PyAny>| Ok((pair.get_item(0)?.extract()?, source(&pair.get_item(1)?)?));
    parts
        .iter()
        .map(part)
        .collect::<PyResult<_>>()
        .map(Source::Joined)
}

/// A heading, a kind, and the values: a list of labels, or else an array's bytes.
fn column(column: &Bound<'_, PyAny>) -> PyResult<(String, Values)> {
    let (heading, kind, data): (String, String, Bound<'_, PyAny>) = column.extract()?;
    // NumPy's NaT.
    let moment = |bytes| Some(i64::from_ne_bytes(bytes)).filter(|&it| it != i64::MIN);
    let values = match kind.as_str() {
        "f64" => Values::F64(array(&data, f64::from_ne_bytes)?),
        "f32" => Values::F32(array(&data, f32::from_ne_bytes)?),
        "durations" => Values::Durations(array(&data, f64::from_ne_bytes)?),
        "booleans" => Values::Booleans(array(&data, |[it]| (it < 2).then_some(it == 1))?),
        "labels" => Values::Labels(data.extract()?),
        "dates" => Values::DateTimes {
            micros: array(&data, moment)?,
            offsets: None,
        },
        "zoned" => Values::DateTimes {
            micros: array(&data.get_item(0)?, moment)?,
            offsets: Some(array(&data.get_item(1)?, i32::from_ne_bytes)?),
        },
        _ => {
            return Err(PyValueError::new_err(format!(
                "no column is of the kind {kind}"
            )));
        }
    };
    Ok((heading, values))
}

fn array<T, const N: usize>(
    data: &Bound<'_, PyAny>,
    each: impl Fn([u8; N]) -> T,
) -> PyResult<Vec<T>> {
    let (items, _) = data.cast::<PyBytes>()?.as_bytes().as_chunks();
    Ok(items.iter().copied().map(each).collect())
}
