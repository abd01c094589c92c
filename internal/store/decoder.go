package store

import (
	"encoding/binary"
	"math"
)

// A Decoder reads numbers and fields from stored bytes. Past the end, or after
// a malformed number, it returns zeros and Failed reports it.
type Decoder struct {
	rest   []byte
	failed bool
}

// NewDecoder returns a decoder of data.
func NewDecoder(data []byte) Decoder { return Decoder{rest: data} }

// More reports whether any bytes are left.
func (d *Decoder) More() bool { return len(d.rest) > 0 }

// Failed reports whether any read went wrong.
func (d *Decoder) Failed() bool { return d.failed }

// Rest returns the bytes not yet read.
func (d *Decoder) Rest() []byte { return d.rest }

func (d *Decoder) fail() { d.rest, d.failed = nil, true }

// Int reads a uvarint. It is small enough that a sum of two cannot overflow.
func (d *Decoder) Int() int {
	if len(d.rest) > 0 && d.rest[0] < 0x80 {
		value := d.rest[0]
		d.rest = d.rest[1:]
		return int(value)
	}
	value, n := binary.Uvarint(d.rest)
	if n <= 0 || value > math.MaxInt/4 {
		d.fail()
		return 0
	}
	d.rest = d.rest[n:]
	return int(value)
}

// Take reads n bytes.
func (d *Decoder) Take(n int) []byte {
	if n > len(d.rest) {
		d.fail()
		return nil
	}
	taken := d.rest[:n]
	d.rest = d.rest[n:]
	return taken
}

// Field reads what AppendField wrote.
func (d *Decoder) Field() []byte { return d.Take(d.Int()) }

// Uint32 reads four bytes.
func (d *Decoder) Uint32() uint32 {
	if b := d.Take(4); b != nil {
		return binary.LittleEndian.Uint32(b)
	}
	return 0
}

// Uint64 reads eight bytes.
func (d *Decoder) Uint64() uint64 { return uint64(d.Uint32()) | uint64(d.Uint32())<<32 }

// AppendInt appends a number that is not negative, as a uvarint.
func AppendInt(dst []byte, n int) []byte { return binary.AppendUvarint(dst, uint64(n)) }

// AppendField appends bytes after their length.
func AppendField[Text string | []byte](dst []byte, field Text) []byte {
	return append(AppendInt(dst, len(field)), field...)
}
