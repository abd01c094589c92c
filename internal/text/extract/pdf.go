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

// convertPDF writes the text of a PDF, with a form feed between pages.
func convertPDF(ctx context.Context, w io.Writer, in Input) error {
	out := &pageWriter{w: w}
	err := in.withFile(func(path string) error {
		return pdftotext.run(ctx, out, nil, in.Patience, "-enc", "UTF-8", "-eol", "unix", path, "-")
	})
	switch {
	case isProtected(err):
		return encrypted()
	case err == nil && !out.hasText:
		return &Refusal{Reason: "no text in this PDF; if it is a scan, give it a text layer with OCR"}
	}
	return err
}

// isProtected reports whether pdftotext failed for want of a password, or of the permission to copy text.
func isProtected(err error) bool {
	const copyingForbidden = 3 // its exit status
	failure, ok := errors.AsType[*programError](err)
	return ok && (failure.status == copyingForbidden || strings.Contains(failure.stderr, "password"))
}

// pageWriter passes on the output of pdftotext, which ends each page with a form feed. It holds
// form feeds back until more text comes, since one at the very end would start a page that does not exist.
type pageWriter struct {
	w         io.Writer
	formFeeds int // held back
	hasText   bool
}

func (p *pageWriter) Write(output []byte) (int, error) {
	for rest, ended := output, true; ended; {
		var text []byte
		text, rest, ended = bytes.Cut(rest, []byte("\f"))
		if err := p.text(text); err != nil {
			return 0, err
		}
		if ended {
			p.formFeeds++
		}
	}
	return len(output), nil
}

// text writes part of a page.
func (p *pageWriter) text(text []byte) error {
	if len(text) == 0 {
		return nil
	}
	p.hasText = p.hasText || !isBlank(text)
	for ; p.formFeeds > 0; p.formFeeds-- {
		if _, err := io.WriteString(p.w, "\f"); err != nil {
			return err
		}
	}
	_, err := p.w.Write(text)
	return err
}
