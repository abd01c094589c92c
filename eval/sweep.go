package eval

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/sigindex/gtree"
	"github.com/sigsearch/sigsearch/signature"
)

// A Parameter is something that a [Sweep] can vary.
type Parameter string

// The parameters.
const (
	// Width is F. Each width gets its best weight, unless the settings fix one.
	Width Parameter = "width"
	// Weight is m, at the width of the settings.
	Weight Parameter = "weight"
	// BlockTerms is D. The signatures are sized for each, unless the settings fix them.
	BlockTerms Parameter = "block-terms"
	// NodeBits is l, the bits that a node of the general signature tree tests.
	NodeBits Parameter = "node-bits"
	// Blocks is N, the number of blocks, which come from files taken at random.
	Blocks Parameter = "blocks"
)

// pointsPerSweep is the usual number of values in a sweep. It only scales the progress.
const pointsPerSweep = 5

// A Sweep asks for a measurement at each of some values of a parameter. Without
// Values, they are chosen around that of the settings.
type Sweep struct {
	Parameter Parameter
	Values    []int
}

// A parameter is how a [Parameter] is named and read from a measurement.
type parameter struct {
	name                Parameter
	letter, description string
	of                  func(*Measurement) int
}

func parameters() []parameter {
	return []parameter{
		{Width, "F", "signature width F (bits)", func(m *Measurement) int { return m.Settings.Width }},
		{Weight, "m", "weight m (bits a term)", func(m *Measurement) int { return m.Settings.Weight }},
		{BlockTerms, "D", "block size D (terms)", func(m *Measurement) int { return m.Settings.BlockTerms }},
		{NodeBits, "l", "bits a node l", func(m *Measurement) int { return m.Settings.NodeBits }},
		{Blocks, "N", "number of blocks N", func(m *Measurement) int { return m.Corpus.Blocks }},
	}
}

// lookup takes the name of a parameter, or its letter in the papers.
func (p Parameter) lookup() (parameter, error) {
	var known []string
	for _, candidate := range parameters() {
		if p == candidate.name || strings.EqualFold(string(p), candidate.letter) {
			return candidate, nil
		}
		known = append(known, fmt.Sprintf("%s (%s)", candidate.name, candidate.letter))
	}
	return parameter{}, fmt.Errorf("cannot sweep over %q: choose from %s", p, strings.Join(known, ", "))
}

// ParseSweep reads a parameter or its letter, and any values: "F", or
// "block-terms=16,64,256".
func ParseSweep(text string) (Sweep, error) {
	name, list, hasValues := strings.Cut(text, "=")
	p, err := Parameter(name).lookup()
	sweep := Sweep{Parameter: p.name}
	if err != nil || !hasValues {
		return sweep, err
	}
	for field := range strings.SplitSeq(list, ",") {
		value, err := strconv.Atoi(strings.TrimSpace(field))
		if err != nil {
			return sweep, fmt.Errorf("%q is not a whole number: write a sweep as in %s=2,4,8", field, name)
		}
		sweep.Values = append(sweep.Values, value)
	}
	return sweep, nil
}

func (s Sweep) validate(base trial) error {
	p, err := s.Parameter.lookup()
	if err != nil {
		return err
	}
	for _, value := range s.Values {
		if _, err := p.vary(base, value); err != nil {
			return fmt.Errorf("sweep at %s = %d: %w", p.letter, value, err)
		}
	}
	return nil
}

// vary returns the trial with the parameter at a value.
func (p parameter) vary(t trial, value int) (trial, error) {
	if value < 1 {
		return t, errors.New("choose a value of at least 1")
	}
	t.inSweep = true
	if slices.ContainsFunc(t.settings.Engines, isTree) {
		t.settings.Engines = append([]string{sequential}, t.settings.Engines...)
	}
	switch p.name {
	case Width:
		t.settings.Width = value
	case Weight:
		t.settings.Width, t.settings.Weight = t.code.Width, value
	case BlockTerms:
		t.settings.BlockTerms = value
	case NodeBits:
		if value > gtree.MaxBits {
			return t, fmt.Errorf("a node tests at most %d bits: choose from 1 to %[1]d", gtree.MaxBits)
		}
		t.settings.Engines, t.nodeBits = []string{sequential, gtree.Organisation().Name}, value
	case Blocks:
		if value < minBlocks {
			return t, fmt.Errorf("%w: choose at least %d blocks", errTooSmall, minBlocks)
		}
		t.maxBlocks = value
	}
	err := t.resolve()
	return t, err
}

func (p parameter) usualValues(base *Measurement) []int {
	value := p.of(base)
	switch p.name {
	case Weight:
		return []int{1, value / 4, value / 2, value, value * 3 / 2, value * 2}
	case NodeBits:
		return []int{1, 2, 3, 4, 5, 6, 7, 8}
	case Blocks:
		return []int{value / 256, value / 64, value / 16, value / 4, value}
	case Width:
		return []int{value / 4, value / 2, value, min(value*2, signature.MaxWidth), min(value*4, signature.MaxWidth)}
	}
	return []int{value / 4, value / 2, value, value * 2, value * 4}
}

func (c *comparison) sweep(
	ctx context.Context, s Sweep, base trial, measured *Measurement, progress progressRange,
) (SweepResult, error) {
	p, err := s.Parameter.lookup()
	if err != nil {
		return SweepResult{}, err
	}
	values := slices.Clone(s.Values)
	if len(values) == 0 {
		values = p.usualValues(measured)
	}
	if p.name == Blocks {
		if most := slices.Max(values); most > measured.Corpus.Blocks {
			return SweepResult{}, fmt.Errorf("cannot sweep to %s: the text makes %s; "+
				"choose fewer, or put fewer terms in a block",
				termtext.Count(most, "block"), termtext.Number(measured.Corpus.Blocks))
		}
		files := slices.Clone(base.listing.Files)
		rand.New(rand.NewPCG(c.Seed, 0)).Shuffle(len(files), func(i, j int) { files[i], files[j] = files[j], files[i] })
		base.listing.Files = files
	}
	slices.Sort(values)
	values = slices.Compact(values)

	result := SweepResult{Parameter: p.name}
	for i, value := range values {
		t, err := p.vary(base, value)
		if err != nil {
			continue // one of the usual values; those given were checked
		}
		progress.prefix = fmt.Sprintf("%s = %d, ", p.letter, value)
		point, err := c.measure(ctx, t, progress.step(i, len(values)))
		switch {
		case errors.Is(err, errTooSmall) && len(result.Points) > 0:
			c.note("The sweep leaves out %s = %d, at which the text makes too few blocks.", p.letter, value)
		case err != nil:
			return result, fmt.Errorf("sweep at %s = %d: %w", p.letter, value, err)
		default:
			result.Points = append(result.Points, point)
		}
	}
	return result, nil
}
