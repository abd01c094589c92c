package printer

import (
	"errors"
	"strings"
	"time"

	"github.com/sigsearch/sigsearch/internal/retrieve/grep"
)

// In a cluster each member formats what it finds, and relays that to the Grep that prints.

// A GrepOutput is what one worker of a member has flushed.
type GrepOutput struct {
	Text []byte
	// Lead is the length of the separator that Text starts with, which the first output of all must lack.
	Lead int
	// MidFile says that the next output continues the same file, so that no other member's may come between.
	MidFile bool
}

// GrepTotals are what a member adds to the statistics and to the exit status.
type GrepTotals struct {
	Stats     stats
	Searching time.Duration
	Found     bool
}

type relaySink struct {
	*grepSink
	send    func(GrepOutput) error
	midFile bool
}

// NewRelaySink is NewSink for a worker whose output is sent, and not written. The text is valid until send returns.
func (g *Grep) NewRelaySink(send func(GrepOutput) error) grep.Sink {
	return &relaySink{grepSink: g.NewSink().(*grepSink), send: send}
}

func (s *relaySink) Begin(file *grep.File) {
	s.midFile = true
	s.grepSink.Begin(file)
}

func (s *relaySink) End(outcome grep.Outcome) bool {
	s.midFile = false
	return s.grepSink.End(outcome)
}

func (s *relaySink) Flush() error {
	err := s.send(GrepOutput{s.out, s.lead, s.midFile})
	s.uncounted -= len(s.out)
	s.out, s.lead = s.out[:0], 0
	return err
}

// Totals returns the sum over all the sinks.
func (g *Grep) Totals() (sum GrepTotals) {
	for _, s := range g.sinks {
		sum.Stats.add(s.total)
		sum.Searching, sum.Found = sum.Searching+s.elapsed, sum.Found || s.found
	}
	return sum
}

// A GrepReceiver prints what members relay.
type GrepReceiver struct{ sink *grepSink }

// NewReceiver returns a receiver, which counts as one of the sinks.
func (g *Grep) NewReceiver() GrepReceiver { return GrepReceiver{g.NewSink().(*grepSink)} }

// Print writes an output.
func (r GrepReceiver) Print(output GrepOutput) error {
	r.sink.out, r.sink.lead = output.Text, min(max(output.Lead, 0), len(output.Text))
	return r.sink.Flush()
}

// Add counts the totals of a member.
func (r GrepReceiver) Add(totals GrepTotals) {
	r.sink.total.add(totals.Stats)
	r.sink.elapsed, r.sink.found = r.sink.elapsed+totals.Searching, r.sink.found || totals.Found
}

// MarshalBinary encodes a palette, for the members.
func (p *Palette) MarshalBinary() ([]byte, error) { return []byte(strings.Join(p.codes[:], " ")), nil }

// UnmarshalBinary is the reverse of [Palette.MarshalBinary].
func (p *Palette) UnmarshalBinary(data []byte) error {
	if copy(p.codes[:], strings.Split(string(data), " ")) < len(p.codes) {
		return errors.New("the palette is cut short")
	}
	return nil
}
