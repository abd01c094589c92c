package conformance

import (
	"encoding/binary"
	"errors"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

var errChecksum = errors.New("checksum mismatch")

// faultyData counts the bytes read, and fails the read numbered failAt.
type faultyData struct {
	sigindex.Memory
	*readCounts
}

type readCounts struct{ reads, bytes, failAt int }

func (w faultyData) Bytes(offset, length int) ([]byte, error) {
	w.reads++
	w.bytes += length
	if w.reads == w.failAt {
		return nil, errChecksum
	}
	return w.Memory.Bytes(offset, length)
}

func lazyOpen(t *testing.T, o sigindex.Organisation) {
	own, rows := Store(t, o, small().Source)
	var w readCounts
	_, err := o.Open(faultyData{own, &w}, faultyData{rows, &w})
	must(t, err)
	if w.bytes > 256 {
		t.Errorf("Open read %d bytes, more than headers", w.bytes)
	}
}

// unreadable fails each read in turn. A swallowed error would be a silent miss.
func unreadable(t *testing.T, o sigindex.Organisation) {
	c := small()
	own, rows := Store(t, o, c.Source)
	for _, q := range c.queries(8) {
		for failAt := 1; ; failAt += 1 + failAt/16 {
			w := readCounts{failAt: failAt}
			index, err := o.Open(faultyData{own, &w}, faultyData{rows, &w})
			if err == nil {
				_, err = index.Search(q, signature.New(c.Blocks))
			}
			if w.reads < failAt {
				must(t, err)
				break
			}
			if !errors.Is(err, errChecksum) {
				t.Fatalf("read %d failed, and the result is %v", failAt, err)
			}
		}
	}
}

// malformed requires an answer or an error from any bytes, never a panic or a hang.
func malformed(t *testing.T, o sigindex.Organisation) {
	c := small()
	own, rows := Store(t, o, c.Source)
	queries := c.queries(8)
	try := func(own, rows sigindex.Memory) error {
		index, err := o.Open(own, rows)
		if err != nil {
			if !errors.Is(err, sigindex.ErrCorrupt) {
				t.Fatalf("%v does not wrap ErrCorrupt", err)
			}
			return err
		}
		for _, q := range queries {
			// A changed width or count makes the arguments wrong, so any error will do.
			_, _ = index.Search(q, signature.New(c.Blocks))
		}
		return nil
	}
	if len(own) > 0 && (try(nil, rows) == nil || try(own[:len(own)-1], rows) == nil) {
		t.Error("opened a truncated section")
	}
	if len(rows) > 0 && (try(own, nil) == nil || try(own, rows[:len(rows)-8]) == nil) {
		t.Error("opened truncated rows")
	}
	for range 1500 {
		_ = try(c.damage(own), rows)
	}
	for range 100 {
		_ = try(own, c.damage(rows))
	}
	_, otherRows := Store(t, o, NewCorpus(signature.Code{Width: 9, Weight: 1}, 30, 3).Source)
	queries = append(queries, sigindex.Query{Signature: signature.Signature{5}})
	_ = try(own, otherRows)
}

// damage returns a copy of b with a few changes, often in the header.
func (c *Corpus) damage(b []byte) []byte {
	b = slices.Clone(b)
	if len(b) < 64 {
		return b
	}
	for range 1 + c.rng.IntN(4) {
		at := c.rng.IntN([]int{32, len(b) - 3, len(b) - 3, min(256, len(b)-3)}[c.rng.IntN(4)])
		switch word := b[at&^3:]; c.rng.IntN(6) {
		case 0:
			b[at] ^= 1 << c.rng.IntN(8)
		case 1:
			binary.LittleEndian.PutUint32(word, c.rng.Uint32())
		case 2:
			binary.LittleEndian.PutUint32(word, c.rng.Uint32N(4))
		case 3:
			binary.LittleEndian.PutUint32(word, ^uint32(0)>>c.rng.IntN(3))
		case 4:
			copy(word[:4], b[c.rng.IntN(len(b))&^3:])
		case 5:
			clear(b[at : at+c.rng.IntN(len(b)-at)])
		}
	}
	return b
}
