package inverted_test

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/inverted"
)

// distance is the least number of edits between two words, by dynamic programming.
func distance(a, b []rune) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if d[i][j] = i + j; i == 0 || j == 0 {
				continue
			}
			d[i][j] = min(d[i-1][j], d[i][j-1], d[i-1][j-1]) + 1
			if a[i-1] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-1][j-1])
			}
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}

func matches(p inverted.Pattern, word string) bool {
	switch text := string(p.Text); {
	case p.Edits > 0:
		a, b := []rune(word), []rune(text)
		return max(len(a)-len(b), len(b)-len(a)) <= p.Edits && distance(a, b) <= p.Edits
	case p.AnyStart && p.AnyEnd:
		return strings.Contains(word, text)
	case p.AnyStart:
		return strings.HasSuffix(word, text)
	case p.AnyEnd:
		return strings.HasPrefix(word, text)
	default:
		return word == text
	}
}

// A lexicon makes random words, and patterns that nearly match them.
type lexicon struct {
	*rand.Rand
	letters []rune
	longest int
}

func (l lexicon) word(length int) (word []rune) {
	for range length {
		word = append(word, l.letters[l.IntN(1+l.IntN(len(l.letters)))])
	}
	return word
}

// forms returns terms, each with forms that keep at least its first character.
func (l lexicon) forms(terms int) map[string][]string {
	forms := map[string][]string{}
	for range terms {
		term := l.word(1 + l.IntN(8))
		if l.IntN(100) == 0 {
			term = l.word(1 + l.IntN(l.longest))
		}
		words := []string{string(term)}
		for l.IntN(8) == 0 {
			kept := max(len(term)-l.IntN(3), 1)
			words = append(words[l.IntN(2):], string(term[:kept])+string(l.word(l.IntN(4))))
		}
		forms[string(term)] = slices.Compact(slices.Sorted(slices.Values(words)))
	}
	return forms
}

func (l lexicon) patternNear(word string) inverted.Pattern {
	text, p := []rune(word), inverted.Pattern{Edits: max(l.IntN(6)-2, 0)}
	for range p.Edits {
		switch i := l.IntN(len(text)); {
		case l.IntN(4) == 0 && i > 0:
			text[i-1], text[i] = text[i], text[i-1]
		case l.IntN(3) == 0 && len(text) > 1:
			text = slices.Delete(text, i, i+1)
		default:
			text = slices.Replace(text, i, i+l.IntN(2), l.word(1)...)
		}
	}
	if p.AnyStart = p.Edits == 0 && l.IntN(2) == 0; p.AnyStart {
		text = text[l.IntN(len(text)):]
	}
	if p.AnyEnd = p.Edits == 0 && l.IntN(2) == 0; p.AnyEnd {
		text = text[:1+l.IntN(len(text))]
	}
	p.Text = []byte(string(text))
	return p
}

func indexOfForms(t testing.TB, forms map[string][]string) *inverted.Index {
	data := write(func(yield func(*inverted.Entry, error) bool) {
		for _, term := range slices.Sorted(maps.Keys(forms)) {
			entry := inverted.Entry{Term: []byte(term)}
			for _, word := range forms[term] {
				postings := inverted.Postings{Files: []uint32{0}, Counts: []uint32{1}}
				entry.Forms = append(entry.Forms, inverted.Form{Word: []byte(word), Postings: postings})
			}
			yield(&entry, nil)
		}
	}, 0, 1)
	index, err := inverted.Open(data, 0, 1)
	if err != nil {
		t.Fatal(err)
	}
	return index
}

// checkCandidates compares the candidates with a test of every word. If exact, no others may be among them.
func checkCandidates(t *testing.T, index *inverted.Index, forms map[string][]string, p inverted.Pattern, exact bool) {
	t.Helper()
	got := map[string]bool{}
	for term, err := range index.Candidates(p) {
		if err != nil {
			t.Fatal(err)
		}
		got[string(term.Text)] = true
	}
	for term, words := range forms {
		want := slices.ContainsFunc(words, func(word string) bool { return matches(p, word) })
		if want && !got[term] || exact && !want && got[term] {
			t.Fatalf("%q (any start %v, any end %v, %d edits): %q with %q is a candidate: %v",
				p.Text, p.AnyStart, p.AnyEnd, p.Edits, term, words, got[term])
		}
	}
}

func TestCandidatesEqualATestOfEveryWord(t *testing.T) {
	r := rand.New(rand.NewPCG(11, 12))
	for _, c := range []struct {
		letters                 string
		terms, longest, queries int
		exact                   bool
	}{
		{"abcdefghijklmnopqrstuvwxyz", 4000, 50, 80, true},
		{"abc", 3000, 50, 150, true},
		{"aéж語𝒷z", 4000, 25, 100, true},
		{"a\x00éЩ語ж", 500, 300, 200, false}, // é and Щ end in the same byte
	} {
		l := lexicon{r, []rune(c.letters), c.longest}
		forms := l.forms(c.terms)
		index, terms := indexOfForms(t, forms), slices.Sorted(maps.Keys(forms))
		slices.SortStableFunc(terms, func(a, b string) int { return len(b) - len(a) })
		for range c.queries {
			term := terms[r.IntN(len(terms))]
			if r.IntN(4) == 0 {
				term = terms[r.IntN(4)] // a long one
			}
			p := l.patternNear(forms[term][0])
			checkCandidates(t, index, forms, p, c.exact && p.Edits <= 2)
		}
	}
}

func TestCandidatesInSeveralChunksOfSignatures(t *testing.T) {
	terms := make([]string, 32*(8192+100))
	for i := range terms {
		terms[i] = strconv.Itoa(1000000 + i)
	}
	for _, size := range []int{32 * 8192, 32 * (8192 + 10), len(terms)} {
		index := indexOfTerms(t, terms[:size])
		var got []string
		for term, err := range index.Candidates(inverted.Pattern{Text: []byte("2145"), AnyStart: true}) {
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, string(term.Text))
		}
		want := slices.DeleteFunc(slices.Clone(terms[:size]), func(s string) bool { return s[3:] != "2145" })
		if !slices.Equal(got, want) {
			t.Errorf("among %d terms: got %v, want %v", size, got, want)
		}
	}
}

func TestCandidatesInVersion1(t *testing.T) {
	b := version1(t)
	index, err := inverted.Open(b.data, len(b.fileOf), b.files)
	if err != nil {
		t.Fatal(err)
	}
	forms := map[string][]string{}
	for word := range b.counts {
		forms[analyze.English.Term(word)] = append(forms[analyze.English.Term(word)], word)
	}
	l := lexicon{Rand: rand.New(rand.NewPCG(13, 14)), letters: []rune("rs1")}
	for range 10 {
		for _, word := range []string{"skies", "runs", "longprefix123", "w3"} {
			p := l.patternNear(word)
			checkCandidates(t, index, forms, p, p.Edits <= 2)
		}
	}
}

func TestPrefixSumIsTheSumOfItsWords(t *testing.T) {
	const files = 100
	r := rand.New(rand.NewPCG(15, 16))
	// A form enters c1 after its terms, one leaves d1, and one enters f1 before its terms.
	strays := map[string]string{"c2": "c1x", "d10007": "dy", "f": "f1x"}
	terms := []string{"", "c2", "f", "g", "g1"}
	sizes := map[string]int{"a": 1030, "b": 5, "c1": 4100, "d1": 4100, "f1": 4100, "g1": 4100, "g23": 4100, "é": 1100}
	for start, size := range sizes {
		for n := range size {
			terms = append(terms, fmt.Sprintf("%s%04d", start, n))
		}
	}
	var entries []inverted.Entry
	for _, term := range slices.Sorted(slices.Values(terms)) {
		entry, words := inverted.Entry{Term: []byte(term), Blocks: []uint32{0}}, []string{term}
		if stray, has := strays[term]; has {
			words = append(words, stray)
		} else if len(term) > 4 && r.IntN(2) == 0 {
			words = append(words, term+"s")
		}
		for _, word := range words {
			form := inverted.Form{Word: []byte(word)}
			for file, step := r.IntN(files), 1+r.IntN(4*files); file < files; file += step {
				form.Files, form.Counts = append(form.Files, uint32(file)), append(form.Counts, 1+r.Uint32N(1<<16))
			}
			entry.Forms = append(entry.Forms, form)
		}
		entries = append(entries, entry)
	}
	var out bytes.Buffer
	err := inverted.WriteWith(&out, func(yield func(*inverted.Entry, error) bool) {
		for i := 0; i < len(entries) && yield(&entries[i], nil); i++ {
			continue
		}
	}, 1, files, inverted.WriteOptions{Bound: func(inverted.Postings) byte { return 1 }})
	if err != nil {
		t.Fatal(err)
	}
	index, err := inverted.Open(memory(out.Bytes()), 1, files)
	if err != nil {
		t.Fatal(err)
	}
	stored := []string{"a", "c", "d", "f", "g", "g1", "g2", "g23", "é"}
	for _, prefix := range append([]string{"", "a0", "b", "c1", "d1", "f1", "g10", "\xc3"}, stored...) {
		want, wantTerms := map[uint32]uint32{}, map[string]bool{}
		for _, entry := range entries {
			for _, form := range entry.Forms {
				for i := 0; i < len(form.Files) && bytes.HasPrefix(form.Word, []byte(prefix)); i++ {
					want[form.Files[i]] += form.Counts[i]
					wantTerms[string(entry.Term)] = true
				}
			}
		}
		sum, terms, err := index.PrefixSum([]byte(prefix))
		if terms == 0 && err == nil && !slices.Contains(stored, prefix) {
			continue
		}
		var got inverted.Postings
		if err != nil || terms != len(wantTerms) || sum.ReadFiles(&got) != nil || !maps.Equal(asMap(got), want) {
			t.Errorf("the sum of %q is wrong: %d terms, error %v", prefix, terms, err)
		}
	}
	got, err := read(out.Bytes(), 1, files)
	for _, entry := range entries {
		for _, form := range entry.Forms {
			if err != nil || !maps.Equal(got.counts[string(form.Word)], asMap(form.Postings)) {
				t.Fatalf("%s is read wrongly beside the sums: %v", form.Word, err)
			}
		}
	}
}

// FuzzDictionary damages an index that is large enough for signatures and sums. It passes if nothing panics.
func FuzzDictionary(f *testing.F) {
	blocker := corpus.NewBlocker(analyze.English, 1<<20)
	builder := inverted.NewBuilder(blocker.Vocabulary())
	l := lexicon{Rand: rand.New(rand.NewPCG(17, 18)), letters: []rune("aeinsgé")}
	var text strings.Builder
	for range 3000 {
		text.WriteString("r" + string(l.word(7)) + " ")
	}
	_ = blocker.Cut(strings.NewReader(text.String()), int64(text.Len()), func(block *corpus.Block) error {
		builder.Add(block, 0)
		return nil
	})
	var stored bytes.Buffer
	bound := func(inverted.Postings) byte { return 1 }
	opts := inverted.WriteOptions{FirstBlocks: []uint32{0}, Bound: bound}
	if err := inverted.WriteWith(&stored, builder.Entries(), 1, 1, opts); err != nil {
		f.Fatal(err)
	}
	for _, fromEnd := range []uint16{9, 100, 1400, 12000, 20000} {
		f.Add(fromEnd, []byte{0xff}, "reasing", uint8(fromEnd%16))
	}
	f.Fuzz(func(_ *testing.T, fromEnd uint16, patch []byte, word string, kind uint8) {
		data := memory(bytes.Clone(stored.Bytes()))
		copy(data[len(data)-int(fromEnd)%len(data):], patch)
		index, err := inverted.Open(data, 1, 1)
		if err != nil {
			return
		}
		var entry inverted.Entry
		if term, found, _ := index.Lookup(word); found {
			_ = term.ReadForms(&entry)
		}
		if sum, terms, _ := index.PrefixSum([]byte("r")); terms > 0 {
			_ = sum.ReadForms(&entry)
		}
		p := inverted.Pattern{Text: []byte(word), AnyStart: kind&1 != 0, AnyEnd: kind&2 != 0, Edits: int(kind >> 2 % 4)}
		for term, err := range index.Candidates(p) {
			if err == nil {
				_ = term.ReadForms(&entry)
			}
		}
	})
}

// The terms before a candidate are passed quickly, and must still be accounted for, whatever their stored size.
func TestCandidatesHaveTheirOwnPostings(t *testing.T) {
	const files = 40000
	l := lexicon{rand.New(rand.NewPCG(19, 20)), []rune("abcdefgh"), 50}
	forms, counts := l.forms(1500), map[string]uint32{}
	terms := slices.Sorted(maps.Keys(forms))
	var entries []*inverted.Entry
	for _, term := range terms {
		if l.IntN(10) == 0 {
			forms[term] = append(forms[term], term+string(l.word(10+l.IntN(50))))
		}
		entry := &inverted.Entry{Term: []byte(term)}
		for _, word := range forms[term] {
			form, size := inverted.Form{Word: []byte(word)}, []int{1, 1, 1, 1, 30, 120}[l.IntN(6)]
			if l.IntN(100) == 0 {
				size = 5000
			}
			for i := range size {
				count := 1 + l.Uint32N(1<<16)
				form.Files, form.Counts = append(form.Files, uint32(i*files/size)), append(form.Counts, count)
				counts[term] += count
			}
			entry.Forms = append(entry.Forms, form)
		}
		entries = append(entries, entry)
	}
	index, err := inverted.Open(write(func(yield func(*inverted.Entry, error) bool) {
		for i := 0; i < len(entries) && yield(entries[i], nil); i++ {
			continue
		}
	}, 0, files), 0, files)
	if err != nil {
		t.Fatal(err)
	}
	for range 400 {
		term := terms[l.IntN(len(terms))]
		word := forms[term][len(forms[term])-1]
		p := l.patternNear(word)
		if len(word) > len(term)+10 { // an infix that ends with the first byte that a long form adds
			p = inverted.Pattern{Text: []byte(word[:len(term)+1]), AnyStart: true, AnyEnd: true}
		}
		checkCandidates(t, index, forms, p, false)
		for term, err := range index.Candidates(p) {
			var got inverted.Postings
			var sum uint32
			err = cmp.Or(err, term.ReadFiles(&got))
			for _, count := range got.Counts {
				sum += count
			}
			if err != nil || sum != counts[string(term.Text)] {
				t.Fatalf("in a search for %q, %s has another's postings (%v)", p.Text, term.Text, err)
			}
		}
	}
}
