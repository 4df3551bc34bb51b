//! Draws ratios as bars on a logarithmic scale.

use std::fmt::{Result, Write};

const ROW: f64 = 22.0;
/// Where a ratio of 1 is, and how far each doubling takes a bar.
const MIDDLE: f64 = 540.0;
const DOUBLING: f64 = 56.0;
const TICKS: [f64; 6] = [0.5, 1.0, 2.0, 4.0, 8.0, 16.0];

fn place(ratio: f64) -> f64 {
    MIDDLE + DOUBLING * ratio.log2().clamp(-1.5, 5.0)
}

/// The labels hold nothing that XML would need escaped.
pub fn draw(mut bars: Vec<(String, f64)>, svg: &mut String) -> Result {
    bars.sort_by(|a, b| b.1.total_cmp(&a.1));
    let height = ROW * (bars.len() + 3) as f64;
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 880 {height}" font-family="sans-serif" font-size="13">
<rect width="880" height="{height}" fill="white"/>
<text x="440" y="18" text-anchor="middle" font-weight="bold">How many times as fast ssrt is as the fastest crate for each job</text>"#
    )?;
    for tick in TICKS {
        let (x, bottom) = (place(tick), height - ROW);
        let colour = if tick == 1.0 { "black" } else { "gainsboro" };
        writeln!(
            svg,
            r#"<path d="M{x} {} V{bottom}" stroke="{colour}"/>"#,
            1.5 * ROW
        )?;
        writeln!(
            svg,
            r#"<text x="{x}" y="{}" text-anchor="middle">{tick}</text>"#,
            bottom + 15.0
        )?;
    }
    for ((label, ratio), row) in bars.iter().zip(2_u32..) {
        let (end, top) = (place(*ratio), ROW * f64::from(row) - 7.0);
        let (left, width, line) = (end.min(MIDDLE), (end - MIDDLE).abs(), top + 12.0);
        let colour = if *ratio < 1.0 {
            "darkorange"
        } else {
            "steelblue"
        };
        writeln!(
            svg,
            r#"<text x="445" y="{line}" text-anchor="end">{label}</text>"#
        )?;
        writeln!(
            svg,
            r#"<rect x="{left:.1}" y="{top}" width="{width:.1}" height="15" fill="{colour}"/>"#
        )?;
        writeln!(
            svg,
            r#"<text x="{:.1}" y="{line}">{ratio:.2}</text>"#,
            end.max(MIDDLE) + 5.0
        )?;
    }
    writeln!(svg, "</svg>")
}
