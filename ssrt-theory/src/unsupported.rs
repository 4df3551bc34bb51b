//! The parts of the language that only `equiv` and `prove` take.

use ssrt_dsl::model::Transducer;

use crate::error::{Error, Result};

/// Fails if there is a `feature`.
pub fn refuse(model: &Transducer, feature: Option<&'static str>) -> Result<()> {
    feature.map_or(Ok(()), |feature| {
        Err(Error::Unsupported {
            transducer: model.name.clone(),
            feature,
        })
    })
}

/// Stands in a `match` for such a part, in an analysis that has refused them.
pub fn refused() -> ! {
    unreachable!("the analysis has refused what it cannot take")
}
