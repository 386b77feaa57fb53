//! The estimator's calls for a station, which takes its log row by row.

use crate::error::Error;
use crate::estimator::Estimator;
use crate::row::Rows;
use crate::station::{HOOKS, History};

impl Estimator<'_> {
    /// Moves a station on to its next row. `elapsed` is the time since the last row, or since time 0
    /// for the first, and `values` has one for each of [`Model::measured`](crate::Model::measured).
    ///
    /// A value that is NaN or outside its range is missing, and so is one that jumps away and comes back.
    /// Up to three missing rows are bridged.
    /// After a longer gap the state counts as unknown, and the estimate warns of it.
    /// [`forget`](Self::forget) and an estimate leave the state as it is.
    ///
    /// ```
    /// # use tinyeki_core::{Error, Estimator};
    /// # fn read_probe() -> [f32; 4] { [0.0; 4] }
    /// # fn each_ten_minutes(estimator: &mut Estimator) -> Result<(), Error> {
    /// let [top, upper, lower, bottom] = read_probe();
    /// estimator.measure(600.0, &[top, bottom])?;
    /// estimator.observe_now(0, upper)?;
    /// estimator.observe_now(1, lower)?;
    /// # Ok(())
    /// # }
    /// ```
    pub fn measure(&mut self, elapsed: f32, values: &[f32]) -> Result<(), Error> {
        self.move_on(elapsed, values, true)
    }

    /// As [`measure`](Self::measure), for a host that predicts readings. It takes no value for a fault.
    #[doc(hidden)]
    pub fn follow(&mut self, elapsed: f32, values: &[f32]) -> Result<(), Error> {
        self.move_on(elapsed, values, false)
    }

    fn move_on(&mut self, elapsed: f32, values: &[f32], is_guarded: bool) -> Result<(), Error> {
        let Some(history) = &mut History::new(&self.model, self.lasting, &mut self.course) else {
            return Err(Error::NotAStation);
        };
        let is_interrupted = history.is_interrupted();
        history.check_row(elapsed, values)?;
        self.hooks = Some(&HOOKS);
        // The row may change what an estimate has to say.
        let scratch = self.stage.resume(self.scratch);
        let conditions = &mut self.evidence.record.conditions;
        history.measure(conditions, elapsed, values, is_guarded, scratch);
        if is_guarded {
            self.track_row(if is_interrupted { f32::MAX } else { elapsed });
        }
        Ok(())
    }

    /// Takes a station's reading at the row that [`measure`](Self::measure) last gave. One that is
    /// refused changes nothing.
    ///
    /// A reading cannot be used while a measured value is missing, or just after a start or a gap.
    /// That is no error, and the estimate warns if it befalls most readings. If none could be used since
    /// the last [`forget`](Self::forget), the estimate is not converged, whatever is left of older ones.
    pub fn observe_now(&mut self, sensor: usize, value: f32) -> Result<(), Error> {
        let Some(history) = &mut History::new(&self.model, self.lasting, &mut self.course) else {
            return Err(Error::NotAStation);
        };
        let sensor = u8::try_from(sensor).map_err(|_| Error::UnknownSensor)?;
        let rows = &mut Rows {
            model: &self.model,
            noise_sd: self.settings.noise_sd,
            buffer: self.row,
        };
        let (stage, scratch) = (&mut self.stage, &mut *self.scratch);
        history.observe(rows, &mut self.evidence, (sensor, value), move || {
            stage.resume(scratch)
        })?;
        self.note_spacing();
        Ok(())
    }

    /// Says that the time from a station's last row to its next is not known, as after a power cut that
    /// also stopped the clock. That row then follows a gap, whatever `elapsed` it is given. An experiment's
    /// readings carry their own times, so for one this does nothing.
    pub fn note_gap(&mut self) {
        self.course.is_interrupted = self.model.is_station();
    }

    /// Writes the mean and the `rank` basis functions of a station's sensor at the latest row, as
    /// [`Model::basis`](crate::Model::basis) does for other models.
    #[doc(hidden)]
    pub fn basis_now(&mut self, sensor: usize, values: &mut [f32]) -> Result<(), Error> {
        let history = History::new(&self.model, self.lasting, &mut self.course);
        history
            .ok_or(Error::NotAStation)?
            .basis(&self.model, sensor, values)
    }
}
