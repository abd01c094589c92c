package charset

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

const testHead = 4 << 10

func rows(size int) []byte { return bytes.Repeat([]byte("id,row\n"), size/7+1)[:size] }

func detectLong(t *testing.T, data []byte, hints Hints) Detection {
	t.Helper()
	found, err := DetectLong(data[:testHead], bytes.NewReader(data[testHead:]), hints)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

// The first character beyond ASCII lies before, across and after the end of the head and of a piece.
func TestLateEncodings(t *testing.T) {
	for _, sentence := range sentences {
		for _, name := range append(sentence.encodings, UTF8) {
			line := encode(t, name, "\n"+sentence.text+"\n")
			first := slices.IndexFunc(line, func(b byte) bool { return b >= 0x80 || b == 0x1b })
			for _, at := range []int{testHead - 2, testHead - 1, testHead + pieceSize - 1, 2*pieceSize + 2} {
				data := slices.Concat(rows(at-first), line, rows(at%2*pieceSize))
				for _, forced := range []Encoding{"", name} {
					if name == iso2022JP && forced == "" { // it is guessed only from the start of a text
						continue
					}
					found, guessed := detectLong(t, data, Hints{Forced: forced}), forced == "" && name != UTF8
					got := decode(t, found.Encoding, line)
					if got != "\n"+sentence.text+"\n" || found.Guessed != guessed {
						t.Errorf("%s at %d with %q: %+v gives %q", name, at, forced, found, got)
					}
				}
			}
		}
	}
}

func TestOrderOfBeliefInALongText(t *testing.T) {
	noise := make([]byte, 4*pieceSize)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	russian, utf := string(encode(t, "koi8-r", sentences[8].text)), Detection{Encoding: UTF8}
	guessed := func(name Encoding) Detection { return Detection{Encoding: name, Guessed: true} }
	for name, c := range map[string]struct {
		start, end string
		hints      Hints
		want       Detection
	}{
		"ASCII":                  {"", "", Hints{Forced: "koi8-r"}, utf},
		"UTF-8 over option":      {"", "café", Hints{Forced: "koi8-r"}, utf},
		"UTF-8 over declaration": {"<meta charset=koi8-r>", "café", Hints{HTML: true}, utf},
		"declaration":            {"<meta charset=big5>", "caf\xe9", Hints{HTML: true}, Detection{Encoding: "big5"}},
		"wide option":            {"", "caf\xe9", Hints{Forced: utf16LE}, guessed("windows-1252")},
		"mark":                   {"\ufeff", russian, Hints{}, utf},
		"stray byte":             {"", "needle\xff", Hints{}, utf},
		"early stray byte":       {"caf\xe9 ", sentences[8].text, Hints{}, utf},
		"one early letter":       {" \xd7 ", russian, Hints{}, guessed("koi8-r")},
		"binary payload":         {"#!/bin/sh\n", string(noise), Hints{}, utf},
		"padding":                {"", russian + strings.Repeat("\x00", 999), Hints{}, guessed("koi8-r")},
		"terminal colours":       {"", "\x1b[1mbold\x1b(B\x1b[m", Hints{}, utf},
	} {
		data := slices.Concat([]byte(c.start), rows(2*pieceSize), []byte(c.end))
		if got := detectLong(t, data, c.hints); got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
	late := append(rows(100_000), encode(t, iso2022JP, "明日")...)
	if got := Detect(late, Hints{HTML: true}); got.Encoding != iso2022JP {
		t.Errorf("a late escape sequence gives %+v", got)
	}
}

func TestLongTextIsReadNoFurtherThanNeeded(t *testing.T) {
	tooFar := errors.New("read too far")
	for name, c := range map[string]struct {
		data []byte
		want error
	}{
		"one character": {append([]byte("é"), rows(trustedRun+pieceSize)...), nil},
		"many":          {append(rows(testHead), strings.Repeat("é ", pieceSize)...), nil},
		"legacy":        {append(rows(testHead), strings.Repeat("caf\xe9 ", pieceSize)...), nil},
		"none":          {rows(2 * trustedRun), tooFar},
	} {
		rest := io.MultiReader(bytes.NewReader(c.data[testHead:]), iotest.ErrReader(tooFar))
		if _, err := DetectLong(c.data[:testHead], rest, Hints{}); !errors.Is(err, c.want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func BenchmarkDetectLong(b *testing.B) {
	data := rows(16 << 20)
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		_, _ = DetectLong(data[:1<<20], bytes.NewReader(data[1<<20:]), Hints{})
	}
}
