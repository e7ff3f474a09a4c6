//! Random options, with intervals so short that tiny formulas reach every path.

use crate::common::options::OptionInfo;
use crate::portfolio::Options;
use fastrand::Rng;

pub fn random(rng: &mut Rng) -> Options {
    let mut options = Options::default();
    options.engine.seed = rng.u64(..);
    as_text(rng).iter().for_each(|(name, value)| options.set(name, value).unwrap());
    options
}

/// Each option's name, and a value for it.
pub fn as_text(rng: &mut Rng) -> Vec<(String, String)> {
    let setting = |info: &OptionInfo| {
        let value = match info.name {
            "share_interval" => rng.u32(100..300),
            "round_spacing" | "solo_effort" | "quick_effort" => rng.u32(..2),
            "least_effort" => [1, 10, 10_000][rng.usize(..3)],
            "head_start" => rng.u32(..3),
            "chrono_levels" => [0, 1, 100][rng.usize(..3)],
            "preprocess" | "lucky" => rng.u32(..2),
            "local_search_effort" | "lookahead_effort" => [0, 1000, 10_000][rng.usize(..3)],
            "backdoor_effort" => [0, 0, 0, 0, 100, 20_000][rng.usize(..6)],
            name if name.ends_with("_interval") => rng.u32(1..8).max(info.min),
            _ if info.choices == ["false", "true"] => (rng.u32(..5) > 0) as u32,
            _ => rng.u32(info.min..=info.max.min(200)),
        };
        (info.spelling(), value.to_string())
    };
    Options::table().map(setting).collect()
}

/// How many cases a test runs: `usual`, times `TERCEL_TEST_SCALE` if that is set.
pub fn cases(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("TERCEL_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}
