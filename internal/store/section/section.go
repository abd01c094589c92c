// Package section reads and writes the parts that the stored forms of signatures are made
// of: a header of 32-bit fields, and little-endian arrays.
package section

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"unsafe"

	"github.com/sigsearch/sigsearch/internal/store/le"
)

// HeaderSize is a cache line, so that what follows a header stays aligned.
const HeaderSize = 64

// ErrCorrupt is what package sigindex exports under the same name.
var ErrCorrupt = errors.New("corrupt signature index")

// Data is a stored section. It has the methods of the Data of package sigindex.
type Data interface {
	Len() int
	Bytes(offset, length int) ([]byte, error)
}

// Corrupt returns an error that wraps [ErrCorrupt].
func Corrupt(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrCorrupt, fmt.Sprintf(format, args...))
}

// Header reads the fields that [Writer.Header] wrote. Each is below 2^31.
func Header(data Data, fields ...*int) error {
	if data == nil {
		return Corrupt("a section is missing")
	}
	values, err := Array[uint32](data, 0, HeaderSize/4)
	if err != nil {
		return err
	}
	for i, field := range fields {
		if values[i] > math.MaxInt32 {
			return Corrupt("header field %d is %d", i, values[i])
		}
		*field = int(values[i])
	}
	return nil
}

// CheckSize reports a section that is not as long as its header says.
func CheckSize(data Data, want int) error {
	if data.Len() != want {
		return Corrupt("a section has %d bytes, and its header says %d", data.Len(), want)
	}
	return nil
}

// Array returns count integers that start at a byte offset.
func Array[T le.Integer](data Data, offset, count int) ([]T, error) {
	b, err := Bytes(data, offset, count*int(unsafe.Sizeof(T(0))))
	return le.View[T](b), err
}

// Bytes is data.Bytes, except that a bad range always counts as corruption.
func Bytes(data Data, offset, length int) ([]byte, error) {
	if offset < 0 || length < 0 || offset+length > data.Len() {
		return nil, Corrupt("%d bytes at offset %d lie outside a section of %d", length, offset, data.Len())
	}
	return data.Bytes(offset, length)
}

// Align rounds n up to a multiple of unit.
func Align(n, unit int) int { return (n + unit - 1) / unit * unit }

// A Writer buffers a section, and keeps the first error for Flush.
type Writer struct {
	out     *bufio.Writer
	written int
}

// NewWriter returns a writer that starts a section on w.
func NewWriter(w io.Writer) *Writer { return &Writer{out: bufio.NewWriterSize(w, 64<<10)} }

// Header writes fields as 32-bit integers, then zeros up to [HeaderSize].
func (w *Writer) Header(fields ...int) {
	var header [HeaderSize / 4]uint32
	for i, field := range fields {
		header[i] = uint32(field)
	}
	Put(w, header[:])
}

// Write implements [io.Writer].
func (w *Writer) Write(b []byte) (int, error) {
	w.written += len(b)
	return w.out.Write(b)
}

// Bytes writes b, and leaves any error to Flush.
func (w *Writer) Bytes(b []byte) { _, _ = w.Write(b) }

// Len returns the number of bytes written so far.
func (w *Writer) Len() int { return w.written }

// Put writes an array.
func Put[T le.Integer](w *Writer, values []T) { w.Bytes(le.Bytes(values)) }

// Pad writes zeros up to the next multiple of unit.
func (w *Writer) Pad(unit int) { w.Bytes(make([]byte, Align(w.written, unit)-w.written)) }

// Flush ends the section.
func (w *Writer) Flush() error { return w.out.Flush() }
