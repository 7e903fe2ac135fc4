//! The SVG pictures.

use ortholat::Report;

use crate::inputs::{Random, as_lattice, at_scale, matrix, power, with};

fn assert_shows(svg: &str, labels: &[&str]) {
    assert!(svg.starts_with("<svg") && svg.trim_end().ends_with("</svg>") && !svg.contains("NaN"));
    for label in labels {
        assert!(svg.contains(label), "no {label}");
    }
}

#[test]
fn an_analysis_has_labelled_axes_and_marks() {
    let equations = Random::new(4).matrix(3, 12, 40);
    let svg = with(&equations, |options| options.sweep = true).svg();
    assert_shows(&svg, &["position i", "swaps made", "log₂ K", "first found", "count settles"]);
    assert!(!svg.contains("fell short"));
    assert_shows(&at_scale(&equations, power(21)).svg(), &["fell short"]);
}

#[test]
fn runs_of_any_shape_are_drawn() {
    let mut random = Random::new(13);
    for equations in (0..30).map(|_| random.equations()).chain([matrix::<0>(&[])]) {
        assert_shows(&with(&equations, |options| options.sweep = true).svg(), &["swaps made"]);
    }
    assert_shows(&as_lattice(&matrix(&[[5]])).svg(), &["swaps made"]);
}

#[test]
fn any_profile_is_drawn() {
    let odd = [f64::NAN, f64::INFINITY, 1e300, 2.0];
    for profile in [&[][..], &[0.0], &[7.0; 500], &[1e14; 2], &[-3.0, 1e7], &odd] {
        let mut report = Report::default();
        report.profile = profile.to_vec();
        assert!(report.profile_svg().contains("position i"));
    }
}
