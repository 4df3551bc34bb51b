//! The parts of the language that only `equiv` and `prove` take.

use ssrt_dsl::model::Transducer;

use crate::error::{Error, Result};

/// The name of one thing that it uses beyond the paper's model.
pub fn first_extension(model: &Transducer) -> Option<&'static str> {
    (model.first_record_feature()).or(model.extensions.first_in_use())
}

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
