//! The parts of the language that the analyses do not take.

use ssrt_dsl::model::Transducer;

use crate::error::{Error, Result};

/// The transducer in the paper's model, where what `emit` appends to is a variable like any other.
pub fn analysable(transducer: &Transducer) -> Result<Transducer> {
    let feature = transducer.first_record_feature();
    match feature.or(transducer.extensions.first_in_use()) {
        Some(feature) => Err(Error::Unsupported {
            transducer: transducer.name.clone(),
            feature,
        }),
        None => Ok(Transducer {
            emitted: None,
            ..transducer.clone()
        }),
    }
}

/// Stands in a `match` for such a part, which no loaded transducer has.
pub fn refused() -> ! {
    unreachable!("loading refuses what the analyses cannot take")
}
