//! No bytes on the line keep the next frame from arriving, and any message that arrives can be
//! sent on.

use serde::{Serialize, Serializer, de::DeserializeOwned};
use tinyeki_core::protocol::{Frame, Receiver, Request, Response};

pub fn check(input: &[u8]) {
    check_as::<Request>(input);
    check_as::<Response>(input);
}

fn check_as<M: Serialize + DeserializeOwned>(input: &[u8]) {
    let mut receiver = Receiver::new();
    let mut last_in = |bytes: &[u8]| {
        let frames = bytes.iter().filter_map(|&byte| receiver.push::<M>(byte));
        frames.last()
    };
    last_in(input);

    // A fuzzer would never get past the CRC, so the input also goes into a sound frame.
    let Ok(frame) = Frame::new(7, &Encoded(input)) else {
        return;
    };
    let (sequence, message) = last_in(frame.as_bytes()).expect("a sound frame arrives");
    assert_eq!(sequence, 7);
    if let Ok(message) = message {
        let sent = Frame::new(8, &message).expect("each message fits a frame");
        let (_, again) = last_in(sent.as_bytes()).expect("a sound frame arrives");
        // The frames are compared, since a message may hold a NaN.
        assert_eq!(Frame::new(8, &again.expect("it is known")), Ok(sent));
    }
}

/// Bytes that postcard writes as they are.
struct Encoded<'a>(&'a [u8]);

impl Serialize for Encoded<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeTuple;
        let mut tuple = serializer.serialize_tuple(self.0.len())?;
        (self.0.iter()).try_for_each(|byte| tuple.serialize_element(byte))?;
        tuple.end()
    }
}
