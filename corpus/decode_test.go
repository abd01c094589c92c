package corpus

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/internal/text/extract"
	"github.com/sigsearch/sigsearch/internal/text/spool"
)

func TestEncodingThatShowsLate(t *testing.T) {
	start := strings.Repeat("id,row\n", headSize/6)
	script := "<script>" + strings.Repeat("f();", headSize/3) + "</script>"
	for _, c := range []struct{ name, data, option, text, description string }{
		{"a.csv", start + "Montr\xe9al\n", "", start + "Montréal\n", "text windows-1252 guessed"},
		{"a.csv", start + "Montr\xe9al\n", "latin1", start + "Montréal\n", "text windows-1252"},
		{"a.csv", start + "Montréal\n", "latin1", start + "Montréal\n", "text utf-8 plain"},
		{"a.csv", start, "latin1", start, "text utf-8 plain"},
		{"a.csv", start + "\x1b$BL@F|\x1b(B", "iso-2022-jp", start + "明日", "text iso-2022-jp"},
		{"a.gz", gzipped(start + "Montr\xe9al\n"), "", start + "Montréal\n", "gzip windows-1252 guessed"},
		{"a.html", script + "Montr\xe9al", "", "Montréal\n", "html windows-1252 guessed"},
	} {
		text, description := readText(t, NewReader(Options{Encoding: c.option}), saved(t, c.name, c.data))
		if text != c.text || description != c.description {
			end := text[max(len(text)-12, 0):]
			t.Errorf("%s with %q ends in %q as %s, want %s", c.name, c.option, end, description, c.description)
		}
	}
}

// A bomb writes gigabytes between two reads, and detection reads without writing.
func TestDecodingHeedsItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	d := decoder{Reader: NewReader(Options{}), ctx: ctx}
	err := d.step(extract.Zstd, func(_ extract.Format, out *spool.Spool, _ *io.SectionReader) error {
		cancel()
		if _, err := out.Write([]byte("more")); !errors.Is(err, context.Canceled) {
			t.Errorf("writing gives %v", err)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	text := strings.Repeat("a", 2*headSize)
	d.document.text = spool.Content{Memory: []byte(text), Size: int64(len(text))}
	if _, err := d.detect(extract.Text); !errors.Is(err, context.Canceled) {
		t.Errorf("detection gives %v", err)
	}
}
