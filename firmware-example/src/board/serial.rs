//! `embedded-io` on a UART that moves single bytes.

use core::convert::Infallible;

/// A UART at 115200 baud, 8N1. It need not report errors, since each frame has a CRC.
pub trait Uart {
    /// Takes the byte that has arrived, if any.
    fn receive(&mut self) -> Option<u8>;

    /// Sleeps until a byte has arrived. It may wake early.
    fn sleep(&mut self);

    /// Sends a byte, waiting as long as that needs.
    fn send(&mut self, byte: u8);
}

pub struct Serial<U>(pub U);

impl<U> embedded_io::ErrorType for Serial<U> {
    type Error = Infallible;
}

impl<U: Uart> embedded_io::Read for Serial<U> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        let Some(first) = buffer.first_mut() else {
            return Ok(0);
        };
        loop {
            if let Some(byte) = self.0.receive() {
                *first = byte;
                return Ok(1);
            }
            self.0.sleep();
        }
    }
}

impl<U: Uart> embedded_io::Write for Serial<U> {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        bytes.iter().for_each(|&byte| self.0.send(byte));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}
