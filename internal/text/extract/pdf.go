package extract

import (
	"bytes"
	"context"
	"errors"
	"io"
	"strings"
)

const popplerPackage = "poppler-utils (poppler on macOS and Windows)"

var pdftotext = program{name: "pdftotext", missing: "PDFs need pdftotext; install " + popplerPackage}

func isPDF(s sample) bool {
	return s.startsWith("%PDF-1.") || s.startsWith("%PDF-2.") ||
		s.named(".pdf") && bytes.Contains(s.head[:min(len(s.head), 1024)], []byte("%PDF-"))
}

// convertPDF writes the text of a PDF, with a form feed between pages. After the text that pdftotext finds on a page
// come its notes and form fields, and then what OCR reads there.
func convertPDF(ctx context.Context, w io.Writer, in Input) error {
	additions, err := pdfNotes(in)
	if err != nil {
		return err
	}
	out := &pageWriter{w: w, additions: additions}
	err = in.withFile(func(path string) error {
		if in.OCR != nil {
			if err := in.OCR.readPDF(ctx, in, path, additions); err != nil {
				return err
			}
		}
		hyphens, err := findHyphens(ctx, path, in)
		if err != nil {
			return err
		}
		return runPDFToText(ctx, &hyphenRestorer{next: out, hyphens: hyphens}, path, in.Patience)
	})
	switch {
	case isProtected(err):
		return encrypted()
	case err != nil || out.hasText:
		return err
	case in.OCR != nil:
		return &Refusal{Reason: "no text in this PDF, even by OCR"}
	}
	return &Refusal{Reason: "no text in this PDF; if it is a scan, turn on OCR with `sigsearch index --ocr`"}
}

// A pageSink takes the output of pdftotext, page by page.
type pageSink interface {
	text(piece []byte) error
	endPage() error
}

func runPDFToText(ctx context.Context, pages pageSink, path string, patience Patience, options ...string) error {
	out := writerFunc(func(output []byte) (n int, err error) {
		for rest, ended := output, true; ended && err == nil; {
			var piece []byte
			piece, rest, ended = bytes.Cut(rest, []byte("\f"))
			if err = pages.text(piece); ended && err == nil {
				err = pages.endPage()
			}
		}
		return len(output), err
	})
	return pdftotext.run(ctx, out, nil, patience, append(options, "-enc", "UTF-8", "-eol", "unix", path, "-")...)
}

// isProtected reports whether pdftotext failed for want of a password, or of the permission to copy text.
func isProtected(err error) bool {
	const copyingForbidden = 3 // its exit status
	failure, ok := errors.AsType[*programError](err)
	return ok && (failure.status == copyingForbidden || strings.Contains(failure.stderr, "password"))
}

// pageWriter writes the pages of a PDF, each followed by its additions.
type pageWriter struct {
	w         io.Writer
	additions map[int][]string // lines, by the number of their page
	ended     int              // pages so far
	shown     []byte           // the start of this page's text, if it has additions
	hasText   bool
	// formFeeds are held back until more text comes, since one at the very end would start a page that is not there.
	formFeeds int
}

func (p *pageWriter) text(piece []byte) error {
	const compared = 64 << 10
	if len(piece) == 0 {
		return nil
	}
	p.hasText = p.hasText || !isBlank(piece)
	if p.additions[p.ended+1] != nil {
		p.shown = append(p.shown, piece[:min(len(piece), compared-len(p.shown))]...)
	}
	for ; p.formFeeds > 0; p.formFeeds-- {
		if _, err := io.WriteString(p.w, "\f"); err != nil {
			return err
		}
	}
	_, err := p.w.Write(piece)
	return err
}

// endPage writes the additions that the page does not have already: pdftotext gives the fields and notes that are
// drawn on it.
func (p *pageWriter) endPage() error {
	spaced := func(text string) string { return " " + strings.Join(strings.Fields(text), " ") + " " }
	shown := spaced(string(p.shown))
	for _, line := range p.additions[p.ended+1] {
		if line = spaced(line); line != "  " && !strings.Contains(shown, line) {
			if err := p.text([]byte(strings.TrimSpace(line) + "\n")); err != nil {
				return err
			}
		}
	}
	p.ended, p.formFeeds, p.shown = p.ended+1, p.formFeeds+1, p.shown[:0]
	return nil
}
