package collection

import (
	"context"
	"io"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
	"github.com/sigsearch/sigsearch/internal/text/chunk"
	"github.com/sigsearch/sigsearch/signature"
)

// Truth is the ground truth: which blocks hold some terms. It comes from a second
// reading of the text, independent of the signatures and the postings.
type Truth struct {
	// BlocksOf lists the blocks of each term, in no order.
	BlocksOf map[string][]uint32
	// Known has the blocks that the truth covers: all but those of the files
	// that have Changed since they were loaded.
	Known   signature.Signature
	Changed int
}

// Scan reads every file again, and tells progress the share that is done.
func (c *Collection) Scan(ctx context.Context, terms []string, progress func(share float64)) (*Truth, error) {
	numbers := map[string]int{}
	for _, term := range terms {
		if _, ok := numbers[term]; !ok {
			numbers[term] = len(numbers)
		}
	}
	scanners := make([]scanner, parallel.Workers())
	for i := range scanners {
		scanners[i] = scanner{
			numbers: numbers, vocabulary: analyze.NewVocabulary(c.Layout.Language),
			found: make([][]uint32, len(numbers)),
		}
	}
	known := make([]bool, len(c.files))
	progress(0)
	err := parallel.EachOn(ctx, len(scanners), len(c.files), func(worker, i int) error {
		if worker == 0 {
			progress(float64(i) / float64(len(c.files)))
		}
		f := &c.files[i]
		err := f.read(func(text io.ReaderAt) error {
			return scanners[worker].scan(ctx, text, c.Blocks[:f.end], f.first)
		})
		known[i] = err == nil && f.unchanged()
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}

	truth := &Truth{BlocksOf: map[string][]uint32{}, Known: signature.New(len(c.Blocks))}
	for term, number := range numbers {
		for _, s := range scanners {
			truth.BlocksOf[term] = append(truth.BlocksOf[term], s.found[number]...)
		}
	}
	for i, f := range c.files {
		if !known[i] {
			truth.Changed++
			continue
		}
		for block := f.first; block < f.end; block++ {
			truth.Known.Set(block)
		}
	}
	return truth, nil
}

// A scanner finds the wanted terms in the files of one worker.
type scanner struct {
	numbers    map[string]int // of the wanted terms
	found      [][]uint32     // by that number
	vocabulary *analyze.Vocabulary
	termOf     []int32 // by word: its term's number plus one, unwanted, or 0 until it is looked up

	chunker   chunk.Reader
	tokenizer analyze.Tokenizer
	words     []analyze.WordID
}

const unwanted = -1

// scan reads the text whose blocks go from the given one to the last.
func (s *scanner) scan(ctx context.Context, text io.ReaderAt, blocks []Block, block int) error {
	last := len(blocks) - 1
	return s.chunker.Each(text, 0, blocks[last].End, func(piece chunk.Chunk) bool {
		s.tokenizer.Reset(piece.Text, nil)
		for tokens := s.tokenizer.Next(); len(tokens) > 0; tokens = s.tokenizer.Next() {
			s.words = s.vocabulary.AppendIDs(s.words[:0], &s.tokenizer)
			s.termOf = append(s.termOf, make([]int32, s.vocabulary.Len()-len(s.termOf))...)
			for i, word := range s.words {
				if s.termOf[word] == 0 {
					s.lookUp(word)
				}
				if s.termOf[word] == unwanted {
					continue
				}
				for block < last && piece.Offset+int64(tokens[i].Start) >= blocks[block].End {
					block++
				}
				if list := &s.found[s.termOf[word]-1]; len(*list) == 0 || (*list)[len(*list)-1] != uint32(block) {
					*list = append(*list, uint32(block))
				}
			}
		}
		return ctx.Err() == nil
	})
}

func (s *scanner) lookUp(word analyze.WordID) {
	s.termOf[word] = unwanted
	if number, ok := s.numbers[string(s.vocabulary.Spelling(s.vocabulary.Term(word)))]; ok {
		s.termOf[word] = int32(number + 1)
	}
}
