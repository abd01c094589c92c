package cli

import (
	"context"
	"fmt"
	"io"
	"sync"

	"github.com/sigsearch/sigsearch/corpus"
)

// notingOCR returns a context under which each page that OCR reads is noted on w, since it takes seconds.
func notingOCR(ctx context.Context, w io.Writer) context.Context {
	var mutex sync.Mutex
	return corpus.WithOCRProgress(ctx, func(path string, page, pages int) {
		mutex.Lock()
		defer mutex.Unlock()
		note(w, describeOCR(path, page, pages))
	})
}

func describeOCR(path string, page, pages int) string {
	if pages == 1 {
		return "OCR of " + path
	}
	return fmt.Sprintf("OCR of page %d of %d in %s", page, pages, path)
}
