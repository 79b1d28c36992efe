//! The steps of a system's fit, in order.

use std::sync::Arc;

use super::alignment::{Aligning, Main};
use super::chain::Chain;
use super::crossed::Crossed;
use super::crossover::Crossover;
use super::driver::Driver;
use super::equalising::{Corrected, Correction};
use super::phase::{Heard, Phases};
use super::position::Position;
use super::recipe::Speaker;
use super::response::{BASS_POINTS, Response, summed};
use super::survey::{Survey, passband};
use super::way::Way;
use super::{subwoofers, timing};
use crate::filter::{Band, rounded};
use crate::fit::parallel::in_parallel;
use crate::fit::rooms::Passband;
use crate::fit::{FitError, MAX_DELAY_MS, Progress};

/// The biquads that a small DSP has for an output. A subwoofer's crossover and bands keep within them.
const OUTPUT_SECTIONS: usize = 10;
/// The subwoofers' own EQ ends here. What they play above it is corrected with the speaker that it belongs to.
const BASS_UP_TO_HZ: f64 = 200.0;
/// How far the subwoofers are moved against the other speakers at most: 10 m of air.
const REACH_MS: f64 = 30.0;
/// No speaker is turned down or up by more. A larger difference comes from files that do not belong together.
const MOST_GAIN_DB: f64 = 40.0;
/// From here on, the user is told of a difference in level.
const SUSPECT_DB: f64 = 12.0;

/// All that a fit decides. The lists have one entry for each output.
pub(crate) struct Tuning {
    pub outputs: Vec<Chain>,
    pub crossovers: Vec<Option<Crossover>>,
    /// The EQ of each speaker's input. It comes before the crossover, so it leaves the alignment as it is.
    pub inputs: Vec<Corrected>,
    pub phases: Phases,
    /// The same for the input that only the subwoofers play.
    pub lfe_bands: Vec<Band>,
    /// The gains that match the levels when nothing else is done.
    pub plain_gains_db: Vec<f64>,
    /// Where each one's bass is 3 dB down. The subwoofers' is that of all together.
    pub low_limits_hz: Vec<Option<f64>>,
    /// How far the result lies above the target, before the preamp.
    pub level_db: f64,
    /// For an array of subwoofers.
    pub rejection_db: Option<f64>,
    pub warnings: Vec<String>,
}

pub(crate) fn tune(survey: &Survey, progress: &Progress) -> Result<Tuning, FitError> {
    let (settings, count) = (&survey.recipe.settings, survey.speakers.len());
    let corrections = survey.mains.len() + if survey.subwoofers.is_empty() { 0 } else { 2 };
    progress.plan(subwoofers::work_units(survey) + corrections as u64 * settings.for_room(1).work_units());
    let mut tuning = Tuning {
        outputs: vec![Chain::default(); count],
        crossovers: vec![None; count],
        inputs: vec![Corrected::default(); count],
        phases: Phases::default(),
        lfe_bands: Vec::new(),
        plain_gains_db: vec![0.0; count],
        low_limits_hz: Vec::new(),
        level_db: 0.0,
        rejection_db: None,
        warnings: Vec::new(),
    };
    if !survey.drivers.is_empty() {
        tuning.cross_drivers(survey, progress)?;
        return Ok(tuning);
    }
    let limits = in_parallel(count, settings.threads, |index| passband(&survey.speakers[index].seats));
    tuning.check_roles(survey, &limits);
    tuning.match_mains(survey);
    let mut bass_limits = Passband::default();
    if !survey.subwoofers.is_empty() {
        bass_limits = tuning.set_up_subwoofers(survey, progress)?;
        tuning.cross_over(survey, &limits, bass_limits, progress)?;
    }
    tuning.settle_delays(survey.rate_hz());
    tuning.equalise_inputs(survey, &limits, bass_limits, progress)?;
    tuning.note_limits_of_data(survey);
    let low_hz =
        |index: usize| if survey.subwoofers.contains(&index) { bass_limits } else { limits[index] }.low_hz;
    tuning.low_limits_hz = (0..count).map(low_hz).collect();
    Ok(tuning)
}

impl Tuning {
    /// Left and right get the same. A driver's chain has its halves of the crossovers as its bands.
    fn cross_drivers(&mut self, survey: &Survey, progress: &Progress) -> Result<(), FitError> {
        let driver = |&(index, way): &(usize, Way)| Driver::new(way, &survey.speakers[index].seats, survey);
        let drivers = Vec::from_iter(survey.drivers.iter().map(driver));
        let crossed = Crossed::of(&drivers, survey)?;
        self.level_db = crossed.level_db;
        for (driver, chain) in drivers.iter().zip(&crossed.chains) {
            self.gain_to_level(self.level_db - chain.gain_db, driver.way.name());
        }
        self.outputs = crossed.chains.iter().flat_map(|chain| [chain.clone(), chain.clone()]).collect();
        self.plain_gains_db = self.outputs.iter().map(|chain| chain.gain_db).collect();
        // The sum is judged from where the woofer's own roll-off has ended.
        self.low_limits_hz = drivers.iter().flat_map(|driver| [Some(2.0 * driver.range_hz().0); 2]).collect();
        self.settle_delays(survey.rate_hz());

        let top_down = survey.drivers.iter().rev().map(|&(index, _)| (index, self.outputs[index].clone()));
        let seats = survey.heard(&Vec::from_iter(top_down));
        self.inputs[0].bands = crossed.equalise(&drivers, &seats, survey, progress)?;
        self.phases =
            Phases::of(&[Heard { position: Position::LEFT, seats }], self.inputs[0].bands.len(), survey);
        self.warnings.extend(crossed.warnings.into_iter().chain(timing::assumption(survey.recipe)));
        self.warnings.append(&mut self.phases.warnings);
        Ok(())
    }

    fn check_roles(&mut self, survey: &Survey, limits: &[Passband]) {
        for (index, (speaker, limits)) in survey.speakers.iter().zip(limits).enumerate() {
            let is_full_range_file = speaker.seats[0].span.end > BASS_POINTS + 100;
            if !speaker.is_subwoofer() && limits.is_subwoofer && is_full_range_file {
                self.warnings.push(format!(
                    "{} measures like a subwoofer. Check that it has the right files.",
                    speaker.name
                ));
            }
            let is_copy = |other: &&Speaker| {
                (&other.seats[0].levels_db, &other.seats[0].degrees)
                    == (&speaker.seats[0].levels_db, &speaker.seats[0].degrees)
            };
            if let Some(other) = survey.speakers[..index].iter().find(is_copy) {
                self.warnings.push(format!("{} and {} have the same measurement.", other.name, speaker.name));
            }
        }
    }

    /// The louder speakers are turned down, and the nearer held back.
    fn match_mains(&mut self, survey: &Survey) {
        let mains = Vec::from_iter(survey.mains.iter().map(|&(index, _)| &survey.speakers[index]));
        let levels_db = Vec::from_iter(
            mains.iter().map(|main| survey.main_level_db(&main.seats) + survey.first_stage_db(main)),
        );
        self.level_db = levels_db.iter().copied().reduce(f64::min).unwrap_or(0.0);
        let delays_ms = timing::delays_ms(survey.recipe, &mains).unwrap_or_else(|cause| {
            self.warnings.push(format!("{cause}, so the speakers are not aligned in time."));
            vec![0.0; mains.len()]
        });
        for (order, &(index, _)) in survey.mains.iter().enumerate() {
            let gain_db = self.gain_to_level(levels_db[order], &mains[order].name);
            self.outputs[index] = Chain { gain_db, delay_ms: delays_ms[order], ..Chain::default() };
            self.plain_gains_db[index] = gain_db + survey.first_stage_db(mains[order]);
        }
    }

    fn gain_to_level(&mut self, own_db: f64, name: &str) -> f64 {
        let gain_db = self.level_db - own_db;
        if gain_db.abs() > SUSPECT_DB {
            self.warnings.push(format!(
                "{name} would need {gain_db:+.0} dB to match the quietest speaker. Check that all were measured at one \
                 volume, or set the amplifiers' levels closer and measure again."
            ));
        }
        rounded(gain_db.clamp(-MOST_GAIN_DB, MOST_GAIN_DB), 2)
    }

    fn subwoofer_chains(&self, survey: &Survey) -> Vec<Chain> {
        survey.subwoofers.iter().map(|&index| self.outputs[index].clone()).collect()
    }

    /// Makes one even subwoofer of them all, as loud as the other speakers. Returns the range that it plays.
    fn set_up_subwoofers(&mut self, survey: &Survey, progress: &Progress) -> Result<Passband, FitError> {
        let settings = &survey.recipe.settings;
        let combined = subwoofers::combine(survey, progress)?;
        self.warnings.extend(combined.warnings);
        self.rejection_db = combined.rejection_db;
        let plain = survey.bass(&vec![Chain::default(); survey.subwoofers.len()]);
        // Interference can look like a roll-off, and no setting lets the subwoofers play lower than they can.
        let (bass, limits) = (survey.bass(&combined.chains), passband(&plain));
        let (own_db, plain_db) = (survey.bass_level_db(&bass, limits), survey.bass_level_db(&plain, limits));
        if survey.mains.is_empty() {
            self.level_db = own_db;
        }
        // Where levels were only taken to be matched, no gain follows from them.
        let gain_db = if survey.normalised.is_some() { 0.0 } else { self.gain_to_level(own_db, "The bass") };

        let most_used = combined.chains.iter().map(|chain| chain.bands.len()).max().unwrap_or(0);
        let free = OUTPUT_SECTIONS - settings.crossover_kind.sections() - most_used;
        let shared = Correction {
            seats: &bass,
            // Alone, they have an input of their own to be corrected on.
            bands: if survey.mains.is_empty() { 0 } else { free.min(settings.bands) },
            level_db: own_db,
            low_limit_hz: limits.low_hz,
            up_to_hz: BASS_UP_TO_HZ,
            speaker: None,
        };
        let shared = shared.fit(survey, progress)?.bands;
        for (&index, chain) in survey.subwoofers.iter().zip(combined.chains) {
            self.outputs[index] =
                Chain { gain_db: rounded(chain.gain_db + gain_db, 2), ..chain.with(&shared) };
            self.plain_gains_db[index] = (self.level_db - plain_db).clamp(-MOST_GAIN_DB, MOST_GAIN_DB);
        }
        Ok(limits)
    }

    fn cross_over(
        &mut self,
        survey: &Survey,
        limits: &[Passband],
        bass_limits: Passband,
        progress: &Progress,
    ) -> Result<(), FitError> {
        if survey.mains.is_empty() {
            return Ok(());
        }
        let main = |&(index, position): &(usize, Position)| Main {
            seats: &survey.speakers[index].seats,
            chain: &self.outputs[index],
            group: position.group(),
            low_limit_hz: limits[index].low_hz,
        };
        let (mains, chains) = (Vec::from_iter(survey.mains.iter().map(main)), self.subwoofer_chains(survey));
        let room_ms =
            |longest_ms: Option<f64>| (MAX_DELAY_MS - longest_ms.unwrap_or(0.0)).clamp(0.0, REACH_MS);
        let aligning = Aligning {
            survey,
            mains: &mains,
            bass: &survey.bass(&chains),
            high_limit_hz: bass_limits.high_hz,
            level_db: self.level_db,
            reach_ms: (
                -room_ms(mains.iter().map(|main| main.chain.delay_ms).reduce(f64::max)),
                room_ms(chains.iter().map(|chain| chain.delay_ms).reduce(f64::max)),
            ),
        };
        let alignment = aligning.run(progress)?;
        for &index in &survey.subwoofers {
            self.outputs[index].delay_ms += alignment.shift.delay_ms;
            self.outputs[index].is_inverted ^= alignment.shift.is_inverted;
        }
        for &(index, position) in &survey.mains {
            self.crossovers[index] = alignment.crossovers[position.group().index()];
            if let Some((crossover, low_hz)) = self.crossovers[index].zip(limits[index].low_hz)
                && low_hz > Crossover::GAP * crossover.freq_hz
            {
                let (name, freq_hz) = (&survey.speakers[index].name, crossover.freq_hz);
                self.warnings.push(format!(
                    "{name} falls away below {low_hz:.0} Hz, so a crossover at {freq_hz} Hz leaves a gap."
                ));
            }
        }
        let highest_hz =
            alignment.crossovers.iter().flatten().map(|crossover| crossover.freq_hz).fold(0.0, f64::max);
        if let Some(high_hz) = bass_limits.high_hz.filter(|high_hz| highest_hz > Crossover::GAP * high_hz) {
            self.warnings.push(format!(
                "The bass falls away above {high_hz:.0} Hz, so a crossover at {highest_hz} Hz leaves a gap. If the \
                 subwoofers have a low-pass of their own, open it fully and measure again."
            ));
        }
        Ok(())
    }

    /// The shortest becomes zero, and each a whole number of samples, so that every destination plays the same.
    fn settle_delays(&mut self, rate_hz: f64) {
        let shortest_ms = self.outputs.iter().map(|chain| chain.delay_ms).fold(f64::MAX, f64::min);
        for chain in &mut self.outputs {
            let samples = ((chain.delay_ms - shortest_ms) * rate_hz / 1000.0).round();
            chain.delay_ms = rounded(1000.0 * samples / rate_hz, 4).min(MAX_DELAY_MS);
        }
    }

    /// One target and one level for all inputs, which is what matches the speakers in tone.
    fn equalise_inputs(
        &mut self,
        survey: &Survey,
        limits: &[Passband],
        bass_limits: Passband,
        progress: &Progress,
    ) -> Result<(), FitError> {
        let settings = &survey.recipe.settings;
        let bass = if survey.subwoofers.is_empty() {
            Vec::new()
        } else {
            survey.bass(&self.subwoofer_chains(survey))
        };
        let correct =
            |seats: &[Arc<Response>], limits: Passband, up_to_hz: f64, speaker: Option<&Speaker>| {
                let (bands, level_db) = (settings.bands, self.level_db);
                Correction { seats, bands, level_db, low_limit_hz: limits.low_hz, up_to_hz, speaker }
                    .fit(survey, progress)
            };
        let heard = in_parallel(survey.mains.len(), settings.threads, |input| {
            let (index, position) = survey.mains[input];
            Heard { position, seats: self.sum_of(index, survey, &bass) }
        });
        let count = survey.mains.len() + usize::from(!bass.is_empty());
        let fitted = in_parallel(count, settings.threads, |input| match survey.mains.get(input) {
            Some(&(index, _)) => {
                let limits = if self.crossovers[index].is_some() { bass_limits } else { limits[index] };
                correct(&heard[input].seats, limits, f64::MAX, Some(&survey.speakers[index]))
            }
            None if survey.mains.is_empty() => correct(&bass, bass_limits, BASS_UP_TO_HZ, None),
            None => correct(&bass, bass_limits, Crossover::FOR_LFE.freq_hz, None),
        });
        for (input, corrected) in fitted.into_iter().enumerate() {
            match survey.mains.get(input) {
                Some(&(index, _)) => self.inputs[index] = corrected?,
                None => self.lfe_bands = corrected?.bands,
            }
        }
        let most_bands =
            self.inputs.iter().map(|input| input.bands.len()).fold(self.lfe_bands.len(), usize::max);
        self.phases = Phases::of(&heard, most_bands, survey);
        self.inputs.iter_mut().for_each(|input| self.warnings.append(&mut input.warnings));
        self.warnings.append(&mut self.phases.warnings);
        Ok(())
    }

    /// A speaker with its share of the subwoofers, at each seat.
    fn sum_of(&self, index: usize, survey: &Survey, bass: &[Arc<Response>]) -> Vec<Arc<Response>> {
        let (crossover, rate_hz) = (self.crossovers[index], survey.rate_hz());
        let mut chains =
            vec![(index, self.outputs[index].with(&crossover.map_or(Vec::new(), Crossover::high_pass)))];
        let high = chains[0].1.drive(rate_hz);
        for &subwoofer in &survey.subwoofers {
            chains.extend(
                crossover.map(|crossover| (subwoofer, self.outputs[subwoofer].with(&crossover.low_pass()))),
            );
        }
        let low = crossover.map(|crossover| Chain::of_bands(crossover.low_pass()).drive(rate_hz));
        let at_seat = |(seat, own): (usize, &Arc<Response>)| {
            let mut parts = vec![(&**own, &high[..])];
            parts.extend(low.as_ref().map(|low| (&*bass[seat], &low[..])));
            Arc::new(summed(&parts, survey.sum_untimed.is_none()))
        };
        survey.with_impulses(survey.speakers[index].seats.iter().enumerate().map(at_seat).collect(), &chains)
    }

    fn note_limits_of_data(&mut self, survey: &Survey) {
        match &survey.sum_untimed {
            Some(cause) if self.crossovers.iter().any(Option::is_some) => self.warnings.push(format!(
                "{cause}, so the delay and the polarity of the bass against the other speakers are not set. The \
                 prediction takes them to be in step."
            )),
            Some(_) => {}
            None => self.warnings.extend(timing::assumption(survey.recipe)),
        }
        if let Some(name) = survey.normalised.as_ref().filter(|_| survey.speakers.len() > 1) {
            self.warnings.push(format!(
                "\"{name}\" is normalised to its peak, so its level says nothing, and the speakers are taken to be \
                 matched in level already. Export the impulse responses without normalising."
            ));
        }
    }
}
