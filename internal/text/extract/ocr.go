package extract

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strconv"
	"strings"

	"github.com/zeebo/xxh3"
)

var (
	pdftoppm = program{name: "pdftoppm", missing: "scanned PDFs need pdftoppm; install " + popplerPackage}
	// Files are read in parallel already, and tesseract's own threads then slow each other down.
	tesseract = program{
		name: "tesseract", missing: "OCR needs tesseract; install tesseract-ocr (tesseract on macOS)",
		env: []string{"OMP_THREAD_LIMIT=1"},
	}
)

// OCR reads the text in images and on scanned pages, through tesseract.
type OCR struct {
	Model    string // tesseract's name for the language, such as "eng"
	Cache    OCRCache
	Progress func(page, pages int) // is called before tesseract reads a page, from 1; an image is one page
}

// OCRCache keeps what OCR has read. A key is fit to be a file's name, and depends only on the content of the
// document, the page and the model.
type OCRCache interface {
	Get(key string) (text []byte, ok bool)
	Put(key string, text []byte)
}

// IsImage reports whether a file that starts with head is an image that OCR can read. [Identify] calls it Text,
// as it does all binary data.
func IsImage(head []byte) bool {
	s := sample{head: head}
	// Tesseract takes what it does not know as an image for a list of files to read, so this must be no laxer.
	return len(head) >= 16 && (s.startsWith("\x89PNG\r\n\x1a\n") || s.startsWith("\xff\xd8\xff") ||
		s.startsWith("II*\x00") || s.startsWith("MM\x00*") ||
		(s.startsWith("GIF87a") || s.startsWith("GIF89a")) && bytes.IndexByte(head, 0) >= 0 ||
		s.startsWith("BM") && string(head[6:10]) == "\x00\x00\x00\x00" ||
		s.startsWith("RIFF") && string(head[8:12]) == "WEBP")
}

func convertImage(ctx context.Context, w io.Writer, in Input) error {
	key, err := in.OCR.key(in)
	if err != nil {
		return err
	}
	text, err := in.OCR.read(ctx, key, 1, 1, in.Patience, func(use func(io.Reader) error) error {
		return use(in.fromStart())
	})
	if err != nil {
		return err
	}
	if isBlank(text) {
		return &Refusal{Reason: "binary: an image without text"}
	}
	_, err = w.Write(text)
	return err
}

// readPDF adds to additions the lines that it reads on each page that has next to no text.
func (o *OCR) readPDF(ctx context.Context, in Input, path string, additions map[int][]string) error {
	var pages scanFinder
	if err := runPDFToText(ctx, &pages, path, in.Patience); err != nil || pages.scanned == nil {
		return err
	}
	key, err := o.key(in)
	if err != nil {
		return err
	}
	room := pdfObjectsBound.limit(in.Memory)
	for _, page := range pages.scanned {
		text, err := o.read(ctx, key, page, pages.count, in.Patience, func(use func(io.Reader) error) error {
			return renderPage(ctx, path, page, in.Patience, use)
		})
		if err != nil {
			return err
		}
		if room -= 2 * int64(len(text)); room < 0 {
			return pdfObjectsBound.exceeded(in.Memory)
		}
		additions[page] = append(additions[page], strings.Split(string(text), "\n")...)
	}
	return nil
}

// scanFinder is a pageSink that notes the pages which may be scans.
type scanFinder struct {
	count   int   // pages so far
	length  int   // of this page's text
	scanned []int // numbers of pages
}

func (f *scanFinder) text(piece []byte) error {
	f.length += len(piece)
	return nil
}

func (f *scanFinder) endPage() error {
	const stampLength = 80 // a scanner may add its name, a date or a page number as text
	if f.count++; f.length <= stampLength {
		f.scanned = append(f.scanned, f.count)
	}
	f.length = 0
	return nil
}

// renderPage calls use with an image of a PDF's page.
func renderPage(ctx context.Context, path string, page int, patience Patience, use func(io.Reader) error) error {
	const pixels = "3500" // along the longer side: 300 to the inch for A4, and a bound for a poster
	image, number := boundedBuffer{room: 16 << 20}, strconv.Itoa(page)
	err := pdftoppm.run(ctx, &image, nil, patience, "-f", number, "-l", number, "-gray", "-scale-to", pixels, path)
	if err != nil {
		return err
	}
	if !bytes.HasPrefix(image.data, []byte("P5")) {
		return fmt.Errorf("pdftoppm gives no image of page %d", page)
	}
	return use(bytes.NewReader(image.data))
}

// key returns the start of the cache keys of a document's pages.
func (o *OCR) key(in Input) (string, error) {
	hash := xxh3.New()
	_, err := io.Copy(hash, in.fromStart())
	return fmt.Sprintf("%x-%s", hash.Sum128().Bytes(), o.Model), err
}

// failureMark starts a cached text that says why the page cannot be read.
const failureMark = "\x00"

// read returns the text of a page from the cache, or else from the image that withImage supplies.
func (o *OCR) read(
	ctx context.Context, key string, page, pages int, patience Patience, withImage func(func(io.Reader) error) error,
) ([]byte, error) {
	key += "-" + strconv.Itoa(page)
	if text, ok := o.Cache.Get(key); ok {
		if message, failed := bytes.CutPrefix(text, []byte(failureMark)); failed {
			return nil, errors.New(string(message))
		}
		return text, nil
	}
	if _, err := exec.LookPath(tesseract.name); err != nil { // before a page is rendered for nothing
		return nil, tesseract.explain(err, "")
	}
	o.Progress(page, pages)
	patience.Silent = patience.Total // it writes nothing until it has read a page
	text := boundedBuffer{room: 16 << 20}
	err := withImage(func(image io.Reader) error {
		return tesseract.run(ctx, &text, image, patience, "stdin", "stdout", "-l", o.Model, "-c", "page_separator=")
	})
	failure, rejected := errors.AsType[*programError](err)
	switch {
	case rejected && strings.Contains(failure.stderr, "loading language"):
		const advice = "OCR needs tesseract's model for the index's language; install tesseract-ocr-"
		return nil, &Refusal{Reason: advice + o.Model, Retry: true}
	case rejected:
		o.Cache.Put(key, []byte(failureMark+err.Error()))
		return nil, err
	case err != nil:
		return nil, err
	}
	o.Cache.Put(key, text.data)
	return text.data, nil
}

// boundedBuffer collects a program's output, and gives ErrOversized if it has no room for more.
type boundedBuffer struct {
	data []byte
	room int
}

func (b *boundedBuffer) Write(p []byte) (int, error) {
	if b.room -= len(p); b.room < 0 {
		return 0, ErrOversized
	}
	b.data = append(b.data, p...)
	return len(p), nil
}
