package segment

import (
	"math/rand/v2"
	"testing"

	"github.com/sigsearch/sigsearch/internal/text/evidence"
	"github.com/sigsearch/sigsearch/inverted"
)

func TestTextBoundIsTrueAndClose(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		var files table
		var p inverted.Postings
		for file := range 1 + r.IntN(5) {
			files.addFile("", "name", 0, r.Int64N(1<<r.IntN(30)), Note{})
			p.Files, p.Counts = append(p.Files, uint32(file)), append(p.Counts, 1+r.Uint32N(1<<r.IntN(20)))
		}
		least, padding := 1e300, 1+r.IntN(1<<r.IntN(20))
		for file, count := range p.Counts {
			least = min(least, float64(Sizes(files.sizes).Of(file)+int64(padding))/float64(count))
		}
		stored := LeastSpacing(textBound(files.sizes, padding)(p))
		if stored > least || least >= 1 && stored < least/1.126 {
			t.Fatalf("a spacing of %g is stored as %g", least, stored)
		}
	}
}

func TestBestFieldsCoverEachFile(t *testing.T) {
	covers := func(best, f evidence.Fields) bool {
		for _, field := range []evidence.Fields{evidence.Title, evidence.Name} {
			if f.Length(field) > 0 && (best.Length(field) == 0 || best.Length(field) > f.Length(field)) {
				return false
			}
		}
		return f&plainFields&^best == 0
	}
	for a := evidence.Fields(1); a <= evidence.AllFields; a++ {
		for b := a; b <= evidence.AllFields; b++ {
			bound := evidenceBound(inverted.Postings{Counts: []uint32{uint32(a), uint32(b)}})
			if best := BestFields(bound); !covers(best, a) || !covers(best, b) {
				t.Fatalf("the fields %b and %b are bounded by %b", a, b, best)
			}
		}
		if !covers(BestFields(NoBound), a) {
			t.Fatalf("the fields %b pass the highest bound", a)
		}
	}
}
