package cutter

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/analyze"
)

// cutWithPairs returns the complete blocks of a text. If inParts, they are visited in as many parts as can be.
func cutWithPairs(t *testing.T, blocker *Blocker, text string, inParts bool) (blocks []Block) {
	t.Helper()
	err := blocker.CutInParts(strings.NewReader(text), int64(len(text)), func(block *Block) error {
		if !block.Partial {
			blocks = append(blocks, Block{Pairs: slices.Clone(block.Pairs), PairsUnknown: block.PairsUnknown})
		}
		if inParts {
			blocker.Forget()
		}
		return nil
	}, func(int64) (bool, error) { return inParts, nil })
	if err != nil {
		t.Fatal(err)
	}
	return blocks
}

func newPairBlocker(blockTerms int) *Blocker {
	blocker := NewBlocker(analyze.English, blockTerms)
	blocker.UseReadings()
	blocker.UsePairs()
	return blocker
}

// pairsOf returns, in order, the pairs that are listed like "a-b b-c".
func pairsOf(list string) (pairs []uint32) {
	for terms := range strings.FieldsSeq(list) {
		first, second, _ := strings.Cut(terms, "-")
		pairs = append(pairs, Pair(Fingerprint([]byte(first)), Fingerprint([]byte(second))))
	}
	return slices.Sorted(slices.Values(pairs))
}

func TestBlocksListTheirPairs(t *testing.T) {
	blocker := newPairBlocker(6) // one for all, so that a pair across two texts would show
	for _, c := range []struct{ text, want string }{
		{"alone", ""},
		{"to be or not to be", "to-be be-or or-not not-to"},
		{"load_config()\n\nRunning", "load-config config-run"},
		{"北京大学", "北-京 京-大 大-学"},
		{"b c d e f g the h j", "b-c c-d d-e e-f f-g g-the | the-h h-j"},
		{"ant dogFish cat", "ant-dogfish ant-dog dog-fish dogfish-cat fish-cat"},
		{"dogFish catNap", "dog-fish cat-nap dogfish-catnap dogfish-cat fish-catnap fish-cat"},
		{"b c d e f dogFish g", "b-c c-d d-e e-f | f-dogfish f-dog dog-fish dogfish-g fish-g"},
		{"ant \x1b[1m \x1b[2m cat", "ant-1m ant-2m ant-cat 1m-2m 1m-cat 2m-cat"},
		{"b 12,500 c", "b-12 12-500 500-c b-12500 12500-c"},
		{"b " + strings.Repeat("c d\n", 100_000) + "e", "b-c c-d d-c d-e"},
		{"b" + strings.Repeat(" \n", 200_000) + "c", "b-c"},
	} {
		for _, inParts := range []bool{false, true} {
			got := cutWithPairs(t, blocker, c.text, inParts)
			same := func(block Block, want string) bool {
				return !block.PairsUnknown && slices.Equal(slices.Sorted(slices.Values(block.Pairs)), pairsOf(want))
			}
			if !slices.EqualFunc(got, strings.Split(c.want, "|"), same) {
				t.Errorf("%.40q gives %+v, want %s", c.text, got, c.want)
			}
		}
	}
}

func TestABlockListsAllItsPairsOrSaysThatItDoesNot(t *testing.T) {
	numbered := func(format string, n int) string {
		var text strings.Builder
		for i := range n {
			fmt.Fprintf(&text, format, i)
		}
		return text.String()
	}
	blocker := newPairBlocker(1 << 16)
	for _, c := range []struct {
		text    string
		unknown bool
	}{
		{numbered("w%d ", 2*mostPairs), true},
		{numbered("w%d ", mostPairs/2), false},
		{numbered("\x1b[%dm ", 2*mostNeighbours), true},
		{numbered("\x1b[%dm ", mostNeighbours/2), false},
	} {
		block := cutWithPairs(t, blocker, c.text, false)[0]
		if block.PairsUnknown != c.unknown {
			t.Errorf("%.20q: unknown is %v", c.text, block.PairsUnknown)
		}
		slices.Sort(block.Pairs)
		var previous uint16
		for _, word := range analyze.Words(c.text) {
			current := Fingerprint([]byte(word))
			_, has := slices.BinarySearch(block.Pairs, Pair(previous, current))
			if !has && previous != 0 && !c.unknown {
				t.Fatalf("%.20q lacks the pair that ends in %s", c.text, word)
			}
			previous = current
		}
	}
}
