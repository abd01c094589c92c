package extract

import (
	"bytes"
	"context"
	"slices"
	"strings"
)

// In reading order, pdftotext drops a hyphen at a line's end and joins the two lines, which turns
// read-only into readonly without a trace. With -raw it keeps the hyphen, but loses the order of
// columns and of right-to-left text. So it runs twice, and the hyphens of the one output are put
// back in the other. The tokenizer then reads such a word both ways.

// A lineHyphen is a hyphen at the end of a line: the two halves of its word, and the words round those.
type lineHyphen struct{ before, head, tail, after string }

// Hyphens are restored up to these limits, which bound the memory and the time that it takes.
const (
	longestHyphenatedPage = 1 << 20 // bytes
	longestHyphenatedWord = 128     // bytes of each word of a lineHyphen
	mostPageHyphens       = 256
	mostHyphens           = 1 << 15
)

// findHyphens returns the hyphens of a PDF, by the index of their page.
func findHyphens(ctx context.Context, path string, in Input) (map[int][]lineHyphen, error) {
	f := &hyphenFinder{hyphens: map[int][]lineHyphen{}, room: in.Limit}
	return f.hyphens, runPDFToText(ctx, f, path, in.Patience, "-raw")
}

// A hyphenFinder takes the output of pdftotext -raw.
type hyphenFinder struct {
	hyphens      map[int][]lineHyphen
	found, ended int // hyphens and pages so far
	page         []byte
	room         int64 // for more output
}

func (f *hyphenFinder) text(piece []byte) error {
	if f.room -= int64(len(piece)); f.room < 0 {
		return ErrOversized
	}
	f.page = append(f.page, piece[:min(len(piece), longestHyphenatedPage-len(f.page))]...)
	return nil
}

func (f *hyphenFinder) endPage() error {
	var hyphens []lineHyphen
	for at := 0; len(hyphens) < mostPageHyphens && f.found < mostHyphens; f.found++ {
		length := bytes.Index(f.page[at:], []byte("-\n"))
		if length < 0 {
			break
		}
		at += length + len("-\n")
		hyphens = append(hyphens, hyphenAt(f.page, at-len("-\n")))
	}
	if hyphens != nil {
		f.hyphens[f.ended] = hyphens
	}
	f.ended, f.page = f.ended+1, f.page[:0]
	return nil
}

// hyphenAt describes the hyphen at an offset of a page.
func hyphenAt(page []byte, at int) (h lineHyphen) {
	h.before, h.head = lastTwoWords(page[:at])
	h.tail, h.after = firstTwoWords(page[at+len("-\n"):])
	return h
}

// lastTwoWords returns the end of a text from its last space on, which may be nothing, and the word before that.
func lastTwoWords(text []byte) (before, last string) {
	end := strings.ReplaceAll(string(text[max(len(text)-2*longestHyphenatedWord, 0):]), "\n", " ")
	words := strings.Split(" "+end, " ")
	return strings.Clone(words[len(words)-2]), strings.Clone(words[len(words)-1])
}

// firstTwoWords is lastTwoWords for the start of a text.
func firstTwoWords(text []byte) (first, after string) {
	start := strings.ReplaceAll(string(text[:min(len(text), 2*longestHyphenatedWord)]), "\n", " ")
	words := strings.Split(start+" ", " ")
	return strings.Clone(words[0]), strings.Clone(words[1])
}

// A hyphenRestorer passes on the output of pdftotext with the hyphens put back.
type hyphenRestorer struct {
	next    pageSink
	hyphens map[int][]lineHyphen
	ended   int    // pages so far
	page    []byte // held back, if the page has hyphens
}

func (r *hyphenRestorer) text(piece []byte) error {
	if r.hyphens[r.ended] == nil {
		return r.next.text(piece)
	}
	if r.page = append(r.page, piece...); len(r.page) > longestHyphenatedPage {
		return r.flush()
	}
	return nil
}

func (r *hyphenRestorer) endPage() error {
	if err := r.flush(); err != nil {
		return err
	}
	r.ended++
	return r.next.endPage()
}

// flush passes on what is held back of the page. Any more of it goes through unchanged.
func (r *hyphenRestorer) flush() error {
	page := restoreHyphens(r.page, r.hyphens[r.ended])
	delete(r.hyphens, r.ended)
	r.page = r.page[:0]
	return r.next.text(page)
}

// restoreHyphens divides each hyphen's word in a page where it is joined. Of several such words
// it takes the first of those with the most of the right neighbours.
func restoreHyphens(page []byte, hyphens []lineHyphen) []byte {
	var cuts []int
	for _, h := range hyphens {
		best, bestScore, joined := -1, -1, []byte(h.head+h.tail)
		for start := 0; h.head != "" && h.tail != "" && bestScore < 2; start += len(joined) {
			skipped := bytes.Index(page[start:], joined)
			if skipped < 0 {
				break
			}
			start += skipped
			cut, score := start+len(h.head), h.score(page[:start], page[start+len(joined):])
			if score > bestScore && !slices.Contains(cuts, cut) {
				best, bestScore = cut, score
			}
		}
		if best >= 0 {
			cuts = append(cuts, best)
		}
	}
	slices.Sort(cuts)
	restored, copied := []byte(nil), 0
	for _, cut := range cuts {
		restored, copied = append(append(restored, page[copied:cut]...), "-\n"...), cut
	}
	return append(restored, page[copied:]...)
}

// score counts the hyphen's neighbours that the text before and after its word has.
// It is negative if the word is only a part of another.
func (h lineHyphen) score(before, after []byte) (n int) {
	left, right := bytes.TrimRight(before, " \n"), bytes.TrimLeft(after, " \n")
	if len(before) > 0 && len(left) == len(before) || len(after) > 0 && len(right) == len(after) {
		return -1
	}
	if bytes.HasSuffix(left, []byte(h.before)) {
		n++
	}
	if bytes.HasPrefix(right, []byte(h.after)) {
		n++
	}
	return n
}
