package grep

import (
	"bytes"

	"github.com/edsrzf/mmap-go"

	"github.com/sigsearch/sigsearch/internal/files/rawfile"
)

// scanWhole searches for a pattern that spans lines, which needs all the text at once.
func (w *worker) scanWhole(file *File) error {
	w.lazyZeros, w.buffer = true, w.buffer[:w.unseen]
	if w.noticeZero(w.buffer, 0); w.hasGivenUp() {
		return nil
	}
	if w.readsFile() && file.size > largeBuffer {
		if mapped, err := mapFile(file.location()); err == nil {
			defer mapped.Unmap() //nolint:errcheck // it fails only for a range that is not mapped
			w.read.BytesRead += int64(len(mapped) - len(w.buffer))
			w.searchWhole(mapped)
			return nil
		}
	}
	for n := 1; n > 0; w.buffer = w.buffer[:len(w.buffer)+n] {
		if len(w.buffer) == cap(w.buffer) {
			w.grow()
		}
		var err error
		if n, err = w.readInto(w.buffer[len(w.buffer):cap(w.buffer)]); err != nil {
			return err
		}
	}
	w.searchWhole(w.buffer)
	return nil
}

func mapFile(path string) (mmap.MMap, error) {
	file, err := rawfile.OpenFile(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return mmap.Map(file, mmap.RDONLY, 0)
}

// searchWhole reports the lines that matches touch. Those of matches on the same or adjacent lines go together.
func (w *worker) searchWhole(text []byte) {
	w.text = text
	if w.noticeZero(text[:min(len(text), bufferSize)], 0); w.hasGivenUp() {
		return
	}
	var held Match // lines that the next match may extend
	for w.pos < len(text) && w.ctx.Err() == nil {
		from := w.pos
		lines, found := w.findLines(held)
		switch {
		case w.Invert:
			if w.pos = max(w.pos, lines.End); !w.reportEach(from, lines.Start) {
				return
			}
		case !found:
		case lines.Start <= held.End && held.End > 0:
			held.End = lines.End
		case held.Start < held.End && !w.reportMatch(held.Start, held.End):
			return
		default:
			held = lines
		}
	}
	if held.Start == held.End || w.reportMatch(held.Start, held.End) {
		w.reportAfter(len(text))
	}
}

// findLines moves past the next match, and returns the lines that it touches. The lines of the last match spare
// it a search for their ends. As in ripgrep, the pattern does not see what lies before the search's start.
func (w *worker) findLines(last Match) (_ Match, found bool) {
	start, end, found := w.matcher.Find(w.text[w.pos:], 0)
	if !found {
		w.pos = len(w.text)
		return Match{w.pos, w.pos}, false
	}
	start, end = w.pos+start, w.pos+end
	if w.pos = end; start == end && end < len(w.text) {
		w.pos++
	}
	if end < last.End {
		return last, true
	}
	lines := Match{bytes.LastIndexByte(w.text[:start], w.lineEnd()) + 1, end}
	if end == lines.Start || w.text[end-1] != w.lineEnd() {
		lines.End = w.endOfLine(end)
	}
	return lines, true
}
