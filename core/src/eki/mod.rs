//! Ensemble Kalman inversion in the reduced space of the readings' factor.
//!
//! The scouts pick where to start ([`starts`]). A search ([`search`]) moves a Gaussian from there
//! to the posterior by Kalman updates ([`update`]). Where one search could miss another answer, a
//! [`probe`] looks where other starts lead. Only a start that leads somewhere new gets a search of its
//! own, and [`answer`] weighs the searches against each other.

mod answer;
pub(crate) mod budget;
mod data;
mod ensemble;
mod inversion;
mod noise;
mod outcome;
#[cfg(feature = "paper")]
mod paper;
mod pattern;
mod probe;
mod reweigh;
mod search;
mod starts;
mod tail;
mod update;

pub(crate) use answer::{Answer, Numbers, Posterior, QUANTILE, WIDE, widened};
pub(crate) use data::{Data, Forward};
pub(crate) use inversion::Inversion;
pub(crate) use noise::{Fit, Noise, by_chance, student_factor};
pub(crate) use outcome::Outcome;
#[cfg(feature = "paper")]
pub(crate) use paper::Paper;
pub(crate) use reweigh::{allow_for_tracking, reweigh, widening_left};
pub(crate) use tail::Tails;
pub(crate) use update::stiffness;
