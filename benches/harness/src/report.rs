//! Markdown tables, and targets met or missed.

/// Prints each row as it is measured. A heading is padded to the width of its column;
/// those padded on the left are set flush right.
pub struct Table(&'static [&'static str]);

impl Table {
    pub fn new(title: &str, note: &str, headings: &'static [&'static str]) -> Self {
        println!("\n## {title}\n\n{note}\n\n| {} |", headings.join(" | "));
        let rule = |heading: &&str| {
            let end = if heading.starts_with(' ') { ':' } else { '-' };
            format!("{}{end}", "-".repeat(heading.len() + 1))
        };
        println!("|{}|", Vec::from_iter(headings.iter().map(rule)).join("|"));
        Self(headings)
    }

    pub fn row(&self, cells: &[&str]) {
        let padded = cells.iter().zip(self.0).map(|(cell, heading)| {
            let (cell, width) = (cell.replace('|', "\\|"), heading.len());
            if heading.starts_with(' ') {
                format!("{cell:>width$}")
            } else {
                format!("{cell:width$}")
            }
        });
        println!("| {} |", Vec::from_iter(padded).join(" | "));
    }
}

pub fn milliseconds(seconds: f64) -> String {
    format!("{:.3}", seconds * 1e3)
}

pub fn kibibytes(bytes: usize) -> String {
    bytes.div_ceil(1024).to_string()
}

#[derive(Clone, Copy)]
pub enum Target {
    AtLeast(f64),
    AtMost(f64),
    Unset,
}

impl Target {
    fn is_met_by(self, figure: f64) -> bool {
        match self {
            Self::AtLeast(bound) => figure >= bound,
            Self::AtMost(bound) => figure <= bound,
            Self::Unset => true,
        }
    }

    pub fn report(self, subject: &str, figure: f64) {
        let verdict = if self.is_met_by(figure) {
            "met"
        } else {
            "**missed**"
        };
        let target = match self {
            Self::AtLeast(bound) => format!(" (at least {bound}: {verdict})"),
            Self::AtMost(bound) => format!(" (at most {bound}: {verdict})"),
            Self::Unset => String::new(),
        };
        println!("- {subject}: {figure:.2}{target}");
    }
}

/// One column of ratios, with the target for each of them.
pub struct Ratios {
    each: Target,
    rows: Vec<(String, f64)>,
}

impl Ratios {
    pub fn new(each: Target) -> Self {
        let rows = Vec::new();
        Self { each, rows }
    }

    /// Records a ratio, and returns its cell: bold if it misses the target.
    pub fn add(&mut self, row: &str, ratio: f64) -> String {
        self.rows.push((row.to_owned(), ratio));
        let digits = if ratio < 0.1 { 3 } else { 2 };
        let emphasis = if self.each.is_met_by(ratio) { "" } else { "**" };
        format!("{emphasis}{ratio:.digits$}{emphasis}")
    }

    fn geometric_mean(&self) -> f64 {
        let logarithms: f64 = self.rows.iter().map(|row| row.1.ln()).sum();
        (logarithms / self.rows.len() as f64).exp()
    }

    /// Prints the geometric mean and the worst row, if there are any rows.
    pub fn report(&self, subject: &str, mean: Target) {
        let order = |a: &&(String, f64), b: &&(String, f64)| a.1.total_cmp(&b.1);
        let (extreme, worst) = match self.each {
            Target::AtMost(_) => ("highest", self.rows.iter().max_by(order)),
            _ => ("lowest", self.rows.iter().min_by(order)),
        };
        let Some((row, ratio)) = worst else { return };
        let label = format!("{subject}, geometric mean of {}", self.rows.len());
        mean.report(&label, self.geometric_mean());
        self.each
            .report(&format!("{subject}, {extreme} ({row})"), *ratio);
    }
}

#[test]
fn ratios_are_averaged_geometrically_and_misses_are_bold() {
    let mut ratios = Ratios::new(Target::AtLeast(0.9));
    assert_eq!(ratios.add("slow", 0.5), "**0.50**");
    assert_eq!(ratios.add("fast", 8.0), "8.00");
    assert!((ratios.geometric_mean() - 2.0).abs() < 1e-9);
}
