package corpus

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/sigsearch/sigsearch/internal/text/extract"
)

// readUnsized reads to its end a file whose reported size cannot be relied on. The files in /proc,
// in /sys and on some FUSE file systems are made as they are read, and report 0 or some round number.
func (d *decoder) readUnsized() error {
	document, out := &d.document, &d.spools[0]
	out.Limit = d.limits.unpacked(document.File.Size)
	deadline := time.Now().Add(d.limits.patience.Total)
	for {
		data, err := d.readWithTimeout(out.Size, deadline)
		if err != nil {
			return err
		}
		if len(data) == 0 {
			break
		}
		document.File.Stamp = 0 // it need not change when the content does
		probed := out.Size >= probeSize
		if _, err := out.Write(data); errors.Is(err, extract.ErrOversized) {
			return &extract.Refusal{Reason: fmt.Sprintf(
				"oversized: it reports %d bytes but gives over %d MiB; search a copy of it",
				document.File.Size, out.Limit>>20)}
		} else if err != nil {
			return err
		}
		if !probed && out.Size >= probeSize && d.startsAsBinary(d.name, out.Head()) {
			return binaryFile()
		}
	}
	if document.text = out.Content; out.Size != 0 || document.File.Size != 0 { // not just an empty file
		document.File.Stamp, d.steps = 0, 1
	}
	return nil
}

// readWithTimeout returns the next bytes from offset, in the Reader's buffer. A read of such a file may block,
// and cannot be cancelled. If it takes too long, its goroutine is abandoned and keeps the file and the buffer.
func (d *decoder) readWithTimeout(offset int64, deadline time.Time) ([]byte, error) {
	d.head = slices.Grow(d.head[:0], probeSize)
	handle, buffer, done := d.handle, d.head[:probeSize], make(chan struct{})
	var n int
	var err error
	go func() {
		defer close(done)
		n, err = handle.ReadOnce(buffer, offset)
	}()
	patience, stop := context.WithTimeout(d.ctx, min(d.limits.patience.Silent, time.Until(deadline)))
	defer stop()
	select {
	case <-done:
		if patience.Err() == nil {
			return buffer[:n], err
		}
	case <-patience.Done():
		d.head, d.isOpen = nil, false
		go func() {
			<-done
			_ = handle.Close()
		}()
	}
	return nil, &extract.Refusal{Retry: true, Reason: "timed out: it reports no true size, and its end does not come"}
}
