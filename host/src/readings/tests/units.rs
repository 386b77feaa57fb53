//! Units that a file names for its readings.

use super::*;

fn in_unit(unit: &str, text: &str, options: &Options) -> Result<(f64, Remarks)> {
    let expected = Expected::new(["near"], "s", (0.0, 9.0)).with_units([unit]);
    let (readings, remarks) = read_files(&[("", text.as_bytes())], &expected, options)?;
    Ok((readings.last().unwrap().2, remarks))
}

#[test]
fn a_known_unit_is_converted_wherever_it_stands() {
    for text in [
        "time,near [ft]\n1,10\n",
        "time,\"near, feet (S/N: 12)\"\n1,10\n",
        "time,near\ns,ft\n,Avg\n1,10\n",
        "time,near (top) (ft)\n1,10\n",
        "t: 1 s, near: 10 ft\n",
        "time,name,value,unit\n1,near,7,m\n2,near,10,ft\n",
    ] {
        let (value, remarks) = in_unit("m", text, &Options::default()).expect(text);
        assert!((value - 3.048).abs() < 1e-12, "{text:?}: {value}");
        assert!(
            remarks.notes.concat().contains("is converted"),
            "{remarks:?}"
        );
    }
    let (value, remarks) =
        in_unit("°C", "time,near (Deg C)\n1,0.1\n", &Options::default()).unwrap();
    assert_eq!((value, remarks), (0.1, Remarks::default()));
}

#[test]
fn a_unit_of_another_quantity_is_refused() {
    let error = in_unit("m", "time,near [kPa]\n1,10\n", &Options::default()).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("`kPa`, which cannot be converted to `m`"),
        "{error}"
    );
}

#[test]
fn a_unit_that_cannot_be_checked_is_named() {
    let plain = Options::default();
    let (value, remarks) = in_unit("", "time,near [ft]\n1,10\n", &plain).unwrap();
    assert!(
        value == 10.0 && remarks.notes.concat().contains("not checked"),
        "{remarks:?}"
    );
    let (value, remarks) = in_unit("m", "time,near [fathom]\n1,10\n", &plain).unwrap();
    assert!(
        value == 10.0 && remarks.warnings.concat().contains("`fathom`"),
        "{remarks:?}"
    );
    for (label, is_warned) in [
        ("ft below top", true),
        ("m below top", false),
        ("10 cm", false),
    ] {
        let (_, remarks) = in_unit("m", &format!("time,near [{label}]\n1,10\n"), &plain).unwrap();
        assert_eq!(remarks.warnings.len(), usize::from(is_warned), "{label}");
    }
    let mapped = options(|options| options.columns = vec![("near".into(), "level_ft".into())]);
    let (value, remarks) = in_unit("m", "time,level_ft\n1,10\n", &mapped).unwrap();
    assert!(
        value == 10.0 && remarks.warnings.concat().contains("`ft`"),
        "{remarks:?}"
    );
}
