//! Byte jobs: their inputs and their peers.

mod inputs;
mod jobs;
mod peers;
mod ragel;

use anyhow::{Context, Result, bail};

use crate::ByteMachine;
pub use inputs::{Recipe, Sample};
pub use jobs::ByteJob;
pub use ragel::Ragel;

/// A machine, and all that it is measured against.
pub struct Contest<'m> {
    pub machine: &'m ByteMachine,
    pub job: ByteJob,
    pub ragel: Option<ragel::Program>,
}

impl<'m> Contest<'m> {
    pub fn new(machine: &'m ByteMachine, ragel: Option<&Ragel>) -> Result<Self> {
        let job = ByteJob::named(machine.name)?;
        let ragel = ragel.zip(job.ragel);
        let ragel = ragel.map(|(ragel, source)| ragel.compile(machine.name, source));
        let ragel = ragel.transpose()?;
        Ok(Self {
            machine,
            job,
            ragel,
        })
    }

    /// Fails unless all contenders give the same output.
    pub fn check(&self, input: &[u8]) -> Result<()> {
        let name = self.machine.name;
        let ours =
            (self.machine.run)(input).with_context(|| format!("{name} rejects its input"))?;
        let rust = self.job.peers.iter().map(|(peer, run)| (*peer, run(input)));
        let ragel = self.ragel.iter().map(|ragel| ("Ragel", ragel.run(input)));
        for (peer, theirs) in rust.chain(ragel) {
            if theirs != ours {
                let at = ours.iter().zip(&theirs).take_while(|(a, b)| a == b).count();
                let [ours, theirs] = [&ours, &theirs].map(|out| &out[at..out.len().min(at + 40)]);
                let [ours, theirs] = [ours.escape_ascii(), theirs.escape_ascii()];
                bail!("{name}: at byte {at}, ssrt writes \"{ours}\" and `{peer}` \"{theirs}\"");
            }
        }
        Ok(())
    }
}
