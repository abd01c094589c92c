package extract

import (
	"archive/zip"
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"golang.org/x/net/html"

	"github.com/sigsearch/sigsearch/internal/text/charset"
)

// maxIndex bounds the list of an archive's parts, and each list in it, which are held in memory.
const maxIndex = 8 << 20

var indexBound = bound{maxIndex, 8, "oversized: its list of parts has over %d MiB"}

// Document writes the text of a DOCX, OpenDocument or EPUB file, a paragraph or table row to a
// line. It returns ErrOversized once the parts that it reads have come to more than limit bytes.
func Document(w io.Writer, format Format, source *io.SectionReader, limit int64, memory Memory) error {
	a, err := openArchive(source, limit, memory)
	if err != nil {
		return err
	}
	out := newLayout(w)
	switch format {
	case DOCX:
		err = a.docx(out)
	case OpenDocument:
		err = a.openDocument(out)
	default:
		err = a.epub(out)
	}
	if err != nil {
		return err
	}
	return out.finish()
}

// archive is the zip file of a document.
type archive struct {
	parts  map[string]*zip.File // by name in small letters
	budget int64                // bytes still to be unpacked
	memory Memory
}

// rationedReaderAt fails once it has read its ration.
type rationedReaderAt struct {
	io.ReaderAt
	ration int64
	memory Memory
}

func (r *rationedReaderAt) ReadAt(p []byte, offset int64) (int, error) {
	if r.ration -= int64(len(p)); r.ration < 0 {
		return 0, indexBound.exceeded(r.memory)
	}
	return r.ReaderAt.ReadAt(p, offset)
}

func openArchive(source *io.SectionReader, limit int64, memory Memory) (*archive, error) {
	var magic [len(oleMagic)]byte
	if _, err := source.ReadAt(magic[:], 0); err == nil && string(magic[:]) == oleMagic {
		return nil, &Refusal{Reason: "encrypted, or in the old Word format; save a copy as DOCX without a password"}
	}
	rationed := &rationedReaderAt{source, indexBound.limit(memory), memory}
	files, err := zip.NewReader(rationed, source.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is written under those names
		return nil, err
	}
	rationed.ration = math.MaxInt64
	a := &archive{parts: map[string]*zip.File{}, budget: limit, memory: memory}
	for _, file := range files.File {
		a.parts[partName(file.Name)] = file
	}
	return a, nil
}

func partName(name string) string {
	return strings.TrimPrefix(strings.ToLower(strings.ReplaceAll(name, `\`, "/")), "/")
}

// scan calls each for every token of a part.
func (a *archive) scan(name string, each func(*html.Tokenizer, html.TokenType) error) error {
	const encryptedFlag = 1
	file := a.parts[name]
	switch {
	case file == nil:
		return fmt.Errorf("it has no part %q", name)
	case file.Flags&encryptedFlag != 0:
		return encrypted()
	case file.UncompressedSize64 > uint64(a.budget): // package zip fails on a part that is longer than it says
		return ErrOversized
	}
	a.budget -= int64(file.UncompressedSize64)
	content, err := file.Open()
	if err != nil {
		return err
	}
	defer content.Close()
	buffered := bufio.NewReaderSize(content, 32<<10)
	head, err := buffered.Peek(buffered.Size())
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	found := charset.Detect(head, charset.Hints{Truncated: err == nil, HTML: true, XML: true})
	if found.Binary {
		return fmt.Errorf("its part %q is not text", name)
	}
	return tokenise(found.Encoding.NewReader(buffered), true, a.memory, each)
}

// elements calls each with the local name and the attributes of every element in a part that lists things.
func (a *archive) elements(name string, each func(element string, attributes map[string]string)) error {
	if file := a.parts[name]; file != nil && file.UncompressedSize64 > uint64(indexBound.limit(a.memory)) {
		return indexBound.exceeded(a.memory)
	}
	return a.scan(name, func(tokens *html.Tokenizer, kind html.TokenType) error {
		tokens.NextIsNotRawText()
		if isTag(kind) && kind != html.EndTagToken {
			each(string(localName(tokens)), attributesOf(tokens))
		}
		return nil
	})
}
