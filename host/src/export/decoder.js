
// The Things Stack and ChirpStack call this with each uplink.
function decodeUplink(input) {
  var bytes = input.bytes, due = 6 + 5 * MODEL.parameters.length;
  var damaged = { errors: ["the message is from another model, or damaged"] };
  if (Array.prototype.every.call(bytes, function (value) { return value === 0; })) {
    return { errors: ["the message is empty, so the node had no estimate"] };
  }
  if ((bytes[0] & 3) !== MODEL.version) {
    return { errors: ["the message has version " + (bytes[0] & 3) + ", and this decoder reads " + MODEL.version] };
  }
  if (bytes.length !== due) {
    return { errors: ["the message is " + (bytes.length < due ? "cut short" : "too long") +
      ", or from another model: it has " + bytes.length + " bytes in place of " + due] };
  }
  if (((crc32(bytes, due - 2) ^ MODEL.checksum) & 0xffff) !== (bytes[due - 2] | bytes[due - 1] << 8)) {
    return damaged;
  }

  var head = word(bytes, 0), data = { status: MODEL.statuses[head >>> 2 & 3], warnings: [] };
  MODEL.warnings.forEach(function (kind, bit) {
    if (head >>> (4 + bit) & 1 && data.warnings.indexOf(kind) < 0) data.warnings.push(kind);
  });
  for (var index = 0; index < MODEL.parameters.length; index++) {
    var values = interval(bytes, 4 + 5 * index), keys = MODEL.parameters[index];
    if (!values) return damaged;
    for (var key = 0; key < 3; key++) data[keys[key]] = values[key];
  }
  return data.status ? { data: data } : damaged;
}

// The mean and the two ends, unless no node writes these bytes.
function interval(bytes, at) {
  var ends = word(bytes, at), exponent = ends >>> 23 & 255, code = ends & 511;
  var digits = (ends >>> 11 & 4095) + (exponent ? 4096 : 0);
  var anchor = scaled(ends >>> 31 ? -digits : digits, Math.max(exponent, 1) - 139);
  var small = code ? scaled(16 + (code & 15), (code >>> 4) - 35) : 0;
  var near = anchor * [-small, small, 1 - small][ends >>> 9 & 3];
  if (exponent === 255 || isNaN(near)) return null;
  var lower = Math.min(near, anchor), upper = Math.max(near, anchor);
  var mean = near + (anchor - near) * bytes[at + 4] / 255;
  return [Math.min(Math.max(mean, lower), upper), lower, upper];
}

// Multiplies by a power of two. Math.pow need not be exact.
function scaled(value, power) {
  for (; power > 0; power--) value *= 2;
  for (; power < 0; power++) value /= 2;
  return value;
}

function word(bytes, at) {
  return bytes[at] | bytes[at + 1] << 8 | bytes[at + 2] << 16 | bytes[at + 3] << 24;
}

function crc32(bytes, length) {
  var crc = -1;
  for (var at = 0; at < length; at++) {
    crc ^= bytes[at];
    for (var bit = 0; bit < 8; bit++) crc = crc >>> 1 ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc;
}
