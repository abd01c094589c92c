// Package substring builds two indexes for finding substrings over the same pieces of some text: the n-gram
// signatures that grep uses, and an inverted index of the same n-grams.
package substring

import (
	"bytes"
	"context"
	"io"
	"math/rand/v2"
	"unicode"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/corpus"
)

// Load reads the plain texts among some files. If the files take more than limit bytes, it reads every second one,
// or every third, and so on.
func Load(ctx context.Context, files []corpus.Entry, opts corpus.Options, limit int64) (texts [][]byte, err error) {
	var total int64
	for _, file := range files {
		total += file.Size
	}
	reader, room := corpus.NewReader(opts), limit+limit/4
	for i := 0; i < len(files) && ctx.Err() == nil; i += int(1 + total/limit) {
		doc, err := reader.Open(ctx, files[i].Path)
		if err != nil {
			continue
		}
		if doc.Plain && doc.Size > 0 && doc.Size <= room {
			text := make([]byte, doc.Size)
			if _, err := io.ReadFull(io.NewSectionReader(doc, 0, doc.Size), text); err == nil {
				texts, room = append(texts, text), room-doc.Size
			}
		}
		_ = doc.Close() // nothing was written
	}
	return texts, ctx.Err()
}

// Draw returns up to count different strings of so many characters. Each starts a word in a random piece, and stays
// within its line.
func Draw(pieces [][]byte, length, count int, seed uint64) (literals []string) {
	const attempts = 20
	random, seen := rand.New(rand.NewPCG(seed, uint64(length))), map[string]bool{}
	for range attempts * count {
		piece := pieces[random.IntN(len(pieces))]
		piece = piece[random.IntN(len(piece)):]
		piece = piece[:min(len(piece), 256)]
		piece = bytes.TrimLeftFunc(piece, unicode.IsLetter)
		piece = bytes.TrimLeftFunc(piece, func(r rune) bool { return !unicode.IsLetter(r) })
		line, _, _ := bytes.Cut(piece, []byte{'\n'})
		characters := bytes.Runes(line)
		if len(characters) < length {
			continue
		}
		literal := string(characters[:length])
		if !seen[literal] && !bytes.ContainsRune([]byte(literal), utf8.RuneError) && len(literals) < count {
			seen[literal], literals = true, append(literals, literal)
		}
	}
	return literals
}
