package conformance

import (
	"bytes"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

// A Corpus is seeded blocks of terms, skewed as text is: a few terms are in
// most blocks, and some blocks are short, empty or copies of others.
type Corpus struct {
	sigindex.Source
	terms    [][]uint64 // by block
	postings map[uint64][]uint32
	rng      *rand.Rand
}

// NewCorpus draws blocks of up to blockTerms terms.
func NewCorpus(code signature.Code, blocks, blockTerms int) *Corpus {
	c := &Corpus{postings: map[uint64][]uint32{}, rng: rand.New(rand.NewPCG(uint64(code.Width), uint64(blocks)))}
	c.Source = sigindex.Source{Code: code, Blocks: blocks, Signatures: signature.File{Width: code.Width}}
	zipf := rand.NewZipf(c.rng, 1.1, 2, uint64(blocks*blockTerms+1))
	for block := range blocks {
		var terms []uint64
		size := blockTerms
		switch kind := c.rng.IntN(10); {
		case kind == 0 && block > 0:
			terms = c.terms[c.rng.IntN(block)]
			size = 0
		case kind <= 2:
			size = c.rng.IntN(blockTerms)
		}
		for len(terms) < size {
			if term := signature.Hash(strconv.AppendUint(nil, zipf.Uint64(), 10)); !slices.Contains(terms, term) {
				terms = append(terms, term)
			}
		}
		c.terms = append(c.terms, terms)
		c.Signatures.Append(c.Query(terms...).Signature)
		for _, term := range terms {
			c.postings[term] = append(c.postings[term], uint32(block))
		}
	}
	vocabulary := slices.Sorted(maps.Keys(c.postings))
	c.Terms = func(yield func(uint64, []uint32) bool) {
		var reused []uint32
		for _, term := range vocabulary {
			if reused = append(reused[:0], c.postings[term]...); !yield(term, reused) {
				return
			}
		}
	}
	return c
}

// Query returns the query for some terms.
func (c *Corpus) Query(terms ...uint64) sigindex.Query {
	q := sigindex.Query{Signature: signature.New(c.Code.Width), Terms: terms}
	for _, term := range terms {
		c.Code.Add(q.Signature, term)
	}
	return q
}

// FalseDrops returns the false drops of an index, and its work, summed over the
// first n terms that are in at most mostBlocks blocks. It fails the test on a miss.
func (c *Corpus) FalseDrops(t *testing.T, index sigindex.Index, n, mostBlocks int) (int, sigindex.Work) {
	falseDrops, total := 0, sigindex.Work{}
	for term, blocks := range c.Terms {
		if len(blocks) > mostBlocks {
			continue
		}
		if n--; n < 0 {
			break
		}
		q := c.Query(term)
		drops, work := Search(t, index, q, c.Blocks)
		if missed := c.holding(q).Difference(drops); missed > 0 {
			t.Errorf("a term of %d blocks missed %d", len(blocks), missed)
		}
		falseDrops += drops.Weight() - len(blocks)
		total.Add(work)
	}
	return falseDrops, total
}

// queries draws n queries: empty, absent, from one block, and from two.
func (c *Corpus) queries(n int) []sigindex.Query {
	queries := []sigindex.Query{{}, c.Query(), c.Query(c.rng.Uint64())}
	for c.Blocks > 0 && len(queries) < n {
		var terms []uint64
		for range 1 + c.rng.IntN(4)/3 {
			from := c.terms[c.rng.IntN(c.Blocks)]
			for range min(len(from), 1<<c.rng.IntN(6)) {
				terms = append(terms, from[c.rng.IntN(len(from))])
			}
		}
		if c.rng.IntN(8) == 0 {
			terms = append(terms, c.rng.Uint64())
		}
		queries = append(queries, c.Query(terms...))
	}
	return queries
}

// holding returns the blocks that truly hold all the query's terms.
func (c *Corpus) holding(q sigindex.Query) signature.Signature {
	all := signature.New(c.Blocks)
	all.SetFirst(c.Blocks)
	for _, term := range q.Terms {
		both := signature.New(c.Blocks)
		for _, block := range c.postings[term] {
			if all.Has(int(block)) {
				both.Set(int(block))
			}
		}
		all = both
	}
	return all
}

// Covering returns the rows that cover a query, by the definition.
func Covering(file signature.File, query signature.Signature) signature.Signature {
	drops := signature.New(file.Len())
	for i := range file.Len() {
		if file.At(i).Covers(query) {
			drops.Set(i)
		}
	}
	return drops
}

// Random returns a source of n signatures with weight bits each, as in the
// papers' experiments.
func Random(seed uint64, n, width, weight int) sigindex.Source {
	rng := rand.New(rand.NewPCG(seed, 0))
	code := signature.Code{Width: width, Weight: weight}
	file := signature.NewFile(width, n)
	for i := range n {
		code.Add(file.At(i), rng.Uint64())
	}
	return sigindex.Source{Code: code, Blocks: n, Signatures: file}
}

// Parse reads a signature in the papers' notation.
func Parse(t testing.TB, text string) signature.Signature {
	t.Helper()
	s, err := signature.Parse(text)
	must(t, err)
	return s
}

// PaperFile returns s1 to s8 of "On general signature trees", as blocks 0 to 7.
func PaperFile(t testing.TB) signature.File {
	file := signature.File{Width: 12}
	for _, text := range []string{
		"010100110100", "111010010010", "001001001001", "110010010010",
		"000010001001", "010001000100", "100000110010", "100000010110",
	} {
		file.Append(Parse(t, text))
	}
	return file
}

// Store builds an organisation, and returns its section and the rows if it reads them.
func Store(t testing.TB, o sigindex.Organisation, src sigindex.Source) (own, rows sigindex.Memory) {
	t.Helper()
	var ownBuffer, rowBuffer bytes.Buffer
	must(t, o.Build(&ownBuffer, src))
	if o.Input == sigindex.SharedRows {
		must(t, sigindex.WriteRows(&rowBuffer, src.Signatures))
	}
	return ownBuffer.Bytes(), rowBuffer.Bytes()
}

// Open builds and opens an organisation.
func Open(t testing.TB, o sigindex.Organisation, src sigindex.Source) sigindex.Index {
	t.Helper()
	index, err := o.Open(Store(t, o, src))
	must(t, err)
	return index
}

// Search returns the drops and the work of a search that must succeed.
func Search(t testing.TB, index sigindex.Index, q sigindex.Query, blocks int) (signature.Signature, sigindex.Work) {
	t.Helper()
	drops := signature.New(blocks)
	work, err := index.Search(q, drops)
	must(t, err)
	return drops, work
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
