package signature

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func parsed(t *testing.T, text string) Signature {
	t.Helper()
	s, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// From Chen, "Signature files and signature trees".
func TestSuperimposing(t *testing.T) {
	block := New(12)
	for _, word := range []string{"010 000 100 110", "100 010 010 100", "010 100 011 000"} {
		block.Or(parsed(t, word))
	}
	if got := block.Text(12); got != "110110111110" {
		t.Errorf("the block is %s", got)
	}
	for query, want := range map[string]bool{"010000100110": true, "011000100100": false, "110100100000": true} {
		if got := block.Covers(parsed(t, query)); got != want {
			t.Errorf("covers %s: %v", query, got)
		}
	}
}

// From Mamoulis, Cheung and Lian, "Similarity search in sets and categorical data using the signature tree".
func TestMeasures(t *testing.T) {
	a, b := parsed(t, "101100"), parsed(t, "000110")
	got := []int{a.Weight(), a.Overlap(b), a.Difference(b), parsed(t, "110001").Distance(parsed(t, "011000"))}
	if want := []int{3, 1, 2, 3}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestATermSetsExactlyItsWeight(t *testing.T) {
	for _, code := range []Code{{1, 1}, {12, 4}, {64, 64}, {1472, 8}, {narrowWidth + 1, 900}, {MaxWidth, 3}} {
		for hash := range uint64(200) {
			s := New(code.Width)
			code.Add(s, hash)
			if bits := slices.Collect(s.Bits()); len(bits) != code.Weight || bits[len(bits)-1] >= code.Width {
				t.Fatalf("%v sets %v for hash %d", code, bits, hash)
			}
		}
	}
}

func TestDesignMeetsItsRate(t *testing.T) {
	const terms, rate, blocks, queries = 40, 0.01, 500, 400
	code, err := Design(terms, rate)
	if err != nil {
		t.Fatal(err)
	}
	random, drops := rand.New(rand.NewPCG(1, 2)), 0
	draw := func(n int) Signature {
		s := New(code.Width)
		for range n {
			code.Add(s, random.Uint64())
		}
		return s
	}
	for range blocks {
		block := draw(terms)
		for range queries {
			if block.Covers(draw(1)) {
				drops++
			}
		}
	}
	predicted, measured := code.FalseDropRate(terms, 1), float64(drops)/(blocks*queries)
	if predicted > rate || math.Abs(measured/predicted-1) > 0.1 {
		t.Errorf("%v: predicted %v, measured %v, asked for %v", code, predicted, measured, rate)
	}
}

func TestTripletsCoverSubstrings(t *testing.T) {
	code := Code{Width: 512, Weight: 1}
	of := func(text string) Signature {
		s := New(code.Width)
		code.AddTriplets(s, []byte(text))
		return s
	}
	for part, want := range map[string]bool{"größ": true, "ßenordn": true, "or": true, "grüß": false} {
		if got := of("größenordnung").Covers(of(part)); got != want {
			t.Errorf("covers %s: %v", part, got)
		}
	}
}

func TestBadCodes(t *testing.T) {
	for _, code := range []Code{{0, 1}, {8, 0}, {8, 9}, {MaxWidth + 1, 1}} {
		if code.Validate() == nil {
			t.Errorf("%v is taken", code)
		}
	}
	for terms, rate := range map[int]float64{0: 0.1, 1: 0, 2: 1, 3: math.NaN(), 1 << 20: 0.001} {
		if code, err := Design(terms, rate); err == nil {
			t.Errorf("%d terms at %v give %v", terms, rate, code)
		}
	}
}
