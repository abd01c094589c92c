// Package pace calls [sigindex.Source.Checkpoint] at intervals during a build, so that
// the build can be cancelled and the pages of mapped signatures can be released.
package pace

import (
	"math/bits"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

const (
	// stride is the steps between two checkpoints. A step is about one row or posting.
	stride = 1 << 14
	// span is the most bytes of mapped rows that are read between two checkpoints.
	span = 1 << 20
	// anyRow is a shift that puts all rows in one span.
	anyRow = 32
)

// A Pacer counts the steps of one build and calls its checkpoint. It keeps the first error.
type Pacer struct {
	// ResidentRows is how many rows may be copied into memory, or zero if they are all there.
	ResidentRows int

	checkpoint func() error
	steps      int
	shift      uint   // from a row to its span
	span       uint64 // of the last row read
	err        error
}

// New returns the pacer for a build from src.
func New(src sigindex.Source) *Pacer {
	p := &Pacer{checkpoint: src.Checkpoint, shift: anyRow}
	if src.Resident > 0 {
		rowSize := 8 * max(1, signature.Words(src.Signatures.Width))
		p.ResidentRows = max(1, src.Resident/rowSize)
		p.shift = uint(bits.Len(uint(max(1, min(span, src.Resident)/rowSize))) - 1)
	}
	return p
}

// Check calls the checkpoint, and returns its first error.
func (p *Pacer) Check() error {
	if p.steps = 0; p.err == nil && p.checkpoint != nil {
		p.err = p.checkpoint()
	}
	return p.err
}

// Err returns the checkpoint's first error.
func (p *Pacer) Err() error { return p.err }

// Step counts n steps, and reports whether the build may go on.
func (p *Pacer) Step(n int) bool {
	if p.steps += n; p.steps >= stride {
		_ = p.Check()
	}
	return p.err == nil
}

// Read is called before a row of the source is read.
func (p *Pacer) Read(row uint32) {
	if span := uint64(row) >> (p.shift & 63); span != p.span {
		p.enter(span)
	}
}

// enter calls the checkpoint on moving to another span. It does so after an error
// too, so that pages are still released until the pass ends.
func (p *Pacer) enter(span uint64) {
	if p.span = span; p.checkpoint != nil {
		if err := p.checkpoint(); p.err == nil {
			p.err = err
		}
	}
}
