//! CRC-32/ISO-HDLC, the checksum of zlib and Ethernet.

/// The reflected generator polynomial.
const POLYNOMIAL: u32 = 0xEDB8_8320;

/// One entry per half byte: 64 bytes of flash, where a table per byte takes 1 KiB.
const TABLE: [u32; 16] = {
    let mut table = [0; 16];
    let mut rest: &mut [u32] = &mut table;
    let mut nibble = 0;
    while let [entry, tail @ ..] = rest {
        *entry = nibble;
        let mut bit = 0;
        while bit < 4 {
            *entry = (*entry >> 1) ^ ((*entry & 1) * POLYNOMIAL);
            bit += 1;
        }
        nibble += 1;
        rest = tail;
    }
    table
};

pub(crate) fn crc32(bytes: &[u8]) -> u32 {
    let shift = |crc: u32| (crc >> 4) ^ TABLE.get(crc as usize & 15).unwrap_or(&0);
    !bytes
        .iter()
        .fold(!0, |crc, &byte| shift(shift(crc ^ u32::from(byte))))
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_the_crc_crate() {
        let reference = ::crc::Crc::<u32>::new(&::crc::CRC_32_ISO_HDLC);
        let bytes: std::vec::Vec<u8> = (0..600u32).map(|i| (i * i / 7) as u8).collect();
        for len in [0, 1, 9, 600] {
            assert_eq!(
                super::crc32(&bytes[..len]),
                reference.checksum(&bytes[..len])
            );
        }
    }
}
