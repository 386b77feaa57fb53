//! Tables of other shapes than one row of numbers for each time.

use super::*;

fn only_where(pairs: &[(&str, &str)]) -> Options {
    let pairs = pairs
        .iter()
        .map(|&(name, value)| (name.into(), value.into()));
    options(|options| options.only_where = pairs.collect())
}

#[test]
fn the_separator_is_the_one_that_leaves_the_numbers_whole() {
    let by_number = options(|options| options.columns = vec![("near".into(), "2".into())]);
    let text = "Date Time;Temp (°C) probe one,  #1;Cable Off probe one\n\
                13.03.2024 08:00:00;10.1;Logged\n13.03.2024 08:15:00;10.2;\n";
    let right = [(0, 0.0, 10.1), (0, 900.0, 10.2)];
    assert_eq!(read_with(text, &by_number).unwrap().0, right);
    for text in [
        "Device: button\nAlarm:  -40 C\n\nDate/Time,Unit,Value\n13/03/24 12:45:00 PM,C,10.1\n13/03/24 1:00:00 PM,C,10.2\n",
        "\"#\",Time,Temp\n1,08:00,10.1\n2,08:15,10.2\n",
        "time,depth,value\n0,5,10.1\n900,5,10.2\n",
        "year,month,day,hour,min,temp\n2024,3,13,8,0,10.1\n2024,3,13,8,15,10.2\n",
        "0\t10.1\tprobe 1\n900\t10.2\tprobe 1\n",
        "2024-03-13 08:00:00 10,1 ok\n2024-03-13 08:15:00 10,2 ok\n",
    ] {
        let read = read_files(
            &[("near", text.as_bytes())],
            &expected(),
            &Options::default(),
        );
        assert_eq!(read.expect(text).0, right, "{text:?}");
    }
}

#[test]
fn a_row_for_each_sensor_and_time() {
    let rows = "other,55,60\nnear,21.5,60\nfar,-0.25,60\nnear,22,90\nfar,unavailable,90\n\
                door,open,90\nnear,23.125,120\nfar,1.5,120\n";
    for header in ["entity,state,time", "name,temperature,t [s]"] {
        let (readings, remarks) = read_text(&format!("{header}\n{rows}"));
        assert!(
            remarks
                .notes
                .concat()
                .contains("2 rows for other names, such as `other`")
        );
        assert_eq!((readings, remarks.warnings), (CLEAN.to_vec(), vec![]));
    }
    let mapped = options(|options| options.columns = vec![("near".into(), "probe.1".into())]);
    let text = "when,id,value\n2024-03-13T08:00Z,probe.1,1\n2024-03-13T08:00Z,probe.2,7\n2024-03-13T08:01Z,probe.1,2\n";
    assert_eq!(
        read_with(text, &mapped).unwrap().0,
        [(0, 0.0, 1.0), (0, 60.0, 2.0)]
    );
    assert_refused(
        "t,name,value\n1,near,1\n2,near,err\n",
        &Options::default(),
        "line 3",
    );
}

#[test]
fn a_footer_is_skipped_with_a_warning() {
    let text = "n,time,near,far\n1,60,21.5,-0.25\n2,90,22,\n3,120,23.125,1.5\n";
    for (footer, count) in [
        ("Average,,22.2,0.6\n", "1 row"),
        ("Total,270,66.6,1.25\n", "1 row"),
        (",Max,23.125,1.5\n", "1 row"),
        ("\n*** End ***\nSlope:,0.1\n,,min,max,mean,sd\n", "3 rows"),
    ] {
        let (readings, remarks) = read_text(&format!("{text}{footer}"));
        assert_eq!(readings, CLEAN, "{footer:?}");
        let warning = format!("skipped {count} of totals or text");
        assert!(remarks.warnings.concat().contains(&warning), "{remarks:?}");
    }
    let (readings, _) =
        read_text("Date,Time,near（°C）\n2024-03-13,08:00:00,10.1\nAverage,,10.25\n");
    assert_eq!(readings, [(0, 0.0, 10.1)]);
    // So many whole rows are data, whatever their first column calls them.
    let labelled = String::from_iter((2..30).map(|time| format!("B,{time},5\n")));
    assert_eq!(
        read_text(&format!("id,time,near\n1,1,5\n{labelled}"))
            .0
            .len(),
        29
    );
    assert_refused("near,time\n1,1\nERR,2\n", &Options::default(), "`ERR`");
}

#[test]
fn rows_of_one_type_are_selected() {
    let text = "Area:\t300\nType\tEtime\tDate\tnear\tHour\tRemark\n\
                1\t0\t2024-03-01 10:00:01\t10.1\t10.0003\n1\t1\t2024-03-01 10:00:02\t10.2\t10.0006\n\
                3\t0.5\t2024-03-01 10:00:02\t10.15\t10.0006\n4\t1\t2024-03-01 10:00:02\t0.1\t10.0006\n\
                Slope:\t0.1\nWait:\t00:00\n";
    let read = |pairs| read_with(text, &only_where(pairs)).unwrap().0;
    assert_eq!(read(&[("type", "1")]), [(0, 0.0, 10.1), (0, 1.0, 10.2)]);
    assert_eq!(read(&[("Type", "3.0"), ("1", "4")]).len(), 2);
    assert_eq!(read(&[("Type", "1"), ("Etime", "1")]), [(0, 1.0, 10.2)]);
    assert!(read_text(text).1.warnings.concat().contains("`Type=1`"));
    let mut by_number = only_where(&[("1", "101")]);
    by_number.columns = vec![("near".into(), "3".into())];
    assert_refused("101,0,5\n101,60,6\n", &by_number, "selects the rows");
    assert_refused(text, &only_where(&[("Kind", "1")]), "no column `Kind`");
    assert_refused(text, &only_where(&[("Type", "2")]), "no row is left");
}

#[test]
fn more_spellings_of_a_missing_reading() {
    let missing = options(|options| options.missing = ["85", "-127", "ovf"].map(Into::into).into());
    let text = "time;near;far\n0;85,00;OVF\n85;-127.0;85.5\n";
    assert_eq!(read_with(text, &missing).unwrap().0, [(1, 85.0, 85.5)]);
}

#[test]
fn quotes_within_quotes_are_dropped() {
    let (readings, _) = read_text("\"\"\"time\"\"\",\"\"\"near\"\"\"\n60,\"\"\"21.5\"\"\"\n");
    assert_eq!(readings, CLEAN[..1]);
}
