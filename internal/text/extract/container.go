package extract

import (
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/url"
	"path"
	"strings"

	"golang.org/x/net/html"

	"github.com/sigsearch/sigsearch/internal/text/charset"
)

const zipMagic = "PK\x03\x04"

// maxListing limits the list of a container's parts, and each part that is a list, since they are held in memory.
const maxListing = 8 << 20

var listingBound = bound{maxListing, 8, "oversized: its list of parts has over %d MiB"}

// zipStart returns the first KiB of a zip file, from the name of its first part on, or nil for any other file.
func (s sample) zipStart() []byte {
	const firstName = 30
	if !s.startsWith(zipMagic) {
		return nil
	}
	return s.head[min(len(s.head), firstName):min(len(s.head), 8<<10)]
}

// hasMediaType reports whether a zip file starts with a part "mimetype" that starts with prefix.
func (s sample) hasMediaType(prefix string) bool {
	start, ok := bytes.CutPrefix(s.zipStart(), []byte("mimetype"))
	return ok && bytes.HasPrefix(start, []byte(prefix))
}

// container is a document that is a zip file of parts, most of them XML.
type container struct {
	parts   map[string]*zip.File // by name in small letters
	visited map[string]bool
	budget  int64 // how many more bytes may be unpacked
	memory  Memory
}

// convertContainer opens a container, and writes what read lays out of it.
func convertContainer(w io.Writer, in Input, read func(*container, *layout) error) error {
	c, err := openContainer(in)
	if err != nil {
		return err
	}
	if in.Unpacked != nil {
		defer func() { *in.Unpacked += in.Limit - c.budget }()
	}
	out := newLayout(w)
	out.heading.outline = in.Outline
	if err := read(c, out); err != nil {
		return err
	}
	return out.finish()
}

func openContainer(in Input) (*container, error) {
	files, err := openZip(in.Content, listingBound, in.Memory)
	if err != nil {
		return nil, err
	}
	c := &container{parts: map[string]*zip.File{}, visited: map[string]bool{}, budget: in.Limit, memory: in.Memory}
	for _, file := range files.File {
		c.parts[partName(file.Name)] = file
	}
	return c, nil
}

func partName(name string) string {
	return strings.TrimPrefix(strings.ToLower(strings.ReplaceAll(name, `\`, "/")), "/")
}

// firstVisit reports whether it is called with this part for the first time.
func (c *container) firstVisit(name string) bool {
	first := !c.visited[name]
	c.visited[name] = true
	return first
}

// open returns the content of a part, and counts it against the budget.
func (c *container) open(name string) (io.ReadCloser, error) {
	const encryptedFlag = 1
	file := c.parts[name]
	switch {
	case file == nil:
		return nil, fmt.Errorf("it has no part %.100q", name)
	case file.Flags&encryptedFlag != 0:
		return nil, encrypted()
	case file.UncompressedSize64 > uint64(c.budget): // package zip fails on a part that is longer than it says
		return nil, ErrOversized
	}
	c.budget -= int64(file.UncompressedSize64)
	return file.Open()
}

// scan calls each for every token of a part.
func (c *container) scan(name string, each func(*html.Tokenizer, html.TokenType) error) error {
	content, err := c.open(name)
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
	return tokenise(found.Encoding.NewReader(buffered), true, c.memory, each)
}

// elements calls each with the local name and the attributes of every element in a part that lists things.
func (c *container) elements(name string, each func(element string, attributes map[string]string)) error {
	if file := c.parts[name]; file != nil && file.UncompressedSize64 > uint64(listingBound.limit(c.memory)) {
		return listingBound.exceeded(c.memory)
	}
	return c.scan(name, func(tokens *html.Tokenizer, kind html.TokenType) error {
		tokens.NextIsNotRawText()
		if isTag(kind) && kind != html.EndTagToken {
			each(string(localName(tokens)), attributesOf(tokens))
		}
		return nil
	})
}

// resolve returns the part that a link in folder names, whether or not its writer escaped it.
func (c *container) resolve(folder, link string) string {
	name := partName(path.Join(folder, link))
	if c.parts[name] == nil {
		link, _, _ = strings.Cut(link, "#")
		if unescaped, err := url.PathUnescape(link); err == nil {
			name = partName(path.Join(folder, unescaped))
		}
	}
	return name
}
