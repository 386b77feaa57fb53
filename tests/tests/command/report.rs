//! `estimate --report`

use tinyeki_tests::command::Folder;

use super::{PROBLEM, log};

fn page(folder: &Folder, script: &str) -> String {
    folder.run(script);
    let page = String::from_utf8(folder.read("report.html")).unwrap();
    for stray in ["NaN", "<script", "href=", "src="] {
        assert!(!page.contains(stray), "{stray}");
    }
    page
}

/// The heights of the points in the chart with this title.
fn heights(page: &str, title: &str) -> Vec<f64> {
    let chart = page.split(&format!("<figcaption>{title}")).nth(1).unwrap();
    let points = chart.split("</svg>").next().unwrap().split("cy=\"").skip(1);
    points
        .map(|point| point.split('"').next().unwrap().parse().unwrap())
        .collect()
}

#[test]
fn a_model_and_the_solver_each_give_a_page() {
    let folder = Folder::default();
    folder.write("slab.toml", PROBLEM);
    folder.write("log.csv", log());
    folder.succeeds("tinyeki train slab.toml --field --solves 128 -o slab.eki");
    for model in ["slab.eki", "slab.toml"] {
        let plain = folder
            .succeeds(&format!(
                "tinyeki estimate {model} - --noise-sd 0.05 < log.csv"
            ))
            .stdout;
        let page = page(
            &folder,
            &format!(
                "tinyeki estimate {model} - --noise-sd 0.05 --report report.html < log.csv > text"
            ),
        );
        assert_eq!(folder.read("text"), plain.as_bytes());
        for part in [
            "time (s)",
            "k (m2/s)",
            "far.offset: prior and posterior",
            "peak: course of the ensemble",
            "k and peak: correlation",
            "u at some times",
        ] {
            assert!(page.contains(part), "{part}");
        }
        // The log is rounded to a fifth of the stated noise, and the chart spans ± 2 noise sd over
        // 690 units, from 30 on. So the residuals, offset included, lie near its middle.
        let residuals = heights(&page, "Residuals");
        assert_eq!(residuals.len(), 26);
        assert!(
            residuals.iter().all(|height| (height - 375.0).abs() < 70.0),
            "{residuals:?}"
        );
    }
    folder.refuses(
        "tinyeki estimate slab.eki log.csv --report log.csv",
        "also an input",
    );
    folder.refuses(
        "tinyeki estimate slab.eki log.csv --report a.html -o a.html",
        "a file of its own",
    );

    let page = page(
        &folder,
        "tinyeki estimate slab.eki $(yes log.csv | head -30) absent.csv --report report.html",
    );
    assert_eq!(
        page.matches("<tr><td>log.csv</td><td>converged").count(),
        30
    );
    assert_eq!(page.matches("<h2>").count(), 8);
    assert!(page.contains("<td>error: absent.csv"));
}

#[test]
fn names_stay_text() {
    let folder = Folder::default();
    let problem = PROBLEM
        .replace("name = \"slab\"", "name = '</title><script>'")
        .replace("near =", "'=<script>\"a' =")
        .replace("\"K\"", "'</text><script>'");
    folder.write("slab.toml", problem);
    folder.succeeds(
        "tinyeki solve slab.toml --at k=4e-5,peak=50,far.offset=6 --noise 0.01 -o '<script>.csv'",
    );
    let page = page(
        &folder,
        "tinyeki estimate slab.toml '<script>.csv' --report report.html",
    );
    for text in [
        "&lt;/title&gt;&lt;script&gt;",
        "=&lt;script&gt;&quot;a",
        "peak (&lt;/text&gt;&lt;script&gt;)",
        "&lt;script&gt;.csv",
    ] {
        assert!(page.contains(text), "{text}");
    }
}

#[test]
fn both_peaks_are_drawn_with_units_and_a_brief_heading() {
    let folder = Folder::default();
    let problem = include_str!("../../data/problems/mirror.toml")
        .replace("[domain]", "power = { uniform = [0.5, 2] }\n[domain]")
        .replace("source = \"", "source = \"power * ")
        .replace("[0.5] }", "[0.5], unit = 'K' }");
    folder.write("mirror.toml", problem);
    folder.succeeds("tinyeki train mirror.toml -o mirror.eki");
    folder.succeeds("mkdir logs && tinyeki solve mirror.toml --at place=0.3,power=1 -o logs/a.csv");
    let page = page(
        &folder,
        "tinyeki estimate mirror.eki logs/a.csv --noise-sd 5e-5 --report report.html",
    );
    for part in [
        "<h2>a.csv: converged",
        "reading (K)",
        "draws from the posterior",
    ] {
        assert!(page.contains(part), "{part}");
    }
    // The draws lie at the two ends of the chart's width, and none between.
    let chart = page.split("<figcaption>place and power").nth(1).unwrap();
    let places = chart.split("</svg>").next().unwrap().split("cx=\"").skip(1);
    let mut thirds = [0; 3];
    for place in places.map(|point| point.split('"').next().unwrap().parse::<usize>().unwrap()) {
        thirds[usize::from(place > 550) + usize::from(place > 850)] += 1;
    }
    assert!(
        thirds[0] > 400 && thirds[1] == 0 && thirds[2] > 400,
        "{thirds:?}"
    );
}
