//! Estimates the parameters of a diffusion process on a microcontroller.
#![no_std]
