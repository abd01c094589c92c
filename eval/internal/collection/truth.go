package collection

import (
	"context"
	"io"
	"strings"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
	"github.com/sigsearch/sigsearch/internal/text/chunk"
	"github.com/sigsearch/sigsearch/signature"
)

// Truth is the ground truth: which blocks hold some terms and phrases. It comes from a second
// reading of the text, independent of the signatures and the postings.
type Truth struct {
	// BlocksOf lists the blocks of each term or phrase, in no order. A phrase is in the block that has all its
	// words after the first: as in the index, two words in a row belong to the block of the second.
	BlocksOf map[string][]uint32
	// Known has the blocks that the truth covers: all but those of the files
	// that have Changed since they were loaded.
	Known   signature.Signature
	Changed int
}

// Scan reads every file again, and tells progress the share that is done. What is wanted are terms, and phrases of
// two or three terms with a space between them.
func (c *Collection) Scan(ctx context.Context, wanted []string, progress func(share float64)) (*Truth, error) {
	numbers, phrases := numberWanted(wanted)
	scanners := make([]scanner, parallel.Workers())
	for i := range scanners {
		scanners[i] = scanner{
			numbers: numbers, phrases: phrases, vocabulary: analyze.NewVocabulary(c.Layout.Language),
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

// A phraseKey is the numbers, plus one, of a phrase's terms. That of two terms starts with 0.
type phraseKey [3]int32

// numberWanted numbers some terms and phrases, and the terms in those phrases.
func numberWanted(wanted []string) (numbers map[string]int, phrases map[phraseKey]int) {
	numbers, phrases = map[string]int{}, map[phraseKey]int{}
	number := func(text string) int {
		if _, ok := numbers[text]; !ok {
			numbers[text] = len(numbers)
		}
		return numbers[text]
	}
	for _, text := range wanted {
		var key phraseKey
		for term := range strings.SplitSeq(text, " ") {
			key = phraseKey{key[1], key[2], int32(number(term) + 1)}
		}
		if key[1] != 0 {
			phrases[key] = number(text)
		}
	}
	return numbers, phrases
}

// A scanner finds the wanted terms and phrases in the files of one worker.
type scanner struct {
	numbers    map[string]int // of the wanted terms and phrases
	phrases    map[phraseKey]int
	found      [][]uint32 // by that number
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
	var latest phraseKey // the last three words
	return s.chunker.Each(text, 0, blocks[last].End, func(piece chunk.Chunk) bool {
		s.tokenizer.Reset(piece.Text, nil)
		for tokens := s.tokenizer.Next(); len(tokens) > 0; tokens = s.tokenizer.Next() {
			s.words = s.vocabulary.AppendIDs(s.words[:0], &s.tokenizer)
			s.termOf = append(s.termOf, make([]int32, s.vocabulary.Len()-len(s.termOf))...)
			for i, word := range s.words {
				if s.termOf[word] == 0 {
					s.lookUp(word)
				}
				if latest = (phraseKey{latest[1], latest[2], s.termOf[word]}); latest[2] == unwanted {
					continue
				}
				for block < last && piece.Offset+int64(tokens[i].Start) >= blocks[block].End {
					block, latest[0] = block+1, unwanted // the second of the three was in an earlier block
				}
				s.record(int(latest[2]-1), block)
				if latest[1] > 0 {
					s.recordPhrase(phraseKey{0, latest[1], latest[2]}, block)
					s.recordPhrase(latest, block)
				}
			}
		}
		return ctx.Err() == nil
	})
}

func (s *scanner) record(number, block int) {
	if list := &s.found[number]; len(*list) == 0 || (*list)[len(*list)-1] != uint32(block) {
		*list = append(*list, uint32(block))
	}
}

func (s *scanner) recordPhrase(key phraseKey, block int) {
	if number, ok := s.phrases[key]; ok {
		s.record(number, block)
	}
}

func (s *scanner) lookUp(word analyze.WordID) {
	s.termOf[word] = unwanted
	if number, ok := s.numbers[string(s.vocabulary.Spelling(s.vocabulary.Term(word)))]; ok {
		s.termOf[word] = int32(number + 1)
	}
}
