package retrieve

import (
	"bytes"
	"context"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
	"github.com/sigsearch/sigsearch/inverted"
)

// Suggest returns, of the indexed words nearest to a misspelled one, the one in
// the most files. It returns "" if none is close, or the index has no dictionary.
func Suggest(ctx context.Context, s *index.Snapshot, word string) (string, error) {
	var folded []byte
	for _, first := range analyze.Words(word) {
		folded = []byte(first)
		break
	}
	// Any short word is within a few edits of many others.
	mostEdits := min(utf8.RuneCount(folded)/3, 2)
	_, initial := utf8.DecodeRune(folded)
	// The first letter is seldom the wrong one.
	for _, try := range []struct {
		prefix []byte
		edits  int
	}{{folded[:initial], 1}, {nil, 1}, {folded[:initial], 2}} {
		if try.edits > mostEdits || !s.Layout.Has(engines.Inverted) {
			break
		}
		suggestion, err := commonest(ctx, s, inverted.Pattern{Text: folded, Edits: try.edits}, func(other []byte) bool {
			isNear := bytes.HasPrefix(other, try.prefix) && query.WithinEdits(other, folded, try.edits)
			return isNear && string(other) != string(folded)
		})
		if suggestion != "" || err != nil {
			return suggestion, err
		}
	}
	return "", nil
}

// commonest returns the word that matches a pattern, passes a test, and is in the most files.
func commonest(
	ctx context.Context, s *index.Snapshot, pattern inverted.Pattern, test func([]byte) bool,
) (best string, err error) {
	found := make([]map[string]int, len(s.Segments))
	err = parallel.Each(ctx, len(s.Segments), func(_, i int) (err error) {
		found[i], err = countFiles(s.Segments[i], pattern, test)
		return err
	})
	files := map[string]int{}
	for _, counts := range found {
		for word, count := range counts {
			if files[word] += count; files[word] > files[best] || files[word] == files[best] && word < best {
				best = word
			}
		}
	}
	return best, err
}

func countFiles(part index.LiveSegment, pattern inverted.Pattern, test func([]byte) bool) (map[string]int, error) {
	dictionary, err := part.Inverted()
	if err != nil {
		return nil, err
	}
	counts := map[string]int{}
	var entry inverted.Entry
	for term, err := range dictionary.Candidates(pattern) {
		if err != nil {
			return nil, err
		}
		if !term.HasForm(test) {
			continue
		}
		if err := term.ReadForms(&entry); err != nil {
			return nil, err
		}
		for _, form := range entry.Forms {
			for _, file := range form.Files {
				if part.Live.Has(int(file)) && test(form.Word) {
					counts[string(form.Word)]++
				}
			}
		}
	}
	return counts, nil
}
