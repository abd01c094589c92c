package corpus

import (
	"cmp"
	"context"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/store/ocrcache"
	"github.com/sigsearch/sigsearch/internal/text/extract"
)

// OCROptions say whether and how images and scanned PDFs are read, which needs the program tesseract.
type OCROptions struct {
	Enabled  bool
	Language analyze.Language // chooses tesseract's model; by default English
	Cache    string           // a folder that keeps what was read, by content; may be empty
}

// OCRProgress is told of each page just before OCR reads it, which takes seconds. Pages count from 1, and an
// image has one. Calls may overlap.
type OCRProgress func(path string, page, pages int)

type ocrProgressKey struct{}

// WithOCRProgress returns a context under which every [Reader] reports to progress, also those of an update
// or a search.
func WithOCRProgress(ctx context.Context, progress OCRProgress) context.Context {
	return context.WithValue(ctx, ocrProgressKey{}, progress)
}

// newOCR returns the OCR for the document, or nil if it is turned off.
func (d *decoder) newOCR() *extract.OCR {
	if !d.ocr.Enabled {
		return nil
	}
	ocr := &extract.OCR{
		Model:    tesseractModel(d.ocr.Language),
		Cache:    ocrcache.Cache{Dir: d.ocr.Cache, Stamp: d.document.File.Stamp},
		Progress: func(int, int) {},
	}
	if progress, ok := d.ctx.Value(ocrProgressKey{}).(OCRProgress); ok {
		ocr.Progress = func(page, pages int) { progress(d.path, page, pages) }
	}
	return ocr
}

func tesseractModel(language analyze.Language) string {
	models := map[analyze.Language]string{
		"arabic": "ara", "danish": "dan", "dutch": "nld", "finnish": "fin", "french": "fra", "german": "deu",
		"hungarian": "hun", "irish": "gle", "italian": "ita", "norwegian": "nor", "portuguese": "por",
		"romanian": "ron", "russian": "rus", "spanish": "spa", "swedish": "swe", "tamil": "tam", "turkish": "tur",
	}
	return cmp.Or(models[language], "eng")
}
