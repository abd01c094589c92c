package search_test

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/search"
)

// A noiseWriter writes the kinds of text that are mostly hashes, base64 or sequences.
type noiseWriter struct{ *rand.Rand }

func (w noiseWriter) bytes(n int) []byte {
	data := make([]byte, n)
	for i := range data {
		data[i] = byte(w.Uint32())
	}
	return data
}

func (w noiseWriter) hex(n int) string    { return hex.EncodeToString(w.bytes(n)) }
func (w noiseWriter) base64(n int) string { return base64.StdEncoding.EncodeToString(w.bytes(n)) }

func (w noiseWriter) sequence(alphabet string, n int) string {
	letters := w.bytes(n)
	for i, c := range letters {
		letters[i] = alphabet[int(c)%len(alphabet)]
	}
	return string(letters)
}

func wrapLines(text string, columns int, lineEnd string) string {
	return string(bytes.Join(slices.Collect(slices.Chunk([]byte(text), columns)), []byte(lineEnd))) + lineEnd
}

// kinds returns, for each kind of text, a function that writes a little more of it.
func (w noiseWriter) kinds() map[string]func() string {
	offset := 0
	return map[string]func() string{
		"sums":   func() string { return fmt.Sprintf("%s  lib/lock%d.so\n", w.hex(20), w.IntN(50)) },
		"quoted": func() string { return fmt.Sprintf("('%s', é%s北%s),\n", w.hex(32), w.hex(1)[:1], w.hex(16)) },
		"uuids": func() string {
			return fmt.Sprintf("%s-%s-%s-%s-%s\n", w.hex(4), w.hex(2), w.hex(2), w.hex(2), w.hex(6))
		},
		"dump": func() string {
			offset += 16
			return fmt.Sprintf("%08x  % x\n", offset, w.bytes(16))
		},
		"pem":     func() string { return "-----BEGIN KEY-----\n" + wrapLines(w.base64(1200), 64, "\n") },
		"escaped": func() string { return `{"key": "` + wrapLines(w.base64(900), 76, `\n`) + `"},` },
		"url":     func() string { return wrapLines(base64.URLEncoding.EncodeToString(w.bytes(900)), 76, "\r\n") },
		"svg":     func() string { return `<image href="data:image/png;base64,` + w.base64(9000) + `"/>` },
		"dna": func() string {
			return ">gene lock\n" + wrapLines(w.sequence("ACGT", 500)+w.sequence("acgt", 400), 60, "\n")
		},
		"protein": func() string { return ">locks\n" + wrapLines(w.sequence("ACDEFGHIKLMNPQRSTVWY", 700), 60, "\n") },
	}
}

func repeatUpTo(size int, more func() string) string {
	var text strings.Builder
	for text.Len() < size {
		text.WriteString(more())
	}
	return text.String()
}

// query draws a word, a pattern or a phrase from a text.
func (w noiseWriter) query(text string) string {
	at := w.IntN(len(text) - 400)
	words := asciiWord.FindAllString(text[at:at+400], 5)[1:]
	word := words[0]
	cut := 1 + w.IntN(min(len(word), 9))
	misspelled := word[:cut-1] + "z" + word[cut:]
	queries := []string{
		word, "=" + word, word[:cut] + "*", "*" + word[len(word)-cut:], "*" + word[cut/2:cut] + "*", misspelled + "~1",
		misspelled + "~2", `"` + strings.Join(words, " ") + `"`, `"` + words[2] + " " + word + `"~3`,
		"lock OR " + word, "lock* -" + word, word[cut-1:] + " OR " + words[1],
	}
	return queries[w.IntN(len(queries))]
}

var asciiWord = regexp.MustCompile(`[[:alnum:]]+`)

func TestNoiseIsFoundAsInAScan(t *testing.T) {
	for seed, engines := range [][]string{{"inverted", "sliced"}, {"inverted"}, {"tree"}} {
		t.Run(strings.Join(engines, ","), func(t *testing.T) {
			t.Parallel()
			w, dir := noiseWriter{rand.New(rand.NewPCG(uint64(seed), 3))}, t.TempDir()
			kinds := w.kinds()
			var texts []string
			var index *search.Index
			for i, kind := range slices.Sorted(maps.Keys(kinds)) { // an update for each, so that segments merge
				text := repeatUpTo(20_000, kinds[kind])
				texts = append(texts, text)
				putFile(t, dir, kind, text)
				var packed bytes.Buffer
				packer := gzip.NewWriter(&packed)
				_, _ = packer.Write([]byte(text[:len(text)/4]))
				_ = packer.Close()
				putFile(t, dir, fmt.Sprintf("%d.gz", i%4), packed.String()) // later ones replace earlier ones
				index = updateAndOpen(t, dir, func(s *search.Settings) { s.Engines = engines })
			}
			if err := index.Check(t.Context()); err != nil {
				t.Fatal(err)
			}
			for range 60 {
				opts := search.Options{Cached: w.IntN(2) == 0, Prefix: w.IntN(6) == 0, MaxLines: 3}
				checkEngines(t, index, w.query(texts[w.IntN(len(texts))]), opts, engines)
			}
		})
	}
}

// With --cached the index may be wrong about where a file's noise is.
func TestNoiseIsFoundInAFileThatHasChanged(t *testing.T) {
	w, dir := noiseWriter{rand.New(rand.NewPCG(1, 4))}, t.TempDir()
	text := repeatUpTo(50_000, w.kinds()["sums"])
	for _, name := range []string{"moved", "gone", "emptied"} {
		putFile(t, dir, name, text)
	}
	index := updateAndOpen(t, dir, nil)
	putFile(t, dir, "moved", strings.Repeat("more\n", 9000)+text)
	putFile(t, dir, "emptied", "nothing")
	if err := os.Remove(filepath.Join(dir, "gone")); err != nil {
		t.Fatal(err)
	}
	files := mustSearch(t, index, text[:40], search.Options{Cached: true}).Files
	if len(files) != 1 || filepath.Base(files[0].Path) != "moved" || files[0].Lines[0].Number != 9001 {
		t.Errorf("got %+v", files)
	}
}
