/// Why a run ends early.
#[derive(Debug)]
pub enum Failure {
    Error,
    Stuck,
}

/// The effects of a run: the site of each piece of code, in order.
#[derive(Default)]
pub struct Log(pub Vec<u32>);

impl Log {
    /// A number that depends on all effects so far. Now and then it is an error.
    pub fn next(&mut self, site: u32) -> Result<u32, Failure> {
        self.0.push(site);
        let hash =
            self.0.iter().fold(0u32, |hash, &site| (hash ^ site).wrapping_mul(0x9e37_79b9)) >> 24;
        if hash < 4 { Err(Failure::Error) } else { Ok(hash) }
    }

    pub fn coin(&mut self, site: u32) -> Result<bool, Failure> {
        Ok(self.next(site)? % 2 == 0)
    }
}
